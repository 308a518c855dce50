// The maps of one tile.
#pragma once

#include "finish/scallop/nearest_ridge.h"

// One thread's working memory. Cells are indexed as in TileCells.
typedef struct {
    float values[MAP_COUNT][TILE_CELLS];
    float gouge[TILE_CELLS];
    float normals[3][TILE_CELLS];
    float allowance[TILE_CELLS]; // the next two are those of the nearest ridge
    float explained[TILE_CELLS];
    uint32_t operation[TILE_CELLS]; // of the owner; NO_MOVE where there is nothing to measure
    uint8_t state[TILE_CELLS], doubts[TILE_CELLS];
    NearestRidges nearest;
    Ridges far_ridges;
    StockScratch scratch;
} CellMaps;

typedef struct {
    const Specimen *specimen;
    Workpiece workpiece;
    const Ridges *ridges; // for each tile of the strip
    bool last;            // otherwise only the depth of the layer's top operation is wanted
} CellStage;

// False when memory runs out.
bool cells_measure(const CellStage *stage, int column, int row, CellMaps *maps);

// Marks the cells that hold rest material.
void cells_mark_rest(const CellStage *stage, const Tile *tile, CellMaps *maps);
