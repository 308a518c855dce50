// The cutter's convex hull lies behind each of its tangent planes, wherever along the span it stands, once
// the plane is moved out to the span's farthest end. So any tangent plane is a true bound, and Newton's
// method only has to find one that is tight at the square's centre.
#include "finish/texture/enclosure.h"

static const HalfSpace everywhere = {0, 0, 0, 1};

typedef struct {
    double distance;
    Vec3 normal; // outward, in the patch's coordinates
} HullTangent;

// The tangent plane of the hull that is nearest to a point, which is measured from the tip.
static HullTangent hull_tangent(const MotionSegment *segment, Vec3 point) {
    const Edges *edges = &segment->edges;
    double height = vec3_dot(point, segment->spindle.z);
    Vec3 outward = vec3_step(point, segment->spindle.z, -height);
    double reach = vec3_length(outward);
    Vec2 offset = {reach - edges->flat, height - edges->corner}, normal = {0, -1};
    if (offset.x > 0 && vec2_cross(offset, edges->flank_normal) > 0)
        normal = vec2_unit(offset);
    else if (vec2_dot(offset, edges->flank_normal) > -offset.y && reach > 0)
        normal = edges->flank_normal;
    return (HullTangent){
        vec2_dot(offset, normal) - edges->corner,
        vec3_step(vec3_scale(segment->spindle.z, normal.y), outward, reach > 0 ? normal.x / reach : 0)};
}

static double farthest_tip(const MotionSpan *span, Vec3 normal) {
    double farthest = -INFINITY;
    for (const MotionSegment *segment = span->segments; segment < span->segments + span->count; segment++) {
        double along = vec3_dot(segment->heading, normal);
        double angle = span->count == 1 ? (along > 0 ? span->to : span->from) : along > 0 ? segment->turn : 0;
        farthest = max(farthest, vec3_dot(segment->start, normal) + along * motion_travel(segment, angle));
    }
    return farthest;
}

// How far the hull reaches along one of its normals.
static double support(const MotionSpan *span, Vec3 normal) {
    const Edges *edges = &span->segments->edges;
    double axial = vec3_dot(normal, span->segments->spindle.z);
    return farthest_tip(span, normal) + edges->corner * (1 + axial) +
           (edges->flat + edges->runout) * sqrt(max(1 - square(axial), 0));
}

// For the points with normal · point < limit. Where that is all above some height, a sample is tested at
// its present height; otherwise at the lowest that matters.
static HalfSpace half_space(const SampleSquare *samples, Vec3 normal, double limit) {
    limit += max(normal.z, 0) * samples->depth - vec2_dot(vec3_xy(normal), samples->corner) -
             ENCLOSURE_NEGLIGIBLE_CUT;
    return (HalfSpace){(float)(normal.x * samples->pitch), (float)(normal.y * samples->pitch),
                       (float)min(normal.z, 0), (float)limit};
}

static double height_on(Vec3 normal, double limit, Vec2 spot) {
    return (limit - vec2_dot(vec3_xy(normal), spot)) / normal.z;
}

// A dished end is hollow, so far less of it reaches the surface than its hull would. The bound is tried
// only for an axis within 60° of the normal.
static void bound_dish(const MotionSpan *span, const SampleSquare *samples, SpanBound *bound) {
    const MotionSegment *segment = span->segments;
    const Edges *edges = &segment->edges;
    Vec3 down = vec3_scale(segment->spindle.z, -1);
    if (edges->end_normal.x == 0 || span->count > 1 || down.z > -0.5)
        return;
    Vec2 centre = samples_centre(samples);
    double lowest_tip = farthest_tip(span, down), reach = 0;
    Vec3 point = vec3_at(centre, height_on(down, lowest_tip, centre));
    for (int end = 0; end < 2; end++)
        reach = max(reach, vec3_length(vec3_cross(
                               vec3_sub(point, motion_tip(segment, end ? span->to : span->from)), down)));
    // Under a leaning axis, a sample's distance from it also changes with the sample's height, which is
    // taken to be within a tenth of the radius.
    double lean = vec2_length(vec3_xy(down));
    reach +=
        edges->runout + samples_radius(samples) + 2 * lean * (samples_radius(samples) + 0.1 * edges->radius);
    double hollow =
        (-edges->end_normal.x * (edges->flat - reach) - edges->corner) / -edges->end_normal.y + edges->corner;
    if (hollow <= 0)
        return;
    bound->enclosure.sides[2] = half_space(samples, down, lowest_tip - hollow);
    bound->least = max(bound->least, height_on(down, lowest_tip - hollow, centre));
}

// Where in the span the cutter's lower end is nearest to a point.
static Vec3 nearest_tip(const MotionSpan *span, Vec3 point) {
    const MotionSegment *segment = span->segments + span->count / 2;
    double first = span->count == 1 ? motion_travel(segment, span->from) : 0;
    double last = motion_travel(segment, span->count == 1 ? span->to : segment->turn);
    Vec3 offset = vec3_step(vec3_sub(point, segment->start), segment->spindle.z, -segment->edges.corner);
    return vec3_step(segment->start, segment->heading,
                     clamp(vec3_dot(offset, segment->heading), first, last));
}

SpanBound span_bound(const MotionSpan *span, const SampleSquare *samples, double guess) {
    SpanBound bound = {{{everywhere, everywhere, everywhere}}, -samples->depth, guess, 0};
    Vec2 centre = samples_centre(samples);
    Vec3 below = {0, 0, 0};
    for (int step = 0; step < ENCLOSURE_STEPS; step++) {
        Vec3 point = vec3_at(centre, bound.entry);
        HullTangent tangent = hull_tangent(span->segments, vec3_sub(point, nearest_tip(span, point)));
        if (tangent.normal.z > -ENCLOSURE_LEAST_SLANT) {
            bound.enclosure.sides[1] = half_space(samples, tangent.normal, support(span, tangent.normal));
            bound.slant = 0;
            break;
        }
        below = tangent.normal;
        bound.slant = -below.z;
        bound.entry += tangent.distance / bound.slant;
        if (fabs(tangent.distance) < ENCLOSURE_TIGHTNESS * samples_radius(samples) ||
            bound.entry > samples->depth)
            break;
    }
    if (below.z < 0) {
        double limit = support(span, below);
        bound.enclosure.sides[0] = half_space(samples, below, limit);
        bound.least = height_on(below, limit, centre);
    }
    bound_dish(span, samples, &bound);
    return bound;
}
