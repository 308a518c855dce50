// What a heatmap shows where, and what it must not show.
#include "support/pictures.h"

#include "plot/heatmap.h"
#include "support/support.h"

static const ZoneStyle zones[] = {{"Plain", {1, 2, 3}}, {"Other", {200, 100, 150}}};

typedef struct {
    Canvas canvas;
    Box2 plot;
    ColourScale scale;
} Drawn;

typedef double Field2(Vec2 at, double parameter);

// Cells without a value are in the second zone. The scale runs from -1 to 1.
static Drawn draw(Grid grid, Field2 *field, double parameter, bool relief, Heatmap heatmap) {
    float *values = malloc(grid_count(&grid) * sizeof *values);
    uint8_t *cells = malloc(grid_count(&grid));
    cr_assert(values && cells);
    for (int j = 0, k = 0; j < grid.ny; j++)
        for (int i = 0; i < grid.nx; i++, k++) {
            values[k] = (float)field(grid_point(&grid, i, j), parameter);
            cells[k] = isnan(values[k]);
        }
    Drawn drawn = {.scale = scale_between(PALETTE_SEQUENTIAL, -1, 1)};
    Basemap *basemap =
        basemap_new(&(BasemapSpec){grid, relief ? values : NULL, 1, cells, zones, 2, 200, 200, false});
    heatmap.values = values, heatmap.scale = &drawn.scale;
    cr_assert(basemap && heatmap_draw(&heatmap, basemap, &drawn.canvas, &drawn.plot));
    basemap_free(basemap);
    free(values);
    free(cells);
    return drawn;
}

// Over the unit square.
static Grid square_grid(int cells) {
    return (Grid){{0.5 / cells, 0.5 / cells}, 1.0 / cells, cells, cells};
}

static Colour colour_at(const Drawn *drawn, double x, double y) {
    Box2 plot = drawn->plot;
    return pixel_at(&drawn->canvas, lerp(plot.min.x, plot.max.x, x), lerp(plot.max.y, plot.min.y, y));
}

// Reads the colour off the scale, as a reader would.
static double value_at(const Drawn *drawn, double x, double y) {
    Colour colour = colour_at(drawn, x, y);
    for (int step = 0; step < SCALE_STEPS; step++)
        if (colour_difference(drawn->scale.colours[step], colour) == 0)
            return -1 + 2 * (step + 0.5) / SCALE_STEPS;
    return NAN;
}

static double ramp(Vec2 at, double hole) {
    return vec2_distance(at, (Vec2){0.25, 0.75}) < hole ? NAN : 0.6 * at.x - 0.9 * at.y;
}

Test(heatmap, colours_tell_the_values_on_fine_and_coarse_grids) {
    Random random = {1};
    for (int cells = 12; cells < 1000; cells *= 3) {
        Drawn drawn = draw(square_grid(cells), ramp, 0, true, (Heatmap){0});
        for (int trial = 0; trial < 200; trial++) {
            Vec2 at = {random_between(&random, 0.15, 0.85), random_between(&random, 0.15, 0.85)};
            // Blocks would be off by up to 0.06 on the coarsest grid, and a plane's relief must not tint it.
            cr_assert(colour_difference(colour_at(&drawn, at.x, at.y),
                                        scale_colour(&drawn.scale, ramp(at, 0))) <= 4);
        }
        canvas_free(&drawn.canvas);
    }
}

static double stripes(Vec2 at, double period) {
    return sin(2 * PI * (0.8 * at.x + 0.6 * at.y) / period);
}

static double swing_of_stripes(double period_in_pixels) {
    Drawn drawn = draw(square_grid(900), stripes, period_in_pixels / 200, false, (Heatmap){0});
    double swing = 0;
    for (int i = 10; i < 190; i++) {
        double value = value_at(&drawn, (i + 0.5) / 200, 0.5);
        cr_assert(!isnan(value));
        swing = max(swing, fabs(value));
    }
    canvas_free(&drawn.canvas);
    return swing;
}

