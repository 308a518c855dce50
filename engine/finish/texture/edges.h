// A cutter's edges, and their motion past a patch.
#pragma once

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
    return (Edges){cutter->radius,
                   cutter->flat,
                   cutter->corner,
                   {-sin(dish), -cos(dish)},
                   {cos(cutter->taper), -sin(cutter->taper)},
                   tan(radians(tool->helix)) / cutter->radius,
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

// Three unit vectors at right angles.
typedef struct {
    Vec3 x, y, z;
} Frame;

static inline Vec3 frame_into(const Frame *frame, Vec3 v) {
    return (Vec3){vec3_dot(frame->x, v), vec3_dot(frame->y, v), vec3_dot(frame->z, v)};
}

static inline Vec3 frame_out_of(const Frame *frame, Vec3 v) {
    return vec3_step(vec3_step(vec3_scale(frame->x, v.x), frame->y, v.y), frame->z, v.z);
}

// A straight piece of a move at constant acceleration, in the patch's coordinates. Its clock is the angle
// that the spindle has turned since its start.
typedef struct {
    Edges edges;
    Frame spindle; // z is the axis, pointing from the tip; the spindle turns from x toward y
    Vec3 start, heading;
    double advance, gain; // mm per radian at the start, and half its growth per radian
    double phase, turn;   // the first edge's angle at the start, and the radians that the leg lasts
} Leg;

static inline double leg_travel(const Leg *leg, double angle) {
    return (leg->advance + leg->gain * angle) * angle;
}

static inline Vec3 leg_tip(const Leg *leg, double angle) {
    return vec3_step(leg->start, leg->heading, leg_travel(leg, angle));
}
