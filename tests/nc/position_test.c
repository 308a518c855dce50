// Positions that a program does not give, offsets, cycles and compensation.
#include "reading.h"

Test(positions, home_and_machine_moves_cut_nothing) {
    check_stops(
        read_program(
            "G21 G53 G0 Z0\nX20 Y20\nZ25\nG1 Z19 F9\nG0 Z25\nG28 G91 Z0\nG90 X0\nZ30\nY0\nG30\nX1\nY1\nM2"),
        "20,20,19 r20,20,25 r0,0,30");
    check_stops(read_program(ISO("G28 Z5\nG0 X9\nZ4\nX8")), "r0,0,5 r8,0,4");
    check_stops(read_program(ISO("G38.2 Z-9\nG0 Z4\nX8")), "r8,0,4");
}

Test(positions, a_plunge_from_an_unknown_height_still_cuts_its_hole) {
    const ParsedProgram *parsed = read_program("G21 G0 X1 Y2\nG1 Z-3 F9\nG28\nM2");
    check_stops(parsed, "1,2,-3");
    cr_assert(cut_length(parsed) < 0.01 && (parsed->moves[0].flags & MOVE_BREAK));
}

Test(positions, cuts_from_unknown_places_are_never_silent) {
    cr_assert(has_warning(read_program("G21 G1 X1 Y2 Z3 F9\nX2\nM2"), "clear of the stock"));
    const ParsedProgram *parsed = read_program("G21 G91 G0 Z5\nX2\nG1 Z-6 F9\nY1\nM2");
    check_stops(parsed, "2,0,-1 2,1,-1");
    cr_assert(has_warning(parsed, "start at the work zero"));
    check_refusal(ISO("G28 G91 Z0\nG1 Z-5"), 4, "incremental cut");
    check_refusal("G21 G0 Z1\nG2 X2 Y0 I1 F9\nM2", 2, "has not said");
}

Test(positions, z_without_the_tools_length_is_not_the_tips) {
    check_stops(read_program(ISO("G43 H1 Z9\nG49 Z0\nX5")), "r0,0,9");
    const ParsedProgram *parsed = read_program(ISO("G43 H1 Z9\nG49 Z4\nG1 Z1"));
    check_stops(parsed, "r0,0,9 0,0,1");
    cr_assert(has_warning(parsed, "G49"));
}

Test(offsets, the_part_sits_in_the_first_work_frame) {
    const ParsedProgram *parsed =
        read_program("G21 G10 L2 P2 X-300 Y-200 Z-400\nG10 L2 P3 X-250 Y-200 Z-400\nG0 Z50\n"
                     "G55 X0 Y0\nZ5\nG1 Z0 F9\nG56 X1\nG55 X2\nM2");
    check_stops(parsed, "0,0,0 51,0,0 2,0,0");
    cr_assert_eq(parsed->task.warnings.count, 0);
}

Test(offsets, one_that_is_not_given_is_no_shift_with_a_warning) {
    const ParsedProgram *parsed = read_program("G21 G10 L2 P1 X-300 Y0 Z0\nG0 X0 Y0 Z0\nG54.1 P7 X1\nM2");
    check_stops(parsed, "r1,0,0");
    cr_assert(has_warning(parsed, "p.nc:3: the program does not give this work offset"));
    cr_assert_eq(read_program(ISO("X1\nG55"))->task.warnings.count, 0);
}

Test(offsets, shifts_move_the_path) {
    check_stops(read_program(ISO(
                    "G52 X10\nX1\nG52 X0\nX1\nG92 X5\nX6\nG92.2\nX7\nG92.3\nX7\nG92.1\nG10 L20 P1 Y-2\nY0")),
                "r11,0,0 r1,0,0 r2,0,0 r7,0,0 r3,0,0 r3,2,0");
    check_stops(read_program("G21 G92 X0 Y0 Z5\nG1 Z0 F9\nM2"), "0,0,0");
    check_stops(read_program("O1\n" ISO("G91 G10 L2 P1 X3\nG10 L2 P1 X3\nG90 X0")), "r6,0,0");
}

