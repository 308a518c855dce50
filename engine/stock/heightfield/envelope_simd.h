// cutter/stroke.h in floats, a register at a time. The lanes are many moves over one spot, or one move
// over many spots. `kind` is always a constant, so each cutter gets code of its own.
#pragma once

#include "math/simd.h"
#include "tool/cutter.h"

#include <float.h>

#define FOR_KIND(kind, function, ...)                                                                        \
    ((kind) == CUTTER_BALL   ? function(CUTTER_BALL, __VA_ARGS__)                                            \
     : (kind) == CUTTER_BULL ? function(CUTTER_BULL, __VA_ARGS__)                                            \
     : (kind) == CUTTER_FLAT ? function(CUTTER_FLAT, __VA_ARGS__)                                            \
                             : function(CUTTER_TAPERED, __VA_ARGS__))

typedef struct {
    float radius, flat, corner, flank_radius, flank_height, flank_slope;
} Profile;

typedef struct {
    Wide x, y, z, heading_x, heading_y, length, slope, sine;
} Strokes;

// A spot in a stroke's own frame.
typedef struct {
    Wide along, across;
    Wide chord_squared; // half the chord that the cutter's rim cuts from the line through the spot
    Wide gap_squared;   // to the nearest position of the axis
} Offsets;

// The cutter where it is lowest over the spot.
typedef struct {
    Wide z, travel, distance_squared;
} Reaches;

WIDE_INLINE Profile profile_of(const Cutter *cutter) {
    return (Profile){(float)cutter->radius,       (float)cutter->flat,         (float)cutter->corner,
                     (float)cutter->flank_radius, (float)cutter->flank_height, (float)cutter->flank_slope};
}

WIDE_INLINE Wide wide_root(Wide square) {
    return wide_sqrt(wide_max(square, wide(0)));
}

WIDE_INLINE Offsets offsets_of(const Profile *profile, const Strokes *s, Wide x, Wide y) {
    Wide dx = x - s->x, dy = y - s->y;
    Wide along = dx * s->heading_x + dy * s->heading_y, across = dy * s->heading_x - dx * s->heading_y;
    Wide beyond = along - wide_clamp(along, wide(0), s->length);
    return (Offsets){along, across, profile->radius * profile->radius - across * across,
                     beyond * beyond + across * across};
}

// ---- The corner's lead, by Newton's method on s as in stroke.c

// A level move has no sine to divide by. One this small changes no height by a picometre.
#define LEAST_SINE 1e-6F

WIDE_INLINE Wide corner_start(const Profile *profile, Wide across, Wide sine) {
    Wide outside = (across - profile->flat) * (1 / profile->corner);
    return wide_min(wide_max(outside, across * sine / (profile->flat + profile->corner * sine)), wide(1));
}

WIDE_INLINE Wide corner_step(const Profile *profile, Wide across, Wide sine, Wide s) {
    Wide level_squared = sine * sine + s * s * (1 - sine * sine), level = wide_sqrt(level_squared);
    Wide change = level_squared * ((across - s * profile->corner) * level - s * profile->flat) /
                  (profile->corner * level_squared * level + profile->flat * sine * sine);
    return wide_min(s + change, wide(1));
}

WIDE_INLINE Wide corner_finish(const Profile *profile, Wide sine, Wide s) {
    Wide level = wide_sqrt(sine * sine + s * s * (1 - sine * sine));
    return sine * wide_root(1 - s * s) * (profile->corner + profile->flat / level);
}

WIDE_INLINE Wide flat_lead(const Profile *profile, Wide across) {
    return wide_root(profile->flat * profile->flat - across * across);
}

// Good enough for bounds, which hold whatever the lead is.
WIDE_INLINE Wide corner_lead_roughly(const Profile *profile, Wide across, Wide sine) {
    if (profile->corner == 0)
        return flat_lead(profile, across);
    across = wide_abs(across);
    sine = wide_max(sine, wide(LEAST_SINE));
    Wide s = corner_step(profile, across, sine, corner_start(profile, across, sine));
    return corner_finish(profile, sine, corner_step(profile, across, sine, s));
}

