// From one tile to its volume, and to its share of the maps that are kept.
#pragma once

#include "finish/maps/layout.h"

// The material over the stock's bottom, in mm³. Cells at the region's edge count for what they stand for.
double reduce_volume(const Layout *layout, const Stock *stock, const Tile *tile, int column, int row);

void reduce_keep_map(const Layout *layout, const Grid *grid, int column, int row, const float *map,
                     float *kept);
void reduce_keep_state(const Layout *layout, const Grid *grid, int column, int row, const uint8_t *state,
                       uint8_t *kept);

// Every map of a tile that no move comes near. It has no cells, so the stock is sampled in `spare`.
void reduce_keep_uncut(const Layout *layout, const Stock *stock, const Grid *grid, int column, int row,
                       TileCells *spare, const Measurement *measurement);
