// As many floats as the instruction set holds in a register. For *_simd.c files only.
//
// Simd and SimdInt take C's arithmetic operators. Every operation here is exactly rounded, so a lane's
// result does not depend on the instruction set.
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#define LANES 16
#define SIMD_CALL(op) _mm512_##op##_ps
#elif defined(__AVX2__)
#define LANES 8
#define SIMD_CALL(op) _mm256_##op##_ps
#elif defined(__SSE2__)
#define LANES 4
#define SIMD_CALL(op) _mm_##op##_ps
#else
#define LANES 4
#endif

#ifdef SIMD_CALL
#include <immintrin.h>
#endif

#define SIMD_JOIN(name, isa) name##_##isa
#define SIMD_EXPAND(name, isa) SIMD_JOIN(name, isa)
#define SIMD_NAME(name) SIMD_EXPAND(name, SIMD_ISA)
#define SIMD_INLINE static inline __attribute__((always_inline))

typedef float Simd __attribute__((vector_size(4 * LANES)));
typedef int32_t SimdInt __attribute__((vector_size(4 * LANES)));

SIMD_INLINE Simd simd(float value) {
    return value - (Simd){0};
}
SIMD_INLINE SimdInt simd_int(int32_t value) {
    return value + (SimdInt){0};
}

SIMD_INLINE Simd simd_load(const void *from) {
    Simd value;
    memcpy(&value, from, sizeof value);
    return value;
}

SIMD_INLINE void simd_store(void *to, Simd value) {
    memcpy(to, &value, sizeof value);
}

// 0, 1, 2 and so on.
SIMD_INLINE SimdInt simd_lanes(void) {
    static const int32_t lanes[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return (SimdInt)simd_load(lanes);
}

SIMD_INLINE Simd simd_from_int(SimdInt value) {
    return __builtin_convertvector(value, Simd);
}
SIMD_INLINE Simd simd_abs(Simd a) {
    return (Simd)((SimdInt)a & INT32_MAX);
}

// A SimdMask takes & and |, and simd_bits gives one bit per lane. Comparisons with NaN are false.
#if LANES == 16
typedef __mmask16 SimdMask;
SIMD_INLINE SimdMask simd_less(Simd a, Simd b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}
SIMD_INLINE SimdMask simd_at_most(Simd a, Simd b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}
SIMD_INLINE Simd simd_select(SimdMask mask, Simd yes, Simd no) {
    return _mm512_mask_blend_ps(mask, no, yes);
}
SIMD_INLINE unsigned simd_bits(SimdMask mask) {
    return mask;
}
#else
typedef SimdInt SimdMask;
SIMD_INLINE SimdMask simd_less(Simd a, Simd b) {
    return a < b;
}
SIMD_INLINE SimdMask simd_at_most(Simd a, Simd b) {
    return a <= b;
}

SIMD_INLINE Simd simd_select(SimdMask mask, Simd yes, Simd no) {
#if LANES == 8
    return _mm256_blendv_ps(no, yes, (Simd)mask);
#else
    return (Simd)((mask & (SimdInt)yes) | (~mask & (SimdInt)no));
#endif
}

SIMD_INLINE unsigned simd_bits(SimdMask mask) {
#ifdef SIMD_CALL
    return (unsigned)SIMD_CALL(movemask)((Simd)mask);
#else
    return (mask[0] & 1U) | (mask[1] & 2U) | (mask[2] & 4U) | (mask[3] & 8U);
#endif
}
#endif

// With a NaN, the minimum and the maximum are `b`.
#ifdef SIMD_CALL
SIMD_INLINE Simd simd_min(Simd a, Simd b) {
    return SIMD_CALL(min)(a, b);
}
SIMD_INLINE Simd simd_max(Simd a, Simd b) {
    return SIMD_CALL(max)(a, b);
}
SIMD_INLINE Simd simd_sqrt(Simd a) {
    return SIMD_CALL(sqrt)(a);
}
#else
SIMD_INLINE Simd simd_min(Simd a, Simd b) {
    return simd_select(a < b, a, b);
}
SIMD_INLINE Simd simd_max(Simd a, Simd b) {
    return simd_select(a > b, a, b);
}
SIMD_INLINE Simd simd_sqrt(Simd a) {
    return (Simd){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}
#endif

SIMD_INLINE Simd simd_clamp(Simd a, Simd low, Simd high) {
    return simd_min(simd_max(a, low), high);
}

// The least lane. No lane may be NaN.
SIMD_INLINE float simd_least(Simd a) {
#if LANES == 16
    return _mm512_reduce_min_ps(a);
#elif LANES == 8
    __m128 four = _mm_min_ps(_mm256_castps256_ps128(a), _mm256_extractf128_ps(a, 1));
    __m128 two = _mm_min_ps(four, _mm_movehl_ps(four, four));
    return _mm_cvtss_f32(_mm_min_ss(two, _mm_movehdup_ps(two)));
#else
    float least = a[0];
    for (int lane = 1; lane < LANES; lane++)
        least = a[lane] < least ? a[lane] : least;
    return least;
#endif
}

// Stores the lanes named by `bits` side by side. It may write all LANES places.
SIMD_INLINE void simd_pack(void *to, Simd value, unsigned bits) {
#if LANES == 16
    simd_store(to, _mm512_maskz_compress_ps((__mmask16)bits, value));
#elif LANES == 8
    // For each pattern of four bits, the lanes that it names: a hex digit each, from the right.
    static const uint16_t named[16] = {0x0, 0x0,  0x1,  0x10,  0x2,  0x20,  0x21,  0x210,
                                       0x3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210};
    uint32_t order = named[bits & 15] | (named[bits >> 4] | 0x4444U) << 4 * __builtin_popcount(bits & 15);
    simd_store(to, _mm256_permutevar8x32_ps(value, (__m256i)(simd_int((int32_t)order) >> 4 * simd_lanes())));
#else
    for (char *at = to; bits; bits &= bits - 1, at += sizeof(int32_t))
        memcpy(at, &(int32_t){((SimdInt)value)[__builtin_ctz(bits)]}, sizeof(int32_t));
#endif
}

// The lanes from index `first` on whose index is below `end`.
SIMD_INLINE SimdMask simd_lanes_before(size_t first, size_t end) {
    return simd_less(simd_from_int(simd_lanes()), simd((float)((ptrdiff_t)end - (ptrdiff_t)first)));
}
