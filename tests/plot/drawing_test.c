// The canvas, its text, ticks, colour scales and charts.
#include "support/pictures.h"

#include "io/output.h"
#include "math/ticks.h"
#include "plot/chart.h"
#include "plot/text.h"
#include "support/support.h"

#define BLACK ((Colour){0, 0, 0})

static Canvas blank(int width, int height) {
    Canvas canvas;
    cr_assert(canvas_open(&canvas, width, height));
    return canvas;
}

// Also wipes the canvas.
static void assert_ink(Canvas *canvas, double area, double tolerance) {
    assert_near(ink_on(canvas), area, tolerance * area);
    memset(canvas->pixels, 255, (size_t)canvas->width * canvas->height * sizeof(Colour));
}

Test(canvas, shapes_take_ink_by_their_area) {
    Canvas canvas = blank(200, 200);
    Random random = {1};
    for (int trial = 0; trial < 20; trial++) {
        Vec2 at = {random_between(&random, 95, 105), random_between(&random, 95, 105)};
        double size = random_between(&random, 20, 80), angle = random_between(&random, 0, 2 * PI);
        Vec2 arm = {size * cos(angle), size * sin(angle)};
        canvas_disc(&canvas, at, size, BLACK);
        assert_ink(&canvas, PI * size * size, 0.002);
        canvas_ring(&canvas, at, size, 3, BLACK);
        assert_ink(&canvas, 2 * PI * size * 3, 0.01);
        canvas_line(&canvas, at, vec2_add(at, arm), 3, BLACK);
        assert_ink(&canvas, 3 * size + PI * 1.5 * 1.5, 0.02);
        canvas_triangle(&canvas, at, vec2_add(at, arm), vec2_add(at, vec2_left(arm)), BLACK);
        assert_ink(&canvas, size * size / 2, 0.01);
        canvas_fill(&canvas, (Box2){at, {at.x + size, at.y + 2.5}}, BLACK, 1);
        assert_ink(&canvas, size * 2.5, 0.005);
    }
    canvas_free(&canvas);
}

Test(canvas, nothing_lands_outside_the_clip) {
    Canvas canvas = blank(50, 50);
    canvas.clip = (Box2){{10, 10}, {20, 30}};
    canvas_disc(&canvas, (Vec2){0, 0}, 1e9, BLACK);
    canvas_line(&canvas, (Vec2){-1e12, -1e12}, (Vec2){1e12, 1e12}, 2, BLACK);
    canvas_line(&canvas, (Vec2){NAN, 0}, (Vec2){5, INFINITY}, 2, BLACK);
    canvas_text(&canvas, (Vec2){-20, 20}, (TextStyle){.size = 40}, "wide \xff text");
    assert_ink(&canvas, 200, 0);
    canvas_free(&canvas);
}

Test(canvas, a_png_reads_back_the_same, .init = scratch_enter, .fini = scratch_leave) {
    Canvas canvas = blank(37, 23);
    Random random = {2};
    for (size_t i = 0; i < sizeof(Colour) * 37 * 23; i++)
        ((uint8_t *)canvas.pixels)[i] = (uint8_t)random_below(&random, 256);
    Task task = {0};
    cr_assert(canvas_write(&task, &canvas, NULL, "noise.png") && output_commit(&task));
    Canvas read = read_png("noise.png");
    cr_assert(read.width == 37 && read.height == 23);
    cr_assert_arr_eq(read.pixels, canvas.pixels, sizeof(Colour) * 37 * 23);
    canvas_free(&read);
    canvas_free(&canvas);
    task_free(&task);
}

static Box2 extent_of(const Canvas *canvas, Colour colour, int tolerance) {
    Box2 extent = BOX2_EMPTY;
    for (int y = 0; y < canvas->height; y++)
        for (int x = 0; x < canvas->width; x++)
            if (colour_difference(canvas->pixels[y * canvas->width + x], colour) <= tolerance)
                extent = box2_with(extent, (Vec2){x + 0.5, y + 0.5});
    return extent;
}

Test(text, text_is_centred_and_keeps_to_its_room) {
    for (int upward = 0; upward < 2; upward++) {
        Canvas canvas = blank(300, 300);
        canvas_text(&canvas, (Vec2){150, 150}, (TextStyle){30, BLACK, ALIGN_CENTRE, false, upward, 0}, "HOH");
        Box2 extent = extent_of(&canvas, BLACK, 128);
        assert_near(vec2_distance(box2_centre(extent), (Vec2){150, 150}), 0, 1);
        cr_assert_eq(box2_size(extent).y > box2_size(extent).x, upward);
        canvas_free(&canvas);
    }
    Canvas canvas = blank(300, 40);
    canvas_text(&canvas, (Vec2){0, 20}, (TextStyle){.size = 20, .room = 120}, "Чистовая обработка формы");
    assert_near(extent_of(&canvas, BLACK, 128).max.x, 108, 12);
    canvas_free(&canvas);
}

Test(ticks, are_round_and_cover_the_range) {
    Random random = {3};
    for (int trial = 0; trial < 500; trial++) {
        double span = pow(10, random_between(&random, -4, 4)), low = span * random_between(&random, -30, 30);
        Ticks ticks = ticks_between(low, low + span, 8);
        cr_assert(ticks.count >= 3 && ticks.count <= 9);
        cr_assert(tick_value(ticks, -1) < low && tick_value(ticks, 0) >= low - 1e-6 * span);
        cr_assert(tick_value(ticks, ticks.count) > low + span);
        double digit = ticks.step / pow(10, floor(log10(ticks.step) + 1e-9));
        assert_near((digit - 1) * (digit - 2) * (digit - 5), 0, 1e-9);
    }
    Ticks ticks = ticks_between(-0.1, 0.1, 4);
    cr_assert_str_eq(tick_label(ticks, 1).text, "−0.05");
    cr_assert_str_eq(tick_label(ticks, 2).text, "0.00");
}

