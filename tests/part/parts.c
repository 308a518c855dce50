#include "parts.h"

Cutter random_cutter(Random *random) {
    double radius = random_between(random, 0.3, 6), share = pow(10, random_between(random, -2.5, -0.05));
    double taper = random_between(random, 0.05, 1.4);
    switch (random_below(random, 5)) {
    case 0:
        return cutter_round(radius, 0);
    case 1:
        return cutter_round(radius, radius);
    case 2:
        return cutter_round(radius, share * radius);
    case 3:
        return cutter_tapered(radius, random_below(random, 2) * share * radius / 2, 0, taper);
    default:
        return cutter_tapered(radius, 0, share * radius, taper);
    }
}

Vec2 random_spot(Random *random, double reach) {
    double x = random_between(random, -reach, reach);
    return (Vec2){x, random_between(random, -reach, reach)};
}

void check_contact(const Part *part, const Cutter *cutter, Vec2 spot, Drop drop) {
    Vec3 offset = vec3_sub(drop.contact, vec3_at(spot, drop.z));
    double distance = vec2_length(vec3_xy(offset));
    assert_near(part_nearest(part, drop.contact).distance, 0, 1e-7);
    cr_assert_leq(distance, cutter->radius + 1e-9);
    assert_near(offset.z, cutter_height(cutter, distance), 1e-6);
    assert_near(vec3_length(drop.normal), 1, 1e-9);
    assert_near(vec3_dot(vec3_sub(offset, cutter_contact(cutter, drop.normal)), drop.normal), 0, 1e-6);
}

Vec3 random_point(Random *random, Vec3 centre, double reach) {
    Vec2 spot = random_spot(random, reach);
    return vec3_add(centre, vec3_at(spot, random_between(random, -reach, reach)));
}

// Plain, level, vertical, with a vertical edge, a sliver, a line or a point.
Triangle random_triangle(Random *random, Vec3 centre, double size) {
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
    return vec3_add(centre, (Vec3){0.8 * i - 10, 0.8 * j - 10, min(2 * sin(0.3 * i) * cos(0.2 * j), 1.5)});
}

// A smooth sheet with level tops, or a heap of awkward triangles.
TriangleList random_mesh(Random *random, Vec3 centre, bool sheet) {
    TriangleList triangles = {0};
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

Part *part_of_copy(const TriangleList *triangles, Isa isa) {
    TriangleList copy = {0};
    for (size_t i = 0; i < triangles->count; i++)
        cr_assert(array_push(&copy, triangles->items[i]));
    return part_of_triangles(&(Task){0}, &copy, isa);
}

Part *random_shape(Random *random, int trial, PartSpec *spec) {
    *spec = part_defaults;
    spec->shape = trial % 2 ? SHAPE_WAVE : (PartShape)random_below(random, SHAPE_WAVE);
    spec->slope = random_between(random, -80, 80);
    spec->radius = random_between(random, 0.5, 12);
    spec->amplitude = pow(10, random_between(random, -1.5, 0.7)) * (random_below(random, 4) ? 1 : -1);
    spec->wavelength.x = pow(10, random_between(random, 0.3, 1.8));
    spec->wavelength.y =
        random_below(random, 4) ? pow(10, random_between(random, 0.3, 1.8)) : spec->wavelength.x;
    return part_open(&(Task){0}, spec);
}
