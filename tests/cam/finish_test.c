// What the strategies leave, as `run` measures it, and the G-code that `path` writes.
#include "support/support.h"

#include <stdio.h>

TestSuite(finish, .init = scratch_enter, .fini = scratch_leave);

#define DOME "{shape: convex-sphere, radius: 12, size: [16, 16]}"
#define LEVEL "{shape: plane, size: [16, 16]}"

static void write_scene(const char *part, const char *operations) {
    char text[1024];
    snprintf(
        text, sizeof text,
        "part: %s\ncell: 0.1\ntools: {b: {shape: ball, diameter: 4}, s: {shape: ball, diameter: 1}, "
        "f: {shape: flat, diameter: 4}, n: {shape: bull, diameter: 4, corner_radius: 1}}\noperations: [%s]\n",
        part, operations);
    write_text("s.yaml", text);
}

static json_t *simulate(const char *part, const char *operations) {
    write_scene(part, operations);
    return printed_json(run_cuspmap("run s.yaml --no-images --json --threads 1"));
}

Test(finish, constant_scallop_is_even_and_shorter_than_a_zigzag) {
    json_t *report = simulate(DOME, "{tool: b, scallop_um: 20}");
    assert_near(number_at(report, "surface.scallop_um.max"), 19, 1.5);
    double zigzag = number_at(report, "operations.0.cut_length_mm");
    report = simulate(DOME, "{tool: b, strategy: constant-scallop, scallop_um: 20}");
    cr_assert(number_at(report, "surface.scallop_um.max") <= 22);
    cr_assert(number_at(report, "surface.scallop_um.mean") >= 18);
    cr_assert(number_at(report, "operations.0.cut_length_mm") < 0.8 * zigzag);
}

// A section in XZ, drawn out from Y -3 to 3.
static void write_profile(const Vec2 *points, size_t count) {
    Text text = {0};
    text_addf(&text, "solid\n");
    for (size_t k = 0; k < 2 * (count - 1); k++) {
        Vec2 a = points[k / 2], b = points[k / 2 + 1], third = k % 2 ? a : b;
        text_addf(&text,
                  "facet normal 0 0 0\nouter loop\nvertex %g -3 %g\nvertex %g 3 %g\nvertex %g %d %g\n"
                  "endloop\nendfacet\n",
                  a.x, a.y, b.x, b.y, third.x, k % 2 ? 3 : -3, third.y);
    }
    text_addf(&text, "endsolid\n");
    write_text("p.stl", text.chars);
    text_free(&text);
}

#define PROFILE "{file: p.stl, units: mm}"

Test(finish, a_stated_scallop_holds_on_crowns_creases_and_walls_with_every_cutter) {
    const Vec2 valley[] = {{-7, 3}, {-6, 3}, {-5.7, 0.6}, {-1, 0}, {3, 0.4}, {5, 2}, {7, 1.5}};
    write_profile(valley, COUNT_OF(valley));
    const char *parts[] = {PROFILE, "{shape: convex-sphere, radius: 30, size: [9, 9]}"};
    const char *strategies[] = {"constant-scallop", "steep-shallow"};
    for (int k = 0; k < 12; k++) {
        char operation[100];
        snprintf(operation, sizeof operation, "{tool: %c, strategy: %s, scallop_um: 40}", "bnf"[k % 3],
                 strategies[k / 6]);
        json_t *report = simulate(parts[k / 3 % 2], operation);
        double worst = number_at(report, "surface.scallop_um.max");
        cr_assert(worst > 20 && worst <= 44, "%s on %s leaves %g", operation, parts[k / 3 % 2], worst);
        cr_assert(number_at(report, "surface.gouge_um.max") <= 2);
    }
}

Test(finish, what_a_flat_skims_over_in_a_slot_is_rest_and_no_scallop) {
    const Vec2 slot[] = {{-6, 1}, {-1.5, 1}, {-1.5, -1}, {1.5, -1}, {1.5, 1}, {6, 1}};
    write_profile(slot, COUNT_OF(slot));
    json_t *report = simulate(PROFILE, "{tool: f, stepover: 0.7, angle: 90}");
    assert_near(number_at(report, "surface.rest.max_mm"), 1.5, 0.1);
    cr_assert(!(number_at(report, "surface.scallop_um.max") > 1));
}

