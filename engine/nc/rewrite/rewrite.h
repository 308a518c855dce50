// Changing the feeds and spindle speeds of an ISO program, and nothing else.
#pragma once

#include "nc/rewrite/source.h"

// Why a line that feeds must run just as it was written.
typedef enum {
    LOCK_NONE,
    LOCK_CYCLE,
    LOCK_REPEATED,
    LOCK_COMPENSATED,
    LOCK_COMPUTED,
    LOCK_OPTIONAL,
    LOCK_UNPLACED,
    LOCK_NO_FEED,
    LOCK_OTHER_WORDS,
    LOCK_COUNT,
} Lock;

extern const char *const lock_names[LOCK_COUNT];

// One Lock for each of the program's recorded lines; NULL when memory runs out. Release it with free().
uint8_t *rewrite_locks(const Source *source, const Program *program);

// What is wanted of a piece of a move. The pieces cover the program's path, in order.
typedef struct {
    uint32_t move;
    float end; // as a share of the move
    float feed, rpm;
} Rate;

typedef struct {
    const Source *source;
    const Program *program; // read from the source, with its lines recorded
    const uint8_t *locks;
    const Rate *rates;
    size_t count;
    double max_feed; // F words above it are lowered even where no move uses them
    bool by_hand;    // each change of speed needs a stop
} Rewrite;

typedef struct {
    size_t changed, added, stops; // lines
} Rewritten;

// Where a line cannot be divided as finely as the rates, it takes their lowest. Sets out->failed when
// memory runs out.
Rewritten rewrite_program(const Rewrite *rewrite, Text *out);
