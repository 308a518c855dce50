// The swept body against the cutter itself, stood at many places along its move.
#include "support/support.h"
#include "tool/swept_body.h"

typedef struct {
    Cutter cutter;
    Vec3 from, to, axis;
    double height;
} CutterMotion;

static Vec3 any_direction(Random *random) {
    return vec3_unit(
        (Vec3){random_between(random, -1, 1), random_between(random, -1, 1), random_between(random, -1, 1)});
}

static CutterMotion any_motion(Random *random, int trial) {
    Cutter cutters[] = {cutter_round(2, 0), cutter_round(2, 2), cutter_round(2, 0.6),
                        cutter_tapered(2, 0, 0.5, 0.3), cutter_tapered(2, 0.2, 0, 0.8)};
    Vec3 axis = trial % 4 ? any_direction(random) : VEC3_UP, way = trial % 7 ? any_direction(random) : axis;
    return (CutterMotion){cutters[trial % COUNT_OF(cutters)],
                          {0, 0, 0},
                          vec3_scale(way, random_between(random, 0, 4)),
                          axis,
                          random_between(random, 5.5, 8)};
}

// Convex in `t`, and negative where the cutter standing there holds the point.
static double outside_at(const CutterMotion *motion, Vec3 point, double t) {
    Vec3 offset = vec3_sub(point, vec3_lerp(motion->from, motion->to, t));
    double up = vec3_dot(offset, motion->axis), out = vec3_length(vec3_step(offset, motion->axis, -up)),
           radius = motion->cutter.radius;
    return max(cutter_height(&motion->cutter, min(out, radius)) - up,
               max(up - motion->height, out > radius ? 100 + out : -100));
}

static bool plainly_holds(const CutterMotion *motion, Vec3 point) {
    double low = 0, high = 1, least = INFINITY;
    for (int step = 0; step < 70; step++) {
        double a = lerp(low, high, 1.0 / 3), b = lerp(low, high, 2.0 / 3),
               at_a = outside_at(motion, point, a), at_b = outside_at(motion, point, b);
        least = min(least, min(at_a, at_b));
        *(at_a < at_b ? &high : &low) = at_a < at_b ? b : a;
    }
    return least < 0;
}

Test(body, a_ray_is_inside_along_its_span_and_nowhere_else) {
    Random random = {5};
    int hits = 0;
    for (int trial = 0; trial < 1500; trial++) {
        CutterMotion motion = any_motion(&random, trial);
        SweptBody body = body_between(motion.from, motion.to, motion.axis, motion.height);
        Vec3 through = vec3_step(vec3_scale(motion.axis, random_between(&random, -1, 8)),
                                 any_direction(&random), random_between(&random, 0, 3));
        Ray ray = {through, trial % 3 ? any_direction(&random) : VEC3_UP};
        Span span = {-20, 20};
        bool hit = body_span(&body, &motion.cutter, &ray, &span) && span.high - span.low > 1e-3;
        hits += hit;
        double tries[] = {
            span.low - 1e-5, span.low + 1e-5, span.high - 1e-5, span.high + 1e-5, -2, -1, -0.3, 0, 0.3, 1, 2};
        for (size_t k = hit ? 0 : 4; k < COUNT_OF(tries); k++) {
            Vec3 point = ray_point(&ray, tries[k]);
            bool want = plainly_holds(&motion, point);
            cr_assert_eq(hit && tries[k] > span.low && tries[k] < span.high, want, "trial %d, try %zu", trial,
                         k);
            cr_assert_eq(body_holds(&body, &motion.cutter, point), want, "trial %d, try %zu", trial, k);
        }
    }
    cr_assert_gt(hits, 700);
}

Test(body, a_touch_faces_into_the_body_from_a_cutter_that_reaches_it) {
    Random random = {6};
    for (int trial = 0; trial < 500; trial++) {
        CutterMotion motion = any_motion(&random, trial);
        SweptBody body = body_between(motion.from, motion.to, motion.axis, motion.height);
        Ray ray = {vec3_scale(motion.axis, 3), any_direction(&random)};
        Span span = {0, 30};
        cr_assert(body_span(&body, &motion.cutter, &ray, &span));
        Vec3 point = ray_point(&ray, span.high);
        Touch touch = body_touch(&body, &motion.cutter, point);
        // A convex body lies wholly on one side of its tangent plane.
        for (int k = 0; k < 20; k++) {
            Ray other = {ray.from, vec3_unit(vec3_step(ray.way, any_direction(&random), 0.05))};
            span = (Span){0, 30};
            cr_assert(body_span(&body, &motion.cutter, &other, &span));
            cr_assert_gt(vec3_dot(vec3_sub(ray_point(&other, span.high), point), touch.normal), -1e-5,
                         "trial %d", trial);
        }
        assert_near(vec3_length(vec3_cross(vec3_sub(point, touch.tip), motion.axis)), touch.distance, 1e-6);
    }
}
