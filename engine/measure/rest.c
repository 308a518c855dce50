#include "measure/rest.h"

static bool fits(const Part *part, const Cutter *cutter, double allowance, Vec3 tip, PartHint *hint) {
    Drop drop = part_drop(part, cutter, allowance, vec3_xy(tip), hint);
    return !drop.touches || drop.z <= tip.z + 1e-7;
}

bool rest_is_at(const Part *part, const Cutter *cutter, double allowance, const Nearest *near,
                PartHint *hint) {
    if (near->normal.z < -1e-3) // an overhang
        return true;
    allowance = greater(allowance, 0);
    Vec3 touch = vec3_step(near->point, near->normal, allowance + REST_GAP);
    if (fits(part, cutter, allowance, vec3_sub(touch, cutter_contact(cutter, near->normal)), hint))
        return false;
    // On a level floor any point of the flat may do the touching, which gets it right up to a wall.
    enum { SIDES = 16 };
    bool level = cutter->flat > 0 && 2 * cutter->flat * vec2_length(vec3_xy(near->normal)) < REST_GAP;
    for (int side = 0; level && side < SIDES; side++) {
        double angle = 2 * PI * side / SIDES;
        if (fits(part, cutter, allowance, vec3_step(touch, (Vec3){cos(angle), sin(angle), 0}, cutter->flat),
                 hint))
            return false;
    }
    return true;
}