Test(finish, the_shadow_of_an_overhang_is_no_gouge) {
    const Vec2 dovetail[] = {{-6, 0}, {0.004, 0}, {0, 2}, {6, 2}};
    write_profile(dovetail, COUNT_OF(dovetail));
    write_text("p.nc", "G21 S1000 M3\nG0 X-1.9999 Y-6 Z0.1\nG1 Y6 F100\n");
    json_t *report = printed_json(run_cuspmap("run --program p.nc --part p.stl --tool flat:4 --set "
                                              "'region=[-0.01, -0.01, 0.01, 0.01]' --cell 0.0001 "
                                              "--no-images --json"));
    assert_near(number_at(report, "surface.gouge_um.max"), 0.1, 0.1);
}

Test(finish, an_allowance_does_not_change_the_spacing_on_a_plane) {
    json_t *report = simulate(LEVEL, "{tool: b, scallop_um: 20, allowance: 0.3}");
    assert_near(number_at(report, "surface.scallop_um.max"), 20, 0.1);
}

Test(finish, waterline_adapts_its_stepdown_to_the_scallop) {
    json_t *report =
        simulate("{shape: plane, slope: 40, size: [6, 6]}", "{tool: b, strategy: waterline, scallop_um: 20}");
    assert_near(number_at(report, "surface.scallop_um.max"), 20, 0.5);
}

Test(finish, offset_leaves_no_more_in_corners_than_between_rings) {
    json_t *report = simulate(LEVEL, "{tool: b, strategy: offset, stepover: 0.7}");
    assert_near(number_at(report, "surface.scallop_um.max") / (1000 * (2 - sqrt(4 - 0.35 * 0.35))), 1.05,
                0.055);
}

Test(finish, roughing_leaves_terraces_of_the_stepdown) {
    json_t *report = simulate("{shape: plane, slope: 30, size: [12, 8]}",
                              "{tool: f, strategy: rough, stepdown: 1, allowance: 0.2}");
    assert_near(number_at(report, "surface.deviation_um.max"), 200 + 1000 * cos(radians(30)), 30);
    assert_near(number_at(report, "surface.deviation_um.min"), 200, 30);
}

Test(finish, rest_confines_a_small_cutter_to_a_groove) {
    json_t *report = simulate("{shape: concave-cylinder, radius: 1, size: [16, 6]}",
                              "{tool: b, stepover: 0.3}, {tool: s, angle: 90, stepover: 0.1, rest: 0.05}");
    double length = number_at(report, "operations.1.cut_length_mm");
    cr_assert(length > 60 && length < 250, "%g mm, of about 1200 unconfined", length);
    cr_assert(number_at(printed_json(run_cuspmap("probe s.yaml --at 0,0 --json")), "0.deviation_um") < 3);
}

Test(finish, climb_and_conventional_shares_follow_the_direction) {
    cr_assert(number_at(simulate(LEVEL, "{tool: f, strategy: one-way, stepover: 0.5}"),
                        "operations.0.climb_share") > 0.95);
    json_t *report = simulate(LEVEL, "{tool: b, strategy: offset, stepover: 0.3, direction: conventional}");
    cr_assert(number_at(report, "operations.0.conventional_share") > 0.9);
    assert_near(number_at(simulate(LEVEL, "{tool: b, stepover: 0.3}"), "operations.0.climb_share"), 0.5,
                0.08);
    // Along the far side of a block toward +X, the stock is on the right.
    for (int spindle = 3; spindle <= 4; spindle++) {
        run_shell("printf 'G21 S1000 M%d\\nG0 X-5 Y11 Z-1\\nG1 X15 F100\\n' > p.nc", spindle);
        report = printed_json(
            run_cuspmap("run --program p.nc --tool flat:6 --stock=0,0,-5,10,10,0 --no-images --json"));
        assert_near(number_at(report, "operations.0.climb_share"), spindle == 3, 0);
    }
}

