// Rays, and ranges along them.
#pragma once

#include "math/vec.h"

typedef struct {
    Vec3 from, way; // `way` is unit
} Ray;

static inline Vec3 ray_point(const Ray *ray, double t) {
    return vec3_step(ray->from, ray->way, t);
}

// A closed interval. It is empty if `low` is above `high`.
typedef struct {
    double low, high;
} Span;

#define NO_SPAN ((Span){INFINITY, -INFINITY})

// The t for which from + t * step lies between `low` and `high`.
static inline Span span_in_slab(double from, double step, double low, double high) {
    if (step == 0)
        return from >= low && from <= high ? (Span){-INFINITY, INFINITY} : NO_SPAN;
    double a = (low - from) / step, b = (high - from) / step;
    return (Span){min(a, b), max(a, b)};
}

static inline Span span_common(Span a, Span b) {
    Span common = {max(a.low, b.low), min(a.high, b.high)};
    return common.low <= common.high ? common : NO_SPAN;
}

// Narrows `span` to where the ray is in the box. False if nothing is left.
static inline bool ray_within_box(const Ray *ray, Box3 box, Span *span) {
    *span = span_common(*span, span_in_slab(ray->from.x, ray->way.x, box.min.x, box.max.x));
    *span = span_common(*span, span_in_slab(ray->from.y, ray->way.y, box.min.y, box.max.y));
    *span = span_common(*span, span_in_slab(ray->from.z, ray->way.z, box.min.z, box.max.z));
    return span->low <= span->high;
}
