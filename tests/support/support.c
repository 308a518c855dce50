#include "support/support.h"

#include "io/input.h"

#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static char scratch[] = P_tmpdir "/cuspmap-test-XXXXXX";
static Text last_out, last_err;
static json_t *last_json;

// SplitMix64.
double random_between(Random *random, double low, double high) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EBU;
    return lerp(low, high, (double)((bits ^ bits >> 31) >> 11) * 0x1p-53);
}

int random_below(Random *random, int count) {
    return (int)random_between(random, 0, count);
}

void scratch_enter(void) {
    cr_assert(mkdtemp(scratch) && chdir(scratch) == 0);
}

static int remove_entry(const char *path, const struct stat *about, int kind, struct FTW *walk) {
    (void)about, (void)kind, (void)walk;
    return remove(path);
}

void scratch_leave(void) {
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void write_bytes(const char *path, const void *bytes, size_t count) {
    FILE *file = fopen(path, "wb");
    cr_assert(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0, "cannot write %s", path);
}

void write_text(const char *path, const char *text) {
    write_bytes(path, text, strlen(text));
}

static const char *collect(const char *path, Text *text) {
    Task task = {0};
    text_free(text);
    cr_assert(input_read(&task, path, text));
    task_free(&task);
    remove(path);
    return text->chars;
}

Ran run_shell(const char *format, ...) {
    char command[8192], out[64], err[64], line[8400];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command, sizeof command, format, arguments);
    va_end(arguments);
    snprintf(out, sizeof out, P_tmpdir "/cuspmap-test-%d.out", getpid());
    snprintf(err, sizeof err, P_tmpdir "/cuspmap-test-%d.err", getpid());
    snprintf(line, sizeof line, "{ %s\n} >%s 2>%s </dev/null", command, out, err);
    int status = system(line);
    return (Ran){WIFEXITED(status) ? WEXITSTATUS(status) : -1, collect(out, &last_out),
                 collect(err, &last_err)};
}

json_t *printed_json(Ran ran) {
    json_decref(last_json);
    last_json = json_loads(ran.out, JSON_DECODE_ANY, NULL);
    cr_assert(last_json, "status %d and no JSON: %s%s", ran.status, ran.out, ran.err);
    return last_json;
}

json_t *json_at(json_t *value, const char *path) {
    for (const char *at = path; *at; at += *at == '.') {
        size_t length = strcspn(at, ".");
        value = json_is_array(value) ? json_array_get(value, strtoul(at, NULL, 10))
                                     : json_object_getn(value, at, length);
        cr_assert(value, "the JSON has no %s", path);
        at += length;
    }
    return value;
}

double number_at(json_t *value, const char *path) {
    value = json_at(value, path);
    cr_assert(json_is_number(value) || json_is_null(value), "%s is not a number", path);
    return json_is_null(value) ? NAN : json_number_value(value);
}

void need_program(const char *name) {
    if (run_shell("command -v %s", name).status != 0)
        cr_skip_test("%s is not installed", name);
}
