// The roughness model where geometry alone gives the answer, so that no fitted number takes part.
#include "finish/roughness/roughness.h"
#include "support/support.h"

enum { TRIALS = 50 };

static Tool tool_with(double corner, int flutes) {
    return (Tool){.cutter = cutter_round(3, corner), .flutes = flutes};
}

// Passes that leave no ridge, on a slope that rises toward x.
static PassProfile marks_on(const Tool *tool, double slope, bool climbing, double fz) {
    return (PassProfile){.tool = tool,
                         .shape = ARC_SHAPE,
                         .spacing = 1,
                         .feed_per_tooth = fz,
                         .normal = {-sin(slope), 0, cos(slope)},
                         .direction = climbing ? (Vec3){cos(slope), 0, sin(slope)} : (Vec3){0, 1, 0},
                         .axis = {0, 0, 1}};
}

static double sagitta(double radius, double chord) {
    return radius - sqrt(square(radius) - square(chord / 2));
}

static void assert_marks(PassProfile profile, double height, double shape, double share) {
    Roughness got = roughness_of_profile(&profile);
    assert_near(got.rz, height, share * height);
    assert_near(got.ra, shape * height, share * shape * height);
}

// The parabola that stands in for an arc is low by (chord / 4R)², which is at most 0.3 % here.
static void assert_arcs(PassProfile profile, double radius, double chord) {
    assert_marks(profile, sagitta(radius, chord), 4 / (9 * sqrt(3)), 0.003);
}

Test(roughness, a_fine_feed_leaves_the_passes_alone) {
    for (int corner = 0; corner <= 3; corner++) {
        Tool tool = tool_with(corner, 2);
        PassProfile profile = marks_on(&tool, 0.5, false, 1e-4);
        profile.scallop = 0.01;
        assert_marks(profile, 0.01, 4 / (9 * sqrt(3)), 1e-6);
    }
}

// A torus has the corner's radius up the slope, and by Meusnier its reach over the slope's sine on the level.
Test(roughness, feed_marks_are_arcs_of_the_cutter_along_the_feed) {
    Random random = {1};
    for (int trial = 0; trial < TRIALS; trial++) {
        double slope = random_between(&random, 0.2, 1.3), fz = random_between(&random, 0.02, 0.2);
        double corner = trial % 2 ? 3 : random_between(&random, 1, 2.9);
        Tool tool = tool_with(corner, 2);
        assert_arcs(marks_on(&tool, slope, true, fz), corner, fz);
        assert_arcs(marks_on(&tool, slope, false, fz), (3 - corner) / sin(slope) + corner, fz);
    }
}

// The end and the side are the legs of a right triangle, whose hypotenuse is the feed.
Test(roughness, a_flat_cutter_climbs_by_a_stair) {
    Random random = {2};
    Tool tool = tool_with(0, 2);
    for (int trial = 0; trial < TRIALS; trial++) {
        double slope = random_between(&random, 0.2, 1.3), fz = random_between(&random, 0.02, 0.2);
        assert_marks(marks_on(&tool, slope, true, fz), fz * sin(slope) * cos(slope), 0.25, 1e-6);
    }
}

Test(roughness, much_runout_leaves_one_mark_a_turn) {
    for (int flutes = 1; flutes <= 6; flutes++) {
        Tool tool = tool_with(3, flutes);
        tool.runout_um = 20;
        assert_arcs(marks_on(&tool, PI / 4, false, 0.05), 3, flutes * 0.05);
    }
}

// Two arcs a step s apart meet at a height of M (1 + s / 4M)². The model's chord of that is at most 1/8
// higher.
Test(roughness, a_little_runout_raises_every_other_arc) {
    double plain = square(0.1) / (8 * 3), slope = 0.6;
    for (int tenths = 0; tenths <= 10; tenths++) {
        Tool tool = tool_with(3, 2);
        tool.runout_um = 1000 * (4 * plain * tenths / 10) / (2 * sin(slope));
        PassProfile profile = marks_on(&tool, slope, false, 0.1);
        double ratio = roughness_of_profile(&profile).rz / (plain * square(1 + tenths / 10.0));
        cr_assert(ratio > 1 - 1e-6 && ratio < 9.0 / 8, "%g at %d", ratio, tenths);
    }
}
