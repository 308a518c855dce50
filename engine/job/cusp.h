// The scallop between two passes of a flat, bull-nose or ball cutter, from their geometry alone.
#pragma once

#include "cutter/cutter.h"

typedef enum { PASSES_LEVEL, PASSES_UPHILL } PassDirection;

typedef struct {
    Cutter cutter; // not tapered
    PassDirection direction;
    double slope;  // of the part midway between the passes, in radians; above 0 for uphill passes
    double radius; // of the part across the passes: positive convex, negative concave, 0 for a plane
} Cusp;

// Whether the cutter can follow a concave part all the way between its passes.
bool cusp_is_reachable(const Cusp *cusp);

// Along the part's normal, for a step-over in XY. INFINITY if no two passes lie that far apart there.
double cusp_height(const Cusp *cusp, double stepover);

// The largest step-over, up to the cutter's diameter, whose scallop is at most `height`.
double cusp_stepover(const Cusp *cusp, double height);
