// Views of a voxel stock's skin, on a torus: it hides parts of itself, and has a closed form.
#include "support/pictures.h"

#include "io/output.h"
#include "report/export/export.h"
#include "report/skin/skin_figures.h"
#include "support/support.h"

enum { AROUND = 240, ACROSS = 96, VERTICES = AROUND * ACROSS };
#define RING 20.0
#define TUBE 8.0

static SkinVertex vertices[VERTICES];
static SkinTriangle triangles[2 * VERTICES];
static float xs[VERTICES]; // each vertex's x, but NaN on the uncut underside
static const Skin torus = {{vertices, VERTICES, 0}, {triangles, COUNT_OF(triangles), 0}};

static void make_torus(void) {
    for (uint32_t k = 0; k < VERTICES; k++) {
        uint32_t i = k / ACROSS, j = k % ACROSS;
        double u = 2 * PI * i / AROUND, v = 2 * PI * j / ACROSS, radius = RING + TUBE * cos(v);
        bool cut = sin(v) > -0.5;
        vertices[k] =
            (SkinVertex){{(float)(radius * cos(u)), (float)(radius * sin(u)), (float)(TUBE * sin(v))},
                         .state = cut ? STATE_CUT : STATE_UNCUT};
        xs[k] = cut ? vertices[k].at[0] : NAN;
        uint32_t next = (i + 1) % AROUND * ACROSS, up = (j + 1) % ACROSS;
        triangles[2 * (size_t)k] = (SkinTriangle){{k, next + j, next + up}};
        triangles[2 * (size_t)k + 1] = (SkinTriangle){{k, next + up, i * ACROSS + up}};
    }
}

TestSuite(skin, .init = make_torus);

static double distance_from_torus(Vec3 point) {
    return hypot(hypot(point.x, point.y) - RING, point.z) - TUBE;
}

// Marches from the viewer's side until it is `gap` from the torus; NaN if it never is.
static double first_hit(const SkinProjection *projection, Vec2 place, double gap) {
    Vec3 base = vec3_step(vec3_scale(projection->right, place.x), projection->up, place.y);
    double height = 50;
    while (height > -50) {
        double distance = distance_from_torus(vec3_step(base, projection->toward, height)) - gap;
        if (distance < 1e-4)
            return height;
        height -= distance;
    }
    return NAN;
}

Test(skin, a_projection_shows_the_nearest_surface_and_its_values) {
    Random random = {1};
    for (int trial = 0; trial < 4; trial++) {
        Vec3 toward = {random_between(&random, -1, 1), random_between(&random, -1, 1), trial * 0.3};
        SkinProjection projection;
        cr_assert(projection_open(&projection, &torus, toward, 90, 70, false));
        float *map = projection_map(&projection, xs);
        int hits = 0;
        for (int k = 0; k < projection.grid.nx * projection.grid.ny; k++) {
            int row = k / projection.grid.nx;
            Vec2 place = grid_point(&projection.grid, k % projection.grid.nx, row);
            double near = first_hit(&projection, place, 0.02), far = first_hit(&projection, place, -0.02);
            double height = projection.heights[k];
            cr_assert(isnan(height) ? isnan(far) && isnan(map[k]) : height <= near && !(height < far));
            Vec3 point = vec3_step(vec3_step(vec3_scale(projection.right, place.x), projection.up, place.y),
                                   projection.toward, height);
            if (point.z > -3) {
                assert_near(map[k], point.x, 1e-4);
                hits++;
            }
            cr_assert(!(point.z < -4.5) || (isnan(map[k]) && projection.state[k] == STATE_UNCUT));
        }
        cr_assert(hits > 1000);
        free(map);
        projection_free(&projection);
    }
}

Test(skin, points_behind_the_stock_are_known_to_be_hidden) {
    SkinProjection front;
    cr_assert(projection_open(&front, &torus, (Vec3){0, -1, 0}, 400, 400, false));
    cr_assert(projection_shows(&front, (Vec3){0, -RING - TUBE, 0}));
    cr_assert_not(projection_shows(&front, (Vec3){0, RING - TUBE, 0}));
    cr_assert_not(projection_shows(&front, (Vec3){0, 0, NAN}));
    projection_free(&front);
}

Test(skin, a_side_view_sees_cut_faces_through_uncut_ones) {
    for (size_t k = 0; k < VERTICES; k++)
        vertices[k].state = vertices[k].at[1] < 0 ? STATE_UNCUT : STATE_CUT;
    SkinProjection front;
    cr_assert(projection_open(&front, &torus, (Vec3){0, -1, 0}, 400, 400, true));
    cr_assert(projection_shows(&front, (Vec3){0, RING - TUBE, 0}));
    cr_assert_not(projection_shows(&front, (Vec3){0, RING + TUBE, 0}));
    projection_free(&front);
}

Test(skin, the_figures_put_x_where_it_belongs) {
    SkinView views[SKIN_VIEW_COUNT];
    for (size_t i = 0; i < SKIN_VIEW_COUNT; i++)
        cr_assert(skin_view_open(&torus, i, &views[i]));
    MapFigure look = {.skin = {xs, VERTICES},
                      .scale = scale_between(PALETTE_SEQUENTIAL, -28, 28),
                      .worst = {"most 28", {28, 0}, 0},
                      .gouge = {"least −28", {-28, 0}, 0}};
    Heatmap top = {.title = "X", .subtitle = "on a torus", .unit = "mm", .scale = &look.scale};
    Canvas iso, sides;
    cr_assert(skin_draw_iso(views, &top, &look, &iso) && skin_draw_sides(views, &top, &look, &sides));
    // The scale grows lighter with x: to the right from the front, and to the left from the back.
    cr_assert(cielab_of(pixel_at(&iso, 900, 520)).x > cielab_of(pixel_at(&iso, 300, 300)).x + 20);
    cr_assert(cielab_of(pixel_at(&sides, 520, 200)).x > cielab_of(pixel_at(&sides, 220, 200)).x + 20);
    cr_assert(cielab_of(pixel_at(&sides, 220, 490)).x > cielab_of(pixel_at(&sides, 520, 490)).x + 20);
    canvas_free(&iso);
    canvas_free(&sides);
    for (size_t i = 0; i < SKIN_VIEW_COUNT; i++)
        skin_view_free(&views[i]);
}

Test(skin, its_stl_reads_back_closed, .init = scratch_enter, .fini = scratch_leave) {
    Task task = {0};
    cr_assert(stl_write_skin(&task, NULL, "torus.stl", &torus) && output_commit(&task));
    task_free(&task);
    json_t *mesh = printed_json(run_cuspmap("inspect torus.stl --json"));
    assert_near(number_at(mesh, "triangles"), 2 * VERTICES, 0);
    assert_near(number_at(mesh, "open_edges"), 0, 0);
    assert_near(number_at(mesh, "bounds_mm.3"), RING + TUBE, 1e-5);
}
