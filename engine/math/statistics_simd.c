// Tallies a map a register at a time. Sums are kept in 16 columns whatever the register's width, so that
// every instruction set adds in the same order.
#include "math/statistics.h"

#include "math/simd.h"

enum { SUM_COLUMNS = 16, SUM_REGISTERS = SUM_COLUMNS / LANES, LONGEST_ROW = 128 };

typedef struct {
    Simd min, max, sums[SUM_REGISTERS];
    int32_t bins[LONGEST_ROW + LANES];
    int count;
} RowTally;

SIMD_INLINE SimdInt bins_of(Simd values) {
    Simd size = simd_from_int((((SimdInt)values & INT32_MAX) >> BIN_SHIFT) - LEAST_BIN_BITS);
    SimdInt bin = __builtin_convertvector(simd_clamp(size, simd(0), simd(HALF_BINS - 1)), SimdInt);
    return HALF_BINS + (bin ^ (SimdInt)values >> 31);
}

SIMD_INLINE void tally_row(const float *values, int columns, RowTally *row) {
    row->max = simd(-INFINITY);
    row->count = 0;
    for (int v = 0; v < SUM_REGISTERS; v++)
        row->sums[v] = simd(0);
    for (int i = 0; i < columns; i += LANES) {
        Simd value = simd_load(&values[i]);
        SimdMask present = simd_at_most(value, simd(INFINITY)) &
                           simd_less(simd_from_int(simd_lanes()), simd((float)(columns - i)));
        row->min = simd_min(simd_select(present, value, row->min), row->min);
        row->max = simd_max(simd_select(present, value, row->max), row->max);
        row->sums[i / LANES % SUM_REGISTERS] += simd_select(present, value, simd(0));
        simd_pack(&row->bins[row->count], (Simd)bins_of(value), simd_bits(present));
        row->count += __builtin_popcount(simd_bits(present));
    }
}

static Tally count(const float *values, int columns, int rows, int stride, Histogram *histogram,
                   int *highest) {
    Tally tally = TALLY_EMPTY;
    double sums[SUM_COLUMNS] = {0};
    RowTally row = {.min = simd(INFINITY)};
    for (int j = 0; j < rows; j++) {
        tally_row(&values[j * stride], columns, &row);
        for (int k = 0; k < row.count; k++)
            histogram->counts[row.bins[k]]++;
        for (int k = 0; k < SUM_COLUMNS; k++)
            sums[k] += row.sums[k / LANES][k % LANES];
        tally.count += (size_t)row.count;
        if (simd_bits(simd_less(simd((float)tally.max), row.max))) {
            tally.max = -simd_least(-row.max);
            *highest = j * stride;
        }
    }
    while (tally.max > -INFINITY && values[*highest] != tally.max)
        ++*highest;
    for (int k = 0; k < SUM_COLUMNS; k++)
        tally.sum += sums[k];
    tally.min = simd_least(row.min);
    return tally;
}

const TallyKernel SIMD_NAME(tally_kernel) = {count};
