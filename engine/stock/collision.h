// Moves in which something other than a feeding cutter meets the stock.
#pragma once

#include "stock/surface.h"

typedef enum { COLLISION_RAPID, COLLISION_SHANK, COLLISION_HOLDER } CollisionKind;

typedef struct {
    CollisionKind kind;
    uint32_t move;
    Vec3 at;
    double depth; // mm of material in the way
} Collision;

typedef ARRAY(Collision) Collisions;

// Appends them in the order of the moves.
bool collisions_find(Task *task, const Surface *surface, Collisions *collisions);
