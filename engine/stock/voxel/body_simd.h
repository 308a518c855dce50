// A swept body as a convex function of space, in floats: negative inside, and changing by no more than the
// distance moved. The lanes are many bodies at one point, or one body at many points.
//
// Only bounds are taken from it. Being convex, the function lies above each of its tangent planes.
#pragma once

#include "math/simd.h"

#include <float.h>

typedef struct {
    Simd x, y, z;
} Simd3;

typedef struct {
    Simd3 origin, heading, axis;
    Simd length, rise, height;
    Simd flat, corner, radius, taper_sine, taper_cosine;
} Bodies;

SIMD_INLINE Simd simd3_dot(Simd3 a, Simd3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

SIMD_INLINE Simd3 simd3_cross(Simd3 a, Simd3 b) {
    return (Simd3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// The function for the cutter standing at `place`, from 0 to 1 along its move, in the body's frame.
typedef struct {
    Simd place, value;
    Simd slope; // with `place`
    Simd side;  // the part of the value that the cylinder gives
    Simd3 gradient;
} Stance;

SIMD_INLINE Stance stance_at(const Bodies *b, Simd3 point, Simd place) {
    Simd x = point.x - place * b->length, z = point.z - place * b->rise;
    Simd distance = simd_sqrt(x * x + point.y * point.y + 1e-20F);
    // The profile is a wedge, rounded by the corner. `out` and `up` are measured from the wedge's edge.
    Simd out = distance - b->flat, up = z - b->corner;
    Simd flank = out * b->taper_cosine - up * b->taper_sine, edge = simd_sqrt(out * out + up * up + 1e-20F);
    SimdMask by_edge =
        simd_less(simd(0), out) & simd_less(out * b->taper_sine + up * b->taper_cosine, simd(0));
    SimdMask by_flank = simd_less(-up, flank);
    Simd value = simd_select(by_edge, edge, simd_max(flank, -up)) - b->corner, per_edge = 1 / edge;
    Simd outward = simd_select(by_edge, out * per_edge, simd_select(by_flank, b->taper_cosine, simd(0)));
    Simd upward = simd_select(by_edge, up * per_edge, simd_select(by_flank, -b->taper_sine, simd(-1)));
    Simd side = distance - b->radius, top = z - b->height;
    SimdMask by_side = simd_less(value, side), by_top = simd_less(simd_max(value, side), top);
    outward = simd_select(by_top, simd(0), simd_select(by_side, simd(1), outward)) / distance;
    upward = simd_select(by_top, simd(1), simd_select(by_side, simd(0), upward));
    return (Stance){place,
                    simd_max(simd_max(value, side), top),
                    -(outward * x * b->length + upward * b->rise),
                    side,
                    {outward * x, outward * point.y, upward}};
}

SIMD_INLINE Stance stance_select(SimdMask mask, const Stance *yes, const Stance *no) {
    return (Stance){simd_select(mask, yes->place, no->place),
                    simd_select(mask, yes->value, no->value),
                    simd_select(mask, yes->slope, no->slope),
                    simd_select(mask, yes->side, no->side),
                    {simd_select(mask, yes->gradient.x, no->gradient.x),
                     simd_select(mask, yes->gradient.y, no->gradient.y),
                     simd_select(mask, yes->gradient.z, no->gradient.z)}};
}

typedef struct {
    Simd upper;     // the function is no higher than this at the point
    Simd lower;     // and nowhere below the plane of this value there
    Simd3 gradient; // and this gradient, in world axes
    Simd side;
    Simd rounding; // bounds the error of both values
} Estimate;

// The share of the first stance in a blend of two tangents that is level along the move, and so bounds all of
// it.
SIMD_INLINE Simd first_share(const Stance *first, const Stance *last) {
    Simd share =
        simd_select(simd_at_most(last->slope, simd(0)), simd(0), last->slope / (last->slope - first->slope));
    return simd_select(simd_at_most(simd(0), first->slope), simd(1), share);
}

SIMD_INLINE Simd lower_bound(const Stance *first, const Stance *last, Simd share) {
    Simd blended = share * (first->value - first->slope * first->place) +
                   (1 - share) * (last->value - last->slope * last->place);
    return blended + simd_min(share * first->slope + (1 - share) * last->slope, simd(0));
}

// Narrows in on the cutter's best place until the bounds are within `tolerance`. The secant suits a smooth
// dip and the tangents' crossing a sharp one, so they take turns.
SIMD_INLINE void close_in(const Bodies *b, Simd3 point, SimdMask wanted, float tolerance, Stance *first,
                          Stance *last) {
    for (int step = 0; step < 12; step++) {
        Simd share = first_share(first, last), width = last->place - first->place;
        SimdMask open = wanted & simd_less(lower_bound(first, last, share) + tolerance,
                                           simd_min(first->value, last->value));
        if (!simd_bits(open))
            return;
        Simd ahead = step % 2
                         ? (last->value - first->value - last->slope * width) / (first->slope - last->slope)
                         : (1 - share) * width;
        Stance middle = stance_at(b, point, first->place + simd_clamp(ahead, simd(0), width));
        *first = stance_select(open & simd_at_most(middle.slope, simd(0)), &middle, first);
        *last = stance_select(open & simd_less(simd(0), middle.slope), &middle, last);
    }
}

SIMD_INLINE Estimate estimate_at(const Bodies *b, Simd3 at, SimdMask wanted, float tolerance) {
    Simd3 offset = {at.x - b->origin.x, at.y - b->origin.y, at.z - b->origin.z},
          left = simd3_cross(b->axis, b->heading);
    Simd3 point = {simd3_dot(offset, b->heading), simd3_dot(offset, left), simd3_dot(offset, b->axis)};
    Stance first = stance_at(b, point, simd(0)), last = stance_at(b, point, simd(1));
    close_in(b, point, wanted, tolerance, &first, &last);
    Simd share = first_share(&first, &last), rest = 1 - share;
    Simd3 g = {share * first.gradient.x + rest * last.gradient.x,
               share * first.gradient.y + rest * last.gradient.y,
               share * first.gradient.z + rest * last.gradient.z};
    Simd size = simd_abs(point.x) + simd_abs(point.y) + simd_abs(point.z) + simd_abs(at.x) + simd_abs(at.y) +
                simd_abs(at.z) + b->radius;
    return (Estimate){simd_min(first.value, last.value),
                      lower_bound(&first, &last, share),
                      {g.x * b->heading.x + g.y * left.x + g.z * b->axis.x,
                       g.x * b->heading.y + g.y * left.y + g.z * b->axis.y,
                       g.x * b->heading.z + g.y * left.z + g.z * b->axis.z},
                      simd_min(first.side, last.side),
                      2 * FLT_EPSILON * (size + b->length + b->rise)};
}
