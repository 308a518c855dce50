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

// Each length of 0.8 mm holds 16 whole waves, of amplitude 1, 2, 3 and so on.
Test(parameters, are_means_over_lengths_of_the_cutoff) {
    for (int lengths = 1; lengths <= 8; lengths++) {
        Topography wave = grooves(8000 * lengths, 1, 1e-4, sine, 1, 0.05, 0);
        for (int k = 0; k < lengths; k++)
            for (int i = 0; i < 8000; i++)
                wave.z[8000 * k + i] *= (float)(k + 1);
        double values[PROFILE_PARAMETERS], mean = (lengths + 1) / 2.0;
        cr_assert_eq(profile_parameters(&wave, 0.8, values), lengths);
        assert_within(values[RA], 2 * mean / PI, 1e-4);
        assert_within(values[RQ], mean / sqrt(2), 1e-4);
        assert_within(values[RP], mean, 1e-4);
        assert_within(values[RV], mean, 1e-4);
        assert_within(values[RZ], 2 * mean, 1e-4);
        assert_within(values[RKU], 1.5, 1e-4);
        assert_within(values[RT], 2 * lengths, 1e-4);
        // With most of the first length missing, the mean is that of the others.
        for (int i = 0; i < 4500; i++)
            wave.z[i] = NAN;
        cr_assert_eq(profile_parameters(&wave, 0.8, values), lengths - 1);
        assert_within(values[RZ], lengths > 1 ? lengths + 2 : 2, 1e-4);
        topography_free(&wave);
    }
}

// One wave in the middle is 3 µm taller and deeper. It adds nothing to the mean line, and λs takes 0.2 %.
Test(parameters, one_scratch_counts_whole_in_rt_and_in_one_length_of_rz) {
    static const double cases[][2] = {{3.2, 3}, {4.79, 4}, {4.8, 5}, {5.5, 5}, {10, 11}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Topography wave = grooves((int)round(cases[i][0] / 2e-4), 1, 2e-4, sine, 1, 0.05, 0);
        int start = (wave.nx / 2 + 500) / 250 * 250 + 62;
        for (int k = 0; k < 250; k++)
            wave.z[start + k] *= 4;
        Assessment got = assessed(wave, 0.8);
        cr_assert_eq(got.sampling_lengths, cases[i][1]);
        assert_within(got.values[RT], 8, 0.005);
        assert_within(got.values[RZ], 2 + 6 / cases[i][1], 0.005);
    }
}

Test(parameters, rsm_ignores_low_and_narrow_elements) {
    Topography rippled =
        added(grooves(8000, 1, 5e-4, sine, 1, 0.4, 0), grooves(8000, 1, 5e-4, sine, 0.08, 0.01, 0));
    assert_within(assessed(rippled, CUTOFF_NONE).values[RSM], 0.4, 1e-4);
    Topography fine =
        added(grooves(8000, 1, 5e-4, sine, 1, 0.4, 0), grooves(8000, 1, 5e-4, sine, 0.12, 0.002, 0));
    assert_within(assessed(fine, CUTOFF_NONE).values[RSM], 0.4, 1e-4);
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
        if (ny == 1)
            assert_within(got.values[RSM], 0.2, 1e-4);
        else
            assert_within(got.values[SAL], 0.2 * acos(0.2) / (2 * PI), 0.02);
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
        cr_assert_eq(assessed(grooves(2000, 1, pitch, scallop, 5, spacing, 0), CUTOFF_AUTOMATIC).cutoff,
                     cases[i][1]);
        cr_assert_eq(assessed(grooves(300, 300, pitch, scallop, 5, spacing, 40), CUTOFF_AUTOMATIC).cutoff,
                     cases[i][1]);
    }
    Topography wavy =
        added(grooves(5000, 1, 0.002, sine, 1, 0.1, 0), grooves(5000, 1, 0.002, sine, 1.3, 3, 0));
    cr_assert_eq(assessed(wavy, CUTOFF_AUTOMATIC).cutoff, 0.25);
}

