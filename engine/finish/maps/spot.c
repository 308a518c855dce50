#include "finish/maps/spot.h"

#include "finish/roughness/empirical.h"
#include "finish/scallop/rest.h"
#include "forces/loads.h"

// Whether some point this far to the side is above the part's top surface. If so, `way` leads to it.
static bool is_open_beside(const Part *part, Vec3 point, double distance, Vec2 *way) {
    enum { WAYS = 12 };
    for (int k = 0; k < WAYS; k++) {
        Vec2 next = {cos(2 * PI * k / WAYS), sin(2 * PI * k / WAYS)};
        if (part_height(part, vec2_step(vec3_xy(point), next, distance)) < point.z) {
            *way = next;
            return true;
        }
    }
    return false;
}

double spot_gouge(const Part *part, Vec3 point, double depth, Vec3 *normal) {
    Vec2 way;
    if (!part_is_mesh(part) || depth < SLIGHT_GOUGE || !is_open_beside(part, point, 0.9 * depth, &way))
        return depth;
    double shut = 0, open = 0.9 * depth;
    while (open - shut > 0.01 * open + 1e-5) {
        double middle = shut > 0 ? (shut + open) / 2 : open / 8;
        *(is_open_beside(part, point, middle, &way) ? &open : &shut) = middle;
    }
    *normal = vec3_at(way, 0);
    return open;
}

Nearest spot_nearest(const Specimen *specimen, Vec3 point, Vec3 facing) {
    const Surface *surface = specimen->surface;
    const Part *part = specimen->part;
    Nearest near = (surface->bodies ? part_nearest_solid : part_nearest)(part, point);
    near.distance = -spot_gouge(part, point, -near.distance, &near.normal);
    near.over |= surface->bodies && fabs(near.normal.z) < 0.5 && vec3_dot(near.normal, facing) > M_SQRT1_2;
    return near;
}

bool spot_is_rest(const Specimen *specimen, Workpiece workpiece, uint32_t move, const Nearest *near,
                  double allowance, double explained) {
    Finisher finisher = rest_finisher(workpiece.surface, workpiece.operations, move, allowance);
    return rest_is_suspected(near->distance, finisher.allowance, finisher.later ? 0 : explained) &&
           isinf(rest_thickness(specimen->part, &finisher, near));
}

Probe spot_blank(Vec3 point, uint32_t move, CutState state) {
    Probe probe = {.spot = vec3_xy(point), .state = state, .move = move, .normal = VEC3_UP};
    for (int map = 0; map < MAP_COUNT; map++)
        probe.values[map] = NAN;
    probe.values[MAP_HEIGHT] = point.z;
    return probe;
}

// With no ridge to go by, the depth is taken along the cutter's axis.
static Vec3 stand_in_normal(const Surface *surface, uint32_t move, const Ridge *ridge) {
    return ridge ? vec3_unit((Vec3){ridge->normal[0], ridge->normal[1], ridge->normal[2]})
                 : move_axis(surface_move(surface, move));
}

Probe spot_measure(const Specimen *specimen, Workpiece workpiece, Vec3 point, uint32_t move,
                   const Touch *touch, const Ridge *ridge, DepthGauge *gauge) {
    const Surface *surface = workpiece.surface;
    const Part *part = specimen->part;
    Nearest near =
        part ? spot_nearest(specimen, point, touch->normal)
             : (Nearest){.distance = NAN, .normal = stand_in_normal(surface, move, ridge), .over = true};
    Probe probe = spot_blank(point, move, near.over ? STATE_CUT : STATE_OUTSIDE);
    if (!near.over)
        return probe;
    Ridge nearest = ridge ? *ridge : NO_RIDGE;
    double *values = probe.values;
    probe.normal = near.normal;
    if (part && spot_is_rest(specimen, workpiece, move, &near, nearest.allowance, nearest.explained)) {
        probe.state = STATE_REST;
        nearest = NO_RIDGE;
    }
    values[MAP_DEVIATION] = near.distance * UM_PER_MM;
    values[MAP_CONTACT_RADIUS] = touch->distance;
    values[MAP_SPEED] = cutting_speed(surface_move(surface, move), touch->distance);
    values[MAP_SCALLOP] = nearest.scallop;
    values[MAP_RA] = nearest.ra;
    values[MAP_RZ] = nearest.rz;
    if (gauge)
        values[MAP_DEPTH] =
            depth_at(gauge, point, depth_direction(near.normal, touch->normal, probe.state == STATE_REST),
                     near.distance);
    if (specimen->loads) {
        SpotLoad load = loads_at_spot(specimen->loads, surface, move, point, probe.normal);
        values[MAP_FORCE] = load.force_n;
        values[MAP_DEFLECTION] = load.deflection_um;
        values[MAP_FORM_ERROR] = load.form_error_um;
    }
    if (probe.state == STATE_CUT)
        probe.doubts = empirical_at(specimen, move, touch->tip, values);
    return probe;
}
