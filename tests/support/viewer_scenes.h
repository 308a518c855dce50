// The job that most of these tests look at: a level plane, whose scallop has a closed form.
#pragma once

#include <math.h>

#define PLANE_SCENE(stepover)                                                                                \
    "part: {shape: plane, size: [20, 12]}\n"                                                                 \
    "stock: {min: [-10, -6, -4], max: [10, 6, 0.5]}\n"                                                       \
    "tools: {ball: {shape: ball, diameter: 6}}\n"                                                            \
    "operations: [{name: finish, stepover: " stepover ", rpm: 12000, feed: 1800}]\n"                         \
    "limits: {scallop_um: 30}\n"

// The height that a 6 mm ball leaves this far from a pass.
static inline double ball_rise(double distance) {
    return 3 - sqrt(9 - distance * distance);
}

static inline double plane_scallop_um(double stepover) {
    return 1000 * ball_rise(stepover / 2);
}
