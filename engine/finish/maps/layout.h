// How a measurement is laid out: its grid, the tiles round it, and what fits in memory.
#pragma once

#include "finish/measurement.h"
#include "stock/workpiece.h"

typedef struct {
    Box2 region;
    Grid grid;
    // The grid, with a ring of tiles wherever the stock goes on, for the ridges just outside.
    Grid lattice;
    int first_column, first_row; // the tile at the grid's corner
    int strip_rows;              // of tiles, measured at a time
    bool rolls;                  // each strip takes over the rows that it shares with the last
    // Tiles that no move comes near are idle, and are sampled only every so many cells: every `idle_stride`
    // within `shaped`, where a part or a casting lies, and as seldom as a block allows elsewhere.
    Box2 shaped;
    int idle_stride;
    int stride;
    Grid map_grid;
    // For a voxel stock, in place of the tiles.
    Lattice nodes;
    Node3 first_node; // under the grid's first sample
} Layout;

// Centred on the region.
Grid layout_grid(Box2 region, double cell);

// Of a voxel stock's nodes. It is offset by the golden ratio, so that no floor at a round height lies in a
// level.
static inline double layout_lowest_level(Box3 stock, double cell) {
    return stock.min.z - 1.381966 * cell;
}

bool layout_plan(Task *task, const Specimen *specimen, const MeasurePlan *plan, Layout *layout);

// How many cells apart a tile is sampled: 1 unless it is idle.
int layout_tile_stride(const Layout *layout, Workpiece workpiece, const Tile *tile);

static inline void layout_describe(const Layout *layout, Measurement *measurement) {
    measurement->grid = layout->grid;
    measurement->stride = layout->stride;
    measurement->map_grid = layout->map_grid;
}

// The rows of tiles that a strip holds at most: its own and one either side, or to roll, two ahead.
static inline int layout_rows_held(const Layout *layout) {
    return min_int(layout->strip_rows + 2, tiles_for(layout->lattice.ny));
}

// The part of a tile's grid that lies in the measurement's grid. It starts at the same sample.
static inline Grid layout_measured(const Layout *layout, const Tile *tile, int column, int row) {
    Grid grid = tile->grid;
    grid.nx = min_int(grid.nx, layout->grid.nx - (column - layout->first_column) * TILE_SIDE);
    grid.ny = min_int(grid.ny, layout->grid.ny - (row - layout->first_row) * TILE_SIDE);
    return grid;
}
