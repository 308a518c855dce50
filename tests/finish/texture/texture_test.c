// The texture command against closed forms, and the roughness maps against the texture.
#include "support/support.h"

TestSuite(texture, .init = scratch_enter, .fini = scratch_leave);

#define BALL "shape: ball, diameter: 6"
#define BULL "shape: bull, diameter: 6, corner_radius: 1"
#define FLAT "shape: flat, diameter: 6"
#define SMALL "--size 2.4 --pitch-um 4 --cutoff none"
#define WIDE "--size 4.8 --pitch-um 4 --cutoff none"

// At 10000 rpm, so that two flutes take a tenth of a mm each at 2000 mm/min.
static void write_job(const char *part, const char *tool, const char *operation, const char *more) {
    Text yaml = {0};
    text_addf(&yaml,
              "part: {%s, size: [16, 24]}\nregion: [-2, -2, 2, 2]\ncell: 0.05\ntools: {t: {%s}}\n"
              "operations: [{name: f, tool: t, strategy: zigzag, rpm: 10000, %s}]\n%s\n",
              part, tool, operation, more);
    write_text("s.yaml", yaml.chars);
    text_free(&yaml);
}

static json_t *texture_at(double x, const char *options) {
    return printed_json(run_cuspmap("texture s.yaml --at=%.9f,0 --json --no-images %s", x, options));
}

static double arc_um(double radius, double chord) {
    return 1000 * (radius - sqrt(square(radius) - square(chord / 2)));
}

Test(texture, ball_leaves_arcs_and_runout_leaves_one_a_turn) {
    double bottom = 3 * sin(radians(45)) - 7 * 0.3;
    write_job("shape: plane, slope: 45", BALL, "angle: 90, stepover: 0.3, feed: 2000", "");
    for (int turn = 0; turn < 2; turn++) {
        json_t *json = texture_at(bottom, turn ? WIDE " --set tools.t.runout_um=10" : SMALL);
        double pitch = turn ? 0.2 : 0.1;
        assert_near(number_at(json, "along.rsm_mm"), pitch, 0.001);
        assert_near(number_at(json, "along.rq_um"), sqrt(4.0 / 45) * arc_um(3, pitch),
                    0.03 * arc_um(3, pitch) / 3);
        // Run-out's marks lift each pass by a chance share of 1.7 µm, which moves its rise through the mean
        // line by up to 0.044 mm. Rsm is off by that over the number of elements, so the patch must hold
        // nine.
        assert_near(number_at(json, "across.rsm_mm"), 0.3 * sqrt(2), 0.005);
        assert_near(number_at(json, "areal.std_deg"), 90, 1);
    }
}

// One wide pass. The front and the back of the end each leave a sawtooth, so no mark is higher than one.
Test(texture, the_trailing_side_cuts_a_floor_again) {
    write_job("shape: plane, slope: 0", FLAT ", dish: 2", "angle: 90, stepover: 5, feed: 2000", "");
    double sawtooth = 100 * tan(radians(2));
    json_t *json = texture_at(0, SMALL);
    assert_near(number_at(json, "areal.sz_um"), sawtooth, 0.06 * sawtooth);
    // The lesser of two even chances has a variance of 1/18, against 1/12 for one.
    assert_near(number_at(json, "areal.sq_um"), 0.97 * sawtooth / sqrt(18), 0.04 * sawtooth / sqrt(18));
    json = texture_at(0, SMALL " --set tools.t.axial_runout_um=20");
    assert_near(number_at(json, "areal.sz_um"), 2 * sawtooth, 0.12 * sawtooth);
    assert_near(number_at(texture_at(0, SMALL " --set tools.t.dish=0"), "areal.sz_um"), 0, 1e-3);
}

