// Fitting arcs to runs of straight moves.
#pragma once

#include "toolpath/toolpath.h"

typedef struct {
    size_t count; // of the moves that it replaces; 0 if none fits
    int axis;     // about which it turns: 0 for X (G19), 1 for Y (G18), 2 for Z (G17)
    Vec3 centre;
    bool clockwise;
} FittedArc;

// The longest arc, or helix about Z, that starts with the first move and is within `tolerance` of them.
FittedArc arc_fit(const Move *moves, size_t count, double tolerance);
