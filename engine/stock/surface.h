// The machined surface as an exact function: at any spot, its height and the move that cut it.
#pragma once

#include "cutter/stroke.h"
#include "stock/machining.h"

#define NO_MOVE UINT32_MAX

typedef struct Surface Surface;

// Indexes the moves. `machining` must outlive the surface and stay as it is.
Surface *surface_new(Task *task, const Machining *machining);
void surface_free(Surface *surface);

const Machining *surface_machining(const Surface *surface);
const Stroke *surface_stroke(const Surface *surface, size_t move);

typedef struct {
    uint32_t move; // NO_MOVE where the stock is uncut, and then only reach.z holds
    Reach reach;
} Cut;

// The surface that the moves before `until` leave. Its height is -INFINITY outside the stock, and may
// be below the stock's bottom. Of two moves that cut equally deep, the first is the owner.
Cut surface_at(const Surface *surface, size_t until, Vec2 spot);

typedef ARRAY(uint32_t) MoveList;

// Replaces `found` with the moves in [first, end) whose cutter may pass over `area`, in order.
bool surface_moves_near(const Surface *surface, size_t first, size_t end, Box2 area, MoveList *found);
