// The points of a patch, one to a lane. For *_simd.c files only.
#pragma once

#include "math/simd3.h"
#include "part/patch.h"

// For the lanes that hold a patch's points from `i` on.
SIMD_INLINE PatchPoints points_where(SimdMask mask, int i) {
    return (PatchPoints)simd_bits(mask) << i;
}

// From the patch's centre, in plan.
SIMD_INLINE Simd3 patch_spots(int i, float cell) {
    SimdInt index = simd_lanes() + i;
    return (Simd3){(simd_from_int(index % PATCH_SIDE) - PATCH_MIDDLE) * cell,
                   (simd_from_int(index / PATCH_SIDE) - PATCH_MIDDLE) * cell, simd(0)};
}

SIMD_INLINE void patch_store(Patch *patch, int i, Simd distance, Simd3 normal) {
    simd_store(patch->distance + i, distance);
    simd3_store(patch->normal, i, normal);
}
