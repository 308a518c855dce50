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

// ---- Between collision.c and collision_solid.c

// The test for a voxel stock, where the cutter may point anywhere. It takes the section of the tool and the
// move that `worst` names, and deepens it by what is found. The section's end has this `shape`, and lies
// `bottom` up the axis from the tip.
void collision_in_solid(const Surface *surface, const Cutter *shape, double bottom, Collision *worst);
