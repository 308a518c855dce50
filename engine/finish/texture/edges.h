// A cutter's edges, and their motion past a patch.
#pragma once

#include "finish/texture/tolerances.h"
#include "math/frame.h"
#include "tool/tool.h"

// Every edge has the cutter's profile, as (distance from the axis, height), but for the dish of its end.
// The edges are evenly spaced, and each trails by `twist` radians per mm of height. The cutter's axis
// circles the spindle's, offset toward the tip of the first edge.
typedef struct {
    double radius, flat, corner;
    Vec2 end_normal, flank_normal; // outward
    double twist, runout, axial_runout;
    int flutes;
} Edges;

static inline Edges edges_of(const Tool *tool) {
    const Cutter *cutter = &tool->cutter;
    double dish = cutter->flat > 0 ? radians(tool->dish) : 0;
    Vec2 end = {-sin(dish), -cos(dish)}, flank = {cos(cutter->taper), -sin(cutter->taper)};
    double twist = tan(radians(tool->helix)) / cutter->radius;
    return (Edges){cutter->radius,
                   cutter->flat,
                   cutter->corner,
                   end,
                   flank,
                   twist,
                   tool->runout_um / UM_PER_MM,
                   tool->axial_runout_um / UM_PER_MM,
                   tool->flutes};
}

static inline double edges_angle(const Edges *edges, int flute) {
    return 2 * PI * flute / edges->flutes;
}

// Axial run-out is a tilt of the end: the first edge is lowest, and those opposite are highest.
static inline double edges_lift(const Edges *edges, int flute) {
    if (flute == 0 || edges->axial_runout == 0)
        return 0;
    return edges->axial_runout * (1 - cos(edges_angle(edges, flute))) /
           (1 - cos(edges_angle(edges, edges->flutes / 2)));
}

// A straight piece of a move at constant acceleration, in the patch's coordinates. Its clock is the angle
// that the spindle has turned since its start.
typedef struct {
    Edges edges;
    Frame spindle; // z is the axis, pointing from the tip; the spindle turns from x toward y
    Vec3 start, heading;
    double advance, gain; // mm per radian at the start, and half its growth per radian
    double phase, turn;   // the first edge's angle at the start, and the radians that the segment lasts
} MotionSegment;

static inline double motion_travel(const MotionSegment *segment, double angle) {
    return (segment->advance + segment->gain * angle) * angle;
}

static inline Vec3 motion_tip(const MotionSegment *segment, double angle) {
    return vec3_step(segment->start, segment->heading, motion_travel(segment, angle));
}