// From rest, the feed after 10 mm is √(2 a s), and that sets the marks.
Test(texture, follows_the_feed_really_reached_and_the_spindle_direction) {
    write_text("s.yaml", "stock: {min: [-9, -9, -5], max: [9, 9, 0]}\nmachine: {acceleration: 45}\n"
                         "tools: {t: {shape: ball, diameter: 6}}\noperations: [{program: p.nc, tool: t}]\n");
    double ra[2];
    for (int reverse = 0; reverse < 2; reverse++) {
        run_shell("printf 'S9000 M%d\\nG0 X0 Y-10 Z-1\\nG4 P1\\nG1 Y90 F6000\\nM2\\n' > p.nc", 3 + reverse);
        json_t *json = texture_at(reverse ? -0.2 : 0.2, "--size 1.6 --pitch-um 4 --cutoff none");
        assert_near(number_at(json, "feed_mm_min"), 1800, 1);
        assert_near(number_at(json, "along.rsm_mm"), 0.1, 0.001);
        ra[reverse] = number_at(json, "along.ra_um");
    }
    // Where the edge runs with the feed its path is flatter, by (1 + feed per radian / reach)².
    assert_near(ra[0], ra[1], 1e-3);
    double with_feed = number_at(texture_at(0.2, "--size 1.6 --pitch-um 4 --cutoff none"), "along.ra_um");
    assert_near(ra[0] / with_feed, square((0.2 + 0.1 / PI) / (0.2 - 0.1 / PI)), 0.15);
}

Test(texture, form_is_removed_on_a_sphere) {
    write_job("shape: convex-sphere, radius: 12", BALL,
              "angle: 90, stepover: 0.3, feed: 400, tolerance: 0.0001", "");
    json_t *json = texture_at(1, "--size 3 --pitch-um 4");
    double scallop = 1000 * square(0.3 * 12 / 15) * (1 / 3.0 + 1 / 12.0) / 8;
    assert_near(number_at(json, "areal.sa_um"), 0.2566 * scallop, 0.05 * 0.2566 * scallop);
}

// A lead takes the cut off the tip, so that a level plane gets the plain arcs of a slope.
Test(texture, a_leaning_ball_cuts_away_from_its_tip) {
    write_job("shape: plane, slope: 0", BALL, "angle: 90, stepover: 0.2, feed: 3000, lead: 25",
              "machine: {acceleration: 5000}");
    json_t *json = texture_at(0, SMALL);
    assert_near(number_at(json, "along.rq_um"), sqrt(4.0 / 45) * arc_um(3, 0.15), 0.01 * arc_um(3, 0.15));
    double sa = number_at(json, "areal.sa_um");
    assert_near(number_at(printed_json(run_cuspmap("probe s.yaml --at 0,0 --json")), "0.ra_um"), sa,
                0.15 * sa);
}

// Whoever fits the model again must do so on other cases than those of this seed. Any one case may be off by
// as much as `texture` lets pass without a warning; most must be much nearer.
Test(texture, maps_agree_with_it_on_cases_that_they_were_not_fitted_to) {
    enum { TRIALS = 12 };
    static const char *const tools[] = {BALL, BULL, FLAT};
    Random random = {1996};
    int near = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double slope = 70 * square(random_between(&random, 0, 1)), angle = random_between(&random, 0, 90);
        double stepover = random_between(&random, 0.15, 0.5), fz = random_between(&random, 0.05, 0.15);
        double runout = trial % 2 * random_between(&random, 0, 10);
        int flutes = 2 + random_below(&random, 3);
        write_job(textf("shape: plane, slope: %g", slope).text,
                  textf("%s, flutes: %d, runout_um: %g", tools[trial % 3], flutes, runout).text,
                  textf("angle: %g, stepover: %g, feed: %g", angle, stepover, 10000 * flutes * fz).text,
                  "machine: {acceleration: 5000}");
        double sa = number_at(texture_at(0.02, "--pitch-um 10"), "areal.sa_um");
        double ra = number_at(printed_json(run_cuspmap("probe s.yaml --at 0.02,0 --json")), "0.ra_um");
        assert_near(ra, sa, 0.3 * sa);
        near += fabs(ra - sa) <= 0.15 * sa;
    }
    cr_assert_geq(near, 3 * TRIALS / 4);
}

