// The machined surface as an exact function: at any spot, its height and the move that cut it.
//
// It stores no heights. It holds what each move sweeps, and a tree that finds the moves near a place. The
// heightfield and the volume sample it, and keep with each sample the move that owns it.
#pragma once

#include "math/statistics.h"
#include "stock/move_tree.h"
#include "stock/stock.h"
#include "tool/swept_body.h"
#include "toolpath/machining.h"

#include <assert.h>

// Where a move stands in the path.
typedef struct {
    double travelled; // length of the path before it
    uint32_t operation;
    uint32_t stretch; // shared by consecutive moves that keep roughly one heading
} MovePlace;

// At which end of its envelope a move goes on from the one before it in its operation. A plunge has no ends.
typedef enum { JOINED_NOWHERE, JOINED_AT_START, JOINED_AT_END } Joint;

// How an operation goes about its work.
typedef struct {
    bool upright;     // all along
    bool in_levels;   // its path runs beneath its own earlier track
    bool flat_levels; // and it clears each level with several passes at one height
} OperationStyle;

typedef struct {
    const Machining *machining;
    Stock stock;
    double lowest;       // Z that a tip reaches
    Envelope *envelopes; // one for each move
    SweptBody *bodies;   // the same, for a voxel stock only
    MovePlace *places;
    uint8_t *joints; // each move's Joint
    MoveTree tree;
    OperationStyle *styles; // one for each operation
} Surface;

// Indexes the moves. `machining` must outlive the surface and stay as it is. Unless `voxel`, the stock is a
// heightfield, and every cutter counts as upright and endless.
Surface *surface_new(Task *task, const Machining *machining, Stock stock, bool voxel);
void surface_free(Surface *surface);

static inline const Envelope *surface_envelope(const Surface *surface, size_t move) {
    return &surface->envelopes[move];
}
static inline const Move *surface_move(const Surface *surface, size_t move) {
    assert(move < surface->machining->path.count);
    return &surface->machining->path.items[move];
}

static inline const Tool *surface_tool(const Surface *surface, size_t move) {
    assert(move < surface->machining->path.count);
    return &surface->machining->operations.items[surface->places[move].operation].tool;
}

// A walk over the moves from `first` up to `end`, or to the end of their operation if that comes sooner.
static inline TreeWalk surface_walk(const Surface *surface, size_t first, size_t end) {
    const Operation *operation = &surface->machining->operations.items[surface->places[first].operation];
    return tree_walk(&surface->tree, first, min_size(end, operation->end));
}

// Whether two moves belong to one pass, so that the crease between them is a facet mark and no ridge.
bool surface_same_pass(const Surface *surface, uint32_t a, uint32_t b);

typedef struct {
    uint32_t move; // NO_MOVE where the stock is uncut, and then only reach.z holds
    Reach reach;
} Cut;

// The surface that the moves before `until` leave. Its height is -INFINITY outside the stock, and may
// be below the stock's bottom. Of two moves that cut equally deep, the first is the owner.
Cut surface_at(const Surface *surface, size_t until, Vec2 spot);

// The lowest cut over `spot` by a move before `until`, if it is below `ceiling`. The stock plays no part,
// and the cutter is taken to be upright.
Cut surface_cut_below(const Surface *surface, size_t until, Vec2 spot, double ceiling);

typedef ARRAY(uint32_t) MoveList;

// Replaces `found` with the moves in [first, end) whose cutter may pass over `area` below the stock's top,
// in order. False when memory runs out.
bool surface_moves_near(const Surface *surface, size_t first, size_t end, Box2 area, MoveList *found);

// Whether that would find any move before `until`.
bool surface_is_reached(const Surface *surface, size_t until, Box2 area);

// How many operations have begun before move `until`, which is at most the number of moves.
static inline size_t surface_operations_begun(const Surface *surface, size_t until) {
    return until ? surface->places[until - 1].operation + 1 : 0;
}
