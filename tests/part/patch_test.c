// The patch kernels against part_nearest, which the other tests check against plain loops.
#include "parts.h"

static Patch random_patch(Random *random, const Part *part, Vec3 centre) {
    Patch patch = {.origin = vec2_add(vec3_xy(centre), random_spot(random, 12)),
                   .cell = pow(10, random_between(random, -2.5, 0.4))};
    double above = random_below(random, 5)
                       ? pow(10, random_between(random, -6, 1)) * (random_below(random, 2) ? 1 : -1)
                       : 0;
    bool level = random_below(random, 4) == 0;
    for (int i = 0; i < PATCH_POINTS; i++) {
        double top = part_height(part, vec3_xy(patch_point(&patch, level ? 0 : i)));
        patch.z[i] = (float)((isfinite(top) ? top : centre.z) + above * random_between(random, 0.9, 1));
    }
    if (random_below(random, 20) == 0)
        patch.z[random_below(random, PATCH_POINTS)] = -INFINITY;
    return patch;
}

static void check_patch(const Part *part, Patch *patch) {
    part_nearest_patch(part, patch);
    for (int i = 0; i < PATCH_POINTS; i++) {
        Vec3 point = patch_point(patch, i),
             normal = {patch->normal[0][i], patch->normal[1][i], patch->normal[2][i]};
        Nearest want = isfinite(point.z) ? part_nearest(part, point) : (Nearest){0};
        if (isnan(patch->distance[i]) == want.over)
            cr_assert_fail("point %d is wrongly taken as %s the part", i, want.over ? "off" : "over");
        if (!want.over)
            continue;
        // At a crease two normals are right, but each leads back to the part.
        double distance = patch->distance[i], tolerance = 2e-6 + 2e-7 * fabs(distance);
        double miss = part_nearest(part, vec3_step(point, normal, -distance)).distance;
        if (!(fabs(distance - want.distance) <= tolerance && fabs(miss) < 3e-5 &&
              fabs(vec3_length(normal) - 1) < 1e-5))
            cr_assert_fail("point %d, cell %g: %.9f, not %.9f; the normal misses by %g", i, patch->cell,
                           distance, want.distance, miss);
    }
}

// On a steep flank a small error along the normal is a large one in z.
static void check_tops(Random *random, const Part *part, Patch *patch) {
    double allowance = random_below(random, 4) ? pow(10, random_between(random, -2, 0.5)) : 0;
    part_top_patch(part, allowance, patch);
    for (int i = 0; i < PATCH_POINTS; i++) {
        Drop want = part_drop(part, &(Cutter){0}, allowance, vec3_xy(patch_point(patch, i)));
        double error = want.touches ? fabs(patch->z[i] - want.z) * want.normal.z : patch->z[i] > -INFINITY;
        if (!(error <= 2e-6 + 2e-7 * fabs(want.z)))
            cr_assert_fail("point %d, allowance %g: %.9f, not %.9f", i, allowance, patch->z[i], want.z);
    }
}

Test(patch, agrees_with_single_points_on_meshes_and_is_the_same_on_every_processor) {
    Random random = {1};
    for (int trial = 0; trial < 8; trial++) {
        Vec3 centre = {trial % 4 < 2 ? 0 : 3000.1, trial % 4 < 2 ? 0 : -700.7, 5};
        TriangleList triangles = random_mesh(&random, centre, trial % 2);
        Part *best = part_of_copy(&triangles, isa_best());
        Part *other = part_of_copy(&triangles, (Isa)min_int(trial / 4, (int)isa_best()));
        for (int query = 0; query < 250; query++) {
            Patch patch = random_patch(&random, best, centre), again = patch;
            check_patch(best, &patch);
            part_nearest_patch(other, &again);
            cr_assert_arr_eq(patch.distance, again.distance, sizeof patch.distance);
            cr_assert_arr_eq(patch.normal, again.normal, sizeof patch.normal);
            check_tops(&random, other, &patch);
        }
        part_free(best);
        part_free(other);
        array_free(&triangles);
    }
}

