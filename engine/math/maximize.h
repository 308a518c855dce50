// Newton's method for a local maximum of a smooth function of two variables, made safe: no step is longer
// than a stride, and none leads downhill. Inline, so that the function is too.
#pragma once

#include "math/tolerances.h"
#include "math/vec.h"

// A function near a point, to second order.
typedef struct {
    double value; // -INFINITY outside the function's domain
    Vec2 gradient;
    double xx, xy, yy;
} Quadratic;

typedef Quadratic QuadraticAt(const void *context, Vec2 at);

typedef struct {
    QuadraticAt *expand;
    const void *context;
    double stride;          // the longest step
    double least_y, most_y; // bounds on the second variable
} Climb;

static inline double climb_along(double slope, double curvature, double stride) {
    return fabs(slope) < -curvature * stride ? -slope / curvature : copysign(stride, slope);
}

static inline Vec2 climb_step(const Quadratic *here, double stride) {
    Vec2 g = here->gradient;
    double determinant = here->xx * here->yy - square(here->xy);
    if (here->xx < 0 && determinant > 0) {
        Vec2 step = vec2_scale((Vec2){here->xy * g.y - here->yy * g.x, here->xy * g.x - here->xx * g.y},
                               1 / determinant);
        if (vec2_dot(step, step) <= square(stride))
            return step;
    }
    // Take the principal directions one by one. A full stride where the function curves up leaves a saddle.
    double mean = (here->xx + here->yy) / 2, half = (here->xx - here->yy) / 2;
    double spread = sqrt(square(half) + square(here->xy));
    Vec2 first = half > 0 ? (Vec2){half + spread, here->xy} : (Vec2){here->xy, spread - half};
    first = spread > 0 ? vec2_unit(first) : (Vec2){1, 0};
    Vec2 second = vec2_left(first);
    return vec2_add(vec2_scale(first, climb_along(vec2_dot(g, first), mean + spread, stride)),
                    vec2_scale(second, climb_along(vec2_dot(g, second), mean - spread, stride)));
}

// At a bound that the step would cross, each variable moves by itself.
static inline Vec2 climb_bounded_step(const Climb *climb, const Quadratic *here, Vec2 at, double stride) {
    Vec2 step = climb_step(here, stride);
    if (at.y + step.y >= climb->least_y && at.y + step.y <= climb->most_y)
        return step;
    double y = clamp(at.y + climb_along(here->gradient.y, here->yy, stride), climb->least_y, climb->most_y);
    return (Vec2){climb_along(here->gradient.x, here->xx, stride), y - at.y};
}

static inline __attribute__((always_inline)) Vec2 climb_from(const Climb *climb, Vec2 at) {
    Quadratic here = climb->expand(climb->context, at);
    double stride = climb->stride;
    for (int trial = 0; trial < CLIMB_MOST_TRIALS; trial++) {
        Vec2 step = climb_bounded_step(climb, &here, at, stride), next = vec2_add(at, step);
        double bend = here.xx * square(step.x) + 2 * here.xy * step.x * step.y + here.yy * square(step.y);
        if (fabs(vec2_dot(here.gradient, step)) + fabs(bend) < CLIMB_LEAST_GAIN)
            return next;
        Quadratic there = climb->expand(climb->context, next);
        if (there.value > here.value) {
            at = next;
            here = there;
            stride = min(2 * stride, climb->stride);
        } else {
            stride = vec2_length(step) / 4;
        }
    }
    return at;
}
