// The cutter's convex hull lies behind each of its tangent planes, wherever along the span it stands, once
// the plane is moved out to the span's farthest end. So any tangent plane is a true bound, and Newton's
// method only has to find one that is tight at the window's centre.
#include "finish/texture/span.h"

#define LEAST_SLANT 0.02
#define NEGLIGIBLE_CUT 2e-7 // mm

static const HalfSpace everywhere = {0, 0, 0, 1};

typedef struct {
    double distance;
    Vec3 normal; // outward, in the patch's coordinates
} Tangent;

// The tangent plane of the hull that is nearest to a point, which is measured from the tip.
static Tangent hull_tangent(const Leg *leg, Vec3 point) {
    const Edges *edges = &leg->edges;
    double height = vec3_dot(point, leg->spindle.z);
    Vec3 outward = vec3_step(point, leg->spindle.z, -height);
    double reach = vec3_length(outward);
    Vec2 offset = {reach - edges->flat, height - edges->corner}, normal = {0, -1};
    if (offset.x > 0 && vec2_cross(offset, edges->flank_normal) > 0)
        normal = vec2_unit(offset);
    else if (vec2_dot(offset, edges->flank_normal) > -offset.y && reach > 0)
        normal = edges->flank_normal;
    return (Tangent){
        vec2_dot(offset, normal) - edges->corner,
        vec3_step(vec3_scale(leg->spindle.z, normal.y), outward, reach > 0 ? normal.x / reach : 0)};
}

static double farthest_tip(const LegSpan *span, Vec3 normal) {
    double farthest = -INFINITY;
    for (const Leg *leg = span->legs; leg < span->legs + span->count; leg++) {
        double along = vec3_dot(leg->heading, normal);
        double angle = span->count == 1 ? (along > 0 ? span->to : span->from) : along > 0 ? leg->turn : 0;
        farthest = max(farthest, vec3_dot(leg->start, normal) + along * leg_travel(leg, angle));
    }
    return farthest;
}

// How far the hull reaches along one of its normals.
static double support(const LegSpan *span, Vec3 normal) {
    const Edges *edges = &span->legs->edges;
    double axial = vec3_dot(normal, span->legs->spindle.z);
    return farthest_tip(span, normal) + edges->corner * (1 + axial) +
           (edges->flat + edges->runout) * sqrt(max(1 - square(axial), 0));
}

// For the points with normal · point < limit. Where that is all above some height, a sample is tested at
// its present height; otherwise at the lowest that matters.
static HalfSpace half_space(const Window *window, Vec3 normal, double limit) {
    limit += max(normal.z, 0) * window->depth - vec2_dot(vec3_xy(normal), window->corner) - NEGLIGIBLE_CUT;
    return (HalfSpace){(float)(normal.x * window->pitch), (float)(normal.y * window->pitch),
                       (float)min(normal.z, 0), (float)limit};
}

static double height_on(Vec3 normal, double limit, Vec2 spot) {
    return (limit - vec2_dot(vec3_xy(normal), spot)) / normal.z;
}

// A dished end is hollow, so far less of it reaches the surface than its hull would.
static void bound_dish(const LegSpan *span, const Window *window, Bound *bound) {
    const Leg *leg = span->legs;
    const Edges *edges = &leg->edges;
    Vec3 down = vec3_scale(leg->spindle.z, -1);
    if (edges->end_normal.x == 0 || span->count > 1 || down.z > -0.5)
        return;
    Vec2 centre = window_centre(window);
    double lowest_tip = farthest_tip(span, down), reach = 0;
    Vec3 point = vec3_at(centre, height_on(down, lowest_tip, centre));
    for (int end = 0; end < 2; end++)
        reach = max(
            reach, vec3_length(vec3_cross(vec3_sub(point, leg_tip(leg, end ? span->to : span->from)), down)));
    // Under a leaning axis, a sample's distance from it also changes with the sample's height.
    double lean = vec2_length(vec3_xy(down));
    reach += edges->runout + window_radius(window) + 2 * lean * (window_radius(window) + 0.1 * edges->radius);
    double hollow =
        (-edges->end_normal.x * (edges->flat - reach) - edges->corner) / -edges->end_normal.y + edges->corner;
    if (hollow <= 0)
        return;
    bound->enclosure.sides[2] = half_space(window, down, lowest_tip - hollow);
    bound->least = max(bound->least, height_on(down, lowest_tip - hollow, centre));
}

// Where in the span the cutter's lower end is nearest to a point.
static Vec3 nearest_tip(const LegSpan *span, Vec3 point) {
    const Leg *leg = span->legs + span->count / 2;
    double first = span->count == 1 ? leg_travel(leg, span->from) : 0;
    double last = leg_travel(leg, span->count == 1 ? span->to : leg->turn);
    Vec3 offset = vec3_step(vec3_sub(point, leg->start), leg->spindle.z, -leg->edges.corner);
    return vec3_step(leg->start, leg->heading, clamp(vec3_dot(offset, leg->heading), first, last));
}

Bound span_bound(const LegSpan *span, const Window *window, double guess) {
    Bound bound = {{{everywhere, everywhere, everywhere}}, -window->depth, guess, 0};
    Vec2 centre = window_centre(window);
    Vec3 below = {0, 0, 0};
    for (int step = 0; step < 8; step++) {
        Vec3 point = vec3_at(centre, bound.entry);
        Tangent tangent = hull_tangent(span->legs, vec3_sub(point, nearest_tip(span, point)));
        if (tangent.normal.z > -LEAST_SLANT) {
            bound.enclosure.sides[1] = half_space(window, tangent.normal, support(span, tangent.normal));
            bound.slant = 0;
            break;
        }
        below = tangent.normal;
        bound.slant = -below.z;
        bound.entry += tangent.distance / bound.slant;
        if (fabs(tangent.distance) < 0.1 * window_radius(window) || bound.entry > window->depth)
            break;
    }
    if (below.z < 0) {
        double limit = support(span, below);
        bound.enclosure.sides[0] = half_space(window, below, limit);
        bound.least = height_on(below, limit, centre);
    }
    bound_dish(span, window, &bound);
    return bound;
}
