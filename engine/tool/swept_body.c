// Along any ray, the depth under either face of a body is a convex function. So the ray is inside over one
// span at most, and a single point inside brackets both its ends.
#include "tool/swept_body.h"

#include "math/roots.h"
#include "tool/tolerances.h"

#include <assert.h>

SweptBody body_between(Vec3 from, Vec3 to, Vec3 axis, double height) {
    assert(height >= 0);
    bool climbs = vec3_dot(vec3_sub(to, from), axis) >= 0;
    Vec3 run = climbs ? vec3_sub(to, from) : vec3_sub(from, to);
    double rise = vec3_dot(run, axis);
    Vec3 level = vec3_step(run, axis, -rise);
    double length = vec3_length(level);
    if (length < TOOL_ROUNDING) {
        level = vec3_perpendicular(axis);
        length = 0;
    }
    level = vec3_unit(level);
    Vec3 heading =
        vec3_unit(vec3_step(level, axis, -vec3_dot(level, axis))); // twice, to be square to the last bit
    double sine = length > 0 ? rise / vec3_length(run) : 1;
    return (SweptBody){climbs ? from : to, heading, axis, length, rise, sine, height};
}

// The underside or the top.
typedef struct {
    Envelope envelope;
    Cutter cutter;
} BodyFace;

static BodyFace top_side(const SweptBody *body, const Cutter *cutter) {
    return (BodyFace){body_envelope(body), cutter_round(cutter->radius, 0)};
}

// How far the point lies below the face; negative on the body's side of it.
static inline double depth_under(const BodyFace *face, Vec3 point) {
    return envelope_reach(&face->envelope, &face->cutter, vec3_xy(point)).z - point.z;
}

// `at` is measured from the ball's centre at the start.
static bool capsule_holds(const SweptBody *body, double radius, Vec3 at) {
    Vec3 run = {body->length, 0, body->rise};
    Vec3 off = vec3_step(at, run, -clamp(vec3_dot(at, run) / vec3_dot(run, run), 0, 1));
    return vec3_dot(off, off) < square(radius);
}

bool body_holds(const SweptBody *body, const Cutter *cutter, Vec3 point) {
    Vec3 local = body_local(body, point);
    if (cutter_kind(cutter) == CUTTER_BALL && local.z < cutter->radius && local.z < body->height)
        return capsule_holds(body, cutter->radius - TOOL_ROUNDING,
                             (Vec3){local.x, local.y, local.z - cutter->radius});
    if (local.z < 0 || square(local.x - clamp(local.x, 0, body->length)) + square(local.y) >
                           square(cutter->radius - 10 * TOOL_ROUNDING))
        return false;
    BodyFace bottom = {body_envelope(body), *cutter}, top = top_side(body, cutter);
    return depth_under(&bottom, local) < -TOOL_ROUNDING &&
           (local.z < body->height || depth_under(&top, body_upside_down(body, local)) < -TOOL_ROUNDING);
}

// ---- Rays

typedef struct {
    double t, depth;
} DepthSample;

static inline DepthSample depth_at(const BodyFace *face, const Ray *ray, double t) {
    return (DepthSample){t, depth_under(face, ray_point(ray, t))};
}

// The least that a convex function can be between `near` and `far`, given a third point behind `near`.
static double least_beyond(DepthSample behind, DepthSample near, DepthSample far) {
    return min(near.depth, near.depth + (near.depth - behind.depth) / (near.t - behind.t) * (far.t - near.t));
}

// Looks for a point above the face between two that are below it, until convexity rules one out.
static bool find_dip(const BodyFace *face, const Ray *ray, DepthSample *low, DepthSample *high,
                     DepthSample *dip) {
    *dip = depth_at(face, ray, (low->t + high->t) / 2);
    while (dip->depth >= 0 && high->t - low->t > TOOL_SHORTEST_GRAZE) {
        double left = least_beyond(*high, *dip, *low), right = least_beyond(*low, *dip, *high);
        if (!(min(left, right) < -TOOL_ROUNDING))
            return false;
        bool go_left =
            right >= -TOOL_ROUNDING || (left < -TOOL_ROUNDING && dip->t - low->t > high->t - dip->t);
        DepthSample *near = go_left ? low : high, *far = go_left ? high : low;
        DepthSample next = depth_at(face, ray, (dip->t + near->t) / 2);
        if (next.t == dip->t || next.t == near->t)
            return false;
        if (next.depth < dip->depth) {
            *far = *dip;
            *dip = next;
        } else {
            *near = next;
        }
    }
    return dip->depth < 0;
}

// The root of |at + t way|^2 = radius^2 on one side: -1 for the entry, 1 for the exit. NaN if there is none.
static double root_on_sphere(Vec3 at, Vec3 way, double radius, double side) {
    double speed = vec3_dot(way, way), closing = vec3_dot(at, way);
    return (side * sqrt(square(closing) - speed * (vec3_dot(at, at) - square(radius))) - closing) / speed;
}

// A ball sweeps a capsule, which a ray meets in closed form. NaN if it misses.
static double capsule_crossing(const BodyFace *face, const Ray *ray, double side) {
    double radius = face->cutter.radius;
    Vec3 at = {ray->from.x, ray->from.y, ray->from.z - radius},
         run = {face->envelope.length, 0, face->envelope.rise};
    double per_run = 1 / vec3_dot(run, run), start = vec3_dot(at, run) * per_run,
           pace = vec3_dot(ray->way, run) * per_run;
    double t = root_on_sphere(vec3_step(at, run, -start), vec3_step(ray->way, run, -pace), radius, side),
           place = start + t * pace;
    return place >= 0 && place <= 1
               ? t
               : root_on_sphere(place > 1 ? vec3_sub(at, run) : at, ray->way, radius, side);
}

