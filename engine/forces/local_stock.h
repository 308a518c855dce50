// The stock as it stood before some move, near one place: exact, and with no grid.
//
// All that the engagement asks of it is whether a point is in the material, and if not, which air region it
// lies in. An air region is convex: the space that one move swept, or that beyond one face of the stock. Two
// levels of hulls, round runs of moves and round single ones, pick the few moves to be tested exactly.
#pragma once

#include "forces/hull.h"

// A move's index, or one of these.
typedef uint32_t AirRegion;
#define IN_MATERIAL UINT32_MAX
#define BEYOND_MODEL (UINT32_MAX - 1) // the one region that need not be convex
#define BEYOND_FACE (UINT32_MAX - 7)  // and the five after it

// Consecutive moves of one heading.
typedef struct {
    uint32_t first, count;
    HullBlock hulls;
} MoveRun;

// One thread's view. Start it with local_stock_of.
typedef struct {
    const Surface *surface;
    HullKernel *hulls_holding;
    size_t until; // only the moves before this one have cut
    Vec3 origin;  // of the hulls, which are placed in `frame`
    Frame frame;
    MoveList near;
    ARRAY(MoveRun) runs;
    ARRAY(HullBlock) run_hulls;
} LocalStock;

LocalStock local_stock_of(const Surface *surface, Isa isa);
void local_stock_free(LocalStock *local);

// Prepares for points within `box`, for a cutter with about this axis, and any `until` up to `end`.
// False when memory runs out.
bool local_stock_focus(LocalStock *local, Box3 box, Vec3 axis, size_t end);

// About the distance from the point to the region, negative inside it. The sign is exact.
double local_stock_gap(const LocalStock *local, AirRegion region, Vec3 point);

typedef struct {
    AirRegion region;
    double gap;
} PointLocation;

// A region that holds the point, and one that holds it deeply where there is a choice; or IN_MATERIAL.
PointLocation local_stock_locate(const LocalStock *local, Vec3 point);