// Random heights with no wave longer than about `grain` mm, and this mean deviation.
static Topography ground(Random *random, int nx, int ny, double pitch, double grain, double ra) {
    Topography made = grooves(nx, ny, pitch, sine, 0, 1, 0);
    double count = (double)topography_count(&made), sum = 0;
    for (size_t i = 0; i < topography_count(&made); i++)
        made.z[i] = (float)random_between(random, -1, 1);
    cr_assert(gaussian_low_pass(&task, &made, grain / 3) && gaussian_high_pass(&task, &made, grain));
    for (size_t i = 0; i < topography_count(&made); i++)
        sum += fabsf(made.z[i]);
    for (size_t i = 0; i < topography_count(&made); i++)
        made.z[i] *= (float)(ra * count / sum);
    return made;
}

static void assert_chosen(Topography heights, double cutoff, CutoffRule rule) {
    Assessment got = assessed(heights, CUTOFF_AUTOMATIC);
    cr_assert(got.cutoff == cutoff && got.rule == rule, "%g by rule %d, not %g by %d", got.cutoff, got.rule,
              cutoff, rule);
}

Test(filter, cutoff_follows_ra_where_there_is_no_period) {
    static const double cases[][2] = {{0.012, 0.08}, {0.03, 0.25}, {0.07, 0.25}, {0.15, 0.8},
                                      {1.5, 0.8},    {3, 2.5},     {7, 2.5},     {15, 8}};
    Random random = {4288};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (int trial = 0; trial < 5; trial++)
            assert_chosen(ground(&random, 4000, 1, 0.002, 0.04, cases[i][0]), cases[i][1],
                          CUTOFF_NON_PERIODIC);
        assert_chosen(ground(&random, 300, 300, 0.004, 0.04, cases[i][0]), cases[i][1], CUTOFF_NON_PERIODIC);
    }
    // A cut-off of under two points would leave nothing, which must not pass for a smooth surface.
    assert_chosen(ground(&random, 400, 1, 0.1, 0.5, 0.012), 0.8, CUTOFF_NON_PERIODIC);
}

// The long waves put Ra over 0.1 µm at λc 0.8 mm, and 0.25 mm takes most of them away.
// 0.1.
Test(filter, the_shorter_of_two_cutoffs_that_suit_ra_is_taken) {
    Random random = {21};
    Topography both =
        added(ground(&random, 20000, 1, 0.002, 0.04, 0.06), ground(&random, 20000, 1, 0.002, 1.2, 0.3));
    Assessment longer;
    cr_assert(assess(&task, &both, 0.8, &longer) && longer.values[RA] > 0.1);
    assessment_free(&longer);
    assert_chosen(both, 0.25, CUTOFF_NON_PERIODIC);
}

Test(filter, marks_are_periodic_under_noise_and_waviness_and_when_few) {
    Random random = {5};
    for (int trial = 0; trial < 10; trial++) {
        double spacing = random_between(&random, 0.45, 1.2);
        Topography noisy = added(grooves(7500, 1, 0.002, scallop, 4, spacing, 0),
                                 ground(&random, 7500, 1, 0.002, 0.03, 0.6));
        assert_within(profile_period(&noisy), spacing, 0.05);
        assert_chosen(noisy, 2.5, CUTOFF_PERIODIC);
        assert_chosen(grooves((int)(3.5 * spacing / 0.002), 1, 0.002, scallop, 4, spacing, 0), 2.5,
                      CUTOFF_PERIODIC);
        assert_chosen(
            added(grooves(7500, 1, 0.002, sine, 0.5, 0.1, 0), ground(&random, 7500, 1, 0.002, 9, 1)), 0.25,
            CUTOFF_PERIODIC);
    }
}

// A random walk wanders like a few long waves, which is the likeliest thing to pass for marks.
Test(filter, chance_is_not_taken_for_a_period) {
    Random random = {9};
    int periodic = 0;
    for (int trial = 0; trial < 200; trial++) {
        Topography walk = grooves(500, 1, 0.01, sine, 0, 1, 0);
        for (int i = 1; i < walk.nx; i++)
            walk.z[i] = walk.z[i - 1] + (float)random_between(&random, -0.2, 0.2);
        form_remove(&walk, 1, 1);
        periodic += assessed(walk, CUTOFF_AUTOMATIC).rule == CUTOFF_PERIODIC;
    }
    cr_assert_leq(periodic, 2, "%d of 200", periodic);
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
