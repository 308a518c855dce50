// The spindle speeds or the feeds that a machine can be set to.
#pragma once

#include "math/vec.h"

#include <assert.h>
#include <stddef.h>

enum { MOST_MACHINE_STEPS = 64 };

typedef struct {
    double values[MOST_MACHINE_STEPS];
    size_t count;
} MachineSteps;

// The highest step that does not exceed `most`, or else the lowest of all.
static inline double steps_at_most(const MachineSteps *steps, double most) {
    assert(steps->count > 0);
    double best = 0, lowest = INFINITY;
    for (size_t i = 0; i < steps->count; i++) {
        lowest = min(lowest, steps->values[i]);
        best = steps->values[i] <= most ? max(best, steps->values[i]) : best;
    }
    return best > 0 ? best : lowest;
}
