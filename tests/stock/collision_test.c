// Each program cuts a block of 40 x 40 x 30 mm whose top is at z = 0. Its own lines are numbered from 2.
#include "support/support.h"

#include <stdio.h>

TestSuite(collision, .init = scratch_enter, .fini = scratch_leave);

#define BALL "shape: ball, diameter: 6"
#define FLAT "shape: flat, diameter: 6"

// Checks the collisions against a list such as "rapid 4 shank 7 ", and returns the first one's depth.
static double check_on(const char *engine, const char *tool, const char *program, const char *want) {
    char text[1024], got[256] = "";
    write_text("p.nc", program);
    snprintf(
        text, sizeof text,
        "engine: %s\ncell: 1\nstock: {min: [0, 0, -30], max: [40, 40, 0]}\ntools: {t: {%s}}\noperations: "
        "[{program: p.nc, tool: t}]\n",
        engine, tool);
    write_text("s.yaml", text);
    json_t *list =
        json_at(printed_json(run_cuspmap("run s.yaml --json --no-images --threads 1")), "collisions");
    cr_assert(json_is_array(list));
    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *one = json_array_get(list, i);
        snprintf(got + strlen(got), sizeof got - strlen(got), "%s %g ",
                 json_string_value(json_at(one, "kind")), number_at(one, "line"));
    }
    cr_assert_str_eq(got, want, "%s found \"%s\", not \"%s\", in:\n%s", engine, got, want, program);
    return *want ? number_at(list, "0.depth_mm") : 0;
}

static double check(const char *tool, const char *lines, const char *want) {
    char program[512];
    snprintf(program, sizeof program, "G21 G90 G17 F500 S9000 M3\n%s\nM2\n", lines);
    check_on("voxel", tool, program, want);
    return check_on("heightfield", tool, program, want);
}

#define FROM_THE_SIDE                                                                                        \
    "UNITS/MM\nRAPID\nGOTO/50,10,-10,1,0,0\nFEDRAT/MMPM,500\nGOTO/32,10,-10\nGOTO/32,30,-10\n"

Test(collision, a_cutter_from_the_side) {
    check_on("auto", BALL, FROM_THE_SIDE "RAPID\nGOTO/32,10,-10\nRAPID\nGOTO/50,10,-10\nFINI\n", "");
    check_on("auto", BALL, FROM_THE_SIDE "RAPID\nGOTO/32,30,5\nFINI\n", "rapid 8 ");
    check_on("auto", BALL ", flute_length: 6", FROM_THE_SIDE "FINI\n", "shank 6 ");
    check_on("auto", BALL ", stickout: 7, holder_diameter: 20", FROM_THE_SIDE "FINI\n", "holder 5 holder 6 ");
}

Test(collision, rapids_through_what_was_cut_are_clear) {
    const char *const tools[] = {BALL, FLAT, "shape: bull, diameter: 6, corner_radius: 1",
                                 "shape: cone, diameter: 6, angle: 90"};
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        check(tools[i],
              "G0 X10 Y10 Z5\nG1 Z-4\nX20 Y17\nX30 Y24\nG0 X10 Y10.004\nZ5\nX25 Y20.5\nZ-4\nZ0\nX0 Y0", "");
        check(tools[i], "G0 X10 Y10 Z5\nG1 Z0\nX30 Z-6\nG0 X10 Z0\nX-3.001\nZ-9\nY30", "");
    }
}

Test(collision, a_rapid_meets_the_stock_as_it_then_stands) {
    assert_near(check(FLAT, "G0 X-5 Y20 Z-2\nG0 X45\nG1 Z-5\nX-5\nG0 X45", "rapid 3 "), 2, 1e-9);
    check(BALL, "G0 X10 Y10 Z5\nG0 Z-0.05\nG1 Z-3", "rapid 3 ");
    check(FLAT, "G0 X10 Y10 Z5\nG1 Z-4\nX30\nG0 X10 Y10.03", "rapid 5 ");           // grazes the wall
    check(FLAT, "G0 X10 Y10 Z5\nG1 Z-4\nG0 Z5\nX16.3\nG1 Z-4\nG0 X10", "rapid 7 "); // breaks a web of 0.3 mm
}

Test(collision, the_shank_rubs_where_the_flutes_are_too_short) {
    const char *tool = FLAT ", flute_length: 5";
    check(tool, "G0 X10 Y10 Z5\nG1 Z-4\nX30\nZ-8\nX10\nZ-20\nG0 Z5", "");
    check(tool, "G0 X10 Y10 Z5\nG1 Z-4\nX30\nZ-8\nG3 X30 Y30 J10\nG0 Z5", "shank 6 ");
    check(FLAT ", flute_length: 5, shank_diameter: 8", "G0 X10 Y10 Z5\nG1 Z-4.9\nZ-5.1\nG0 Z5", "shank 4 ");
}

Test(collision, the_holder_meets_the_top_but_fits_a_wide_pocket) {
    const char *tool = FLAT ", stickout: 10, holder_diameter: 12";
    assert_near(check(tool, "G0 X20 Y20 Z5\nG1 Z-9\nZ-11.5\nG0 Z5", "holder 4 "), 1.5, 1e-9);
    check(tool, "G0 X20 Y20 Z5\nG1 Z-9\nX24\nG3 X24 I-4\nG1 X20\nZ-15\nG0 Z5", "");
}
