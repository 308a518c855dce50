// Tallies a map a register at a time. Sums are kept in 16 columns whatever the register's width, so that
// every instruction set adds in the same order.
#include "math/statistics.h"

#include "math/simd.h"

enum { SUM_COLUMNS = 16, SUM_REGISTERS = SUM_COLUMNS / LANES, LONGEST_ROW = 128 };

typedef struct {
    Wide min, max, sums[SUM_REGISTERS];
    int32_t bins[LONGEST_ROW + LANES];
    int count;
} RowTally;

WIDE_INLINE WideInt bins_of(Wide values) {
    Wide size = wide_from_int((((WideInt)values & INT32_MAX) >> BIN_SHIFT) - LEAST_BIN_BITS);
    WideInt bin = __builtin_convertvector(wide_clamp(size, wide(0), wide(HALF_BINS - 1)), WideInt);
    return HALF_BINS + (bin ^ (WideInt)values >> 31);
}

WIDE_INLINE void tally_row(const float *values, int columns, RowTally *row) {
    row->max = wide(-INFINITY);
    row->count = 0;
    for (int v = 0; v < SUM_REGISTERS; v++)
        row->sums[v] = wide(0);
    for (int i = 0; i < columns; i += LANES) {
        Wide value = wide_load(&values[i]);
        Mask present = wide_at_most(value, wide(INFINITY)) &
                       wide_less(wide_from_int(wide_lanes()), wide((float)(columns - i)));
        row->min = wide_min(wide_select(present, value, row->min), row->min);
        row->max = wide_max(wide_select(present, value, row->max), row->max);
        row->sums[i / LANES % SUM_REGISTERS] += wide_select(present, value, wide(0));
        wide_pack(&row->bins[row->count], (Wide)bins_of(value), wide_bits(present));
        row->count += __builtin_popcount(wide_bits(present));
    }
}

static Tally count(const float *values, int columns, int rows, int stride, Histogram *histogram,
                   int *highest) {
    Tally tally = TALLY_EMPTY;
    double sums[SUM_COLUMNS] = {0};
    RowTally row = {.min = wide(INFINITY)};
    for (int j = 0; j < rows; j++) {
        tally_row(&values[j * stride], columns, &row);
        for (int k = 0; k < row.count; k++)
            histogram->counts[row.bins[k]]++;
        for (int k = 0; k < SUM_COLUMNS; k++)
            sums[k] += row.sums[k / LANES][k % LANES];
        tally.count += (size_t)row.count;
        if (wide_bits(wide_less(wide((float)tally.max), row.max))) {
            tally.max = -wide_least(-row.max);
            *highest = j * stride;
        }
    }
    while (tally.max > -INFINITY && values[*highest] != tally.max)
        ++*highest;
    for (int k = 0; k < SUM_COLUMNS; k++)
        tally.sum += sums[k];
    tally.min = wide_least(row.min);
    return tally;
}

const TallyKernel WIDE_NAME(tally_kernel) = {count};
