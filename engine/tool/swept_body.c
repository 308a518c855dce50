#include "tool/swept_body.h"

#include "math/roots.h"

#define SKIN 1e-9 // mm: closer than this is on the skin

SweptBody body_between(Vec3 from, Vec3 to, Vec3 axis, double height) {
    bool climbs = vec3_dot(vec3_sub(to, from), axis) >= 0;
    Vec3 run = climbs ? vec3_sub(to, from) : vec3_sub(from, to);
    double rise = vec3_dot(run, axis);
    Vec3 level = vec3_step(run, axis, -rise);
    double length = vec3_length(level);
    if (length < SKIN) {
        level = vec3_perpendicular(axis);
        length = 0;
    }
    level = vec3_unit(level);
    return (SweptBody){climbs ? from : to,
                       vec3_unit(vec3_step(level, axis, -vec3_dot(level, axis))),
                       axis,
                       length,
                       rise,
                       length > 0 ? rise / vec3_length(run) : 1,
                       height};
}

static Vec3 into_frame(const SweptBody *body, Vec3 v) {
    return (Vec3){vec3_dot(v, body->heading), vec3_dot(v, vec3_cross(body->axis, body->heading)),
                  vec3_dot(v, body->axis)};
}

static Vec3 out_of_frame(const SweptBody *body, Vec3 v) {
    return vec3_step(vec3_step(vec3_scale(body->heading, v.x), vec3_cross(body->axis, body->heading), v.y),
                     body->axis, v.z);
}

// The top is a flat cutter's underside, upside down and run backward. So one routine serves both faces.
typedef struct {
    Envelope envelope;
    Cutter cutter;
} Face;

static Face underside(const SweptBody *body, const Cutter *cutter) {
    return (Face){{.heading = {1, 0}, .length = body->length, .rise = body->rise, .sine = body->sine},
                  *cutter};
}

static Face top_side(const SweptBody *body, const Cutter *cutter) {
    Cutter flat = cutter_round(cutter->radius, 0);
    return underside(body, &flat);
}

static Vec3 upside_down(const SweptBody *body, Vec3 point) {
    return (Vec3){body->length - point.x, point.y, body->rise + body->height - point.z};
}

// How far the point lies below the face. Along any line that is convex.
static inline double depth_under(const Face *face, Vec3 point) {
    return envelope_reach(&face->envelope, &face->cutter, vec3_xy(point)).z - point.z;
}

// `at` is measured from the ball's centre at the start.
static bool capsule_holds(const SweptBody *body, double radius, Vec3 at) {
    Vec3 run = {body->length, 0, body->rise};
    Vec3 off = vec3_step(at, run, -clamp(vec3_dot(at, run) / vec3_dot(run, run), 0, 1));
    return vec3_dot(off, off) < square(radius);
}

bool body_holds(const SweptBody *body, const Cutter *cutter, Vec3 point) {
    Vec3 local = into_frame(body, vec3_sub(point, body->origin));
    if (cutter_kind(cutter) == CUTTER_BALL && local.z < cutter->radius && local.z < body->height)
        return capsule_holds(body, cutter->radius - SKIN, (Vec3){local.x, local.y, local.z - cutter->radius});
    if (local.z < 0 || square(local.x - clamp(local.x, 0, body->length)) + square(local.y) >
                           square(cutter->radius - 10 * SKIN))
        return false;
    Face bottom = underside(body, cutter), top = top_side(body, cutter);
    return depth_under(&bottom, local) < -SKIN &&
           (local.z < body->height || depth_under(&top, upside_down(body, local)) < -SKIN);
}

// ---- Rays

typedef struct {
    double t, depth;
} Sounding;

static inline Sounding sound(const Face *face, const Ray *ray, double t) {
    return (Sounding){t, depth_under(face, ray_point(ray, t))};
}

// The least that a convex function can be between `near` and `far`, given a third point behind `near`.
static double floor_beyond(Sounding behind, Sounding near, Sounding far) {
    return min(near.depth, near.depth + (near.depth - behind.depth) / (near.t - behind.t) * (far.t - near.t));
}

