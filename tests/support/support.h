// What every test may need: seeded numbers, scratch files, and the program run as a user would.
#pragma once

#include "base/text.h"
#include "io/json.h"
#include "scene/scene.h"

#include <criterion/criterion.h>
#include <stdint.h>
#include <string.h>

#define assert_near(got, want, tolerance)                                                                    \
    do {                                                                                                     \
        double got_ = (got), want_ = (want);                                                                 \
        cr_assert(fabs(got_ - want_) <= (tolerance), "%s is %.12g, not %.12g", #got, got_, want_);           \
    } while (0)

#define assert_contains(text, part) cr_assert(strstr(text, part), "no \"%s\" in: %s", part, text)

// Seed it with any number.
typedef struct {
    uint64_t state;
} Random;

double random_between(Random *random, double low, double high);
int random_below(Random *random, int count);

// For `.init` and `.fini`: the test runs in an empty folder of its own.
void scratch_enter(void);
void scratch_leave(void);

void write_text(const char *path, const char *text);
void write_bytes(const char *path, const void *bytes, size_t count);

// Runs a shell command, and keeps its status and output until the next one.
typedef struct {
    int status;
    const char *out, *err;
} Ran;

Ran run_shell(const char *format, ...) PRINTF_LIKE(1);
#define run_cuspmap(...) run_shell("'" BINARY_DIR "/cuspmap' " __VA_ARGS__)

// The JSON that a command printed, kept until the next call.
json_t *printed_json(Ran ran);

// Follows a path such as "operations.0.depth_mm.max". The number is NaN for null.
json_t *json_at(json_t *value, const char *path);
double number_at(json_t *value, const char *path);

// Skips the test if an outside judge is not installed.
void need_program(const char *name);

static inline Scene *scene_read(Task *task, const char *path) {
    return scene_from_tree(task, tree_read(task, path));
}
