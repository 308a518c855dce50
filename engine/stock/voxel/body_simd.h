// A swept body as a convex function of space, in floats: negative inside, and changing by no more than the
// distance moved. The lanes are many bodies at one point, or one body at many points.
//
// Only bounds are taken from it. Being convex, the function lies above each of its tangent planes.
#pragma once

#include "math/simd.h"

#include <float.h>

typedef struct {
    Wide x, y, z;
} Wide3;

typedef struct {
    Wide3 origin, heading, axis;
    Wide length, rise, height;
    Wide flat, corner, radius, taper_sine, taper_cosine;
} Bodies;

WIDE_INLINE Wide wide3_dot(Wide3 a, Wide3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

WIDE_INLINE Wide3 wide3_cross(Wide3 a, Wide3 b) {
    return (Wide3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

// The function for the cutter standing at `place`, from 0 to 1 along its move, in the body's frame.
typedef struct {
    Wide place, value;
    Wide slope; // with `place`
    Wide side;  // the part of the value that the cylinder gives
    Wide3 gradient;
} Stance;

WIDE_INLINE Stance stance_at(const Bodies *b, Wide3 point, Wide place) {
    Wide x = point.x - place * b->length, z = point.z - place * b->rise;
    Wide distance = wide_sqrt(x * x + point.y * point.y + 1e-20F);
    // The profile is a wedge, rounded by the corner. `out` and `up` are measured from the wedge's edge.
    Wide out = distance - b->flat, up = z - b->corner;
    Wide flank = out * b->taper_cosine - up * b->taper_sine, edge = wide_sqrt(out * out + up * up + 1e-20F);
    Mask by_edge = wide_less(wide(0), out) & wide_less(out * b->taper_sine + up * b->taper_cosine, wide(0));
    Mask by_flank = wide_less(-up, flank);
    Wide value = wide_select(by_edge, edge, wide_max(flank, -up)) - b->corner, per_edge = 1 / edge;
    Wide outward = wide_select(by_edge, out * per_edge, wide_select(by_flank, b->taper_cosine, wide(0)));
    Wide upward = wide_select(by_edge, up * per_edge, wide_select(by_flank, -b->taper_sine, wide(-1)));
    Wide side = distance - b->radius, top = z - b->height;
    Mask by_side = wide_less(value, side), by_top = wide_less(wide_max(value, side), top);
    outward = wide_select(by_top, wide(0), wide_select(by_side, wide(1), outward)) / distance;
    upward = wide_select(by_top, wide(1), wide_select(by_side, wide(0), upward));
    return (Stance){place,
                    wide_max(wide_max(value, side), top),
                    -(outward * x * b->length + upward * b->rise),
                    side,
                    {outward * x, outward * point.y, upward}};
}

WIDE_INLINE Stance stance_select(Mask mask, const Stance *yes, const Stance *no) {
    return (Stance){wide_select(mask, yes->place, no->place),
                    wide_select(mask, yes->value, no->value),
                    wide_select(mask, yes->slope, no->slope),
                    wide_select(mask, yes->side, no->side),
                    {wide_select(mask, yes->gradient.x, no->gradient.x),
                     wide_select(mask, yes->gradient.y, no->gradient.y),
                     wide_select(mask, yes->gradient.z, no->gradient.z)}};
}

typedef struct {
    Wide upper;     // the function is no higher than this at the point
    Wide lower;     // and nowhere below the plane of this value there
    Wide3 gradient; // and this gradient, in world axes
    Wide side;
    Wide rounding; // bounds the error of both values
} Estimate;

// The share of the first stance in a blend of two tangents that is level along the move, and so bounds all of
// it.
WIDE_INLINE Wide first_share(const Stance *first, const Stance *last) {
    Wide share =
        wide_select(wide_at_most(last->slope, wide(0)), wide(0), last->slope / (last->slope - first->slope));
    return wide_select(wide_at_most(wide(0), first->slope), wide(1), share);
}

WIDE_INLINE Wide lower_bound(const Stance *first, const Stance *last, Wide share) {
    Wide blended = share * (first->value - first->slope * first->place) +
                   (1 - share) * (last->value - last->slope * last->place);
    return blended + wide_min(share * first->slope + (1 - share) * last->slope, wide(0));
}

// Narrows in on the cutter's best place until the bounds are within `tolerance`. The secant suits a smooth
// dip and the tangents' crossing a sharp one, so they take turns.
WIDE_INLINE void close_in(const Bodies *b, Wide3 point, Mask wanted, float tolerance, Stance *first,
                          Stance *last) {
    for (int step = 0; step < 12; step++) {
        Wide share = first_share(first, last), width = last->place - first->place;
        Mask open = wanted & wide_less(lower_bound(first, last, share) + tolerance,
                                       wide_min(first->value, last->value));
        if (!wide_bits(open))
            return;
        Wide ahead = step % 2
                         ? (last->value - first->value - last->slope * width) / (first->slope - last->slope)
                         : (1 - share) * width;
        Stance middle = stance_at(b, point, first->place + wide_clamp(ahead, wide(0), width));
        *first = stance_select(open & wide_at_most(middle.slope, wide(0)), &middle, first);
        *last = stance_select(open & wide_less(wide(0), middle.slope), &middle, last);
    }
}

WIDE_INLINE Estimate estimate_at(const Bodies *b, Wide3 at, Mask wanted, float tolerance) {
    Wide3 offset = {at.x - b->origin.x, at.y - b->origin.y, at.z - b->origin.z},
          left = wide3_cross(b->axis, b->heading);
    Wide3 point = {wide3_dot(offset, b->heading), wide3_dot(offset, left), wide3_dot(offset, b->axis)};
    Stance first = stance_at(b, point, wide(0)), last = stance_at(b, point, wide(1));
    close_in(b, point, wanted, tolerance, &first, &last);
    Wide share = first_share(&first, &last), rest = 1 - share;
    Wide3 g = {share * first.gradient.x + rest * last.gradient.x,
               share * first.gradient.y + rest * last.gradient.y,
               share * first.gradient.z + rest * last.gradient.z};
    Wide size = wide_abs(point.x) + wide_abs(point.y) + wide_abs(point.z) + wide_abs(at.x) + wide_abs(at.y) +
                wide_abs(at.z) + b->radius;
    return (Estimate){wide_min(first.value, last.value),
                      lower_bound(&first, &last, share),
                      {g.x * b->heading.x + g.y * left.x + g.z * b->axis.x,
                       g.x * b->heading.y + g.y * left.y + g.z * b->axis.y,
                       g.x * b->heading.z + g.y * left.z + g.z * b->axis.z},
                      wide_min(first.side, last.side),
                      2 * FLT_EPSILON * (size + b->length + b->rise)};
}
