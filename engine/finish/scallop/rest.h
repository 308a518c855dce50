// Rest material: what the cutter could not reach by any path.
#pragma once

#include "stock/surface.h"

// Material counts as out of reach when no position of the cutter comes within this of its bottom.
#define REST_GAP 0.01

// The test below costs a drop, so it is kept for spots with more material on them than their allowance and
// the neighbouring scallop explain.
static inline bool rest_is_suspected(double deviation, double allowance, double scallop) {
    return deviation - max(allowance, 0) > min(1.05 * scallop, 3 * REST_GAP) + REST_GAP / 10;
}

// The cutter that answers for a spot, and the allowance that it keeps.
typedef struct {
    const Cutter *cutter;
    Vec3 axis;
    double allowance;
    bool later; // it is a finishing cutter that did not touch this spot
} Finisher;

// Where a roughing pass's allowance is still there, the finishing cutter may have been unable to get at it.
Finisher rest_finisher(const Surface *surface, size_t operations, uint32_t move, double allowance);

// At most how much the cutter must leave on the part's point `near`, beyond its allowance: up to REST_GAP,
// or else infinite, which makes it rest material.
double rest_thickness(const Part *part, const Finisher *finisher, const Nearest *near);
