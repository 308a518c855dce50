// Depth of cut in jobs with and without levels, whose right depth is in their making.
#include "math/vec.h"
#include "support/support.h"

TestSuite(depth, .init = scratch_enter, .fini = scratch_leave);

#define BALL "{shape: ball, diameter: 6}"
#define FLAT "{shape: flat, diameter: 6}"

static const char *const engines[] = {"heightfield", "voxel"};

static void write_scene(const char *tool, const char *operation, const char *more) {
    Text text = {0};
    text_addf(&text, "tools: {t: %s}\noperations: [{tool: t, %s}]\n%s\n", tool, operation, more);
    write_text("s.yaml", text.chars);
    text_free(&text);
}

static void write_program(Text *moves) {
    write_text("p.nc", moves->chars);
    text_free(moves);
}

static double probed(const char *engine, double x, double y) {
    return number_at(
        printed_json(run_cuspmap("probe s.yaml --set engine=%s --json --at %g,%g", engine, x, y)),
        "0.depth_mm");
}

static json_t *depths(const char *engine) {
    return json_at(printed_json(run_cuspmap("run s.yaml --set engine=%s --json --no-images", engine)),
                   "operations.0.depth_mm");
}

// A zigzag over a square round (x, 0), on the plane z + slope * X. `crosswise` passes run along Y.
static void add_level(Text *moves, double x, double z, double slope, double step, double shift,
                      bool crosswise) {
    for (int pass = 0; pass * step <= 8; pass++)
        for (int end = 0; end < 2; end++) {
            double along = (pass + end) % 2 ? 4 : -4, across = pass * step - 4 + shift;
            Vec2 at = crosswise ? (Vec2){x + across, along} : (Vec2){x + along, across};
            if (pass + end == 0)
                text_addf(moves, "G0 Z20\nX%.6f Y%.6f\n", at.x, at.y);
            text_addf(moves, "G1 X%.6f Y%.6f Z%.6f F500\n", at.x, at.y, z + slope * at.x);
        }
}

Test(depth, pockets_show_their_last_step_down_in_either_order) {
    for (int by_level = 0; by_level < 2; by_level++) {
        Text moves = {0};
        for (int k = 0; k < 6; k++) {
            int pocket = by_level ? k % 2 : k / 3, level = by_level ? k / 2 : k % 3;
            add_level(&moves, 20 * pocket, -(level + 1) * (pocket ? 2.5 : 0.02), 0, 4, 0, false);
        }
        write_program(&moves);
        write_scene(FLAT, "program: p.nc", "stock: {min: [-10, -10, -10], max: [30, 10, 0]}\ncell: 0.5");
        for (size_t k = 0; k < COUNT_OF(engines); k++) {
            assert_near(probed(engines[k], 1, 1), 0.02, 1e-4);
            assert_near(probed(engines[k], 21, 1), 2.5, 1e-4);
            assert_near(probed(engines[k], 26.5, 0), 2.5, 1e-4);
            cr_assert_leq(number_at(depths(engines[k]), "max"), hypot(6, 2.5)); // across a slot
        }
    }
}

// Each level lies its own scallop above its plane, so the depth is their distance to within that.
Test(depth, sloping_levels_need_not_share_a_pattern) {
    const double apart[] = {0.02, 1.5}, angle = radians(25), step = 0.25;
    const double scallop = square(step / cos(angle)) / (8 * 3);
    for (int k = 0; k < 12; k++) {
        Text moves = {0};
        double rise = apart[k % 2] / cos(angle);
        bool crosswise = k / 2 % 2;
        int pattern = k / 4; // the same, shifted, or turned
        add_level(&moves, 0, -8 + rise, tan(angle), step, pattern == 1 ? step / 2 : 0,
                  crosswise != (pattern == 2));
        add_level(&moves, 0, -8, tan(angle), step, 0, crosswise);
        write_program(&moves);
        write_scene(BALL, "program: p.nc",
                    "stock: {min: [-10, -10, -20], max: [10, 10, 0]}\nregion: [0, -1, 2, 1]\ncell: 0.1");
        json_t *depth = depths(engines[k / 2 % 2]);
        assert_near(number_at(depth, "min"), apart[k % 2], 1.1 * scallop);
        assert_near(number_at(depth, "max"), apart[k % 2], 1.1 * scallop);
    }
}

Test(depth, a_neighbouring_pass_is_no_level) {
    const char *const jobs[][2] = {
        {"plane, slope: 30", "angle: 0, stepover: 0.1"},
        {"plane, slope: 30", "angle: 90, stepover: 0.1"},
        {"plane, slope: 60", "strategy: waterline, stepdown: 0.1"},
        {"concave-cylinder, radius: 4", "angle: 0, stepover: 0.05"},
        {"concave-cylinder, radius: 4", "angle: 90, stepover: 0.05"},
    };
    for (size_t k = 0; k < COUNT_OF(jobs); k++) {
        Text more = {0};
        text_addf(&more, "part: {shape: %s, size: [12, 12]}\nstock: {allowance: 0.2}\n", jobs[k][0]);
        text_add(&more, "region: [-1, -1, 1, 1]\ncell: 0.1");
        write_scene(BALL, jobs[k][1], more.chars);
        text_free(&more);
        assert_near(number_at(depths(engines[k % 2]), "min"), 0.2, 0.01);
    }
}

// Along the normal, from a tread to the one above is the step-down over the cosine at the most.
Test(depth, a_slope_roughed_in_flat_levels_shows_one_level) {
    for (int degrees = 15; degrees <= 75; degrees += 30) {
        Text more = {0};
        text_addf(&more, "part: {shape: plane, slope: %d, size: [30, 20]}\n", degrees);
        text_add(&more,
                 "stock: {min: [-15, -10, -10], max: [15, 10, 10]}\nregion: [-2, -2, 2, 2]\ncell: 0.1");
        write_scene(FLAT, "strategy: rough, stepdown: 1, stepover: 3", more.chars);
        text_free(&more);
        for (size_t k = 0; k < COUNT_OF(engines); k++) {
            double most = number_at(depths(engines[k]), "max"), level = 1 / cos(radians(degrees));
            cr_assert(most < level + 1e-3 && (degrees > 60 || most > 0.9 * level), "%g at %d", most, degrees);
        }
    }
}

Test(depth, the_ray_ends_a_diameter_sideways) {
    write_scene(
        "{shape: ball, diameter: 1}", "angle: 90, stepover: 0.1",
        "part: {shape: plane, slope: 30, size: [12, 4]}\nstock: {min: [-6, -2, -10], max: [6, 2, 10]}");
    for (size_t k = 0; k < COUNT_OF(engines); k++)
        assert_near(probed(engines[k], 1, 0), 1 / sin(radians(30)), 1e-4);
}

// The ray meets four hundred of the earlier operation's levels.
Test(depth, any_number_of_earlier_cuts_is_passed) {
    Text moves = {0};
    text_add(&moves, "G0 X0 Y0 Z5\n");
    for (int k = 1; k <= 400; k++)
        text_addf(&moves, "G1 Z%.4f F500\nX%d\n", -1 - 0.0001 * k, k % 2 ? 4 : 0);
    write_program(&moves);
    write_text("q.nc", "G0 X0 Y0 Z5\nG1 Z-1.5 F500\nX4\n");
    write_scene(FLAT, "program: p.nc}, {tool: t, program: q.nc",
                "stock: {min: [-9, -9, -9], max: [9, 9, 0]}");
    for (size_t k = 0; k < COUNT_OF(engines); k++)
        assert_near(probed(engines[k], 2, 0), 0.46, 2e-5);
}
