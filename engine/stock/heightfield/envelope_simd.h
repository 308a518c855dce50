// tool/envelope.h in floats, a register at a time, and a plane that bounds an envelope from below.
//
// The lanes are many moves over one spot, or one move over many spots. `kind` is always a constant, so each
// kind of cutter gets code of its own; FOR_KIND makes the choice.
#pragma once

#include "math/simd.h"
#include "stock/tolerances.h"
#include "tool/cutter.h"

#include <float.h>

#define FOR_KIND(kind, function, ...)                                                                        \
    ((kind) == CUTTER_BALL   ? function(CUTTER_BALL, __VA_ARGS__)                                            \
     : (kind) == CUTTER_BULL ? function(CUTTER_BULL, __VA_ARGS__)                                            \
     : (kind) == CUTTER_FLAT ? function(CUTTER_FLAT, __VA_ARGS__)                                            \
                             : function(CUTTER_TAPERED, __VA_ARGS__))

typedef struct {
    float radius, flat, corner, flank_radius, flank_height, flank_slope;
} FloatCutter;

typedef struct {
    Simd x, y, z, heading_x, heading_y, length, slope, sine;
} SimdEnvelope;

// A spot in an envelope's own frame.
typedef struct {
    Simd along, across;
    Simd chord_squared; // half the chord that the cutter's rim cuts from the line through the spot
    Simd gap_squared;   // to the nearest position of the axis
} SimdOffset;

// The cutter where it is lowest over the spot.
typedef struct {
    Simd z, travel, distance_squared;
} SimdReach;

SIMD_INLINE FloatCutter float_cutter(const Cutter *cutter) {
    return (FloatCutter){(float)cutter->radius,       (float)cutter->flat,
                         (float)cutter->corner,       (float)cutter->flank_radius,
                         (float)cutter->flank_height, (float)cutter->flank_slope};
}

// The square root, or 0 where rounding has made the square negative.
SIMD_INLINE Simd simd_root(Simd square) {
    return simd_sqrt(simd_max(square, simd(0)));
}

SIMD_INLINE SimdOffset offsets_of(const FloatCutter *profile, const SimdEnvelope *s, Simd x, Simd y) {
    Simd dx = x - s->x, dy = y - s->y;
    Simd along = dx * s->heading_x + dy * s->heading_y, across = dy * s->heading_x - dx * s->heading_y;
    Simd beyond = along - simd_clamp(along, simd(0), s->length);
    return (SimdOffset){along, across, profile->radius * profile->radius - across * across,
                        beyond * beyond + across * across};
}

// ---- The corner's lead, by Newton's method on s as in tool/envelope.c

// A lower bound on s.
SIMD_INLINE Simd corner_start(const FloatCutter *profile, Simd across, Simd sine) {
    Simd outside = (across - profile->flat) * (1 / profile->corner);
    return simd_min(simd_max(outside, across * sine / (profile->flat + profile->corner * sine)), simd(1));
}

SIMD_INLINE Simd corner_step(const FloatCutter *profile, Simd across, Simd sine, Simd s) {
    Simd level_squared = sine * sine + s * s * (1 - sine * sine), level = simd_sqrt(level_squared);
    Simd change = level_squared * ((across - s * profile->corner) * level - s * profile->flat) /
                  (profile->corner * level_squared * level + profile->flat * sine * sine);
    return simd_min(s + change, simd(1));
}

// The lead that belongs to s.
SIMD_INLINE Simd corner_finish(const FloatCutter *profile, Simd sine, Simd s) {
    Simd level = simd_sqrt(sine * sine + s * s * (1 - sine * sine));
    return sine * simd_root(1 - s * s) * (profile->corner + profile->flat / level);
}

SIMD_INLINE Simd flat_lead(const FloatCutter *profile, Simd across) {
    return simd_root(profile->flat * profile->flat - across * across);
}

// Good enough for bounds, which hold whatever the lead is.
SIMD_INLINE Simd corner_lead_roughly(const FloatCutter *profile, Simd across, Simd sine) {
    if (profile->corner == 0)
        return flat_lead(profile, across);
    across = simd_abs(across);
    sine = simd_max(sine, simd(SWEEP_LEAST_SINE));
    Simd s = corner_step(profile, across, sine, corner_start(profile, across, sine));
    return corner_finish(profile, sine, corner_step(profile, across, sine, s));
}

