// Stretches of the cutter's motion, and half-spaces that hold the cutter throughout one.
#pragma once

#include "finish/texture/edge_kernel.h"

// Several whole segments of one cutter at one attitude, or the part of one segment between two angles.
typedef struct {
    const MotionSegment *segments;
    int count;
    double from, to;
} MotionSpan;

// A square of samples, and the heights that matter over it.
typedef struct {
    Vec2 corner; // sample (0, 0)
    double pitch;
    int side;
    double depth; // heights run from -depth to depth
} SampleSquare;

static inline Vec2 samples_centre(const SampleSquare *samples) {
    double half = (samples->side - 1) * samples->pitch / 2;
    return vec2_add(samples->corner, (Vec2){half, half});
}

static inline double samples_radius(const SampleSquare *samples) {
    return (samples->side - 1) * samples->pitch * sqrt(0.5);
}

typedef struct {
    Enclosure enclosure;
    double least; // no cut at the square's centre is lower
    double entry; // about where the centre's normal enters the cutter
    double slant; // the cosine of the cutter's slope there; 0 if the normal misses it
} SpanBound;

// `guess` is a height near the entry, such as that of a longer span.
SpanBound span_bound(const MotionSpan *span, const SampleSquare *samples, double guess);
