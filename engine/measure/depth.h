// Local depth of cut: along the normal, from the surface that an operation leaves to the stock that it found.
#pragma once

#include "measure/crossing.h"

// Measures point after point. Neighbours mostly leave the stock through the same earlier cut, so it
// tries the last one first. Set `found`, and zero the rest.
typedef struct {
    Layer found; // the operations before the one measured
    uint32_t last_move;
    double last_depth; // 0 if there is no last move
    PartHint hint;
} DepthGauge;

// `deviation` is the point's, or NaN with no part.
double depth_at(DepthGauge *gauge, Vec3 point, Vec3 normal, double deviation);
