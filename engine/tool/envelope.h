// The exact underside of a cutter swept along a straight line, in double precision.
//
// Take a point `across` to the side of the line. The cutter is lowest over it when the point lies a
// certain distance ahead of the axis, and that lead depends only on `across` and the line's slope. The
// underside is convex along the line, so at the ends it is enough to clamp the position.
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

// The lead for a bull-nose or tapered cutter.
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
// The ends lie a picometre inside the rim, so that envelope_reach is finite there.
bool envelope_covers(const Envelope *envelope, const Cutter *cutter, Vec2 from, Vec2 step, Span *span);
