// Sweeping one operation's moves over one tile.
#pragma once

#include "base/isa.h"
#include "stock/columns.h"
#include "stock/heightfield/tile.h"

// Moves as columns of floats, relative to the tile's first sample and to the stock's top. See Envelope.
enum {
    COLUMN_X,
    COLUMN_Y,
    COLUMN_Z,
    COLUMN_HEADING_X,
    COLUMN_HEADING_Y,
    COLUMN_LENGTH,
    COLUMN_SLOPE,
    COLUMN_SINE,
    COLUMN_MOVE,
    COLUMN_COUNT
};

// COLUMN_MOVE holds the move's Joint above its index.
enum { JOINT_SHIFT = 28, MOVE_INDEX = (1 << JOINT_SHIFT) - 1 };
_Static_assert(MOVE_LIMIT <= MOVE_INDEX, "a move's index must leave room for its joint");

// A set of columns for the tile, one each for squares of 64, 32 and 16 cells, and four for the blocks of 8.
enum { SWEEP_LEVELS = 8, SWEEP_SPARE_COLUMNS = 6 };

// One thread's working memory. Zero it to start.
typedef struct {
    MoveList near, shortlisted;
    ColumnStore columns;
} SweepScratch;

void sweep_scratch_free(SweepScratch *scratch);

// Lowers the tile's cells by the operation's moves before `until`, and records its shortlists.
// False when memory runs out.
bool sweep_tile(const Surface *surface, size_t operation, size_t until, Isa isa, Tile *tile,
                SweepScratch *scratch);

// ---- Between sweep.c and its kernel

typedef struct {
    const Cutter *cutter;
    MoveColumns moves; // all that come near the tile
    float slack;       // bounds the rounding of a horizontal position
    Tile *tile;
    Shortlists *lists; // only its blocks are filled in
    MoveList *shortlisted;
} SweepWork;

// False when memory runs out.
typedef bool SweepKernel(SweepWork *work);

extern SweepKernel ISA_EACH(sweep_kernel);
