// As many floats as the instruction set holds in a register. For *_wide.c files only.
//
// Wide and WideInt take C's arithmetic operators. Every operation here is exactly rounded, so a lane's
// result does not depend on the instruction set.
#pragma once

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__AVX512F__)
#define LANES 16
#define WIDE_CALL(op) _mm512_##op##_ps
#elif defined(__AVX2__)
#define LANES 8
#define WIDE_CALL(op) _mm256_##op##_ps
#elif defined(__SSE2__)
#define LANES 4
#define WIDE_CALL(op) _mm_##op##_ps
#else
#define LANES 4
#endif

#ifdef WIDE_CALL
#include <immintrin.h>
#endif

#define WIDE_JOIN(name, isa) name##_##isa
#define WIDE_EXPAND(name, isa) WIDE_JOIN(name, isa)
#define WIDE_NAME(name) WIDE_EXPAND(name, WIDE_ISA)
#define WIDE_INLINE static inline __attribute__((always_inline))

typedef float Wide __attribute__((vector_size(4 * LANES)));
typedef int32_t WideInt __attribute__((vector_size(4 * LANES)));

WIDE_INLINE Wide wide(float value) {
    return value - (Wide){0};
}
WIDE_INLINE WideInt wide_int(int32_t value) {
    return value + (WideInt){0};
}

WIDE_INLINE Wide wide_load(const void *from) {
    Wide value;
    memcpy(&value, from, sizeof value);
    return value;
}

WIDE_INLINE void wide_store(void *to, Wide value) {
    memcpy(to, &value, sizeof value);
}

// 0, 1, 2 and so on.
WIDE_INLINE WideInt wide_lanes(void) {
    static const int32_t lanes[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return (WideInt)wide_load(lanes);
}

WIDE_INLINE Wide wide_from_int(WideInt value) {
    return __builtin_convertvector(value, Wide);
}
WIDE_INLINE Wide wide_abs(Wide a) {
    return (Wide)((WideInt)a & INT32_MAX);
}

// A Mask takes & and |, and wide_bits gives one bit per lane. Comparisons with NaN are false.
#if LANES == 16
typedef __mmask16 Mask;
WIDE_INLINE Mask wide_less(Wide a, Wide b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
}
WIDE_INLINE Mask wide_at_most(Wide a, Wide b) {
    return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}
WIDE_INLINE Wide wide_select(Mask mask, Wide yes, Wide no) {
    return _mm512_mask_blend_ps(mask, no, yes);
}
WIDE_INLINE unsigned wide_bits(Mask mask) {
    return mask;
}
#else
typedef WideInt Mask;
WIDE_INLINE Mask wide_less(Wide a, Wide b) {
    return a < b;
}
WIDE_INLINE Mask wide_at_most(Wide a, Wide b) {
    return a <= b;
}

WIDE_INLINE Wide wide_select(Mask mask, Wide yes, Wide no) {
#if LANES == 8
    return _mm256_blendv_ps(no, yes, (Wide)mask);
#else
    return (Wide)((mask & (WideInt)yes) | (~mask & (WideInt)no));
#endif
}

WIDE_INLINE unsigned wide_bits(Mask mask) {
#ifdef WIDE_CALL
    return (unsigned)WIDE_CALL(movemask)((Wide)mask);
#else
    return (mask[0] & 1U) | (mask[1] & 2U) | (mask[2] & 4U) | (mask[3] & 8U);
#endif
}
#endif

// With a NaN, the minimum and the maximum are `b`.
#ifdef WIDE_CALL
WIDE_INLINE Wide wide_min(Wide a, Wide b) {
    return WIDE_CALL(min)(a, b);
}
WIDE_INLINE Wide wide_max(Wide a, Wide b) {
    return WIDE_CALL(max)(a, b);
}
WIDE_INLINE Wide wide_sqrt(Wide a) {
    return WIDE_CALL(sqrt)(a);
}
#else
WIDE_INLINE Wide wide_min(Wide a, Wide b) {
    return wide_select(a < b, a, b);
}
WIDE_INLINE Wide wide_max(Wide a, Wide b) {
    return wide_select(a > b, a, b);
}
WIDE_INLINE Wide wide_sqrt(Wide a) {
    return (Wide){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}
#endif

WIDE_INLINE Wide wide_clamp(Wide a, Wide low, Wide high) {
    return wide_min(wide_max(a, low), high);
}

// The least lane. No lane may be NaN.
WIDE_INLINE float wide_least(Wide a) {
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
WIDE_INLINE void wide_pack(void *to, Wide value, unsigned bits) {
#if LANES == 16
    wide_store(to, _mm512_maskz_compress_ps((__mmask16)bits, value));
#elif LANES == 8
    // For each pattern of four bits, the lanes that it names: a hex digit each, from the right.
    static const uint16_t named[16] = {0x0, 0x0,  0x1,  0x10,  0x2,  0x20,  0x21,  0x210,
                                       0x3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210};
    uint32_t order = named[bits & 15] | (named[bits >> 4] | 0x4444U) << 4 * __builtin_popcount(bits & 15);
    wide_store(to, _mm256_permutevar8x32_ps(value, (__m256i)(wide_int((int32_t)order) >> 4 * wide_lanes())));
#else
    for (char *at = to; bits; bits &= bits - 1, at += sizeof(int32_t))
        memcpy(at, &(int32_t){((WideInt)value)[__builtin_ctz(bits)]}, sizeof(int32_t));
#endif
}

// The lanes from index `first` on whose index is below `end`.
WIDE_INLINE Mask wide_lanes_before(size_t first, size_t end) {
    return wide_less(wide_from_int(wide_lanes()), wide((float)((ptrdiff_t)end - (ptrdiff_t)first)));
}
