// Local depth of cut: along the normal, from the surface that an operation leaves to the stock that it found.
#pragma once

#include "finish/scallop/crossing.h"

// Measures point after point. Neighbours mostly leave the stock through the same earlier cut, so it
// tries the last one first. Set `found` and `part`, and zero the rest.
typedef struct {
    Workpiece found;  // the operations before the one measured
    const Part *part; // may be NULL
    uint32_t last_move;
    SweptBody last_body;
    double last_depth; // 0 if there is no last move

} DepthGauge;

// The part's normal, unless it only skims the surface, as over a floor beside a wall, or means nothing
// there, as on rest material. Then the surface's own normal serves.
static inline Vec3 depth_direction(Vec3 part_normal, Vec3 own_normal, bool rest) {
    return rest || (vec3_dot(part_normal, own_normal) < 0.17 && part_normal.z < 0.5) ? own_normal
                                                                                     : part_normal;
}

// `deviation` is the point's, or NaN with no part.
double depth_at(DepthGauge *gauge, Vec3 point, Vec3 normal, double deviation);