static double crossing_between(const BodyFace *face, const Ray *ray, DepthSample below, DepthSample above) {
    if (cutter_kind(&face->cutter) == CUTTER_BALL) {
        double t = capsule_crossing(face, ray, below.t < above.t ? -1 : 1);
        if ((t - below.t) * (t - above.t) <= 0 && fabs(depth_at(face, ray, t).depth) < TOOL_ROUNDING)
            return t;
    }
    Bracket bracket = {above.t, above.depth, below.t, below.depth};
    for (int step = 0; step < TOOL_CROSSING_STEPS && fabs(bracket.near_value) > TOOL_ROUNDING &&
                       bracket_width(&bracket) > TOOL_ROUNDING;
         step++) {
        DepthSample next = depth_at(face, ray, bracket_guess(&bracket));
        bracket_narrow(&bracket, next.t, next.depth);
    }
    return bracket.near;
}

// Narrows `span` to where the ray is on the body's side of the face. The face must cover all of the span.
static bool narrow_to_face(const BodyFace *face, const Ray *ray, Span *span) {
    DepthSample low = depth_at(face, ray, span->low);
    bool along_axis = ray->way.x == 0 && ray->way.y == 0;
    DepthSample high = along_axis
                           ? (DepthSample){span->high, low.depth - ray->way.z * (span->high - span->low)}
                           : depth_at(face, ray, span->high);
    if (isinf(low.depth + high.depth)) // it only grazes the rim
        return false;
    DepthSample inside = low.depth < high.depth ? low : high;
    bool enters = low.depth > 0, leaves = high.depth > 0;
    if (inside.depth >= 0 && (along_axis || !find_dip(face, ray, &low, &high, &inside)))
        return false;
    if (enters)
        span->low = along_axis ? low.t + low.depth / ray->way.z : crossing_between(face, ray, low, inside);
    if (leaves)
        span->high = along_axis ? low.t + low.depth / ray->way.z : crossing_between(face, ray, high, inside);
    return true;
}

bool body_span(const SweptBody *body, const Cutter *cutter, const Ray *ray, Span *span) {
    Frame frame = body_frame(body);
    Ray local = {body_local(body, ray->from), frame_into(&frame, ray->way)};
    BodyFace bottom = {body_envelope(body), *cutter};
    if (!envelope_covers(&bottom.envelope, cutter, vec3_xy(local.from), vec3_xy(local.way), span) ||
        !narrow_to_face(&bottom, &local, span))
        return false;
    if (max(ray_point(&local, span->low).z, ray_point(&local, span->high).z) <= body->height)
        return true;
    BodyFace top = top_side(body, cutter);
    return narrow_to_face(
        &top, &(Ray){body_upside_down(body, local.from), {-local.way.x, local.way.y, -local.way.z}}, span);
}

// ---- Touches, in the body's frame

// `gap` is how far the point is from the face, along its normal.
static Touch touch_face(const BodyFace *face, Vec3 point, double *gap) {
    Reach reach = envelope_reach(&face->envelope, &face->cutter, vec3_xy(point));
    Vec3 normal =
        isinf(reach.z) ? VEC3_UP : envelope_normal(&face->envelope, &face->cutter, vec3_xy(point), &reach);
    *gap = fabs(point.z - reach.z) * max(normal.z, TOOL_LEAST_FACE_COSINE);
    return (Touch){reach.tip, normal, reach.distance, 0};
}

static Touch touch_side(const SweptBody *body, const Cutter *cutter, Vec3 point, double *gap) {
    double travel = clamp(point.x, 0, body->length);
    Vec3 tip = {travel, 0, body->length > 0 ? body->rise * travel / body->length : 0};
    Vec2 inward = vec2_sub(vec3_xy(tip), vec3_xy(point));
    *gap = fabs(vec2_length(inward) - cutter->radius);
    return (Touch){tip, vec3_at(vec2_unit(inward), 0), cutter->radius,
                   max(point.z - tip.z - cutter_height(cutter, cutter->radius), 0)};
}

Touch body_touch(const SweptBody *body, const Cutter *cutter, Vec3 point) {
    Vec3 local = body_local(body, point);
    BodyFace bottom = {body_envelope(body), *cutter};
    double gap = 0, other_gap = 0;
    Touch touch = touch_side(body, cutter, local, &gap), other = touch_face(&bottom, local, &other_gap);
    if (other_gap < gap) {
        touch = other;
        gap = other_gap;
    }
    if (local.z > body->height - TOOL_TOP_MARGIN) {
        BodyFace top = top_side(body, cutter);
        other = touch_face(&top, body_upside_down(body, local), &other_gap);
        Vec3 tip = {body->length - other.tip.x, 0, body->rise - other.tip.z};
        if (other_gap < gap)
            touch = (Touch){tip, {-other.normal.x, other.normal.y, -other.normal.z}, other.distance, 0};
    }
    Frame frame = body_frame(body);
    touch.tip = vec3_add(body->origin, frame_out_of(&frame, touch.tip));
    touch.normal = frame_out_of(&frame, touch.normal);
    return touch;
}

Vec3 cutter_contact_along(const Cutter *cutter, Vec3 axis, Vec3 normal) {
    double cosine = vec3_dot(normal, axis);
    Vec3 sideways = vec3_step(normal, axis, -cosine);
    double sine = vec3_length(sideways);
    Vec3 contact = cutter_contact(cutter, (Vec3){cosine < 0 ? 1 : sine, 0, max(cosine, 0)});
    return vec3_step(vec3_scale(axis, contact.z), sideways, sine > 0 ? contact.x / sine : 0);
}