Test(texture, takes_the_worst_spot_and_exports_what_measure_reads) {
    write_job("shape: wave, amplitude: 1, wavelength: [40, 900]", BALL,
              "angle: 90, stepover: 0.3, feed: 2000", "");
    double worst =
        number_at(printed_json(run_cuspmap("run s.yaml --json --no-images")), "surface.ra_um.at.0");
    json_t *json =
        printed_json(run_cuspmap("texture s.yaml --json --size 3 --pitch-um 10 -o out --export x3p,stl"));
    assert_near(number_at(json, "at.0"), worst, 1e-9);
    double sa = number_at(json, "areal.sa_um");
    assert_near(number_at(printed_json(run_cuspmap("measure out/texture.x3p --json")), "areal.sa_um"), sa,
                1e-4);
    cr_assert_eq(run_shell("cd out && ls topography.png profiles.png bearing-area.png texture.stl").status,
                 0);
}

Test(texture, says_why_a_spot_has_none) {
    write_job("shape: plane, slope: 0", BALL, "angle: 90, stepover: 0.3, feed: 2000", "");
    assert_contains(run_cuspmap("texture s.yaml --at 90,0").err, "has no material");
    assert_contains(run_cuspmap("texture s.yaml --at 0,0 --size 50 --pitch-um 1").err, "--pitch-um from 5");
    assert_contains(run_cuspmap("texture s.yaml --at 7,0 --pitch-um 20 --no-images").err,
                    "of the patch is left out");
    write_text("p.nc", "G0 X-9 Y0 Z-1\nG1 X9 F500\n");
    assert_contains(run_cuspmap("texture --program p.nc --tool ball:6 --stock=-5,-5,-5,5,5,0 --at 0,0").err,
                    "p.nc:2: tooth marks need a feed and a spindle speed");
}

// On the level, the contact radius runs evenly from 0 to half the step-over.
Test(texture, rubbing_and_the_empirical_model_are_mapped_and_totalled) {
    write_job(
        "shape: plane, slope: 0", BALL, "angle: 90, stepover: 1, feed: 2000",
        "rubbing_speed_m_min: 6.2832\nlimits: {ra_empirical_um: 3}\n"
        "roughness: {c: 40, k: -0.5, l: 0.5, speed_m_min: [12.566, 90], feed_per_tooth_mm: [0.05, 0.2]}");
    Ran ran = run_cuspmap("run s.yaml --json --cell 0.01 -o out");
    cr_assert_eq(ran.status, 1);
    json_t *json = printed_json(run_shell("cat out/report.json"));
    assert_near(number_at(json, "surface.rubbing_area_mm2"), 16 * 0.2, 0.17);
    assert_near(number_at(json, "surface.unfitted_area_mm2"), 16 * 0.4, 0.17);
    assert_near(number_at(json, "surface.ra_empirical_um.max"), 40 * sqrt(0.1 / 12.566), 1e-4);
    json = printed_json(run_cuspmap("probe s.yaml --at 0.4,0 --json"));
    assert_near(number_at(json, "0.ra_empirical_um"), 40 * sqrt(0.1 / (20 * PI * 0.4)), 1e-6);
    assert_contains(run_cuspmap("compare s.yaml --vary cell=0.05,0.1 --no-images").out, "Emp. Ra");
    assert_contains(run_cuspmap("stepover s.yaml --ra-um 4 --model empirical").out, "holds the empirical Ra");
}

Test(texture, the_block_from_fit_is_a_scene_section) {
    write_job("shape: plane, slope: 60", BALL, "angle: 90, stepover: 0.3, feed: 15", "");
    run_cuspmap("fit '" SOURCE_DIR
                "/scenes/ra-vs-speed-d16.csv' --no-images | sed -n '/^roughness/,$p' >> s.yaml");
    json_t *json = printed_json(run_cuspmap("run s.yaml --json --no-images --set operations.f.rpm=20000"));
    double ra = 209.29 * pow(40 * PI * 3 * sin(radians(60)), -0.76685);
    assert_near(number_at(json, "surface.ra_empirical_um.mean"), ra, 0.005 * ra);
}
