// Vectors, one to a lane. For *_wide.c files only.
#pragma once

#include "math/simd.h"
#include "part/patch.h"

#define TINY 1e-30F // keeps a divisor from zero

typedef struct {
    Wide x, y, z;
} Wide3;

WIDE_INLINE Wide3 wide3(Vec3 a) {
    return (Wide3){wide((float)a.x), wide((float)a.y), wide((float)a.z)};
}
WIDE_INLINE Wide3 wide3_sub(Wide3 a, Wide3 b) {
    return (Wide3){a.x - b.x, a.y - b.y, a.z - b.z};
}
WIDE_INLINE Wide wide3_dot(Wide3 a, Wide3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
WIDE_INLINE Wide3 wide3_cross(Wide3 a, Wide3 b) {
    return (Wide3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
WIDE_INLINE Wide3 wide3_select(Mask mask, Wide3 yes, Wide3 no) {
    return (Wide3){wide_select(mask, yes.x, no.x), wide_select(mask, yes.y, no.y),
                   wide_select(mask, yes.z, no.z)};
}
WIDE_INLINE Wide wide_min3(Wide a, Wide b, Wide c) {
    return wide_min(wide_min(a, b), c);
}
WIDE_INLINE Wide wide_max3(Wide a, Wide b, Wide c) {
    return wide_max(wide_max(a, b), c);
}

WIDE_INLINE Wide3 wide3_scale(Wide3 a, Wide k) {
    return (Wide3){a.x * k, a.y * k, a.z * k};
}

WIDE_INLINE Wide3 wide3_positive(Wide3 a) {
    return (Wide3){wide_max(a.x, wide(0)), wide_max(a.y, wide(0)), wide_max(a.z, wide(0))};
}

// Too short a vector comes out shorter than 1, never longer.
WIDE_INLINE Wide3 wide3_unit(Wide3 a) {
    return wide3_scale(a, 1 / wide_sqrt(wide3_dot(a, a) + TINY));
}

// The inverse of wide_bits.
WIDE_INLINE Mask mask_from_bits(uint64_t bits) {
#if LANES == 16
    return (Mask)bits;
#else
    return (wide_int((int32_t)(bits & 0xFF)) & wide_int(1) << wide_lanes()) != 0;
#endif
}

// For the lanes that hold a patch's points from `i` on.
WIDE_INLINE PatchPoints points_where(Mask mask, int i) {
    return (PatchPoints)wide_bits(mask) << i;
}

// From the patch's centre, in plan.
WIDE_INLINE Wide3 patch_spots(int i, float cell) {
    WideInt index = wide_lanes() + i;
    return (Wide3){(wide_from_int(index % PATCH_SIDE) - PATCH_MIDDLE) * cell,
                   (wide_from_int(index / PATCH_SIDE) - PATCH_MIDDLE) * cell, wide(0)};
}

WIDE_INLINE void patch_store(Patch *patch, int i, Wide distance, Wide3 normal) {
    wide_store(patch->distance + i, distance);
    wide_store(patch->normal[0] + i, normal.x);
    wide_store(patch->normal[1] + i, normal.y);
    wide_store(patch->normal[2] + i, normal.z);
}