Test(ticks, numerals_keep_three_digits) {
    cr_assert_str_eq(numeral(10.4349, 3).text, "10.4");
    cr_assert_str_eq(numeral(9.9996, 3).text, "10.0");
    cr_assert_str_eq(numeral(-12345.6, 3).text, "-12346");
    cr_assert_str_eq(numeral(0.01234, 3).text, "0.012");
    cr_assert_str_eq(numeral(-0.0004, 3).text, "0");
    cr_assert_str_eq(numeral(NAN, 3).text, "n/a");
}

// Judged in CIELAB, which the scales were not made in.
Test(colour, lightness_changes_evenly) {
    ColourScale sequential = scale_between(PALETTE_SEQUENTIAL, 0, 1),
                diverging = scale_between(PALETTE_DIVERGING, -1, 1);
    double rise = (cielab_of(sequential.colours[240]).x - cielab_of(sequential.colours[0]).x) / 15;
    cr_assert(rise > 4);
    for (int i = 16; i < SCALE_STEPS; i += 16)
        assert_near(cielab_of(sequential.colours[i]).x - cielab_of(sequential.colours[i - 16]).x, rise,
                    rise / 4);
    for (int i = 1; i <= 8; i++) {
        Vec3 red = cielab_of(scale_colour(&diverging, -i / 8.0)),
             blue = cielab_of(scale_colour(&diverging, i / 8.0));
        assert_near(red.x, blue.x, 3);
        assert_near(red.x - cielab_of(scale_colour(&diverging, (1 - i) / 8.0)).x, -7.5, 1);
        cr_assert(red.y > 0 && blue.z < red.z);
    }
}

enum { COUNT = 100000 };

// Even from `low` to `high`, with `outlier` in every `period`th place.
static ColourScale fit(double low, double high, float outlier, int period, ScaleRule rule) {
    static float values[COUNT];
    Random random = {4};
    for (int i = 0; i < COUNT; i++)
        values[i] = i % period == 0 ? outlier : (float)random_between(&random, low, high);
    return scale_fit(&(SampleSet){values, COUNT}, 1, rule);
}

Test(colour, outliers_do_not_wash_out_the_range) {
    ColourScale rare = fit(5, 10, 5000, 500, (ScaleRule){.resolution = 1});
    assert_near(rare.low, 5, 0.5);
    assert_near(rare.high, 10, 0.5);
    assert_near(rare.most, 5000, 0);
    cr_assert(fit(5, 10, 5000, 20, (ScaleRule){.resolution = 1}).high < 35);
    assert_near(fit(5, 10, 5000, 500, (ScaleRule){.whole = true}).high, 5000, 0);
    assert_near(fit(5, 10, INFINITY, 2, (ScaleRule){.whole = true}).high, 10, 0);
}

Test(colour, rounding_noise_stays_one_colour) {
    ColourScale scallop = fit(10.399, 10.401, NAN, 3, (ScaleRule){.resolution = 1});
    cr_assert(colour_difference(scale_colour(&scallop, 10.399), scale_colour(&scallop, 10.401)) <= 2);
    ColourScale deviation = fit(-0.002, 0.002, NAN, 3, (ScaleRule){PALETTE_DIVERGING, 2, NAN, false});
    cr_assert(deviation.low == -deviation.high && deviation.high >= 1);
}

Test(colour, a_near_limit_is_in_range_and_a_far_one_is_not) {
    cr_assert(fit(5, 10, NAN, 9, (ScaleRule){.limit = 12}).high > 12);
    cr_assert(fit(5, 10, NAN, 9, (ScaleRule){.limit = 500}).high < 12);
    cr_assert(fit(5, 10, 300, 4, (ScaleRule){.limit = 12}).high <= 25);
    ColourScale empty = fit(0, 0, NAN, 1, (ScaleRule){.limit = 12});
    cr_assert(isnan(empty.most) && empty.low < empty.high);
}

Test(chart, points_lie_where_the_axes_say) {
    for (int logarithmic = 0; logarithmic < 2; logarithmic++) {
        Vec2 points[] = {{1, 1}, {4, 10}, {NAN, 3}, {9, 100}};
        Series series[] = {{SERIES_POINTS, NULL, COLOUR_BLUE, &points[0], 1, NULL},
                           {SERIES_POINTS, NULL, COLOUR_ORANGE, &points[1], 2, NULL},
                           {SERIES_POINTS, NULL, COLOUR_GREEN, &points[3], 1, NULL}};
        Canvas canvas = blank(800, 600);
        chart_draw(&(Chart){.y.logarithmic = logarithmic, .series = series, .series_count = 3}, &canvas,
                   canvas_bounds(&canvas));
        Vec2 first = box2_centre(extent_of(&canvas, COLOUR_BLUE, 0));
        Vec2 second = box2_centre(extent_of(&canvas, COLOUR_ORANGE, 0));
        Vec2 third = box2_centre(extent_of(&canvas, COLOUR_GREEN, 0));
        cr_assert(third.x > first.x + 500 && third.y < first.y - 400);
        assert_near(second.x, lerp(first.x, third.x, 3 / 8.0), 1);
        assert_near(second.y, lerp(first.y, third.y, logarithmic ? 0.5 : 9 / 99.0), 1);
        canvas_free(&canvas);
    }
}
