// Sweeping one operation's moves over one tile.
#pragma once

#include "base/isa.h"
#include "stock/tile.h"

// Moves as columns of floats, relative to the tile's first sample. See Stroke.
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

// Beside its index, COLUMN_MOVE tells at which end of its stroke a move goes on from the one before.
enum { JOINED_AT_START = 1 << 28, JOINED_AT_END = 1 << 29, MOVE_INDEX = JOINED_AT_START - 1 };
_Static_assert(MOVE_LIMIT <= MOVE_INDEX, "a move's index must leave room for the flags");

// The kernel's working columns follow those of each level of blocks.
enum { SWEEP_LEVELS = 5, SWEEP_SPARE_COLUMNS = 4, SWEEP_PADDING = 16 };

// One thread's working memory. Zero it to start.
typedef struct {
    MoveList near, shortlisted;
    ARRAY(float) columns;
} SweepScratch;

void sweep_scratch_free(SweepScratch *scratch);

// Lowers the tile's cells by the operation's moves before `until`, and records its shortlists.
// False when memory runs out.
bool sweep_tile(const Surface *surface, size_t operation, size_t until, Isa isa, Tile *tile,
                SweepScratch *scratch);

// ---- Between sweep.c and its kernel

typedef struct {
    const Cutter *cutter;
    float *columns;
    size_t stride, count; // floats from one column to the next, and moves in the first level
    float top;            // of the stock
    float slack;          // bounds the rounding of a horizontal position
    Tile *tile;
    Shortlists *lists; // only its blocks are filled in
    MoveList *shortlisted;
} SweepWork;

typedef struct {
    bool (*run)(SweepWork *work);
} SweepKernel;

extern const SweepKernel ISA_EACH(sweep_kernel);
