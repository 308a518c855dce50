// A swept body as a convex function of space, in floats: negative inside, and changing by no more than the
// distance moved. The lanes are many bodies at one point, or one body at many points.
//
// It is the least, over all places along the move, of the standing cutter's signed distance. That least is
// never found exactly, because bounds are enough. Any place gives an upper one. The distance is convex in the
// place and the point together, so the tangents at two places on either side of the least give a lower one:
// a plane that lies under the function everywhere.
#pragma once

#include "math/simd3.h"
#include "stock/tolerances.h"

#include <float.h>

typedef struct {
    Simd3 origin, heading, axis;
    Simd length, rise, height;
    Simd flat, corner, radius, taper_sine, taper_cosine;
} SimdBody;

// The function for the cutter standing at `place`, from 0 to 1 along its move, in the body's frame.
typedef struct {
    Simd place, value;
    Simd slope; // with `place`
    Simd side;  // the part of the value that the cylinder gives
    Simd3 gradient;
} BodySample;

SIMD_INLINE BodySample sample_body(const SimdBody *b, Simd3 point, Simd place) {
    Simd x = point.x - place * b->length, z = point.z - place * b->rise;
    Simd distance = simd_sqrt(x * x + point.y * point.y + CARVE_LEAST_SQUARE);
    // The profile is a wedge, rounded by the corner. `out` and `up` are measured from the wedge's edge.
    Simd out = distance - b->flat, up = z - b->corner;
    Simd flank = out * b->taper_cosine - up * b->taper_sine,
         edge = simd_sqrt(out * out + up * up + CARVE_LEAST_SQUARE);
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
    return (BodySample){place,
                        simd_max(simd_max(value, side), top),
                        -(outward * x * b->length + upward * b->rise),
                        side,
                        {outward * x, outward * point.y, upward}};
}

SIMD_INLINE BodySample sample_select(SimdMask mask, const BodySample *yes, const BodySample *no) {
    return (BodySample){simd_select(mask, yes->place, no->place), simd_select(mask, yes->value, no->value),
                        simd_select(mask, yes->slope, no->slope), simd_select(mask, yes->side, no->side),
                        simd3_select(mask, yes->gradient, no->gradient)};
}

typedef struct {
    Simd upper;     // the function is no higher than this at the point
    Simd lower;     // and nowhere below the plane of this value there
    Simd3 gradient; // and this gradient, in world axes
    Simd side;
    Simd rounding; // bounds the error of both values
} BodyEstimate;

// The first sample's share in the blend of two tangents that is level along the move, and so bounds it all.
SIMD_INLINE Simd first_share(const BodySample *first, const BodySample *last) {
    Simd share =
        simd_select(simd_at_most(last->slope, simd(0)), simd(0), last->slope / (last->slope - first->slope));
    return simd_select(simd_at_most(simd(0), first->slope), simd(1), share);
}

SIMD_INLINE Simd lower_bound(const BodySample *first, const BodySample *last, Simd share) {
    Simd blended = share * (first->value - first->slope * first->place) +
                   (1 - share) * (last->value - last->slope * last->place);
    return blended + simd_min(share * first->slope + (1 - share) * last->slope, simd(0));
}

// Narrows in on the cutter's best place until the bounds are within `tolerance`. The secant suits a smooth
// dip and the tangents' crossing a sharp one, so they take turns.
SIMD_INLINE void close_in(const SimdBody *b, Simd3 point, SimdMask wanted, float tolerance, BodySample *first,
                          BodySample *last) {
    for (int step = 0; step < CARVE_BOUND_STEPS; step++) {
        Simd share = first_share(first, last), width = last->place - first->place;
        SimdMask open = wanted & simd_less(lower_bound(first, last, share) + tolerance,
                                           simd_min(first->value, last->value));
        if (!simd_bits(open))
            return;
        Simd ahead = step % 2
                         ? (last->value - first->value - last->slope * width) / (first->slope - last->slope)
                         : (1 - share) * width;
        BodySample middle = sample_body(b, point, first->place + simd_clamp(ahead, simd(0), width));
        *first = sample_select(open & simd_at_most(middle.slope, simd(0)), &middle, first);
        *last = sample_select(open & simd_less(simd(0), middle.slope), &middle, last);
    }
}

SIMD_INLINE BodyEstimate estimate_at(const SimdBody *b, Simd3 at, SimdMask wanted, float tolerance) {
    Simd3 offset = simd3_sub(at, b->origin), left = simd3_cross(b->axis, b->heading);
    Simd3 point = {simd3_dot(offset, b->heading), simd3_dot(offset, left), simd3_dot(offset, b->axis)};
    BodySample first = sample_body(b, point, simd(0)), last = sample_body(b, point, simd(1));
    close_in(b, point, wanted, tolerance, &first, &last);
    Simd share = first_share(&first, &last), rest = 1 - share;
    Simd3 g = simd3_add(simd3_scale(first.gradient, share), simd3_scale(last.gradient, rest));
    g = simd3_add(simd3_add(simd3_scale(b->heading, g.x), simd3_scale(left, g.y)), simd3_scale(b->axis, g.z));
    Simd size = simd_abs(point.x) + simd_abs(point.y) + simd_abs(point.z) + simd_abs(at.x) + simd_abs(at.y) +
                simd_abs(at.z) + b->radius;
    return (BodyEstimate){simd_min(first.value, last.value), lower_bound(&first, &last, share), g,
                          simd_min(first.side, last.side), 2 * FLT_EPSILON * (size + b->length + b->rise)};
}
