#include "plot/resample.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define FILTER_PIXELS 1.3 // the spline's unit: it keeps 5 % of a pattern that repeats every two pixels

enum { GROUP = 4 }; // taps are summed this many at a time

static double spline(double x) {
    double far = max(2 - fabs(x), 0), near = max(1 - fabs(x), 0);
    return far * far * far - 4 * near * near * near;
}

static bool taps_open(FilterTaps *taps, int cells, int pixels, bool reversed) {
    double cells_per_pixel = (double)cells / pixels, unit = max(cells_per_pixel * FILTER_PIXELS, 1);
    taps->count = ((int)ceil(4 * unit) + GROUP - 1) / GROUP * GROUP;
    taps->first = malloc((size_t)pixels * sizeof *taps->first);
    taps->weights = malloc((size_t)pixels * (size_t)taps->count * sizeof *taps->weights);
    if (!taps->first || !taps->weights)
        return false;
    for (int p = 0; p < pixels; p++) {
        double centre = ((reversed ? pixels - 1 - p : p) + 0.5) * cells_per_pixel - 0.5, sum = 0;
        int first = taps->first[p] = max_int((int)floor(centre - 2 * unit) + 1, 0);
        float *weights = &taps->weights[(size_t)p * taps->count];
        for (int k = 0; k < taps->count; k++)
            sum += weights[k] = first + k < cells ? (float)spline((first + k - centre) / unit) : 0;
        for (int k = 0; k < taps->count; k++)
            weights[k] = (float)(weights[k] / sum);
    }
    return true;
}

bool filter_open(Filter *filter, const Grid *grid, int width, int height) {
    assert(grid->nx > 0 && grid->ny > 0 && width > 0 && height > 0);
    *filter = (Filter){.nx = grid->nx, .width = width, .height = height};
    return taps_open(&filter->across, grid->nx, width, false) &&
           taps_open(&filter->down, grid->ny, height, true);
}

void filter_free(Filter *filter) {
    free(filter->across.first);
    free(filter->across.weights);
    free(filter->down.first);
    free(filter->down.weights);
}

bool pixel_row_open(PixelRow *row, const Filter *filter) {
    size_t width = (size_t)filter->width, padded = (size_t)filter->nx + (size_t)filter->across.count;
    float *block = calloc(2 * (width + padded), sizeof *block);
    *row = block ? (PixelRow){block, block + width, block + 2 * width, block + 2 * width + padded}
                 : (PixelRow){0};
    return block;
}

void pixel_row_free(PixelRow *row) {
    free(row->values);
}

static void filter_across(const Filter *filter, const float *cells, float *pixels) {
    typedef float Group __attribute__((vector_size(GROUP * sizeof(float))));
    const float *weights = filter->across.weights;
    for (int x = 0; x < filter->width; x++) {
        const float *from = &cells[filter->across.first[x]];
        Group sum = {0}, weight, value;
        for (int k = 0; k < filter->across.count; k += GROUP, weights += GROUP) {
            memcpy(&weight, weights, sizeof weight);
            memcpy(&value, from + k, sizeof value);
            sum += weight * value;
        }
        pixels[x] = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
}

static void add_values(float *restrict sums, float *restrict weights, const float *restrict values, int count,
                       float weight) {
    for (int i = 0; i < count; i++) {
        bool defined = fabsf(values[i]) < INFINITY;
        sums[i] += defined ? weight * values[i] : 0;
        weights[i] += defined ? weight : 0;
    }
}

void filter_values(const Filter *filter, const float *values, int y, PixelRow *row) {
    size_t nx = (size_t)filter->nx;
    memset(row->sums, 0, nx * sizeof *row->sums);
    memset(row->weights, 0, nx * sizeof *row->weights);
    for (int k = 0; k < filter->down.count; k++) {
        float weight = filter->down.weights[(size_t)y * filter->down.count + k];
        if (weight > 0) // rows past the grid have none
            add_values(row->sums, row->weights, &values[(filter->down.first[y] + k) * nx], filter->nx,
                       weight);
    }
    filter_across(filter, row->sums, row->values);
    filter_across(filter, row->weights, row->cover);
    for (int x = 0; x < filter->width; x++)
        row->values[x] /= row->cover[x];
}

static void add_cells(float *restrict weights, const uint8_t *restrict cells, int count, uint8_t least,
                      uint8_t most, float weight) {
    for (int i = 0; i < count; i++)
        weights[i] += (uint8_t)(cells[i] - least) <= (uint8_t)(most - least) ? weight : 0;
}

void filter_cells(const Filter *filter, const uint8_t *cells, uint8_t least, uint8_t most, int y,
                  PixelRow *row) {
    size_t nx = (size_t)filter->nx;
    memset(row->weights, 0, nx * sizeof *row->weights);
    for (int k = 0; k < filter->down.count; k++) {
        float weight = filter->down.weights[(size_t)y * filter->down.count + k];
        if (weight > 0)
            add_cells(row->weights, &cells[(filter->down.first[y] + k) * nx], filter->nx, least, most,
                      weight);
    }
    filter_across(filter, row->weights, row->cover);
}