Test(patch, agrees_with_single_points_on_shapes) {
    Random random = {2};
    for (int trial = 0; trial < 1500; trial++) {
        PartSpec spec;
        Part *part = random_shape(&random, trial, &spec);
        Patch patch = random_patch(&random, part, (Vec3){0, 0, 0});
        check_patch(part, &patch);
        check_tops(&random, part, &patch);
        part_free(part);
    }
}

// A block 10 mm high on a plate, turned so that no wall runs along an axis unless `turn` is 0.
static Part *block_on_plate(double turn) {
    Vec2 x = {cos(turn), sin(turn)}, y = vec2_left(x), plan[] = {{0, 0}, x, vec2_add(x, y), y, {0, 0}};
    TriangleList triangles = {0};
    cr_assert(array_push(&triangles, (Triangle){{{-900, -900, 0}, {900, -900, 0}, {0, 900, 0}}}));
    for (int k = 0; k < 4; k++) {
        Vec2 a = vec2_scale(plan[k], 20), b = vec2_scale(plan[k + 1], 20);
        cr_assert(array_push(&triangles, (Triangle){{vec3_at(a, 10), vec3_at(b, 10),
                                                     vec3_at(vec2_scale(plan[2], 10), 10)}}) &&
                  array_push(&triangles, (Triangle){{vec3_at(a, 0), vec3_at(b, 0), vec3_at(b, 10)}}) &&
                  array_push(&triangles, (Triangle){{vec3_at(a, 0), vec3_at(a, 10), vec3_at(b, 10)}}));
    }
    return part_of_triangles(&(Task){0}, &triangles, isa_best());
}

Test(patch, a_point_beside_a_wall_is_near_it_and_its_normal_points_out) {
    const double gaps[] = {0, 1e-12, -1e-12, 1e-8, -1e-8, 1e-6, -1e-6};
    for (size_t trial = 0; trial < 2 * COUNT_OF(gaps); trial++) {
        double turn = trial % 2 ? PI / 4 : 0, gap = gaps[trial / 2];
        Vec2 along = {cos(turn), sin(turn)}, out = {along.y, -along.x};
        Part *part = block_on_plate(turn);
        Patch patch = {.origin = vec2_step(vec2_scale(along, 5), out, gap), .cell = 0.05};
        for (int i = 0; i < PATCH_POINTS; i++)
            patch.z[i] = 4;
        part_nearest_patch(part, &patch);
        for (int step = 0; step < PATCH_SIDE; step++) {
            int i = trial % 2 ? step * (PATCH_SIDE + 1) : step;
            assert_near(patch.distance[i], gap, 2e-9);
            assert_near(patch.normal[0][i] * out.x + patch.normal[1][i] * out.y, 1, 1e-6);
        }
        part_free(part);
    }
}

Test(patch, the_outline_and_shared_edges_are_over_the_part) {
    Triangle halves[] = {{{{0.1, 0.1, 1}, {0.8, 0.1, 1}, {0.8, 0.8, 1}}},
                         {{{0.1, 0.1, 1}, {0.1, 0.8, 1}, {0.8, 0.8, 1}}}};
    Part *part = part_of_copy(&(TriangleList){halves, 2, 2}, isa_best());
    Patch patch = {.origin = {0.1, 0.1}, .cell = 0.1};
    part_nearest_patch(part, &patch);
    for (int i = 0; i < PATCH_POINTS; i++) {
        assert_near(patch.distance[i], -1, 1e-6);
        assert_near(part_height(part, vec3_xy(patch_point(&patch, i))), 1, 0);
    }
    cr_assert(isinf(part_height(part, (Vec2){0.80001, 0.5})));
    cr_assert_not(part_drop(part, &(Cutter){.radius = 1, .flat = 1}, 0, (Vec2){1.80001, 0.5}).touches);
    part_free(part);
}
