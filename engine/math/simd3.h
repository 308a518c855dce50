// Vectors, one to a lane. For *_simd.c files only.
#pragma once

#include "math/simd.h"
#include "math/vec.h"

#define SIMD_TINY 1e-30F // keeps a divisor from zero

typedef struct {
    Simd x, y, z;
} Simd3;

SIMD_INLINE Simd3 simd3(Vec3 a) {
    return (Simd3){simd((float)a.x), simd((float)a.y), simd((float)a.z)};
}
SIMD_INLINE Simd3 simd3_add(Simd3 a, Simd3 b) {
    return (Simd3){a.x + b.x, a.y + b.y, a.z + b.z};
}
SIMD_INLINE Simd3 simd3_sub(Simd3 a, Simd3 b) {
    return (Simd3){a.x - b.x, a.y - b.y, a.z - b.z};
}
SIMD_INLINE Simd simd3_dot(Simd3 a, Simd3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
SIMD_INLINE Simd3 simd3_cross(Simd3 a, Simd3 b) {
    return (Simd3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
SIMD_INLINE Simd3 simd3_select(SimdMask mask, Simd3 yes, Simd3 no) {
    return (Simd3){simd_select(mask, yes.x, no.x), simd_select(mask, yes.y, no.y),
                   simd_select(mask, yes.z, no.z)};
}
SIMD_INLINE Simd simd_min3(Simd a, Simd b, Simd c) {
    return simd_min(simd_min(a, b), c);
}
SIMD_INLINE Simd simd_max3(Simd a, Simd b, Simd c) {
    return simd_max(simd_max(a, b), c);
}

SIMD_INLINE Simd3 simd3_scale(Simd3 a, Simd k) {
    return (Simd3){a.x * k, a.y * k, a.z * k};
}

SIMD_INLINE Simd3 simd3_positive(Simd3 a) {
    return (Simd3){simd_max(a.x, simd(0)), simd_max(a.y, simd(0)), simd_max(a.z, simd(0))};
}

// Lanes from `i` on, of an array such as float[3][N] that has a row for each axis.
#define simd3_load(rows, i)                                                                                  \
    ((Simd3){simd_load((rows)[0] + (i)), simd_load((rows)[1] + (i)), simd_load((rows)[2] + (i))})
#define simd3_store(rows, i, a)                                                                              \
    (simd_store((rows)[0] + (i), (a).x), simd_store((rows)[1] + (i), (a).y),                                 \
     simd_store((rows)[2] + (i), (a).z))

// Too short a vector comes out shorter than 1, never longer.
SIMD_INLINE Simd3 simd3_unit(Simd3 a) {
    return simd3_scale(a, 1 / simd_sqrt(simd3_dot(a, a) + SIMD_TINY));
}

// The inverse of simd_bits.
SIMD_INLINE SimdMask mask_from_bits(uint64_t bits) {
#if LANES == 16
    return (SimdMask)bits;
#else
    return (simd_int((int32_t)(bits & 0xFF)) & simd_int(1) << simd_lanes()) != 0;
#endif
}
