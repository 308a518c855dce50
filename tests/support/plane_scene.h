// A small job whose scallop is known: a D6 ball on a level plane.
#pragma once

#include "support/support.h"

#define LEVEL_SCENE                                                                                          \
    "part: {shape: plane, size: [6, 6]}\ntools: {ball: {shape: ball, diameter: 6}}\n"                        \
    "operations: [{name: finish, stepover: 0.5}]\ncell: 0.05\n"

static inline void enter_with_level_scene(void) {
    scratch_enter();
    write_text("level.yaml", LEVEL_SCENE);
}

static inline double level_scallop_um(double stepover) {
    return 1000 * (3 - sqrt(9 - stepover * stepover / 4));
}

static inline void assert_fails(Ran ran, int status, const char *cause) {
    cr_assert(ran.status == status && !*ran.out, "status %d: %s%s", ran.status, ran.out, ran.err);
    assert_contains(ran.err, cause);
}
