// Simulating a path to find the ridges that stand higher than a limit, so that a strategy can cut them away.
#pragma once

#include "part/part.h"
#include "toolpath/toolpath.h"

// One sample of such a ridge.
typedef struct {
    Vec3 point;
    Vec3 foot,
        normal; // the nearest point that the cutter could reach, less its allowance, and the normal there
    double scallop;

    uint64_t ridge;   // the same all along it
    double travelled; // by the cutter, which puts a ridge's samples in order
    uint32_t move;    // the later of the two that leave it
    Vec3 tips[2];     // where the cutter stood on that move, and on the other
} HighRidge;

typedef ARRAY(HighRidge) HighRidges;

// One list for each square of the part that has any.
typedef ARRAY(HighRidges) HighRidgeLists;

typedef struct {
    const Part *part;
    const Cutter *cutter;
    Box3 stock;
    const Toolpath *path;
    Box2 region;
    double cell, limit;
    // To look again only where some were found. NULL for everywhere.
    const HighRidgeLists *near;
} HighRidgeQuery;

static inline void high_ridge_lists_free(HighRidgeLists *lists) {
    for (size_t i = 0; i < lists->count; i++)
        array_free(&lists->items[i]);
    array_free(lists);
}

// Appends what it finds. The path alone cuts the box of stock, with the cutter upright.
bool high_ridges_find(Task *task, const HighRidgeQuery *query, HighRidgeLists *lists);
