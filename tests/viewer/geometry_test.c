// The camera, the layout and the meshes.
#include "geometry/terrain.h"
#include "support/support.h"
#include "view/camera.h"
#include "view/screen.h"

static const Rect pane = {300, 40, 900, 600};
static const Box3 bounds = {{-40, -25, -20}, {40, 25, 0}};

static Camera any_camera(Random *random) {
    return (Camera){{random_between(random, -30, 30), random_between(random, -30, 30), -5},
                    random_between(random, -3, 3),
                    random_between(random, 0, PI / 2),
                    random_between(random, 0.001, 0.3),
                    0};
}

static void assert_shows_at(const Camera *camera, Vec3 point, Vec2 at) {
    assert_near(camera_project(camera, pane, point).x, at.x, 1e-6);
    assert_near(camera_project(camera, pane, point).y, at.y, 1e-6);
}

Test(camera, the_point_under_the_pointer_follows_it) {
    Random random = {1};
    for (int i = 0; i < 100; i++) {
        Camera camera = any_camera(&random);
        Vec2 at = {random_between(&random, 300, 1200), random_between(&random, 40, 640)};
        Vec3 point = vec3_step(camera_unproject(&camera, pane, at), camera_axes(&camera).back, 7);
        camera_zoom(&camera, pane, at, camera.scale / 3);
        assert_shows_at(&camera, point, at);
        camera_orbit(&camera, (Vec2){80, -30}, point);
        assert_shows_at(&camera, point, at);
        camera_pan(&camera, (Vec2){11, 5});
        assert_shows_at(&camera, point, (Vec2){at.x + 11, at.y + 5});
    }
}

Test(camera, standard_views_are_those_of_a_drawing) {
    Camera camera = {.scale = 1};
    Vec3 point = {1, 2, 3};
    camera_turn_to(&camera, VIEW_TOP);
    assert_shows_at(&camera, point, (Vec2){751, 338});
    camera_turn_to(&camera, VIEW_FRONT);
    assert_shows_at(&camera, point, (Vec2){751, 337});
    camera_turn_to(&camera, VIEW_SIDE);
    assert_shows_at(&camera, point, (Vec2){752, 337});
    camera_turn_to(&camera, VIEW_ISOMETRIC);
    assert_shows_at(&camera, (Vec3){1, -1, 1}, (Vec2){750, 340});
}

Test(camera, a_fitted_block_fills_the_clip_space) {
    Random random = {2};
    for (int i = 0; i < 50; i++) {
        Camera camera = any_camera(&random);
        camera_fit(&camera, pane, bounds);
        float m[16];
        camera_matrix(&camera, pane, bounds, bounds.min, 0, m);
        double farthest = 0;
        for (int corner = 0; corner < 8; corner++) {
            Vec3 p = vec3_sub(box3_corner(bounds, corner), bounds.min);
            Vec3 clip = {m[0] * p.x + m[4] * p.y + m[8] * p.z + m[12],
                         m[1] * p.x + m[5] * p.y + m[9] * p.z + m[13],
                         m[2] * p.x + m[6] * p.y + m[10] * p.z + m[14]};
            assert_near(camera_project(&camera, pane, box3_corner(bounds, corner)).x, 750 + 450 * clip.x,
                        1e-3);
            cr_assert(fabs(clip.z) < 1);
            farthest = fmax(farthest, fmax(fabs(clip.x), fabs(clip.y)));
        }
        cr_assert(farthest > 0.7 && farthest < 1);
    }
}

static bool overlap(Rect a, Rect b) {
    return fmin(a.x + a.w, b.x + b.w) > fmax(a.x, b.x) && fmin(a.y + a.h, b.y + b.h) > fmax(a.y, b.y);
}

Test(screen, its_parts_tile_the_window) {
    for (int k = 0; k < 8; k++) {
        Vec2 size = k & 4 ? (Vec2){LEAST_WIDTH, LEAST_HEIGHT} : (Vec2){2561, 1439};
        Screen screen = screen_divide(size, (ScreenOptions){k & 1, k & 2, k == 3});
        Rect parts[] = {screen.panel,   screen.toolbar, screen.viewport,
                        screen.readout, screen.section, screen.timeline};
        double area = 0;
        for (size_t i = 0; i < COUNT_OF(parts); i++) {
            area += parts[i].w * parts[i].h;
            for (int j = 0; j < i; j++)
                cr_assert(!overlap(parts[i], parts[j]));
        }
        assert_near(area, size.x * size.y, 0);
        cr_assert(screen.viewport.h > 200 && (screen.section.h > 0) == !!(k & 2));
        assert_near(screen.panes[PANE_A].w, k & 1 ? screen.panes[PANE_B].w : 0, 0);
    }
}

enum { NX = 4 * TERRAIN_TILE + 1, NY = 3 * TERRAIN_TILE + 1 };

// A mesh without cracks over a disc has V - E + F = 1, where each inner edge borders two triangles.
static size_t check_watertight(const TerrainMesh *terrain) {
    size_t points = terrain->points.size / 12, triangles = terrain->triangles.size / 12;
    size_t rim = terrain->sides.size / sizeof(SolidVertex) / 6;
    cr_assert_eq(2 * points, 2 + triangles + rim);
    return triangles;
}

Test(terrain, it_is_watertight_within_its_budget_and_its_tolerance) {
    static float heights[NX * NY], errors[NX * NY];
    TerrainGrid grid = {NX, NY, {0.25, 0.25}, heights, errors};
    for (int j = 0; j < NY; j++)
        for (int i = 0; i < NX; i++)
            heights[j * NX + i] = (float)(3 + sin(i / 17.0) * cos(j / 11.0));
    terrain_find_errors(&grid);
    TerrainMesh coarse = {0}, fine = {0};
    cr_assert(terrain_build(&coarse, &grid, 500, 0) && terrain_build(&fine, &grid, SIZE_MAX, 0.01));
    cr_assert(check_watertight(&coarse) <= 500 + 24 && check_watertight(&coarse) > 300);
    cr_assert(check_watertight(&fine) < NX * NY / 3);
    const float *points = fine.points.bytes;
    const uint32_t *corners = fine.triangles.bytes;
    for (size_t k = 0; k < fine.triangles.size / 4; k += 3) {
        Vec3 middle = {0};
        for (int i = 0; i < 3; i++) {
            const float *p = points + 3 * corners[k + i];
            middle = vec3_step(middle, (Vec3){p[0], p[1], p[2]}, 1.0 / 3);
        }
        assert_near(middle.z, 3 + sin(4 * middle.x / 17) * cos(4 * middle.y / 11), 0.02);
    }
    terrain_free(&coarse);
    terrain_free(&fine);
}

Test(lines, it_joins_straight_runs_and_keeps_corners_and_gaps) {
    Buffer lines = {0};
    LineBuilder builder = {.lines = &lines, .tolerance = 0.01};
    for (int i = 0; i < 10; i++)
        lines_add(&builder, (Vec3){i, 0, 0}, (Vec3){i + 1, 0, 0});
    lines_add(&builder, (Vec3){10, 0, 0}, (Vec3){4, 0, 0});
    lines_add(&builder, (Vec3){3, 0, 0}, (Vec3){2, 0, 0});
    lines_flush(&builder);
    const float *x = lines.bytes;
    cr_assert_eq(lines.size, 18 * sizeof(float));
    cr_assert(x[0] == 0 && x[3] == 10 && x[9] == 4 && x[12] == 3 && x[15] == 2);
    buffer_free(&lines);
}
