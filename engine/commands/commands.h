// Every command, in the order of the manual.
#pragma once

#include "commands/command.h"

// clang-format off
#define EACH_COMMAND(DO) \
    /* simulating */ \
    DO(run) \
    DO(probe) \
    DO(view) \
    /* choosing a path */ \
    DO(stepover) \
    DO(path) \
    DO(compare) \
    /* files */ \
    DO(inspect) \
    /* roughness */ \
    DO(texture) \
    DO(measure) \
    DO(fit) \
    /* cutting data */ \
    DO(optimize) \
    DO(advise) \
    /* end */
// clang-format on

#define DECLARE_COMMAND(name) extern const Command name##_command;
EACH_COMMAND(DECLARE_COMMAND)
