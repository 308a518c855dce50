// Stretches of the cutter's motion, and half-spaces that hold the cutter throughout one.
#pragma once

#include "finish/texture/edge_kernel.h"

// Several whole legs of one cutter at one attitude, or the part of one leg between two angles.
typedef struct {
    const Leg *legs;
    int count;
    double from, to;
} LegSpan;

// A square of samples, and the heights that matter over it.
typedef struct {
    Vec2 corner; // sample (0, 0)
    double pitch;
    int side;
    double depth; // heights run from -depth to depth
} Window;

static inline Vec2 window_centre(const Window *window) {
    double half = (window->side - 1) * window->pitch / 2;
    return vec2_add(window->corner, (Vec2){half, half});
}

static inline double window_radius(const Window *window) {
    return (window->side - 1) * window->pitch * sqrt(0.5);
}

typedef struct {
    Enclosure enclosure;
    double least; // no cut at the window's centre is lower
    double entry; // about where the centre's normal enters the cutter
    double slant; // the cosine of the cutter's slope there; 0 if the normal misses it
} Bound;

// `guess` is a height near the entry, such as that of a longer span.
Bound span_bound(const LegSpan *span, const Window *window, double guess);
