// The index against a loop over every triangle, and each triangle against samples of itself.
#include "parts.h"

Test(triangle, no_sample_betters_the_contact_or_the_nearest_point) {
    enum { STEPS = 40 };
    Random random = {1};
    for (int trial = 0; trial < 3000; trial++) {
        Triangle triangle = random_triangle(&random, (Vec3){0, 0, 0}, 4);
        Cutter cutter = random_cutter(&random);
        Vec3 point = random_point(&random, (Vec3){0, 0, 0}, 4), *corner = triangle.corner;
        Drop drop = {.z = -INFINITY};
        triangle_lift(&triangle, &cutter, vec3_xy(point), &drop);
        double highest = -INFINITY, least = INFINITY;
        for (int i = 0; i <= STEPS; i++)
            for (int j = 0; j <= STEPS; j++) {
                Vec3 sample = vec3_lerp(vec3_lerp(corner[0], corner[1], (double)i / STEPS), corner[2],
                                        (double)j / STEPS);
                double distance = vec2_distance(vec3_xy(sample), vec3_xy(point));
                if (distance <= cutter.radius)
                    highest = max(highest, sample.z - cutter_height(&cutter, distance));
                least = min(least, vec3_distance(sample, point));
            }
        cr_assert(highest <= drop.z + 1e-9, "trial %d: gouge of %g", trial, highest - drop.z);
        assert_near(least - vec3_distance(triangle_nearest(&triangle, point), point), 0.15, 0.15 + 1e-9);
        Part *part = part_of_copy(&(TriangleList){&triangle, 1, 1}, isa_best());
        if (drop.touches)
            check_contact(part, &cutter, vec3_xy(point), drop);
        part_free(part);
    }
}

static void check_against_every_triangle(const Part *part, const TriangleList *triangles,
                                         const Cutter *cutter, Vec3 point) {
    Vec2 spot = vec3_xy(point);
    Drop drop = {.z = part_bounds(part).min.z};
    double top = -INFINITY, least = INFINITY;
    for (const Triangle *t = triangles->items; t < triangles->items + triangles->count; t++) {
        triangle_lift(t, cutter, spot, &drop);
        top = max(top, triangle_height(t, spot));
        least = min(least, vec3_distance(triangle_nearest(t, point), point));
    }
    Nearest nearest = part_nearest(part, point);
    assert_near(part_drop(part, cutter, 0, spot).z, drop.z, 1e-11);
    assert_near(max(part_height(part, spot), -1e9), max(top, -1e9), 1e-11);
    assert_near(nearest.distance, point.z < top ? -least : least, 1e-11);
    cr_assert_eq(nearest.over, top > -INFINITY);
}

Test(mesh, the_index_misses_nothing) {
    Random random = {2};
    for (int trial = 0; trial < 12; trial++) {
        Vec3 centre = random_point(&random, (Vec3){0, 0, 0}, trial % 4 < 2 ? 1 : 5000);
        TriangleList triangles = random_mesh(&random, centre, trial % 2);
        Part *part = part_of_copy(&triangles, (Isa)min_int(trial % 3, (int)isa_best()));
        for (int query = 0; query < 300; query++) {
            Cutter cutter = random_cutter(&random);
            Vec3 point = random_point(&random, centre, 13);
            if (query % 3 == 0) // over an edge
                point = vec3_at(vec3_xy(vec3_lerp(triangles.items[query].corner[0],
                                                  triangles.items[query].corner[1], 0.4)),
                                point.z);
            check_against_every_triangle(part, &triangles, &cutter, point);
        }
        part_free(part);
        array_free(&triangles);
    }
}

// Close drops along a move whose ends are clear are the reference.
Test(mesh, a_move_is_obstructed_if_a_drop_along_it_is) {
    enum { STEPS = 300 };
    Random random = {12};
    int verdicts[2] = {0};
    for (int trial = 0; trial < 6; trial++) {
        TriangleList triangles = random_mesh(&random, (Vec3){0, 0, 0}, trial % 2);
        Part *part = part_of_copy(&triangles, (Isa)min_int(trial % 3, (int)isa_best()));
        for (int query = 0; query < 60; query++) {
            Cutter cutter = random_cutter(&random), fat = cutter_grown(&cutter, 0.003);
            Vec2 a = random_spot(&random, 8), b = vec2_add(a, random_spot(&random, 1));
            Vec3 from = vec3_at(a, part_drop(part, &cutter, 0, a).z + 0.01),
                 to = vec3_at(b, part_drop(part, &cutter, 0, b).z + 0.01);
            bool hits = false, nearly = false;
            for (int k = 0; k <= STEPS; k++) {
                Vec3 tip = vec3_lerp(from, to, (double)k / STEPS);
                hits |= part_drop(part, &cutter, 0, vec3_xy(tip)).z > tip.z;
                nearly |= part_drop(part, &fat, 0, vec3_xy(tip)).z > tip.z - 0.005;
            }
            bool obstructed = part_obstructs(part, &cutter, 0, from, to, 0);
            cr_assert(obstructed ? nearly : !hits, "trial %d, query %d", trial, query);
            verdicts[obstructed]++;
        }
        part_free(part);
        array_free(&triangles);
    }
    cr_assert(verdicts[0] > 50 && verdicts[1] > 50, "%d clear, %d obstructed", verdicts[0], verdicts[1]);
}
