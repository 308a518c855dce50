// From one tile's maps to its tallies, and to its share of the maps that are kept.
#pragma once

#include "measure/cells.h"
#include "measure/layout.h"

// Tallies and histograms are indexed by MapId, and then by these.
enum { TALLY_GOUGE = MAP_COUNT, TALLY_STEP, TALLY_COUNT };

typedef struct {
    Tally tallies[TALLY_COUNT];
    Tally rest; // its count is cells, and its maximum mm
    size_t cut_cells, uncut_cells, rubbing_cells, unfitted_cells;
} Totals;

Totals totals_empty(void);
void totals_join(Totals *into, const Totals *other);

// `grid` is the part of the tile to take.
Tally reduce_map(const Tile *tile, const Grid *grid, const float *map, Histogram *histogram);

// Fills in all but the depth and the steps.
void reduce_surface(const Tile *tile, const Grid *grid, CellMaps *maps, const Machining *machining,
                    Histogram *const *histograms, Totals *totals);

// The material over the stock's bottom, in mm³. Cells at the region's edge count for what they stand for.
double reduce_volume(const Layout *layout, const Stock *stock, const Tile *tile, int column, int row);

void reduce_keep_map(const Layout *layout, const Grid *grid, int column, int row, const float *map,
                     float *kept);
void reduce_keep_ground(const Layout *layout, const Grid *grid, int column, int row, const uint8_t *ground,
                        uint8_t *kept);
