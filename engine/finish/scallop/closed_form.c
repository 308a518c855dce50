// Both directions reduce to a cross-section: two copies of the cutter's outline resting on a line or a
// circle. docs/stepover.md has the formulas.
#include "finish/scallop/closed_form.h"

// Where a condition that holds at `low` stops holding. It may be that it holds at `high` too.
static double boundary(bool (*holds)(const void *, double), const void *context, double low, double high) {
    if (holds(context, high))
        return high;
    for (int i = 0; i < 64; i++) {
        double middle = (low + high) / 2;
        *(holds(context, middle) ? &low : &high) = middle;
    }
    return low;
}

// ---- Level passes. X runs uphill, and the origin is the centre of the lower pass's uphill corner.

// The lower meeting point of that corner's circle and one round `other`.
static Vec2 circles_meet(double radius, Vec2 other) {
    double sag = sqrt(max(square(radius) - vec2_dot(other, other) / 4, 0));
    return vec2_step(vec2_scale(other, 0.5), vec2_left(vec2_unit(other)), -sag);
}

// `upper` is the same point of the upper pass. The ridge lies on the lower pass's flank, or else where its
// corner meets the upper's front corner, its flat or its rear corner.
static Vec2 level_ridge(const Cutter *cutter, Vec2 upper) {
    double corner = cutter->corner, floor = upper.y - corner, rear = upper.x - 2 * cutter->flat;
    Vec2 on_flank = {corner, floor + cutter_height(cutter, fabs(corner - upper.x + cutter->flat))};
    if (on_flank.y >= 0)
        return on_flank;
    Vec2 on_flat = {sqrt(square(corner) - square(floor)), floor};
    if (on_flat.x > upper.x)
        return circles_meet(corner, upper);
    return on_flat.x >= rear ? on_flat : circles_meet(corner, (Vec2){rear, upper.y});
}

// A cutter with a flat changes its contact to the other side at a crest, and bridges the bottom of a
// hollow. The first two passes beside such a place stand for it. NaN if the upper one is past vertical.
static double level_slope(const Passes *passes, double orbit, double stepover) {
    double half_turn = asin(stepover / (2 * orbit * cos(passes->slope)));
    double least = passes->radius > 0 ? 0 : asin(passes->cutter.flat / orbit);
    if (passes->cutter.flat > 0 && !(passes->slope - half_turn >= least))
        return passes->slope < PI / 4 + least / 2 ? (least + asin(sin(least) + stepover / orbit)) / 2 : NAN;
    return passes->slope + half_turn <= PI / 2 ? passes->slope : NAN;
}

static double level_height(const Passes *passes, double stepover) {
    // The corners' centres lie on a circle of radius `orbit` about the part's centre.
    double corner = passes->cutter.corner, orbit = fabs(passes->radius + corner);
    double slope = passes->radius == 0 ? passes->slope : level_slope(passes, orbit, stepover);
    if (isnan(slope))
        return INFINITY;
    Vec2 upper = {stepover, stepover * tan(slope)}, normal = {-sin(slope), cos(slope)};
    Vec2 ridge = vec2_sub(level_ridge(&passes->cutter, upper), vec2_scale(upper, 0.5));
    if (passes->radius == 0)
        return corner + vec2_dot(ridge, normal);
    double sign = copysign(1, passes->radius), apothem = sqrt(square(orbit) - vec2_dot(upper, upper) / 4);
    return sign * vec2_length(vec2_step(ridge, normal, sign * apothem)) - passes->radius;
}

// ---- Uphill passes. Seen along the path, the flat is an ellipse, and the corner thickens it.

// The point of that outline whose normal leans by `lean`, measured from its lowest point.
static Vec2 outline_point(const Passes *passes, double lean) {
    double flat = passes->cutter.flat, corner = passes->cutter.corner, squash = sin(passes->slope);
    double scale = flat / hypot(sin(lean), squash * cos(lean));
    return (Vec2){(scale + corner) * sin(lean),
                  flat * squash + corner - (scale * square(squash) + corner) * cos(lean)};
}

typedef struct {
    const Passes *passes;
    double radius, half_step;
} Straddle;

// Whether the outline, touching a circle of that radius at this lean, has its axis within half a step.
static bool is_within_half_step(const void *context, double lean) {
    const Straddle *straddle = context;
    return fabs(straddle->radius * sin(lean) + outline_point(straddle->passes, lean).x) <=
           straddle->half_step;
}

static double lean_at(const Passes *passes, double radius, double stepover) {
    return boundary(is_within_half_step, &(Straddle){passes, radius, stepover / 2}, 0, PI / 2);
}

static double uphill_height(const Passes *passes, double stepover) {
    double height = outline_point(passes, lean_at(passes, 0, stepover)).y;
    if (passes->radius == 0)
        return height;
    double contact = lean_at(passes, passes->radius, stepover);
    return contact < PI / 2 ? height - outline_point(passes, contact).y - passes->radius * (1 - cos(contact))
                            : INFINITY;
}

bool passes_can_follow(const Passes *passes) {
    const Cutter *cutter = &passes->cutter;
    double acts_as = passes->direction == PASSES_LEVEL ? cutter->radius
                                                       : cutter->corner + cutter->flat / sin(passes->slope);
    return passes->radius >= 0 || -passes->radius > acts_as;
}

double passes_scallop(const Passes *passes, double stepover) {
    if (stepover > 2 * passes->cutter.radius)
        return INFINITY;
    return max((passes->direction == PASSES_LEVEL ? level_height : uphill_height)(passes, stepover), 0);
}

typedef struct {
    const Passes *passes;
    double height;
} Target;

static bool is_low_enough(const void *context, double stepover) {
    const Target *target = context;
    return passes_scallop(target->passes, stepover) <= target->height;
}

double passes_stepover(const Passes *passes, double height) {
    return boundary(is_low_enough, &(Target){passes, height}, 0, 2 * passes->cutter.radius);
}
