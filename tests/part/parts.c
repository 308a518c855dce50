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
    assert_near(part_nearest(part, drop.contact, &(PartHint){0}).distance, 0, 1e-7);
    cr_assert_leq(distance, cutter->radius + 1e-9);
    assert_near(offset.z, cutter_height(cutter, distance), 1e-6);
    assert_near(vec3_length(drop.normal), 1, 1e-9);
    assert_near(vec3_dot(vec3_sub(offset, cutter_contact(cutter, drop.normal)), drop.normal), 0, 1e-6);
}
