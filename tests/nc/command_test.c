// Programs and meshes through the command line: what inspect shows, and the shapes that programs cut.
#include "support/support.h"

TestSuite(inspect, .init = scratch_enter, .fini = scratch_leave);
TestSuite(cutting, .init = scratch_enter, .fini = scratch_leave);

Test(inspect, shows_a_programs_cuts_tools_and_guesses) {
    write_text("größe.nc",
               "(T3 D=6 CR=1)\nT3 M6\nG0 X0 Y0 Z2\nG1 Z-1 F9\nX4\nT4 M6\nY2\nT3 M6\nY3\nG0 Z9\nM2");
    json_t *json = printed_json(run_cuspmap("inspect größe.nc --json"));
    assert_near(number_at(json, "cut_length_mm"), 10, 1e-9);
    assert_near(number_at(json, "cut_bounds_mm.2"), -1, 0);
    assert_near(number_at(json, "cut_bounds_mm.5"), 2, 0);
    assert_near(number_at(json, "tools.0.corner_radius"), 1, 0);
    cr_assert_str_eq(json_string_value(json_at(json, "tools.0.shape")), "bull");
    cr_assert(json_array_size(json_at(json, "tools")) == 2 && json_is_null(json_at(json, "tools.1.shape")));
    assert_contains(json_string_value(json_at(json, "warnings.0")), "größe.nc:3: ");
    assert_contains(run_cuspmap("inspect größe.nc --tool 4=ball:2").out, "ball D2");
}

Test(inspect, shows_a_meshs_size_and_open_edges) {
    write_text("one.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 30 0 0\nvertex 0 20 "
                          "1\nendloop\nendfacet\nendsolid\n");
    json_t *json = printed_json(run_cuspmap("inspect one.stl --json"));
    cr_assert(number_at(json, "triangles") == 1 && number_at(json, "open_edges") == 3);
    assert_near(number_at(json, "bounds_mm.4"), 20, 0);
    cr_assert_eq(run_cuspmap("inspect one.stl --tool ball:2").status, 2);
}

Test(inspect, refuses_with_the_file_and_line) {
    write_text("p.nc", "G0 X0 Y0 Z0\nG1 X1.2.3\n");
    Ran ran = run_cuspmap("inspect p.nc");
    cr_assert_eq(ran.status, 2);
    assert_contains(ran.err, "p.nc:2: ");
}

static double height_at(double x, double y) {
    return number_at(
        printed_json(run_cuspmap("probe --program p.nc --stock=-20,-20,-9,20,20,0 --at=%g,%g --json", x, y)),
        "0.z");
}

Test(cutting, an_arc_leaves_both_end_caps_whole) {
    write_text("p.nc", "(T1 D=6 CR=0)\nG21 T1 M6\nG0 X-10 Y0 Z-1\nG2 X10 I10 F9\nM2");
    for (int side = -1; side <= 1; side += 2) {
        assert_near(height_at(side * 8, -2), -1, 1e-9);
        assert_near(height_at(side * 12, -2), -1, 1e-9);
        assert_near(height_at(side * 10, -3.01), 0, 1e-9);
    }
}

Test(cutting, a_headers_corner_radius_is_the_corner_and_not_the_flat) {
    write_text("p.nc", "(T1 D=10 CR=1)\nG21 T1 M6\nG0 X-10 Y0 Z-2\nG1 X10 F9\nM2");
    assert_near(height_at(0, 3.9), -2, 1e-6);
    assert_near(height_at(0, 4.6), -1.8, 1e-6);
}

Test(cutting, a_drill_from_the_header_leaves_its_point) {
    write_text("p.nc", "(T1 D=10 CR=0 TAPER=90DEG - DRILL)\nG21 T1 M6\nG0 X0 Y0 Z5\nG81 Z-8 R1 F9\nM2");
    assert_near(height_at(3, 0), -5, 1e-6);
}
