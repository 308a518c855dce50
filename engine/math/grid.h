// A lattice of samples in XY. Values over it are stored row by row, row 0 at the lowest y.
#pragma once

#include "math/vec.h"

typedef struct {
    Vec2 origin; // sample (0, 0): the centre of its cell
    double cell;
    int nx, ny;
} Grid;

static inline Vec2 grid_point(const Grid *grid, double i, double j) {
    return (Vec2){grid->origin.x + i * grid->cell, grid->origin.y + j * grid->cell};
}

static inline size_t grid_count(const Grid *grid) {
    return (size_t)grid->nx * (size_t)grid->ny;
}

// Every `stride`th sample, from the first.
static inline Grid grid_thinned(const Grid *grid, int stride) {
    return (Grid){grid->origin, grid->cell * stride, (grid->nx + stride - 1) / stride,
                  (grid->ny + stride - 1) / stride};
}

// The area that the cells cover.
static inline Box2 grid_bounds(const Grid *grid) {
    return (Box2){grid_point(grid, -0.5, -0.5), grid_point(grid, grid->nx - 0.5, grid->ny - 0.5)};
}
