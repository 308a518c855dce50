// The stock as it stood before some move, near one place: exact, and with no grid.
//
// All that the engagement asks of it is whether a point is in the material, and if not, which hollow it
// lies in. A hollow is convex: the space that one move swept, or that beyond one face of the stock.
#pragma once

#include "forces/hull.h"

// A move's index, or one of these.
typedef uint32_t Hollow;
#define IN_MATERIAL UINT32_MAX
#define BEYOND_MODEL (UINT32_MAX - 1) // the one hollow that need not be convex
#define BEYOND_FACE (UINT32_MAX - 7)  // and the five after it

// Points no deeper than this in the material only touch it.
#define REMNANT_SKIN 1e-6

// Consecutive moves of one heading.
typedef struct {
    uint32_t first, count;
    HullBlock hulls;
} MoveRun;

// One thread's view. Start it with remnant_of.
typedef struct {
    const Surface *surface;
    const HullKernel *kernel;
    size_t until; // only the moves before this one have cut
    HullFrame frame;
    MoveList near;
    ARRAY(MoveRun) runs;
    ARRAY(HullBlock) run_hulls;
} Remnant;

Remnant remnant_of(const Surface *surface, Isa isa);
void remnant_free(Remnant *remnant);

// Prepares for points within `box`, for a cutter with about this axis, and any `until` up to `end`.
// False when memory runs out.
bool remnant_focus(Remnant *remnant, Box3 box, Vec3 axis, size_t end);

// About the distance from the point to the hollow, negative inside it. The sign is exact.
double remnant_gap(Remnant *remnant, Hollow hollow, Vec3 point);

typedef struct {
    Hollow hollow;
    double gap;
} Whereabouts;

// A hollow that holds the point, and one that holds it deeply where there is a choice; or IN_MATERIAL.
Whereabouts remnant_locate(Remnant *remnant, Vec3 point);
