// The stock as tiles of heights, each of which remembers the move that cut it: a Z-map with owners.
//
// Tiles share nothing, so threads sweep them in any order. Beside its samples, a tile keeps for each block
// the few moves that survived culling there. Those give the exact surface between the samples too.
#pragma once

#include "stock/heightfield/sweep.h"

typedef struct {
    const Surface *surface;
    size_t until;      // only the moves before this one cut
    size_t operations; // how many have begun by then
    Isa isa;
    Grid lattice; // tile (0, 0) starts at its first sample
    int columns;  // of tiles
    // The rows of tiles that are in memory. A large lattice is taken a strip at a time.
    int first_row, rows;
    int slots, first_slot; // they lie in a ring
    Tile *tiles;
    TileCells *cells;
    Shortlists **shortlists;
} Heightfield;

static inline int tiles_for(int cells) {
    return (cells + TILE_SIDE - 1) / TILE_SIDE;
}

// Of a tile that is in memory.
static inline size_t heightfield_index(const Heightfield *field, int column, int row) {
    assert(row >= field->first_row && row < field->first_row + field->slots);
    int slot = field->first_slot + row - field->first_row;
    return (size_t)(slot < field->slots ? slot : slot - field->slots) * (size_t)field->columns +
           (size_t)column;
}

// Makes room for `most_rows` rows of tiles. False when memory runs out; free the field even then.
bool heightfield_init(Heightfield *field, const Surface *surface, size_t until, Grid lattice, int most_rows);
void heightfield_free(Heightfield *field);

// Moves the strip. Its tiles, which are then indexed from 0, must be swept operation by operation.
void heightfield_show(Heightfield *field, int first_row, int rows);

// Moves it on, and keeps the rows that it still holds. Only the others must be swept. It may hold one row
// more than the most, and the first then keeps its shortlists but loses its cells.
void heightfield_roll(Heightfield *field, int first_row, int rows);

// Starts a tile from the uncut stock.
void tile_fill(Tile *tile, const Stock *stock);
static inline void heightfield_fill(Heightfield *field, size_t index) {
    tile_fill(&field->tiles[index], &field->surface->stock);
}

bool heightfield_sweep(Heightfield *field, size_t tile, size_t operation, SweepScratch *scratch);

// Fills a tile, and sweeps every operation.
bool heightfield_cut_tile(Heightfield *field, size_t tile, SweepScratch *scratch);

// NULL if it is not in memory.
static inline const Tile *heightfield_tile(const Heightfield *field, int column, int row) {
    bool held = column >= 0 && column < field->columns && row >= field->first_row &&
                row < field->first_row + field->rows;
    return held ? &field->tiles[heightfield_index(field, column, row)] : NULL;
}

// surface_cut_below for the first `operations`, which must have been swept; much faster within the strip.
// `known` names two moves that are not below the ceiling, or is NULL.
Cut heightfield_cut_below(const Heightfield *field, size_t operations, Vec2 spot, double ceiling,
                          const uint32_t *known);
