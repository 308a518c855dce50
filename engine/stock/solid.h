// Questions about the machined stock in three dimensions. They serve both engines and any tool axis,
// where those of surface.h about heights hold only for upright cutters.
#pragma once

#include "stock/surface.h"

// What a move sweeps. The axis is the one halfway through the move.
SweptBody solid_body(const Surface *surface, size_t move);

// The same, while the surface is being made.
SweptBody solid_make_body(const Surface *surface, const Tool *tool, size_t index);

// Where and how a move cut a point.
static inline Touch solid_touch(const Surface *surface, size_t move, Vec3 point) {
    SweptBody body = solid_body(surface, move);
    return body_touch(&body, &surface_tool(surface, move)->cutter, point);
}

// Replaces `found` with the moves in [first, end) whose flutes may enter `box`, in order. False when
// memory runs out.
bool solid_moves_near(const Surface *surface, size_t first, size_t end, Box3 box, MoveList *found);

// The first move before `until` that cleared the point, or NO_MOVE. The stock plays no part.
uint32_t solid_cleared_by(const Surface *surface, size_t until, Vec3 point);

typedef struct {
    double t;      // along the ray; infinite if it meets no material within the limit
    uint32_t move; // that cut the spot, or NO_MOVE
} Hit;

// Where a ray first meets the material that the moves before `until` leave.
Hit solid_cast(const Surface *surface, size_t until, const Ray *ray, double limit);

// Where a ray from the material side enters what a move sweeps, kept to within `range` of the ray's start.
double solid_skin_along(const Surface *surface, size_t move, const Ray *ray, double range);
