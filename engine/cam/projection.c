// Follows the part along a curve in XY. Samples are never further apart than the stride, so that no
// feature hides between them, and are halved wherever their normals show that a chord would stray.
#include "cam/planner.h"

Station drape_spot(const Planner *planner, Vec2 spot, double floor) {
    Drop drop = planner_drop(planner, spot);
    bool touches = drop.touches && drop.z >= floor;
    return (Station){vec3_at(spot, max(drop.z, floor)), touches ? drop.normal : VEC3_UP};
}

static bool chord_fits(const Planner *planner, const Station *a, const Station *b) {
    Vec3 chord = vec3_sub(b->tip, a->tip);
    double length_squared = vec3_dot(chord, chord);
    if (length_squared > square(planner->stride))
        return false;
    // How far each end is above the other's tangent plane: both positive in a hollow.
    double ahead = vec3_dot(a->normal, chord), behind = -vec3_dot(b->normal, chord);
    double above = max(ahead, behind), below = -min(ahead, behind);
    if (ahead * behind > 0) { // the surface lies between the chord and the crossing of the tangents
        double half_cosine = sqrt(max(1 + vec3_dot(a->normal, b->normal), 1e-12) / 2);
        above = ahead * behind / (ahead + behind) / half_cosine;
        below = -above;
    }
    // The tip's surface is nowhere more sharply convex than the cutter's corner.
    double corner = planner->cutter->corner + planner->spec.allowance;
    if (above > planner->slack)
        return false;
    if (length_squared <= 8.001 * corner * planner->slack)
        return true;
    // A sharper corner can pass through a small feature that touches neither end. It then lies up to √2 times
    // as deep in the part as the part does in it.
    return below <= planner->slack &&
           !part_obstructs(planner->input->part, planner->cutter, planner->spec.allowance, a->tip, b->tip,
                           M_SQRT1_2 * planner->slack);
}

typedef struct {
    const Planner *planner;
    double floor;
    Pass *draped;
} Draping;

// Where the cutter falls off a wall, the halving ends once the chord is within the slack of a vertical.
static bool reach(Draping *draping, Station to) {
    const Station *from = &array_last(&draping->draped->stations);
    Vec2 a = vec3_xy(from->tip), b = vec3_xy(to.tip);
    if (chord_fits(draping->planner, from, &to) || vec2_distance(a, b) <= draping->planner->slack)
        return array_push(&draping->draped->stations, to);
    Station middle = drape_spot(draping->planner, vec2_lerp(a, b, 0.5), draping->floor);
    return reach(draping, middle) && reach(draping, to);
}

// The run in XY that makes nearly a stride on the slope at `from`.
static double next_run(const Planner *planner, const Station *from, Vec2 heading) {
    double rise = vec2_dot(vec3_xy(from->normal), heading), run = from->normal.z;
    double cosine = run > 0 ? run / sqrt(square(run) + square(rise)) : 0;
    return 0.97 * planner->stride * max(cosine, 0.1);
}

bool drape_curve(const Planner *planner, const Pass *curve, double floor, Pass *draped) {
    Draping draping = {planner, floor, draped};
    if (!array_push(&draped->stations, drape_spot(planner, pass_spot(curve, 0), floor)))
        return false;
    for (size_t i = 1; i < curve->stations.count; i++) {
        Vec2 end = pass_spot(curve, i), heading = vec2_unit(vec2_sub(end, pass_spot(curve, i - 1)));
        for (double left = vec2_distance(end, pass_spot(curve, i - 1)); left > 0;) {
            double steps = ceil(left / next_run(planner, &array_last(&draped->stations), heading));
            left = steps > 1 ? left - left / steps : 0;
            if (!reach(&draping, drape_spot(planner, vec2_step(end, heading, -left), floor)))
                return false;
        }
    }
    return true;
}

typedef struct {
    const Planner *planner;
    double thinning;
} Cloth;

static bool drape(const void *context, Pass *curve, Passes *made) {
    const Cloth *cloth = context;
    Pass draped = pass_like(curve);
    bool ok = drape_curve(cloth->planner, curve, -INFINITY, &draped);
    if (cloth->thinning > 0)
        pass_thin(&draped, cloth->thinning);
    return passes_take(made, &draped) && ok;
}

bool drape_passes(Task *task, const Planner *planner, Passes *passes, double thinning) {
    return passes_change(task, passes, drape, &(Cloth){planner, thinning});
}
