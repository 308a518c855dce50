// The scallop between two passes of a flat, bull-nose or ball cutter, from their geometry alone.
#pragma once

#include "tool/cutter.h"

typedef enum { PASSES_LEVEL, PASSES_UPHILL } PassDirection;

typedef struct {
    Cutter cutter; // not tapered
    PassDirection direction;
    double slope;  // of the part midway between the passes, in radians; above 0 for uphill passes
    double radius; // of the part across the passes: positive convex, negative concave, 0 for a plane
} Passes;

// Whether the cutter can follow a concave part all the way between its passes.
bool passes_can_follow(const Passes *passes);

// Along the part's normal, for a step-over in XY. INFINITY if no two passes lie that far apart there.
double passes_scallop(const Passes *passes, double stepover);

// The largest step-over, up to the cutter's diameter, whose scallop is at most `height`.
double passes_stepover(const Passes *passes, double height);
