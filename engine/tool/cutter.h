// A cutter is a convex profile turned about a vertical axis. From the axis outward: a flat, a rounded
// corner, and a flank that is either vertical or a cone. Positions are those of its tip.
//
//     axis                          axis
//      :             |               :                /
//      :             | flank         :               / flank, at `taper` to the axis
//      :            /                :              /
//     tip_______..-' corner         tip_______..-''
//      |--flat--|                    |--flank_radius-|
//      |---radius----|
#pragma once

#include "math/vec.h"

typedef struct {
    double radius; // at its widest
    double flat;   // radius of the level end
    double corner; // radius of the rounding
    double taper;  // of the flank from the axis, in radians; 0 for flat, bull-nose and ball cutters
    // Derived for a taper: where the corner meets the flank, and the flank's rise per unit of radius.
    double flank_radius, flank_height, flank_slope;
} Cutter;

typedef enum { CUTTER_FLAT, CUTTER_BULL, CUTTER_BALL, CUTTER_TAPERED } CutterKind;

// `corner` is 0 for a flat cutter and `radius` for a ball.
Cutter cutter_round(double radius, double corner);

// Drills, V-bits and chamfer mills (corner 0), and tapered balls (flat 0).
Cutter cutter_tapered(double radius, double flat, double corner, double taper);

// The cutter thickened all round, or thinned. Its tip lies `by` below the original's.
Cutter cutter_grown(const Cutter *cutter, double by);

static inline CutterKind cutter_kind(const Cutter *cutter) {
    if (cutter->taper > 0)
        return CUTTER_TAPERED;
    return cutter->corner == 0 ? CUTTER_FLAT : cutter->flat == 0 ? CUTTER_BALL : CUTTER_BULL;
}

// Height of the underside above the tip, at a distance from the axis of at most `radius`.
static inline double cutter_height(const Cutter *cutter, double distance) {
    if (cutter->taper > 0 && distance > cutter->flank_radius)
        return cutter->flank_height + (distance - cutter->flank_radius) * cutter->flank_slope;
    double out = clamp(distance - cutter->flat, 0, cutter->corner);
    return cutter->corner - sqrt((cutter->corner - out) * (cutter->corner + out));
}

// Where the cutter touches a plane with this upward unit normal, measured from the tip. On a level
// plane that is the tip itself.
Vec3 cutter_contact(const Cutter *cutter, Vec3 normal);

// From the cutter, whose flank goes up for ever, to a point at `offset` from its tip; negative inside.
// Just outside a taper's rim it is a little short.
double cutter_distance(const Cutter *cutter, Vec3 offset);

// The upward unit normal of the surface that the underside leaves at `offset` from the axis.
Vec3 cutter_normal(const Cutter *cutter, Vec2 offset);