// No more than the true lead. The rough one is no less, since Newton's method climbs toward s from below.
SIMD_INLINE Simd corner_lead_at_least(const FloatCutter *profile, Simd across, Simd sine) {
    Simd steep = simd_max(sine, simd(SWEEP_LEAST_SINE));
    Simd s = corner_step(profile, across, steep, corner_start(profile, across, steep));
    s = simd_min(SWEEP_LEAD_OVERSHOOT * corner_step(profile, across, steep, s), simd(1));
    Simd level = simd_sqrt(steep * steep + s * s * (1 - steep * steep));
    SimdMask beyond = simd_less(across * level, s * (profile->corner * level + profile->flat));
    return simd_select(beyond & simd_at_most(steep, sine), corner_finish(profile, steep, s), simd(0));
}

// One move over `count` registers of spots, which hide each other's latency. Each lane stops on its own, so
// that its result does not depend on the instruction set.
SIMD_INLINE void corner_leads(const FloatCutter *profile, const SimdOffset *offsets, float sine, int count,
                              Simd *leads) {
    if (profile->corner == 0 || sine < SWEEP_LEAST_SINE) {
        for (int v = 0; v < count; v++)
            leads[v] = flat_lead(profile, offsets[v].across);
        return;
    }
    Simd *s = leads, step[16]; // a block of 64 cells fills at most 16 registers
    for (int v = 0; v < count; v++) {
        s[v] = corner_start(profile, simd_abs(offsets[v].across), simd(sine));
        step[v] = simd(INFINITY);
    }
    for (unsigned going = 1; going;) {
        going = 0;
        for (int v = 0; v < count; v++) {
            SimdMask unsettled = simd_less(SWEEP_LEAD_STEP * s[v], step[v]);
            Simd next = simd_select(
                unsettled, corner_step(profile, simd_abs(offsets[v].across), simd(sine), s[v]), s[v]);
            step[v] = next - s[v];
            s[v] = next;
            going |= simd_bits(simd_less(SWEEP_LEAD_STEP * next, step[v]));
        }
    }
    for (int v = 0; v < count; v++)
        leads[v] = corner_finish(profile, simd(sine), s[v]);
}

// ---- Any cutter

// `corner_lead` is read only for the kinds that have a corner.
SIMD_INLINE Simd lead_of(CutterKind kind, const FloatCutter *profile, const SimdOffset *at, Simd sine,
                         Simd corner_lead) {
    if (kind == CUTTER_BULL)
        return corner_lead;
    Simd rim = simd_root(at->chord_squared);
    if (kind != CUTTER_TAPERED)
        return kind == CUTTER_BALL ? rim * sine : rim;
    Simd spare = profile->flank_slope * profile->flank_slope * (1 - sine * sine) - sine * sine;
    Simd lead = simd_min(simd_abs(at->across) * sine / simd_root(spare), rim);
    SimdMask on_flank =
        simd_less(simd(profile->flank_radius * profile->flank_radius), lead * lead + at->across * at->across);
    return simd_select(on_flank, lead, corner_lead);
}

// As cutter_height.
SIMD_INLINE Simd height_of(CutterKind kind, const FloatCutter *profile, Simd distance_squared) {
    if (kind == CUTTER_FLAT)
        return simd(0);
    if (kind == CUTTER_BALL)
        return profile->radius - simd_root(profile->radius * profile->radius - distance_squared);
    Simd distance = simd_sqrt(distance_squared), out = simd_max(distance - profile->flat, simd(0));
    Simd height = profile->corner - simd_root((profile->corner - out) * (profile->corner + out));
    if (kind == CUTTER_BULL)
        return height;
    Simd flank = profile->flank_height + (distance - profile->flank_radius) * profile->flank_slope;
    return simd_select(simd_less(simd(profile->flank_radius), distance), flank, height);
}

// Its `z` is the tip's, still without height_of. Meaningful only where the gap is within the radius.
SIMD_INLINE SimdReach tip_over(CutterKind kind, const FloatCutter *profile, const SimdEnvelope *s,
                               const SimdOffset *at, Simd corner_lead) {
    Simd travel =
        simd_clamp(at->along - lead_of(kind, profile, at, s->sine, corner_lead), simd(0), s->length);
    Simd ahead = at->along - travel;
    return (SimdReach){s->z + s->slope * travel, travel, ahead * ahead + at->across * at->across};
}

