// The index against a loop over every triangle, and each triangle against samples of itself.
#include "parts.h"

static Vec3 random_point(Random *random, Vec3 centre, double reach) {
    Vec2 spot = random_spot(random, reach);
    return vec3_add(centre, vec3_at(spot, random_between(random, -reach, reach)));
}

// Plain, level, vertical, with a vertical edge, a sliver, a line or a point.
static Triangle random_triangle(Random *random, Vec3 centre, double size) {
    Vec3 a = random_point(random, centre, size), b = random_point(random, centre, size);
    Vec3 c = random_point(random, centre, size), between = vec3_lerp(a, b, 0.3);
    Triangle kinds[] = {{{a, b, c}},
                        {{a, vec3_at(vec3_xy(b), a.z), vec3_at(vec3_xy(c), a.z)}},
                        {{a, b, vec3_at(vec3_xy(between), c.z)}},
                        {{a, b, vec3_at(vec3_xy(b), c.z)}},
                        {{a, b, random_point(random, between, pow(10, random_between(random, -12, -2)))}},
                        {{a, b, between}},
                        {{a, a, a}}};
    return kinds[random_below(random, 2) ? 0 : random_below(random, COUNT_OF(kinds))];
}

static Vec3 ripple(Vec3 centre, int i, int j) {
    return vec3_add(centre, (Vec3){0.8 * i - 10, 0.8 * j - 10, lesser(2 * sin(0.3 * i) * cos(0.2 * j), 1.5)});
}

// A smooth sheet with level tops, or a heap of awkward triangles.
static Triangles random_mesh(Random *random, Vec3 centre, bool sheet) {
    Triangles triangles = {0};
    for (int n = 0; n < 25 * 25; n++) {
        int i = n % 25, j = n / 25;
        Vec3 a = ripple(centre, i, j), c = ripple(centre, i + 1, j + 1);
        if (sheet)
            cr_assert(array_push(&triangles, (Triangle){{a, ripple(centre, i + 1, j), c}}) &&
                      array_push(&triangles, (Triangle){{a, ripple(centre, i, j + 1), c}}));
        else
            cr_assert(
                array_push(&triangles, random_triangle(random, a, pow(10, random_between(random, -2, 0.6)))));
    }
    return triangles;
}

static Part *part_of_copy(const Triangles *triangles, Isa isa) {
    Triangles copy = {0};
    for (size_t i = 0; i < triangles->count; i++)
        cr_assert(array_push(&copy, triangles->items[i]));
    return part_of_triangles(&(Task){0}, &copy, isa);
}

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
                    highest = greater(highest, sample.z - cutter_height(&cutter, distance));
                least = lesser(least, vec3_distance(sample, point));
            }
        cr_assert(highest <= drop.z + 1e-9, "trial %d: gouge of %g", trial, highest - drop.z);
        assert_near(least - vec3_distance(triangle_nearest(&triangle, point), point), 0.15, 0.15 + 1e-9);
        Part *part = part_of_copy(&(Triangles){&triangle, 1, 1}, isa_best());
        if (drop.touches)
            check_contact(part, &cutter, vec3_xy(point), drop);
        part_free(part);
    }
}

static void check_against_every_triangle(const Part *part, const Triangles *triangles, const Cutter *cutter,
                                         Vec3 point) {
    Vec2 spot = vec3_xy(point);
    Drop drop = {.z = part_bounds(part).min.z};
    double top = -INFINITY, least = INFINITY;
    for (const Triangle *t = triangles->items; t < triangles->items + triangles->count; t++) {
        triangle_lift(t, cutter, spot, &drop);
        top = greater(top, triangle_height(t, spot));
        least = lesser(least, vec3_distance(triangle_nearest(t, point), point));
    }
    Nearest nearest = part_nearest(part, point, &(PartHint){0});
    assert_near(part_drop(part, cutter, 0, spot, &(PartHint){0}).z, drop.z, 1e-11);
    assert_near(greater(part_height(part, spot), -1e9), greater(top, -1e9), 1e-11);
    assert_near(nearest.distance, point.z < top ? -least : least, 1e-11);
    cr_assert_eq(nearest.over, top > -INFINITY);
}

Test(mesh, the_index_misses_nothing) {
    Random random = {2};
    for (int trial = 0; trial < 12; trial++) {
        Vec3 centre = random_point(&random, (Vec3){0, 0, 0}, trial % 4 < 2 ? 1 : 5000);
        Triangles triangles = random_mesh(&random, centre, trial % 2);
        Part *part = part_of_copy(&triangles, (Isa)lesser_int(trial % 3, (int)isa_best()));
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
