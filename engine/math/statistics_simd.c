// Tallies values a register at a time. Sums are kept in 16 columns whatever the register's width, so that
// every instruction set adds in the same order.
#include "math/statistics.h"

#include "math/simd.h"

#include <assert.h>

enum { SUM_COLUMNS = 16, SUM_REGISTERS = SUM_COLUMNS / LANES };

SIMD_INLINE SimdInt bins_of(Simd values) {
    Simd size = simd_from_int((((SimdInt)values & INT32_MAX) >> BIN_SHIFT) - LEAST_BIN_BITS);
    SimdInt bin = __builtin_convertvector(simd_clamp(size, simd(0), simd(HALF_BINS - 1)), SimdInt);
    return HALF_BINS + (bin ^ (SimdInt)values >> 31);
}

static int add(Tally *tally, Histogram *histogram, const double *values, const float *weights, int count) {
    assert(count <= MOST_TALLIED && count % SUM_COLUMNS == 0);
    float narrow[MOST_TALLIED], columns[SUM_COLUMNS];
    int32_t bins[MOST_TALLIED], counts[MOST_TALLIED];
    for (int k = 0; k < count; k++)
        narrow[k] = (float)values[k];
    Simd least = simd(INFINITY), most = simd(-INFINITY), sums[SUM_REGISTERS] = {0};
    for (int k = 0; k < count; k += LANES) {
        Simd value = simd_load(&narrow[k]), weight = simd_load(&weights[k]);
        SimdMask present = simd_at_most(value, simd(INFINITY)) & simd_less(simd(0), weight);
        least = simd_min(simd_select(present, value, least), least);
        most = simd_max(simd_select(present, value, most), most);
        sums[k / LANES % SUM_REGISTERS] += simd_select(present, value * weight, simd(0));
        simd_store(&bins[k], (Simd)bins_of(value));
        simd_store(&counts[k],
                   (Simd) __builtin_convertvector(simd_select(present, weight, simd(0)), SimdInt));
    }
    float low = simd_least(least), high = -simd_least(-most);
    if (low > high)
        return -1;
    size_t total = 0;
    for (int k = 0; k < count; k++)
        total += (size_t)counts[k];
    // Neighbours often have one value, and adding to one bin again and again is slow.
    if (histogram_bin(low) == histogram_bin(high) && low != 0)
        histogram->counts[histogram_bin(low)] += total;
    else
        for (int k = 0; k < count; k++)
            histogram->counts[bins[k]] += (uint64_t)counts[k];
    if (low < tally->min || high > tally->max)
        histogram_cover(histogram, low, high);
    memcpy(columns, sums, sizeof columns);
    for (int k = 0; k < SUM_COLUMNS / 2; k++)
        tally->sum += (double)columns[k] + columns[k + SUM_COLUMNS / 2];
    tally->count += total;
    tally->min = min(tally->min, low);
    if (high <= tally->max)
        return -1;
    tally->max = high;
    int highest = 0;
    while (narrow[highest] != high || counts[highest] == 0)
        highest++;
    return highest;
}

const TallyKernel SIMD_NAME(tally_kernel) = {add};
