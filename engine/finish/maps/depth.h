// Local depth of cut: along the normal, from the surface that an operation leaves to the stock that it found,
// or that its previous level left. It is never more than the cutter can meet.
#pragma once

#include "finish/scallop/crossing.h"
#include "finish/tolerances.h"

// Measures point after point. Neighbours mostly leave the stock through the same earlier cut, so it
// tries the last one first. Set `found` and `part`, and zero the rest.
typedef struct {
    Workpiece found;  // the operations before the one measured
    const Part *part; // may be NULL
    uint32_t last_move;
    SweptBody last_body;
    double last_depth;   // 0 if there is no last move
    uint32_t level_move; // the same for the operation's own levels
} DepthGauge;

// The part's normal, unless it only skims the surface, as over a floor beside a wall, or means nothing
// there, as on rest material. Then the surface's own normal serves.
static inline Vec3 depth_direction(Vec3 part_normal, Vec3 own_normal, bool rest) {
    return rest || (vec3_dot(part_normal, own_normal) < SKIMMING_COSINE && part_normal.z < WALL_NORMAL_Z)
               ? own_normal
               : part_normal;
}

// The ray starts at a point that `move` cut. `deviation` is the point's, or NaN with no part.
double depth_at(DepthGauge *gauge, const Ray *ray, uint32_t move, double deviation);
