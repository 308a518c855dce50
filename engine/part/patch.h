// Kernels that answer for a whole patch at once, in floats measured from the patch itself.
#pragma once

#include "part/part.h"

#include <stdint.h>

// A bit for each point. A kernel returns the points that it leaves to be taken one by one.
typedef uint64_t PatchPoints;

#define ALL_POINTS UINT64_MAX

#define PATCH_MIDDLE ((PATCH_SIDE - 1) / 2.0F)

static inline Vec2 patch_centre(const Patch *patch) {
    return vec2_step(patch->origin, (Vec2){PATCH_MIDDLE, PATCH_MIDDLE}, patch->cell);
}

static inline Vec3 patch_point(const Patch *patch, int index) {
    int column = index % PATCH_SIDE, row = index / PATCH_SIDE;
    return vec3_at(vec2_step(patch->origin, (Vec2){column, row}, patch->cell),
                   patch->datum + patch->z[index]);
}

static inline void patch_set(Patch *patch, int index, double distance, Vec3 normal) {
    patch->distance[index] = (float)distance;
    vec3_store(normal, PATCH_POINTS, (float *)patch->normal + index);
}
