// A square of the heightfield: the unit of work, which one thread owns.
#pragma once

#include "math/grid.h"
#include "stock/surface.h"

enum {
    TILE_SIDE = 128,
    TILE_CELLS = TILE_SIDE * TILE_SIDE,
    BLOCK_SIDE = PATCH_SIDE,
    BLOCKS_ACROSS = TILE_SIDE / BLOCK_SIDE,
};

_Static_assert(BLOCK_SIDE == 8 && TILE_SIDE == 128, "the sweep's kernel and SWEEP_LEVELS rely on these");

// Cell (i, j) is at index j * TILE_SIDE + i.
typedef struct {
    float z[TILE_CELLS]; // from the stock's top, so as precise at any Z as at 0; -INFINITY outside the stock
    uint32_t owner[TILE_CELLS];
    float distance[TILE_CELLS]; // of the owner's point of contact from its axis; unset if there is none
} TileCells;

// For each block, the moves of one operation that may be lowest somewhere in it, samples or no. A block
// runs from its first sample to the next block's. With these few, the surface is exact at any spot.
typedef struct {
    struct {
        uint32_t first, count;
    } blocks[BLOCKS_ACROSS * BLOCKS_ACROSS];
    uint32_t moves[];
} Shortlists;

typedef struct {
    Grid grid;               // at most TILE_SIDE each way
    TileCells *cells;        // NULL if its user has found that it needs none
    Shortlists **shortlists; // for each operation; NULL if it does not come near
} Tile;

static inline double tile_height(const Tile *tile, const Stock *stock, int cell) {
    return stock->box.max.z + tile->cells->z[cell];
}
