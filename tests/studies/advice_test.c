// `advise` against its rules' formulas, worked by hand.
#include "support/plane_scene.h"

TestSuite(advise, .init = scratch_enter, .fini = scratch_leave);

#define CUTTER "advise --json --tool flat:10 --flutes 4 "
#define STEEL CUTTER "--speed 120 --material steel-p20 --depth 10 --width 2 "

static bool asks(json_t *advice, const char *option) {
    json_t *questions = json_at(advice, "questions");
    for (size_t i = 0; i < json_array_size(questions); i++)
        if (strcmp(json_string_value(json_at(json_array_get(questions, i), "option")), option) == 0)
            return true;
    return false;
}

Test(advise, what_is_missing_is_asked_for) {
    json_t *advice = printed_json(run_cuspmap(CUTTER "--speed 120 --feed-per-tooth 0.05"));
    assert_near(number_at(advice, "rpm"), 3819.72, 0.01);
    assert_near(number_at(advice, "feed_mm_min"), 763.94, 0.01);
    cr_assert(isnan(number_at(advice, "power_kw")) && asks(advice, "material") && !asks(advice, "speed"));
    advice = printed_json(run_cuspmap("advise --json --tool ball:6 --speed 100 --feed-per-tooth 0.05"));
    cr_assert(isnan(number_at(advice, "feed_mm_min")) && asks(advice, "flutes"));
    assert_fails(run_cuspmap(CUTTER "--width 12"), 2, "wider than the cutter");
    assert_fails(run_cuspmap(CUTTER "--tool-life-min 30"), 2, "needs --speed-law");
    assert_fails(run_cuspmap(CUTTER "--material wood"), 2, "steel-p20");
}

Test(advise, the_least_of_four_limits_binds) {
    json_t *advice = printed_json(run_cuspmap(
        STEEL "--flute-length 30 --deflection-um 20 --stress-mpa 1000 --power-kw 6.25 --efficiency 0.8"));
    assert_near(number_at(advice, "limit_roughness_mm"), 0.03569, 1e-5);
    assert_near(number_at(advice, "limit_deflection_mm"),
                0.7e4 * pow(0.02 * 4096 / (10 * 130 * 4900.0), 1.35) * pow(5, 1.16), 1e-9);
    assert_near(number_at(advice, "limit_strength_mm"),
                0.14e-12 * pow(512e9 / (10 * sqrt(2404)), 1.35) * pow(5, 1.16), 1e-9);
    assert_near(number_at(advice, "limit_power_mm"),
                0.2e6 * pow(5 / 38197.186, 1.35) / (pow(10, 0.19) * pow(2, 1.16)), 1e-6);
    cr_assert_str_eq(json_string_value(json_at(advice, "binding_limit")), "deflection");
    assert_near(number_at(advice, "feed_per_tooth_mm"), number_at(advice, "limit_deflection_mm"), 1e-9);
}

Test(advise, the_speed_yields_to_the_power_and_the_steps) {
    json_t *advice =
        printed_json(run_cuspmap(STEEL "--feed-per-tooth 0.03 --power-kw 0.25 --efficiency 0.8"));
    assert_near(number_at(advice, "power_kw"), 0.2, 1e-6);
    advice = printed_json(run_cuspmap(
        STEEL "--feed-per-tooth 0.03 --spindle-steps 4000,2500,3150 --feed-steps 250,315,400 --length 630"));
    assert_near(number_at(advice, "rpm"), 3150, 0);
    assert_near(number_at(advice, "feed_mm_min"), 315, 0);
    assert_near(number_at(advice, "removal_rate_mm3_min"), 6300, 1e-6);
    assert_near(number_at(advice, "time_min"), 2, 1e-9);
}

Test(advise, force_and_speed_follow_the_material_or_the_laws) {
    json_t *advice =
        printed_json(run_cuspmap("advise --json --tool flat:10 --flutes 2 --speed 300 --feed-per-tooth 0.1 "
                                 "--material al-6082-t6 --depth 2 --width 10"));
    assert_near(number_at(advice, "force_n"), 2 * sqrt(square(76.1) + square(19.9) + square(30.1)), 0.2);
    assert_near(number_at(advice, "power_kw"), (631 * 0.1 * 2 / PI + 13) * 2 * 300 / 60000, 1e-4);
    advice = printed_json(run_cuspmap(
        CUTTER "--feed-per-tooth 0.04 --allowance 18 --flute-length 10 --width 4 --tool-life-min 81 "
               "--speed-law 20,1,0.25,0.5,0.5,0.5,0.5 --force-law 600,0.5,0.5,1"));
    double speed = 200 / (3 * 2 * 0.2 * 3 * 2), force = 600 * 2 * 0.2 * 9 * 4 / 10;
    assert_near(number_at(advice, "speed_m_min"), speed, 1e-9);
    assert_near(number_at(advice, "power_kw"), force * speed / 60000, 1e-9);
}

// A block of 40 by 30 with a groove of radius 4, which runs from 60° to one side to 60° to the other.
static void write_groove(void) {
    Text stl = {0};
    text_add(&stl, "solid groove\n");
    Vec2 last = {-20, 0};
    for (int i = 0; i <= 121; i++) {
        Vec2 next = i > 120 ? (Vec2){20, 0} : (Vec2){4 * sin(radians(i - 60)), 2 - 4 * cos(radians(i - 60))};
        for (int half = 0; half < 2; half++)
            text_addf(&stl,
                      "facet normal 0 0 1\nouter loop\nvertex %f 0 %f\nvertex %f %d %f\nvertex %f 30 "
                      "%f\nendloop\nendfacet\n",
                      last.x, last.y, next.x, 30 * half, next.y, half ? last.x : next.x,
                      half ? last.y : next.y);
        last = next;
    }
    text_add(&stl, "endsolid groove\n");
    write_text("groove.stl", stl.chars);
    text_free(&stl);
}

Test(advise, a_part_decides_the_cutter_and_the_path) {
    write_groove();
    json_t *advice = printed_json(run_cuspmap(
        CUTTER "--part groove.stl --stepover 2 --helix 45 --corner-angle 60 --wall-allowance 0.3"));
    assert_near(number_at(advice, "concave_radius_mm"), 4, 0.02);
    assert_near(number_at(advice, "largest_roughing_diameter_mm"), 8 + 2 * (0.8 - 0.3) / 0.5, 0.06);
    assert_near(number_at(advice, "wall_height_mm"), 2, 0.001);
    assert_near(number_at(advice, "even_force_depth_mm"), 5 * PI, 1e-6);
    assert_near(number_at(advice, "zigzag_length_mm"), 600 + 70, 0.5);
    assert_near(number_at(advice, "spiral_length_mm"), 600 + 25, 0.2);
    assert_contains(json_string_value(json_at(advice, "warnings.0")), "too large");
}
