#include "tool/cutter.h"

#include "tool/tolerances.h"

#include <assert.h>

Cutter cutter_round(double radius, double corner) {
    assert(!(corner < 0));
    return (Cutter){.radius = radius, .flat = radius - corner, .corner = corner};
}

Cutter cutter_tapered(double radius, double flat, double corner, double taper) {
    assert(taper > 0 && taper < PI / 2);
    return (Cutter){.radius = radius,
                    .flat = flat,
                    .corner = corner,
                    .taper = taper,
                    .flank_radius = flat + corner * cos(taper),
                    .flank_height = corner * (1 - sin(taper)),
                    .flank_slope = 1 / tan(taper)};
}

Cutter cutter_grown(const Cutter *cutter, double by) {
    double corner = max(cutter->corner + by, 0), radius = max(cutter->radius + by, 0);
    // Thinned past its rounding, the corner is sharp and moves inward.
    double flat = max(cutter->flat + min(cutter->corner + by, 0), 0);
    if (cutter->taper > 0) // the flank runs on to the new radius, which errs toward clearance
        return cutter_tapered(radius, flat, corner, cutter->taper);
    return (Cutter){.radius = radius, .flat = flat, .corner = corner};
}

Vec3 cutter_contact(const Cutter *cutter, Vec3 normal) {
    double sine = vec2_length(vec3_xy(normal));
    if (sine < TOOL_LEAST_DIVISOR)
        return (Vec3){0, 0, 0};
    double distance = cutter->flat + cutter->corner * sine;
    double height = cutter->corner * (1 - normal.z);
    if (cutter->taper > 0 && sine > cutter->flank_slope * normal.z) {
        distance = cutter->radius;
        height = cutter_height(cutter, distance);
    }
    return vec3_at(vec2_scale(vec3_xy(normal), -distance / sine), height);
}

Vec3 cutter_normal(const Cutter *cutter, Vec2 offset) {
    double distance = vec2_length(offset);
    if (distance <= cutter->flat + TOOL_ROUNDING) // a level flat finishes each spot with its very edge
        return VEC3_UP;
    double sine = cutter->corner > 0 ? min((distance - cutter->flat) / cutter->corner, 1) : 1;
    if (cutter->taper > 0 && distance > cutter->flank_radius)
        sine = cos(cutter->taper);
    return vec3_at(vec2_scale(offset, -sine / distance), sqrt(1 - sine * sine));
}

// The cutter is a core with a sharp corner, thickened by the rounding and trimmed to the radius.
double cutter_distance(const Cutter *cutter, Vec3 offset) {
    double out = vec2_length(vec3_xy(offset));
    Vec2 point = {out - cutter->flat, offset.z - cutter->corner};
    Vec2 flank = cutter->taper > 0 ? vec2_unit((Vec2){1, cutter->flank_slope}) : (Vec2){0, 1};
    double to_core = point.x > 0 && vec2_dot(point, flank) < 0 ? vec2_length(point)
                                                               : max(-point.y, vec2_cross(point, flank));
    return max(to_core - cutter->corner, out - cutter->radius);
}
