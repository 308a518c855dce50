// Every query has a closed form in the meridian plane, where the shape is an arc and a level line:
//
//   convex    .--.        concave  ___      ___  the lip
//         ___/    \___ the crease     \____/
#include "part/analytic/round.h"

// The vertical plane of a query. In it, x runs outward from the shape's axis and y upward.
typedef struct {
    Vec2 origin, outward;
    double at; // the spot's x, never negative
} Meridian;

static Meridian meridian_through(const RoundShape *round, Vec2 spot) {
    if (!round->sphere)
        return (Meridian){{0, spot.y}, {spot.x < 0 ? -1 : 1, 0}, fabs(spot.x)};
    double at = vec2_length(spot);
    return (Meridian){{0, 0}, at > 0 ? vec2_scale(spot, 1 / at) : (Vec2){1, 0}, at};
}

static Vec3 direction_in_space(const Meridian *meridian, Vec2 direction) {
    return vec3_at(vec2_scale(meridian->outward, direction.x), direction.y);
}

static double profile(const RoundShape *round, double x) {
    double r = round->radius;
    double sag = x < r ? x * x / (r + sqrt((r - x) * (r + x))) : r;
    return round->convex ? -sag : sag;
}

static Vec2 profile_normal(const RoundShape *round, double x) {
    double sine = x / round->radius;
    return sine < 1 ? (Vec2){round->convex ? sine : -sine, sqrt(1 - sine * sine)} : (Vec2){0, 1};
}

double round_height(const RoundShape *round, Vec2 spot) {
    return profile(round, round->sphere ? vec2_length(spot) : fabs(spot.x));
}

double round_top(const RoundShape *round, double allowance, Vec2 spot) {
    double x = round->sphere ? vec2_length(spot) : fabs(spot.x), r = round->radius;
    if (round->convex)
        return max(sqrt(max(square(r + allowance) - square(x), 0)), allowance) - r;
    if (x < r - allowance)
        return r - sqrt(square(r - allowance) - square(x));
    return r + sqrt(max(square(allowance) - square(max(r - x, 0)), 0)); // round the lip
}

typedef struct {
    double z, x;
} ProfileContact;

// Raises the cutter, if need be, to clear the profile at `x`, or as near to it as the cutter reaches.
static void rest_on(const RoundShape *round, const Cutter *cutter, double axis, double x,
                    ProfileContact *rest) {
    x = clamp(x, max(axis - cutter->radius, 0), axis + cutter->radius);
    double z = profile(round, x) - cutter_height(cutter, fabs(x - axis));
    if (z > rest->z)
        *rest = (ProfileContact){z, x};
}

// The contact is one of a few points, and none of the others can hold the cutter higher.
Drop round_drop(const RoundShape *round, const Cutter *cutter, Vec2 spot) {
    Meridian meridian = meridian_through(round, spot);
    double axis = meridian.at, r = round->radius;
    ProfileContact rest = {profile(round, axis), axis};
    if (round->convex) {
        rest_on(round, cutter, axis, (axis - cutter->flat) * r / (r + cutter->corner), &rest);
        if (cutter->taper > 0)
            rest_on(round, cutter, axis, r * cos(cutter->taper), &rest);
    } else {
        rest_on(round, cutter, axis, r, &rest);
        if (r > cutter->corner)
            rest_on(round, cutter, axis, min((axis + cutter->flat) * r / (r - cutter->corner), r), &rest);
    }
    Vec2 normal = profile_normal(round, rest.x);
    if (!round->convex && rest.x == r) { // the lip has no normal of its own
        Vec3 of_cutter = cutter_normal(cutter, (Vec2){r - axis, 0});
        normal = (Vec2){of_cutter.x, of_cutter.z};
    }
    return (Drop){rest.z,
                  vec3_at(vec2_step(meridian.origin, meridian.outward, rest.x), profile(round, rest.x)),
                  direction_in_space(&meridian, normal), true};
}

// Works on the convex shape. The concave one is its mirror image, with inside and outside swapped.
static inline Nearest nearest_to(const RoundShape *round, Vec3 point) {
    Meridian meridian = meridian_through(round, vec3_xy(point));
    double r = round->radius, flip = round->convex ? 1 : -1;
    Vec2 from_centre = {meridian.at, flip * point.z + r};
    double reach = vec2_length(from_centre), distance = from_centre.y;
    Vec2 normal = {0, 1};
    if (from_centre.y >= 0 && (from_centre.x < r || reach - r < from_centre.y)) { // the arc
        distance = reach - r;
        normal = reach > 0 ? vec2_scale(from_centre, 1 / reach) : normal;
    } else if (from_centre.x < r) { // the crease
        Vec2 to_crease = vec2_sub((Vec2){r, 0}, from_centre);
        distance = -vec2_length(to_crease);
        normal = vec2_unit(to_crease);
    }
    Vec3 outward = direction_in_space(&meridian, (Vec2){flip * normal.x, normal.y});
    return (Nearest){flip * distance, vec3_step(point, outward, -flip * distance), outward, true};
}

Nearest round_nearest(const RoundShape *round, Vec3 point) {
    return nearest_to(round, point);
}

PatchPoints round_patch(const RoundShape *round, Patch *patch) {
    PatchPoints left = 0;
    for (int i = 0; i < PATCH_POINTS; i++) {
        Nearest nearest = nearest_to(round, patch_point(patch, i));
        patch_set(patch, i, nearest.distance, nearest.normal);
        left |= (PatchPoints)!isfinite(patch->z[i]) << i;
    }
    return left;
}