// No more than the true lead. The rough one is no less, since Newton's method climbs toward s from below.
WIDE_INLINE Wide corner_lead_at_least(const Profile *profile, Wide across, Wide sine) {
    Wide steep = wide_max(sine, wide(LEAST_SINE));
    Wide s = corner_step(profile, across, steep, corner_start(profile, across, steep));
    s = wide_min(1.03F * corner_step(profile, across, steep, s), wide(1));
    Wide level = wide_sqrt(steep * steep + s * s * (1 - steep * steep));
    Mask beyond = wide_less(across * level, s * (profile->corner * level + profile->flat));
    return wide_select(beyond & wide_at_most(steep, sine), corner_finish(profile, steep, s), wide(0));
}

// One move over `count` registers of spots, which hide each other's latency. A lane stops once its step is
// under 2 %: the error left is the square of that, and the height's error is the square again.
WIDE_INLINE void corner_leads(const Profile *profile, const Offsets *offsets, float sine, int count,
                              Wide *leads) {
    if (profile->corner == 0 || sine < LEAST_SINE) {
        for (int v = 0; v < count; v++)
            leads[v] = flat_lead(profile, offsets[v].across);
        return;
    }
    Wide *s = leads, step[16];
    for (int v = 0; v < count; v++) {
        s[v] = corner_start(profile, wide_abs(offsets[v].across), wide(sine));
        step[v] = wide(INFINITY);
    }
    for (unsigned going = 1; going;) {
        going = 0;
        for (int v = 0; v < count; v++) {
            Mask unsettled = wide_less(0.02F * s[v], step[v]);
            Wide next = wide_select(
                unsettled, corner_step(profile, wide_abs(offsets[v].across), wide(sine), s[v]), s[v]);
            step[v] = next - s[v];
            s[v] = next;
            going |= wide_bits(wide_less(0.02F * next, step[v]));
        }
    }
    for (int v = 0; v < count; v++)
        leads[v] = corner_finish(profile, wide(sine), s[v]);
}

// ---- Any cutter

// `corner_lead` is read only for the kinds that have a corner.
WIDE_INLINE Wide lead_of(CutterKind kind, const Profile *profile, const Offsets *at, Wide sine,
                         Wide corner_lead) {
    if (kind == CUTTER_BULL)
        return corner_lead;
    Wide rim = wide_root(at->chord_squared);
    if (kind != CUTTER_TAPERED)
        return kind == CUTTER_BALL ? rim * sine : rim;
    Wide spare = profile->flank_slope * profile->flank_slope * (1 - sine * sine) - sine * sine;
    Wide lead = wide_min(wide_abs(at->across) * sine / wide_root(spare), rim);
    Mask on_flank =
        wide_less(wide(profile->flank_radius * profile->flank_radius), lead * lead + at->across * at->across);
    return wide_select(on_flank, lead, corner_lead);
}

WIDE_INLINE Wide height_of(CutterKind kind, const Profile *profile, Wide distance_squared) {
    if (kind == CUTTER_FLAT)
        return wide(0);
    if (kind == CUTTER_BALL)
        return profile->radius - wide_root(profile->radius * profile->radius - distance_squared);
    Wide distance = wide_sqrt(distance_squared), out = wide_max(distance - profile->flat, wide(0));
    Wide height = profile->corner - wide_root((profile->corner - out) * (profile->corner + out));
    if (kind == CUTTER_BULL)
        return height;
    Wide flank = profile->flank_height + (distance - profile->flank_radius) * profile->flank_slope;
    return wide_select(wide_less(wide(profile->flank_radius), distance), flank, height);
}

// Its `z` is the tip's, still without height_of. Meaningful only where the gap is within the radius.
WIDE_INLINE Reaches tip_over(CutterKind kind, const Profile *profile, const Strokes *s, const Offsets *at,
                             Wide corner_lead) {
    Wide travel =
        wide_clamp(at->along - lead_of(kind, profile, at, s->sine, corner_lead), wide(0), s->length);
    Wide ahead = at->along - travel;
    return (Reaches){s->z + s->slope * travel, travel, ahead * ahead + at->across * at->across};
}

