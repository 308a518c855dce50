// Every parameter, filter and rule against its closed form.
#include "metrology/assessment.h"
#include "metrology/filter.h"
#include "support/support.h"

#define assert_within(got, want, share) assert_near(got, want, fabs((double)(want)) * (share))

static Task task;

typedef double GrooveShape(double phase); // of period 1

static double sine(double phase) {
    return cos(2 * PI * phase);
}
static double scallop(double phase) {
    return square(2 * (phase - floor(phase)) - 1);
}
static double step(double phase) {
    return phase - floor(phase);
}

// Grooves `height` times the shape, whose wave runs at `angle` degrees from x.
static Topography grooves(int nx, int ny, double pitch, GrooveShape *shape, double height, double spacing,
                          double angle) {
    Topography made;
    cr_assert(topography_new(&task, nx, ny, pitch, pitch, &made));
    Vec2 wave = {cos(radians(angle)) * pitch / spacing, sin(radians(angle)) * pitch / spacing};
    for (int j = 0; j < ny; j++)
        for (int i = 0; i < nx; i++)
            topography_row(&made, j)[i] = (float)(height * shape(vec2_dot(wave, (Vec2){i + 0.5, j + 0.5})));
    return made;
}

static Topography added(Topography sum, Topography term) {
    for (size_t i = 0; i < topography_count(&sum); i++)
        sum.z[i] += term.z[i];
    topography_free(&term);
    return sum;
}

// Frees the heights, and keeps only the numbers.
static Assessment assessed(Topography heights, double cutoff) {
    Assessment assessment;
    cr_assert(assess(&task, &heights, cutoff, &assessment));
    assessment_free(&assessment);
    topography_free(&heights);
    return assessment;
}

Test(parameters, profile_of_parabolic_scallops) {
    Assessment got = assessed(grooves(40000, 1, 1e-4, scallop, 6, 0.4, 0), CUTOFF_NONE);
    assert_within(got.values[RA], 6 * 4 / (9 * sqrt(3)), 1e-4);
    assert_within(got.values[RQ], 6 * sqrt(4.0 / 45), 1e-4);
    assert_within(got.values[RZ], 6, 1e-3);
    assert_within(got.values[RT], 6, 1e-3);
    assert_within(got.values[RP], 4, 1e-3);
    assert_within(got.values[RV], 2, 1e-3);
    assert_within(got.values[RSK], 2 * sqrt(5) / 7, 1e-4);
    assert_within(got.values[RKU], 15.0 / 7, 1e-4);
    assert_within(got.values[RSM], 0.4, 1e-4);
}

Test(parameters, one_scratch_counts_whole_in_rt_and_a_fifth_in_rz) {
    Topography steps = grooves(10000, 1, 1e-3, step, 8, 1, 0);
    steps.z[3000] -= 5;
    Assessment got = assessed(steps, CUTOFF_NONE);
    assert_within(got.values[RA], 2, 1e-3);
    assert_within(got.values[RT], 13, 2e-3);
    assert_within(got.values[RZ], 9, 2e-3);
    assert_within(got.values[RV], 5, 2e-3);
}

Test(parameters, rsm_ignores_low_and_narrow_elements) {
    Topography rippled =
        added(grooves(8000, 1, 5e-4, sine, 1, 0.4, 0), grooves(8000, 1, 5e-4, sine, 0.08, 0.01, 0));
    assert_within(assessed(rippled, CUTOFF_NONE).values[RSM], 0.4, 1e-3);
    Topography fine =
        added(grooves(8000, 1, 5e-4, sine, 1, 0.4, 0), grooves(8000, 1, 5e-4, sine, 0.12, 0.002, 0));
    assert_within(assessed(fine, CUTOFF_NONE).values[RSM], 0.4, 1e-3);
}

Test(parameters, areal_of_a_sine) {
    double slope = 2 * PI * 3 / 400;
    Assessment got = assessed(grooves(800, 400, 0.005, sine, 3, 0.4, 0), CUTOFF_NONE);
    assert_within(got.values[SA], 2 * 3 / PI, 1e-3);
    assert_within(got.values[SQ], 3 / sqrt(2), 1e-4);
    assert_within(got.values[SZ], 6, 1e-3);
    assert_within(got.values[SKU], 1.5, 1e-4);
    assert_within(got.values[SDQ], slope / sqrt(2), 2e-3);
    assert_within(got.values[SDR], 100 * (square(slope) / 4 - 3 * pow(slope, 4) / 64), 2e-3);
    assert_within(got.values[SAL], 0.4 * acos(0.2) / (2 * PI), 0.02);
    assert_near(got.values[STD], 90, 0.5);
    cr_assert(isnan(got.values[STR]));
}

Test(parameters, areal_of_oblique_scallops) {
    Assessment got = assessed(grooves(1500, 1300, 0.002, scallop, 6, 0.1, 25), CUTOFF_NONE);
    assert_within(got.values[SP], 4, 2e-3);
    assert_within(got.values[SV], 2, 2e-3);
    assert_within(got.values[SSK], 2 * sqrt(5) / 7, 2e-3);
    assert_near(got.values[STD], 115, 0.5);
}

Test(parameters, sal_of_marks_too_fine_for_the_first_look) {
    Assessment got = assessed(grooves(2400, 1200, 0.001, sine, 1, 0.024, 0), CUTOFF_NONE);
    assert_within(got.values[SAL], 0.024 * acos(0.2) / (2 * PI), 0.01);
}