// Looks for a point above the face between two that are below it, until convexity rules one out.
static bool find_dip(const Face *face, const Ray *ray, Sounding *low, Sounding *high, Sounding *dip) {
    *dip = sound(face, ray, (low->t + high->t) / 2);
    while (dip->depth >= 0 && high->t - low->t > 1e-7) {
        double left = floor_beyond(*high, *dip, *low), right = floor_beyond(*low, *dip, *high);
        if (!(min(left, right) < -SKIN))
            return false;
        bool go_left = right >= -SKIN || (left < -SKIN && dip->t - low->t > high->t - dip->t);
        Sounding *near = go_left ? low : high, *far = go_left ? high : low;
        Sounding next = sound(face, ray, (dip->t + near->t) / 2);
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
static double capsule_crossing(const Face *face, const Ray *ray, double side) {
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

static double crossing_between(const Face *face, const Ray *ray, Sounding below, Sounding above) {
    if (cutter_kind(&face->cutter) == CUTTER_BALL) {
        double t = capsule_crossing(face, ray, below.t < above.t ? -1 : 1);
        if ((t - below.t) * (t - above.t) <= 0 && fabs(sound(face, ray, t).depth) < SKIN)
            return t;
    }
    Bracket bracket = {above.t, above.depth, below.t, below.depth};
    for (int step = 0; step < 60 && fabs(bracket.near_value) > SKIN && bracket_width(&bracket) > SKIN;
         step++) {
        Sounding next = sound(face, ray, bracket_guess(&bracket));
        bracket_narrow(&bracket, next.t, next.depth);
    }
    return bracket.near;
}

static bool narrow_to_face(const Face *face, const Ray *ray, Span *span) {
    Sounding low = sound(face, ray, span->low);
    bool along_axis = ray->way.x == 0 && ray->way.y == 0;
    Sounding high = along_axis ? (Sounding){span->high, low.depth - ray->way.z * (span->high - span->low)}
                               : sound(face, ray, span->high);
    if (isinf(low.depth + high.depth)) // it only grazes the rim
        return false;
    Sounding inside = low.depth < high.depth ? low : high;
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
    Ray local = {into_frame(body, vec3_sub(ray->from, body->origin)), into_frame(body, ray->way)};
    Face bottom = underside(body, cutter);
    if (!envelope_covers(&bottom.envelope, cutter, vec3_xy(local.from), vec3_xy(local.way), span) ||
        !narrow_to_face(&bottom, &local, span))
        return false;
    if (max(ray_point(&local, span->low).z, ray_point(&local, span->high).z) <= body->height)
        return true;
    Face top = top_side(body, cutter);
    return narrow_to_face(
        &top, &(Ray){upside_down(body, local.from), {-local.way.x, local.way.y, -local.way.z}}, span);
}

// ---- Touches, in the body's frame

// `gap` is how far the point is from the face, along its normal.
static Touch touch_face(const Face *face, Vec3 point, double *gap) {
    Reach reach = envelope_reach(&face->envelope, &face->cutter, vec3_xy(point));
    Vec3 normal =
        isinf(reach.z) ? VEC3_UP : envelope_normal(&face->envelope, &face->cutter, vec3_xy(point), &reach);
    *gap = fabs(point.z - reach.z) * max(normal.z, 1e-3);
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
    Vec3 local = into_frame(body, vec3_sub(point, body->origin));
    Face bottom = underside(body, cutter);
    double gap = 0, other_gap = 0;
    Touch touch = touch_side(body, cutter, local, &gap), other = touch_face(&bottom, local, &other_gap);
    if (other_gap < gap) {
        touch = other;
        gap = other_gap;
    }
    if (local.z > body->height - 1e-3) {
        Face top = top_side(body, cutter);
        other = touch_face(&top, upside_down(body, local), &other_gap);
        if (other_gap < gap)
            touch = (Touch){{body->length - other.tip.x, 0, body->rise - other.tip.z},
                            {-other.normal.x, other.normal.y, -other.normal.z},
                            other.distance,
                            0};
    }
    touch.tip = vec3_add(body->origin, out_of_frame(body, touch.tip));
    touch.normal = out_of_frame(body, touch.normal);
    return touch;
}

Vec3 cutter_contact_along(const Cutter *cutter, Vec3 axis, Vec3 normal) {
    double cosine = vec3_dot(normal, axis);
    Vec3 sideways = vec3_step(normal, axis, -cosine);
    double sine = vec3_length(sideways);
    Vec3 contact = cutter_contact(cutter, (Vec3){cosine < 0 ? 1 : sine, 0, max(cosine, 0)});
    return vec3_step(vec3_scale(axis, contact.z), sideways, sine > 0 ? contact.x / sine : 0);
}
