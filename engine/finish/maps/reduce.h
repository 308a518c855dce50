// From one tile's maps to its tallies, and to its share of the maps that are kept.
#pragma once

#include "finish/maps/accumulator.h"
#include "finish/maps/cells.h"
#include "finish/maps/layout.h"

// `grid` is the part of the tile to take.
Tally reduce_map(const Tile *tile, const Grid *grid, const float *map, Histogram *histogram);

// Fills in all but the depth and the steps.
void reduce_surface(const Tile *tile, const Grid *grid, CellMaps *maps, const Specimen *specimen,
                    Histogram *const *histograms, Totals *totals);

// The material over the stock's bottom, in mm³. Cells at the region's edge count for what they stand for.
double reduce_volume(const Layout *layout, const Stock *stock, const Tile *tile, int column, int row);

#define WALL_SLOPE 85 // degrees: a steeper face falls between the samples

// The area of the walls in mm², which a heightfield cannot measure.
double reduce_walls(const Heightfield *field, const Grid *grid, int column, int row);

void reduce_keep_map(const Layout *layout, const Grid *grid, int column, int row, const float *map,
                     float *kept);
void reduce_keep_state(const Layout *layout, const Grid *grid, int column, int row, const uint8_t *state,
                       uint8_t *kept);