Test(finish, bad_operations_are_explained) {
    static const char *const cases[][2] = {
        {"stepover: 4.1", "wider than the cutter"},
        {"strategy: waterline, stepdown: 0", "stepdown"},
        {"strategy: waterline, stepover: 1", "use stepdown or scallop_um"},
        {"strategy: offset, stepover: 1, angle: 45", "does not apply to strategy offset"},
        {"stepover: 1, scallop_um: 5", "keep one"},
        {"strategy: spiral", "needs a spacing"},
        {"stepover: 1, direction: climb", "boundary_pass"},
        {"stepover: 1, boundary: {}", "empty"},
        {"stepover: 1, boundary: {polygon: [[0, 0], [4, 4], [4, 0], [0, 5]]}", "crosses itself"},
        {"stepover: 1, boundary: {polygon: [[0, 0], [4, 4], [8, 8]]}", "encloses nothing"},
        {"stepover: 1, boundary: {circle: [0, 0, 1], cutter: inside}", "does not fit"},
        {"stepover: 0.0001, boundary: {circle: [0, 0, 9000]}", "km long"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char operation[200];
        snprintf(operation, sizeof operation, "{tool: b, %s}", cases[i][0]);
        write_scene(LEVEL, operation);
        Ran ran = run_cuspmap("path s.yaml -o p.nc");
        cr_assert(ran.status == 2, "%s", operation);
        assert_contains(ran.err, cases[i][1]);
        assert_contains(ran.err, "s.yaml:4:");
    }
}

#define THREE_OPERATIONS                                                                                     \
    "{name: 'MSG, flat end mill 12mm) M30 (', tool: f, strategy: rough, stepdown: 2, allowance: 0.2, "       \
    "entry: helix}, {tool: b, strategy: waterline, stepdown: 0.5}, {tool: b, stepover: 1, angle: 90}, "      \
    "{tool: b, stepover: 1}"

Test(finish, gcode_simulates_to_the_same_surface_with_no_scene) {
    write_scene(DOME, THREE_OPERATIONS);
    Text points = {0};
    Random random = {3};
    for (int i = 0; i < 40; i++)
        text_addf(&points, "%.3f,%.3f\n", random_between(&random, -6, 6), random_between(&random, -6, 6));
    write_text("p.csv", points.chars);
    text_free(&points);
    json_t *wanted = json_incref(printed_json(run_cuspmap("probe s.yaml --points p.csv --json")));
    double blocks[2];
    for (int arcs = 0; arcs < 2; arcs++) {
        blocks[arcs] = number_at(
            printed_json(run_cuspmap("path s.yaml -o p.nc --json %s", arcs ? "--arcs" : "")), "blocks");
        cr_assert(run_shell("grep -q 'G[23] ' p.nc").status == !arcs);
        json_t *got = printed_json(run_cuspmap("probe --program p.nc --points p.csv --json"));
        for (size_t i = 0; i < 40; i++)
            assert_near(number_at(json_array_get(got, i), "z"), number_at(json_array_get(wanted, i), "z"),
                        arcs ? 0.002 : 0.0002);
    }
    cr_assert(blocks[1] < blocks[0] / 3);
    json_decref(wanted);
}

Test(finish, linuxcnc_accepts_the_gcode_and_acts_on_no_name) {
    need_program("rs274");
    write_scene(DOME, THREE_OPERATIONS);
    for (int arcs = 0; arcs < 2; arcs++) {
        cr_assert(run_cuspmap("path s.yaml -o p.nc %s", arcs ? "--arcs" : "").status == 0);
        Ran ran = run_shell("HOME=$PWD timeout 20 rs274 -g p.nc");
        cr_assert(ran.status == 0, "%s", ran.err);
        assert_contains(ran.out, arcs ? "ARC_FEED" : "STRAIGHT_FEED");
        assert_contains(ran.out, "COMMENT(\"Operation: MSG_ flat end mill 12mm_ M30 _\")");
        cr_assert(!strstr(ran.out, "MESSAGE"));
    }
}
