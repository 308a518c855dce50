// The exact underside of an upright cutter swept along a straight line, in double precision.
//
// On a level move the cutter is lowest over a spot as its axis passes abreast of it. On a climb it is lowest
// earlier, while the spot is still ahead of the axis by a distance called the lead:
//
//       from the side                              from above
//                    axis                                        * spot
//                 |   :   |       _.-'                           |
//                  \  :  /   _.-' underside                      | across
//                   '-:-*.-'                   start o-------o---+---------> heading
//                     |-| lead                       |travel-|lead|
//                                                    |---along----|
//
// The lead depends only on `across` and the line's slope. For a flat cutter it is half the chord that the rim
// cuts from the spot's line, for a ball that times the sine of the slope, and otherwise it is solved for.
//
// The cutter is convex, so its height over one spot is a convex function of the travel. Where the best
// position lies beyond an end of the line, that end is therefore the best. The underside as a whole is convex
// too, on which every bound in engine/stock relies.
#pragma once

#include "math/ray.h"
#include "tool/cutter.h"

// A line, always stored running uphill, so that the lead is never negative.
typedef struct {
    Vec3 start;
    Vec2 heading;  // unit, in XY
    double length; // in XY; 0 for a plunge
    double rise;
    double sine; // of the slope
} Envelope;

// The lowest point of the swept cutter over some spot.
typedef struct {
    double z;        // infinite if the cutter never passes over it
    double distance; // from the axis to that point
    Vec3 tip;        // where the cutter then stands
} Reach;

Envelope envelope_between(Vec3 from, Vec3 to);

static inline Vec3 envelope_end(const Envelope *envelope) {
    return vec3_at(vec2_step(vec3_xy(envelope->start), envelope->heading, envelope->length),
                   envelope->start.z + envelope->rise);
}

// Its rise for each unit of length; 0 for a plunge.
static inline double envelope_slope(const Envelope *envelope) {
    return envelope->length > 0 ? envelope->rise / envelope->length : 0;
}

// A vector in the line's own axes: x runs along it, and y across it to the left.
static inline Vec2 envelope_axes(const Envelope *envelope, Vec2 v) {
    return (Vec2){vec2_dot(v, envelope->heading), vec2_cross(envelope->heading, v)};
}

// The lead for a bull-nose or tapered cutter. `across` is a distance, so it has no sign.
double envelope_lead(const Cutter *cutter, double across, double sine);

static inline Reach envelope_reach(const Envelope *envelope, const Cutter *cutter, Vec2 spot) {
    Vec2 offset = vec2_sub(spot, vec3_xy(envelope->start));
    double along = vec2_dot(offset, envelope->heading), across = vec2_cross(envelope->heading, offset);
    double chord_squared = square(cutter->radius) - square(across);
    if (square(along - clamp(along, 0, envelope->length)) > chord_squared)
        return (Reach){.z = INFINITY};
    CutterKind kind = cutter_kind(cutter);
    double lead = kind == CUTTER_BALL   ? sqrt(chord_squared) * envelope->sine
                  : kind == CUTTER_FLAT ? sqrt(chord_squared)
                                        : envelope_lead(cutter, fabs(across), envelope->sine);
    double travel = clamp(along - lead, 0, envelope->length);
    double tip_z = envelope->start.z + (travel > 0 ? envelope->rise * (travel / envelope->length) : 0);
    double distance = min(sqrt(square(along - travel) + square(across)), cutter->radius);
    return (Reach){tip_z + cutter_height(cutter, distance), distance,
                   vec3_at(vec2_step(vec3_xy(envelope->start), envelope->heading, travel), tip_z)};
}

// The upward unit normal of the swept underside at `spot`, given the reach there.
Vec3 envelope_normal(const Envelope *envelope, const Cutter *cutter, Vec2 spot, const Reach *reach);

// Narrows `span`, a range of t, to where the cutter passes over from + t * step. False if nothing is left.
// The ends lie TOOL_ROUNDING inside the rim, so that envelope_reach is finite there.
bool envelope_covers(const Envelope *envelope, const Cutter *cutter, Vec2 from, Vec2 step, Span *span);
