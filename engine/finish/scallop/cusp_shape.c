// The shape of one scallop, from samples of its profile. A flat cutter leaves steps or arcs, and a
// bull-nose may leave level floors between its cusps.
#include "finish/scallop/cusp.h"

#include "finish/roughness/roughness.h"

enum { FLANK_POINTS = 24, PROFILE_POINTS = 2 * FLANK_POINTS + 1 };

// The mean of |y - level| along the polyline, whose x rises.
static double mean_distance(const Vec2 *profile, double level) {
    double area = 0;
    for (int k = 1; k < PROFILE_POINTS; k++) {
        double a = profile[k - 1].y - level, b = profile[k].y - level;
        double mean = a * b >= 0 ? fabs(a + b) / 2 : (a * a + b * b) / (2 * fabs(a - b));
        area += mean * (profile[k].x - profile[k - 1].x);
    }
    return area / (profile[PROFILE_POINTS - 1].x - profile[0].x);
}

// Fills one flank, outward from the ridge, as (across, height above the ridge).
static void sample_flank(const Surface *surface, const Crossing *crossing, const Cusp *cusp, Vec3 across,
                         int side, Vec2 *ridge) {
    uint32_t move = crossing->sides[side].move;
    Vec3 foot = vec3_sub(cusp->lowest[side], crossing->point);
    Vec2 end = {vec3_dot(foot, across), vec3_dot(foot, cusp->normal)};
    for (int k = 1; k <= FLANK_POINTS; k++) {
        double share =
            square((double)k / FLANK_POINTS); // closest near the ridge, where a corner may be small
        Ray ray = {vec3_step(crossing->point, across, share * end.x), cusp->normal};
        double height =
            k < FLANK_POINTS ? solid_skin_along(surface, move, &ray, 2 * fabs(end.y) + LEAST_RISER) : end.y;
        ridge[side ? k : -k] = (Vec2){share * end.x, height > 0 ? share * end.y : height};
    }
}

// An arc lies a quarter of its height up, halfway from its foot to the ridge. Testing that is far quicker
// than sampling the profile.
static bool is_arc(const Surface *surface, const Crossing *crossing, const Cusp *cusp) {
    const double slack = 0.03; // of the height; Ra is then within about 3 % of an arc's
    for (int side = 0; side < 2; side++) {
        Ray ray = {vec3_lerp(crossing->point, cusp->lowest[side], 0.5), cusp->normal};
        double sag = -solid_skin_along(surface, crossing->sides[side].move, &ray, cusp->scallop);
        if (fabs(sag / cusp->scallop - 0.25) > slack)
            return false;
    }
    return true;
}

double cusp_shape(const Surface *surface, const Crossing *crossing, const Cusp *cusp) {
    if (cusp->scallop < LEAST_RISER || is_arc(surface, crossing, cusp))
        return ARC_SHAPE;
    Vec3 across = vec3_unit(vec3_cross(crossing_tangent(crossing), cusp->normal));
    if (vec3_dot(across, vec3_sub(cusp->lowest[1], cusp->lowest[0])) < 0)
        across = vec3_scale(across, -1);
    Vec2 profile[PROFILE_POINTS] = {0};
    for (int side = 0; side < 2; side++)
        sample_flank(surface, crossing, cusp, across, side, &profile[FLANK_POINTS]);
    Vec2 first = profile[0], chord = vec2_sub(profile[PROFILE_POINTS - 1], first);
    if (!(first.x < 0 && first.x + chord.x > 0)) // the ridge is not between the two
        return ARC_SHAPE;
    double floor = INFINITY;
    for (int k = 0; k < PROFILE_POINTS; k++) {
        profile[k].y -= first.y + chord.y * (profile[k].x - first.x) / chord.x;
        floor = min(floor, profile[k].y);
    }
    double shape =
        mean_distance(profile, floor + mean_distance(profile, floor)) / (profile[FLANK_POINTS].y - floor);
    return shape > 0 && shape < 0.5 ? shape : ARC_SHAPE;
}
