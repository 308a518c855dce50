// Flaws: ridges that stand higher than the scallop that was asked for. The simulation finds them, and
// mend.c cuts them away.
#pragma once

#include "base/task.h"
#include "toolpath/toolpath.h"

// One sample of such a ridge.
typedef struct {
    Vec3 point;
    Vec3 foot, normal; // the part's nearest point, and its normal
    double scallop;

    uint64_t ridge;   // the same all along it
    double travelled; // by the cutter, which puts a ridge's samples in order
    uint32_t move;    // the later of the two that leave it
    Vec3 tips[2];     // where the cutter stood on that move, and on the other
} Flaw;

typedef ARRAY(Flaw) Flaws;

// One list for each square of the part that has any.
typedef ARRAY(Flaws) FlawLists;

typedef struct {
    const Toolpath *path;
    Box2 region;
    double cell, limit;
    // To look again only where some were found. NULL for everywhere.
    const FlawLists *near;
} Inspection;

static inline void flaw_lists_free(FlawLists *lists) {
    for (size_t i = 0; i < lists->count; i++)
        array_free(&lists->items[i]);
    array_free(lists);
}