// A true point of the swept cutter over the spot, but perhaps not quite the lowest. So it bounds from above.
SIMD_INLINE SimdReach reach_roughly(CutterKind kind, const FloatCutter *profile, const SimdEnvelope *s,
                                    const SimdOffset *at) {
    bool cornered = kind == CUTTER_BULL || kind == CUTTER_TAPERED;
    SimdReach reach = tip_over(kind, profile, s, at,
                               cornered ? corner_lead_roughly(profile, at->across, s->sine) : simd(0));
    reach.z += height_of(kind, profile, reach.distance_squared);
    return reach;
}

// ---- Bounding a swept cutter from below

typedef struct {
    Simd height, rise_along, rise_across; // at the spot, in the envelope's frame
} SupportPlane;

// The underside's rise per unit of distance from the axis, divided by that distance. Near the rim the tangent
// is so steep that it bounds nothing a step away, so it is taken `inset` further in.
SIMD_INLINE Simd steepness(CutterKind kind, const FloatCutter *profile, const SimdEnvelope *s,
                           const SimdReach *reach, Simd ahead, float inset) {
    if (kind == CUTTER_FLAT)
        return simd_select(simd_less(simd(0), reach->travel),
                           s->slope /
                               simd_max(ahead, simd(profile->radius / SWEEP_FLAT_INSET_DIVISOR + 3 * inset)),
                           simd(0));
    float corner_squared = profile->corner * profile->corner;
    float least = corner_squared / SWEEP_CORNER_INSET_DIVISOR + FLT_MIN +
                  profile->corner * (2 * inset < profile->corner ? 2 * inset : profile->corner);
    if (kind == CUTTER_BALL)
        return 1 / simd_sqrt(simd_max(corner_squared - reach->distance_squared, simd(least)));
    Simd distance = simd_max(simd_sqrt(reach->distance_squared), simd(SWEEP_LEAST_DISTANCE));
    Simd out = simd_clamp(distance - profile->flat, simd(0), simd(profile->corner));
    Simd run = simd_sqrt(simd_max(corner_squared - out * out, simd(least)));
    if (kind == CUTTER_BULL)
        return out / (run * distance);
    return simd_select(simd_less(simd(profile->flank_radius), distance), simd(profile->flank_slope),
                       out / run) /
           distance;
}

// How far below the tip a plane of this rise must pass to support the cutter.
SIMD_INLINE Simd support_depth(CutterKind kind, const FloatCutter *profile, Simd rise_squared, Simd rise) {
    Simd depth = kind == CUTTER_BALL ? simd(0) : profile->flat * rise;
    if (kind != CUTTER_FLAT)
        depth += profile->corner * (simd_sqrt(1 + rise_squared) - 1);
    if (kind == CUTTER_TAPERED)
        depth += simd_max(rise - profile->flank_slope, simd(0)) * (profile->radius - profile->flank_radius);
    return depth;
}

// The gradient is only a good guess at the tangent's. The plane is then lowered until it supports the whole
// swept cutter, so it is a bound even if the guess is poor. `slack` bounds the rounding of a position.
SIMD_INLINE SupportPlane plane_under(CutterKind kind, const FloatCutter *profile, const SimdEnvelope *s,
                                     const SimdOffset *at, const SimdReach *reach, float inset, float slack) {
    Simd ahead = at->along - reach->travel, steep = steepness(kind, profile, s, reach, ahead, inset);
    SimdMask midway = simd_less(simd(0), reach->travel) & simd_less(reach->travel, s->length);
    Simd along = simd_select(midway, s->slope, steep * ahead), across = steep * at->across;
    Simd rise_squared = along * along + across * across;
    Simd rise = kind == CUTTER_BALL ? simd_abs(along) + simd_abs(across) : simd_sqrt(rise_squared);
    Simd height = s->z + simd_min((s->slope - along) * s->length, simd(0)) + along * at->along +
                  across * at->across - support_depth(kind, profile, rise_squared, rise);
    Simd rounding = 2 * slack * (1 + rise) + 4 * FLT_EPSILON * simd_abs(s->z);
    return (SupportPlane){height - rounding, along, across};
}
