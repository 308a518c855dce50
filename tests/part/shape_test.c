// An answer is right if it is attained, and if no sampled point of the shape betters it.
#include "parts.h"

#ifndef TRIALS
#define TRIALS 1200
#endif

// Often on a line of symmetry, where a search can stall.
static Vec2 awkward_spot(Random *random, const PartSpec *spec) {
    Vec2 spot = random_spot(random, 12);
    if (random_below(random, 4) == 0)
        spot.x = spec->wavelength.x / 4 * (random_below(random, 5) - 2);
    if (random_below(random, 4) == 0)
        spot.y = spec->wavelength.y / 4 * (random_below(random, 5) - 2);
    return spot;
}

// A spiral that fills the unit disc, and then runs round its rim.
enum { SAMPLES = 2000, INNER_SAMPLES = 1600 };

static Vec2 disc_sample(int i) {
    double angle = i * PI * (3 - sqrt(5));
    return vec2_scale((Vec2){cos(angle), sin(angle)}, sqrt(min((double)i / INNER_SAMPLES, 1)));
}

Test(shape, heights_follow_their_formulas) {
    const double sag = 5 - sqrt(25 - 9), bowl = 5 - sqrt(25 - 10);
    const double want[] = {3 * tan(PI / 6), -sag, sag,
                           -bowl,           bowl, -2 * sin(2 * PI * 3 / 20) * cos(2 * PI / 30)};
    const double beyond[] = {0, -5, 5, -5, 5, 0};
    for (PartShape shape = SHAPE_PLANE; shape <= SHAPE_WAVE; shape++) {
        PartSpec spec = {.shape = shape,
                         .size = {6, 2},
                         .slope = 30,
                         .radius = 5,
                         .amplitude = -2,
                         .wavelength = {20, 30}};
        Part *part = part_open(&(Task){0}, &spec);
        assert_near(part_height(part, (Vec2){3, 1}), want[shape], 1e-12);
        if (beyond[shape] != 0) {
            assert_near(part_height(part, (Vec2){-7, 1}), beyond[shape], 0);
            assert_near(part_bounds(part).min.z + part_bounds(part).max.z, want[shape], 1e-12);
        }
        part_free(part);
    }
}

Test(shape, a_dropped_cutter_touches_and_does_not_gouge) {
    Random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        PartSpec spec;
        Part *part = random_shape(&random, trial, &spec);
        Cutter cutter = random_cutter(&random);
        Vec2 spot = awkward_spot(&random, &spec);
        Drop drop = part_drop(part, &cutter, 0, spot);
        double highest = -INFINITY;
        for (int i = 0; i < SAMPLES; i++) {
            Vec2 offset = vec2_scale(disc_sample(i), cutter.radius);
            highest = max(highest, part_height(part, vec2_add(spot, offset)) -
                                       cutter_height(&cutter, vec2_length(offset)));
        }
        cr_expect(highest <= drop.z + 1e-9, "trial %d, shape %d, cutter %d: gouge of %g", trial, spec.shape,
                  cutter_kind(&cutter), highest - drop.z);
        check_contact(part, &cutter, spot, drop);
        part_free(part);
    }
}

Test(shape, no_point_is_nearer_than_the_nearest) {
    Random random = {2};
    for (int trial = 0; trial < TRIALS; trial++) {
        PartSpec spec;
        Part *part = random_shape(&random, trial, &spec);
        Vec2 spot = awkward_spot(&random, &spec);
        double gap = pow(10, random_between(&random, -2, 1.3)) * (random_below(&random, 2) ? 1 : -1);
        Vec3 point = vec3_at(spot, part_height(part, spot) + gap);
        Nearest nearest = part_nearest(part, point);
        cr_assert_gt(nearest.distance * gap, 0);
        assert_near(nearest.point.z, part_height(part, vec3_xy(nearest.point)), 1e-6);
        assert_near(vec3_distance(vec3_step(nearest.point, nearest.normal, nearest.distance), point), 0,
                    1e-6);
        double least = INFINITY;
        for (int i = 0; i < INNER_SAMPLES; i++) {
            Vec2 other = vec2_step(spot, disc_sample(i), nearest.distance);
            least = min(least, vec3_distance(point, vec3_at(other, part_height(part, other))));
        }
        cr_expect(least >= fabs(nearest.distance) - 1e-9, "trial %d, shape %d: %g, not %g", trial, spec.shape,
                  nearest.distance, least);
        part_free(part);
    }
}

Test(shape, a_ball_bridges_a_narrower_groove) {
    PartSpec spec = part_defaults;
    spec.shape = SHAPE_CONCAVE_CYLINDER;
    spec.radius = 2;
    Part *part = part_open(&(Task){0}, &spec);
    Cutter ball = cutter_round(3, 3), point = cutter_round(0, 0);
    assert_near(part_drop(part, &ball, 0, (Vec2){0, 7}).z, 2 + sqrt(5) - 3, 1e-12);
    assert_near(part_drop(part, &ball, 0.5, (Vec2){0, 7}).z, 2 + sqrt(8.25) - 3, 1e-12);
    assert_near(part_drop(part, &point, 0.5, (Vec2){1, 7}).z, 2 - sqrt(1.25), 1e-12);
    part_free(part);
}