Test(cycles, return_to_the_r_plane_or_the_first_height) {
    check_stops(read_program(ISO("Z9\nG98 G81 X1 Z-2 R1\nG99 X2\nG80\nZ15.")),
                "r0,0,9 r1,0,9 r1,0,1 1,0,-2 r1,0,9 r2,0,9 r2,0,1 2,0,-2 r2,0,1 r2,0,15");
    const ParsedProgram *parsed = read_program("O1\n" ISO("Z9\nG84 Z-2 R1 K0\nX1\nG00 G80 Z20"));
    check_stops(parsed, "r0,0,9 r1,0,9 r1,0,1 1,0,-2 1,0,1 r1,0,9 r1,0,20");
    cr_assert(parsed->moves[3].flags & MOVE_CYCLE);
}

Test(cycles, peck_and_repeat) {
    check_stops(read_program(ISO("G83 Z-3 R0 Q2")), "0,0,-2 r0,0,0 r0,0,-1.746 0,0,-3 r0,0,0");
    check_stops(read_program(ISO("G91 G81 X2 Z-3 R1 L2")),
                "r0,0,1 r2,0,1 2,0,-2 r2,0,1 r4,0,1 4,0,-2 r4,0,1");
    check_refusal(ISO("G81 Z-3"), 3, "add Z and R");
    check_refusal(ISO("G81 Z3 R1"), 3, "above");
    check_refusal(ISO("G83 Z-3 R1"), 3, "add Q");
    check_refusal(ISO("G83 Z-3 R1 Q0.000001"), 3, "pecks");
    check_refusal(ISO("G18 G81 Z-3 R1"), 3, "G17");
}

#define SQUARE(side) "(T1 D=4 CR=0)\nT1 M6\n" ISO("X-10\nG1 " side " X0\nX20\nY20\nX0\nG40 X-10")

Test(compensation, inner_corners_are_cut_back_and_outer_ones_rounded) {
    check_stops(read_program(SQUARE("G41")), "r-10,0,0 0,2,0 18,2,0 18,18,0 0,18,0 -10,20,0");
    const ParsedProgram *parsed = read_program(SQUARE("G42 D1"));
    check_stops(parsed, "r-10,0,0 0,-2,0 20,-2,0 22,0,0 22,20,0 20,22,0 0,22,0 -10,20,0");
    assert_near(cut_length(parsed), 60 + 2 * PI + 2 * hypot(10, 2), 1e-3);
    cr_assert(has_warning(parsed, "tool's radius, 2 mm"));
}

Test(compensation, a_stated_radius_outranks_the_tools) {
    check_stops(read_program("O1\nG10 L12 P7 R1\n" SQUARE("G41 D7")),
                "r-10,0,0 0,1,0 19,1,0 19,19,0 0,19,0 -10,20,0");
    check_stops(read_program(SQUARE("G41 D0")), "r-10,0,0 0,0,0 20,0,0 20,20,0 0,20,0 -10,20,0");
}

Test(compensation, fanuc_enters_square_to_the_next_move) {
    check_stops(read_program("O1\n" ISO("G1 G41.1 D4 Y10\nX9\nG40 Y20")), "0,12,0 9,12,0 9,20,0");
    check_stops(read_program("G21 G41.1 D4 G0 X0 Y0\nZ1\nG1 Z0 F9\nX9\nG40 Y20\nM2"), "0,2,0 9,2,0 9,20,0");
}

Test(compensation, a_lead_in_too_small_for_the_cutter_means_wear) {
    const ParsedProgram *parsed =
        read_program("(T1 D=10 CR=0)\nT1 M6\n" ISO("G1 G41 X9\nG3 X10 Y1 J1\nG1 Y9\nG40 X0"));
    check_stops(parsed, "9,0,0 10,1,0 10,9,0 0,9,0");
    cr_assert(has_warning(parsed, "offset is taken as 0"));
}

Test(compensation, a_gouge_is_refused) {
    check_refusal(ISO("G1 G41.1 D4 X10\nX20\nY3\nX0\nG40"), 6, "does not fit");
    check_refusal(ISO("G1 G41.1 D4 X10\nX20\nG3 X21 Y1 J1\nG40"), 5, "does not fit");
    check_refusal(ISO("G1 G41.1 D4 X10\nT2 M6"), 4, "cancel");
    check_refusal(ISO("G18 G41"), 3, "XY plane");
}