Test(heatmap, stripes_finer_than_pixels_leave_no_moire) {
    static const double periods[] = {0.51, 0.62, 0.79, 0.98, 1.03, 1.3, 1.55};
    for (size_t i = 0; i < COUNT_OF(periods); i++)
        assert_near(swing_of_stripes(periods[i]), 0, 0.025);
    cr_assert(swing_of_stripes(10) > 0.85);
}

Test(heatmap, an_area_without_values_has_its_own_colour_and_a_legend) {
    Drawn whole = draw(square_grid(300), ramp, 0, false, (Heatmap){0});
    Drawn holed = draw(square_grid(300), ramp, 0.1, false, (Heatmap){0});
    cr_assert_eq(colour_difference(colour_at(&holed, 0.25, 0.75), zones[1].colour), 0);
    assert_near(value_at(&holed, 0.25, 0.25), ramp((Vec2){0.25, 0.25}, 0), 0.02);
    assert_near(value_at(&holed, 0.365, 0.75), ramp((Vec2){0.365, 0.75}, 0), 0.02);
    cr_assert(holed.canvas.height > whole.canvas.height);
    canvas_free(&whole.canvas);
    canvas_free(&holed.canvas);
}

static int count_off_scale(const Drawn *drawn, double x, double y) {
    int count = 0;
    for (int i = -12; i < 12; i++)
        count += isnan(value_at(drawn, x + (i + 0.5) / 200, y));
    return count;
}

Test(heatmap, limits_and_the_mark_show_where_they_belong) {
    Drawn drawn = draw(square_grid(300), ramp, 0, false,
                       (Heatmap){.limit = 0.3, .other_limit = -0.6, .mark = "w", .mark_at = {0.8, 0.7}});
    cr_assert_eq(count_off_scale(&drawn, 0.85, 0.05), 6);
    cr_assert_eq(count_off_scale(&drawn, 0.15, 0.95), 6);
    cr_assert_eq(count_off_scale(&drawn, 0.2, 0.3), 0);
    cr_assert(count_off_scale(&drawn, 0.8, 0.7) >= 10);
    cr_assert(!isnan(value_at(&drawn, 0.8, 0.7)), "the ring leaves the point itself in view");
    canvas_free(&drawn.canvas);
}

Test(heatmap, keeps_proportions_unless_too_thin_to_read) {
    static const struct {
        int nx, ny;
        double aspect;
    } shapes[] = {{400, 100, 4}, {50, 200, 0.25}, {3000, 30, 100 / 12.0}, {1, 500, 0.12}, {1, 1, 1}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        Drawn drawn =
            draw((Grid){{5000, -20}, 0.01, shapes[i].nx, shapes[i].ny}, stripes, 1, true, (Heatmap){0});
        assert_near(box2_size(drawn.plot).x / box2_size(drawn.plot).y / shapes[i].aspect, 1, 0.09);
        cr_assert(box2_holds(canvas_bounds(&drawn.canvas), drawn.plot.max));
        canvas_free(&drawn.canvas);
    }
}

// The second point lies where the first one's tag would go, were it alone.
Test(heatmap, a_tag_keeps_off_the_other_mark) {
    Heatmap heatmap = {.mark = "most 537 µm", .mark_at = {0.2, 0.8}};
    Drawn alone = draw(square_grid(300), ramp, 0, false, heatmap);
    Vec2 size = box2_size(alone.plot), other = {0.2 + 60 / size.x, 0.8 - 31 / size.y};
    cr_assert(isnan(value_at(&alone, other.x, other.y)));
    heatmap.other_mark = "gouge";
    heatmap.other_mark_at = other;
    Drawn both = draw(square_grid(300), ramp, 0, false, heatmap);
    cr_assert(!isnan(value_at(&both, other.x, other.y)));
    canvas_free(&alone.canvas);
    canvas_free(&both.canvas);
}