// The autocorrelation of cos(ax) cos(by) is the same product, so it falls to 0.2 soonest along x.
Test(parameters, str_of_an_egg_box) {
    double ax = 1 / 0.2, by = 1 / 0.5, spacing = 1 / hypot(ax, by), angle = degrees(atan2(by, ax));
    Assessment got = assessed(added(grooves(400, 400, 0.01, sine, 1, spacing, angle),
                                    grooves(400, 400, 0.01, sine, 1, spacing, -angle)),
                              CUTOFF_NONE);
    assert_within(got.values[STR], 0.2 / 0.5, 0.02);
}

Test(parameters, missing_points_are_left_out) {
    for (int ny = 1; ny < 300; ny += 200) {
        Topography heights = grooves(ny == 1 ? 40000 : 1600, ny, ny == 1 ? 2e-4 : 0.005, sine, 2, 0.2, 0);
        Random random = {7};
        for (size_t i = 0; i < topography_count(&heights); i++) {
            double x = (double)(i % (size_t)heights.nx) * heights.dx;
            heights.z[i] = random_below(&random, 10) == 0 || (x > 3 && x < 3.6) ? NAN : heights.z[i] + 500;
        }
        Assessment got = assessed(heights, 2.5);
        assert_within(got.values[ny == 1 ? RQ : SQ], sqrt(2), 0.005);
        assert_within(got.values[ny == 1 ? RSM : SAL], ny == 1 ? 0.2 : 0.2 * 0.21795, 0.02);
    }
}

Test(filter, passes_what_the_standard_says) {
    static const double wavelengths[] = {0.1, 0.4, 0.8, 1.6, 3.2};
    for (size_t i = 0; i < COUNT_OF(wavelengths); i++)
        for (int fine = 1; fine <= 16; fine *= 4) {
            double wavelength = wavelengths[i], kept = 1 - exp2(-square(0.8 / wavelength));
            Topography wave = grooves(800 * fine, 1, 0.02 / fine, sine, 1, wavelength, 0), high, low;
            cr_assert(topography_copy(&task, &wave, &high) && gaussian_high_pass(&task, &high, 0.8));
            cr_assert(topography_copy(&task, &wave, &low) && gaussian_low_pass(&task, &low, 0.8));
            for (int k = 40 * fine; k < 760 * fine; k++) {
                assert_near(high.z[k], kept * wave.z[k], 0.002);
                assert_near(low.z[k], (1 - kept) * wave.z[k], 0.002);
            }
            topography_free(&wave);
            topography_free(&high);
            topography_free(&low);
        }
}

Test(filter, is_the_same_in_every_direction) {
    for (int angle = 0; angle <= 90; angle += 45) {
        Assessment got = assessed(grooves(560, 560, 0.01, sine, 2, 0.8, angle), 0.8);
        assert_within(got.values[SQ], 2 / sqrt(8), 0.005);
    }
}

Test(filter, form_takes_the_least_degree_that_fits) {
    for (int curved = 0; curved < 2; curved++) {
        Topography heights = grooves(400, 300, 0.01, sine, 2, 0.2, 0);
        for (int j = 0; j < heights.ny; j++)
            for (int i = 0; i < heights.nx; i++)
                topography_row(&heights, j)[i] +=
                    i > 380 && j > 200 ? NAN : (float)(90 + i - 0.3 * j + curved * 0.002 * i * j);
        cr_assert_eq(form_remove(&heights, 1, FORM_DEGREE_LIMIT), 1 + curved);
        assert_within(assessed(heights, CUTOFF_NONE).values[SQ], sqrt(2), 0.002);
    }
}

Test(filter, cutoff_follows_the_marks_and_not_the_waviness) {
    static const double cases[][2] = {{0.03, 0.08}, {0.1, 0.25}, {0.4, 0.8}, {0.45, 2.5}, {2, 8}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        double spacing = cases[i][0], pitch = spacing / 20;
        cr_assert_eq(assessed(grooves(2000, 1, pitch, scallop, 5, spacing, 0), CUTOFF_BY_SPACING).cutoff,
                     cases[i][1]);
        cr_assert_eq(assessed(grooves(300, 300, pitch, scallop, 5, spacing, 40), CUTOFF_BY_SPACING).cutoff,
                     cases[i][1]);
    }
    Topography wavy =
        added(grooves(5000, 1, 0.002, sine, 1, 0.1, 0), grooves(5000, 1, 0.002, sine, 1.3, 3, 0));
    cr_assert_eq(assessed(wavy, CUTOFF_BY_SPACING).cutoff, 0.25);
}

Test(parameters, bearing_curve_of_a_sine) {
    Topography wave = grooves(100000, 1, 1e-4, sine, 2, 10, 0);
    Vec2 points[50];
    bearing_curve(&wave, points, COUNT_OF(points));
    for (size_t i = 0; i < COUNT_OF(points); i++)
        assert_near(points[i].x, 100 * acos(clamp(points[i].y / 2, -1, 1)) / PI, 0.02);
    topography_free(&wave);
}

Test(parameters, grades_and_classes) {
    cr_assert(roughness_grade(0.01) == 1 && roughness_grade(1.6) == 7 && roughness_grade(1.61) == 8);
    cr_assert(roughness_grade(50) == 12 && roughness_grade(51) == 0);
    cr_assert_str_eq(milling_class(25, 100), "rough milling");
    cr_assert_str_eq(milling_class(12, 50), "semi-finish milling");
    cr_assert_str_eq(milling_class(3, 12), "finish milling");
    cr_assert_str_eq(milling_class(1, 4), "fine milling");
}