WIDE_INLINE Reaches reach_roughly(CutterKind kind, const Profile *profile, const Strokes *s,
                                  const Offsets *at) {
    bool cornered = kind == CUTTER_BULL || kind == CUTTER_TAPERED;
    Reaches reach = tip_over(kind, profile, s, at,
                             cornered ? corner_lead_roughly(profile, at->across, s->sine) : wide(0));
    reach.z += height_of(kind, profile, reach.distance_squared);
    return reach;
}

// ---- Bounding a swept cutter from below

typedef struct {
    Wide height, rise_along, rise_across; // at the spot, in the stroke's frame
} Plane;

// The underside's rise per unit of distance from the axis, divided by that distance. Near the rim the tangent
// is so steep that it bounds nothing a step away, so it is taken `inset` further in.
WIDE_INLINE Wide steepness(CutterKind kind, const Profile *profile, const Strokes *s, const Reaches *reach,
                           Wide ahead, float inset) {
    if (kind == CUTTER_FLAT)
        return wide_select(wide_less(wide(0), reach->travel),
                           s->slope / wide_max(ahead, wide(profile->radius / 30 + 3 * inset)), wide(0));
    float corner_squared = profile->corner * profile->corner;
    float least = corner_squared / 1000 + FLT_MIN +
                  profile->corner * (2 * inset < profile->corner ? 2 * inset : profile->corner);
    if (kind == CUTTER_BALL)
        return 1 / wide_sqrt(wide_max(corner_squared - reach->distance_squared, wide(least)));
    Wide distance = wide_max(wide_sqrt(reach->distance_squared), wide(1e-6F));
    Wide out = wide_clamp(distance - profile->flat, wide(0), wide(profile->corner));
    Wide run = wide_sqrt(wide_max(corner_squared - out * out, wide(least)));
    if (kind == CUTTER_BULL)
        return out / (run * distance);
    return wide_select(wide_less(wide(profile->flank_radius), distance), wide(profile->flank_slope),
                       out / run) /
           distance;
}

// How far below the tip a plane of this rise must pass to support the cutter.
WIDE_INLINE Wide support_depth(CutterKind kind, const Profile *profile, Wide rise_squared, Wide rise) {
    Wide depth = kind == CUTTER_BALL ? wide(0) : profile->flat * rise;
    if (kind != CUTTER_FLAT)
        depth += profile->corner * (wide_sqrt(1 + rise_squared) - 1);
    if (kind == CUTTER_TAPERED)
        depth += wide_max(rise - profile->flank_slope, wide(0)) * (profile->radius - profile->flank_radius);
    return depth;
}

// The gradient is only a good guess at the tangent's. The plane is then lowered until it supports the whole
// swept cutter, so it is a bound even if the guess is poor. `slack` bounds the rounding of a position.
WIDE_INLINE Plane plane_under(CutterKind kind, const Profile *profile, const Strokes *s, const Offsets *at,
                              const Reaches *reach, float inset, float slack) {
    Wide ahead = at->along - reach->travel, steep = steepness(kind, profile, s, reach, ahead, inset);
    Mask midway = wide_less(wide(0), reach->travel) & wide_less(reach->travel, s->length);
    Wide along = wide_select(midway, s->slope, steep * ahead), across = steep * at->across;
    Wide rise_squared = along * along + across * across;
    Wide rise = kind == CUTTER_BALL ? wide_abs(along) + wide_abs(across) : wide_sqrt(rise_squared);
    Wide height = s->z + wide_min((s->slope - along) * s->length, wide(0)) + along * at->along +
                  across * at->across - support_depth(kind, profile, rise_squared, rise);
    Wide rounding = 2 * slack * (1 + rise) + 4 * FLT_EPSILON * wide_abs(s->z);
    return (Plane){height - rounding, along, across};
}
