// Bringing a grid to a picture's pixels through a low-pass filter, one row at a time.
//
// The filter is a cubic B-spline. On a fine grid it is wide enough to stop whatever the pixels cannot
// show, which would otherwise come back as moiré; on a coarse one it is a cell wide, and hides the cells.
#pragma once

#include "math/grid.h"

#include <stdint.h>

// The weights along one axis. Pixel p takes `count` cells from first[p] on.
typedef struct {
    int count;
    int *first;
    float *weights;
} FilterTaps;

typedef struct {
    int nx, width, height;
    FilterTaps across, down;
} Filter;

// Pixel row 0 is at the grid's highest y. Free the filter even on failure.
bool filter_open(Filter *filter, const Grid *grid, int width, int height);
void filter_free(Filter *filter);

// One thread's results for a row of pixels, and its scratch space.
typedef struct {
    float *values; // the mean of the cells that have a value; NaN if none has
    float *cover;  // their share, from 0 to 1
    float *sums, *weights;
} PixelRow;

bool pixel_row_open(PixelRow *row, const Filter *filter);
void pixel_row_free(PixelRow *row);

void filter_values(const Filter *filter, const float *values, int y, PixelRow *row);

// Sets only `cover`: the share of cells from `least` to `most`.
void filter_cells(const Filter *filter, const uint8_t *cells, uint8_t least, uint8_t most, int y,
                  PixelRow *row);
