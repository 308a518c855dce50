// Queries for tilted cutters and overhangs.
#include "parts.h"

static void add_box(TriangleList *triangles, Vec3 low, Vec3 high) {
    static const int faces[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                    {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
    for (int face = 0; face < 6; face++) {
        Vec3 v[4];
        for (int k = 0; k < 4; k++)
            v[k] = box3_corner((Box3){low, high}, faces[face][k]);
        cr_assert(array_push(triangles, (Triangle){{v[0], v[1], v[2]}}) &&
                  array_push(triangles, (Triangle){{v[0], v[2], v[3]}}));
    }
}

Test(solid, under_an_overhang_is_outside_and_overlapping_solids_are_one) {
    TriangleList table = {0};
    add_box(&table, (Vec3){-10, -10, 8}, (Vec3){10, 10, 10});
    add_box(&table, (Vec3){-10, -10, 8}, (Vec3){10, 10, 10});
    add_box(&table, (Vec3){-2, -2, 0}, (Vec3){2, 2, 9});
    Part *part = part_of_triangles(&(Task){0}, &table, isa_best());
    assert_near(part_nearest(part, (Vec3){6, 6, 7}).distance, -1, 1e-12);
    assert_near(part_nearest_solid(part, (Vec3){6, 6, 7}).distance, 1, 1e-12);
    assert_near(part_nearest_solid(part, (Vec3){6, 6, 8}).normal.z, -1, 1e-12);
    assert_near(part_nearest_solid(part, (Vec3){2, 0, 4}).normal.x, 1, 1e-12);
    assert_near(part_nearest_solid(part, (Vec3){0, 0, 8.25}).distance, -0.25, 1e-12);
    Cutter flat = cutter_round(1, 0);
    assert_near(part_lift(part, &flat, 0.5, (Vec3){1, 0, 4}, (Vec3){1, 0, 0}, 50), 1.5, 1e-9);
    cr_assert_leq(part_lift(part, &flat, 0, (Vec3){6, 0, 2}, VEC3_UP, 5.9), 0);
    cr_assert_gt(part_lift(part, &flat, 0, (Vec3){6, 0, 2}, VEC3_UP, 6.1), 1);
    part_free(part);
}

Test(solid, a_tilted_cutter_on_a_mesh_is_an_upright_one_on_the_turned_mesh) {
    Random random = {1};
    for (int trial = 0; trial < 10; trial++) {
        TriangleList triangles = random_mesh(&random, (Vec3){0, 0, 0}, trial % 2);
        Affine frame = cutter_frame_at(random_point(&random, (Vec3){0, 0, 0}, 50),
                                       vec3_unit(random_point(&random, (Vec3){0, 0, 0}, 1)));
        Part *upright = part_of_copy(&triangles, isa_best());
        for (size_t i = 0; i < 3 * triangles.count; i++) {
            Vec3 *p = &triangles.items[i / 3].corner[i % 3];
            *p = affine_point(&frame, *p);
        }
        Part *turned = part_of_triangles(&(Task){0}, &triangles, isa_best());
        for (int query = 0; query < 200; query++) {
            Cutter cutter = random_cutter(&random);
            Vec2 spot = random_spot(&random, 8);
            Drop drop = part_drop(upright, &cutter, 0.2, spot);
            Vec3 tip = affine_point(&frame, vec3_at(spot, 0));
            if (drop.touches)
                assert_near(part_lift(turned, &cutter, 0.2, tip, frame.z, INFINITY), drop.z, 1e-7);
        }
        part_free(upright);
        part_free(turned);
    }
}

// The least distance from the part of points all over the cutter's end and some way up its side.
static double least_gap(const Part *part, const Cutter *cutter, Affine frame) {
    double least = INFINITY;
    for (int i = 0; i < 2400; i++) {
        double angle = i * PI * (3 - sqrt(5)), radius = cutter->flat * sqrt(min(i / 600.0, 1));
        Vec3 core = affine_point(
            &frame, (Vec3){radius * cos(angle), radius * sin(angle), cutter->corner + max(i - 1200, 0) / 60});
        least = min(least, part_nearest(part, core).distance - cutter->corner);
    }
    return least;
}

Test(solid, a_tilted_cutter_lifted_off_a_shape_just_touches_it) {
    Random random = {2};
    for (int trial = 0; trial < 180; trial++) {
        PartSpec spec = {.shape = (PartShape)(trial % 6),
                         .size = {9, 9},
                         .slope = 25,
                         .radius = 12,
                         .amplitude = 2,
                         .wavelength = {20, 30}};
        Part *part = part_open(&(Task){0}, &spec);
        Cutter cutter = cutter_round(3, 1.5 * random_below(&random, 3));
        Vec3 axis = vec3_unit(vec3_at(random_spot(&random, trial % 4 ? 0.5 : 0.05), 1)),
             tip = random_point(&random, (Vec3){0, 0, 0}, 5);
        tip = vec3_step(tip, axis, part_lift(part, &cutter, 0, tip, axis, INFINITY));
        double gap = least_gap(part, &cutter, cutter_frame_at(tip, axis));
        cr_expect(gap > -1e-5 && gap < 0.01, "trial %d: a gap of %g", trial, gap);
        part_free(part);
    }
}
