#include "support/support.h"
#include "tool/envelope.h"

static Cutter any_cutter(Random *random) {
    double radius = random_between(random, 0.5, 6), share = random_between(random, 0.02, 0.9);
    double taper = random_between(random, 0.05, 1.3);
    Cutter cutters[] = {cutter_round(radius, 0), cutter_round(radius, radius),
                        cutter_round(radius, share * radius),
                        cutter_tapered(radius, share * radius / 4, 0, taper),
                        cutter_tapered(radius, 0, share * radius, taper)};
    return cutters[random_below(random, COUNT_OF(cutters))];
}

// Height over the spot of the cutter at `t`. Beyond its rim that rises steeply, which keeps one dip.
static double height_at(const Cutter *cutter, Vec3 from, Vec3 to, Vec2 spot, double t) {
    Vec3 tip = vec3_lerp(from, to, t);
    double distance = vec2_distance(spot, vec3_xy(tip));
    return distance > cutter->radius ? 1e6 * (1 + distance) : tip.z + cutter_height(cutter, distance);
}

static double lowest_by_search(const Cutter *cutter, Vec3 from, Vec3 to, Vec2 spot) {
    double low = 0, high = 1, lowest = INFINITY;
    for (int step = 0; step < 100; step++) {
        double a = lerp(low, high, 1.0 / 3), b = lerp(low, high, 2.0 / 3);
        double at_a = height_at(cutter, from, to, spot, a), at_b = height_at(cutter, from, to, spot, b);
        lowest = min(lowest, min(at_a, at_b));
        *(at_a < at_b ? &high : &low) = at_a < at_b ? b : a;
    }
    return lowest < 1e6 ? lowest : INFINITY;
}

Test(envelope, reach_agrees_with_a_search_along_the_line) {
    Random random = {1};
    int cuts = 0;
    for (int trial = 0; trial < 20000; trial++) {
        Cutter cutter = any_cutter(&random);
        double run = trial % 7 == 0 ? 0 : pow(10, random_between(&random, -3, 1));
        double rise = trial % 5 == 0 ? 0 : pow(10, random_between(&random, -5, 1)) * (trial % 2 ? 1 : -1);
        Vec3 from = {1, 2, 3}, to = {1 + 0.6 * run, 2 - 0.8 * run, 3 + rise};
        Vec2 spot = {random_between(&random, -3, 7), random_between(&random, -5, 5)};
        Envelope envelope = envelope_between(from, to);
        double want = lowest_by_search(&cutter, from, to, spot),
               got = envelope_reach(&envelope, &cutter, spot).z;
        cr_assert(isinf(want) ? isinf(got) : fabs(got - want) < 1e-8, "trial %d: %.12g, not %.12g", trial,
                  got, want);
        cuts += !isinf(want);
    }
    cr_assert_gt(cuts, 5000);
}

Test(envelope, normal_is_square_to_the_swept_surface) {
    Random random = {2};
    for (int trial = 0; trial < 2000; trial++) {
        Cutter cutter = any_cutter(&random);
        Envelope envelope = envelope_between((Vec3){-5, 0, 0}, (Vec3){5, 0, random_between(&random, -8, 8)});
        Vec2 spot = {random_between(&random, -5, 5), random_between(&random, -0.9, 0.9) * cutter.radius};
        Reach reach = envelope_reach(&envelope, &cutter, spot);
        Vec3 normal = envelope_normal(&envelope, &cutter, spot, &reach);
        for (int axis = 0; axis < 2; axis++) {
            Vec2 step = {1e-7 * (1 - axis), 1e-7 * axis};
            Vec3 tangent =
                vec3_at(step, envelope_reach(&envelope, &cutter, vec2_add(spot, step)).z - reach.z);
            assert_near(vec3_dot(vec3_unit(tangent), normal), 0, 1e-3);
        }
    }
}

Test(cutter, contact_radius_follows_the_slope) {
    Cutter bull = cutter_round(4, 1);
    Vec3 contact = cutter_contact(&bull, (Vec3){-sin(0.5), 0, cos(0.5)});
    assert_near(contact.x, 3 + sin(0.5), 1e-12);
    assert_near(contact.z, 1 - cos(0.5), 1e-12);
}

Test(cutter, distance_is_that_to_the_nearest_point_of_the_profile) {
    enum { STEPS = 4000 };
    Random random = {9};
    for (int trial = 0; trial < 400; trial++) {
        Cutter cutter = any_cutter(&random);
        Vec2 point = {random_between(&random, 0, 1.5 * cutter.radius), random_between(&random, -2, 4)};
        double rim = cutter_height(&cutter, cutter.radius);
        double least = vec2_distance(point, (Vec2){cutter.radius, max(point.y, rim)});
        for (int k = 0; k <= STEPS; k++) {
            double out = cutter.radius * sin(PI / 2 * k / STEPS);
            least = min(least, vec2_distance(point, (Vec2){out, cutter_height(&cutter, out)}));
        }
        bool inside = point.x < cutter.radius && point.y > cutter_height(&cutter, point.x);
        double got = cutter_distance(&cutter, (Vec3){0.6 * point.x, -0.8 * point.x, point.y});
        cr_assert_eq(got < 0, inside);
        if (cutter.taper == 0 || inside)
            assert_near(fabs(got), least, 0.01);
    }
}
