#include "measure/spot.h"

#include "measure/empirical.h"
#include "measure/loads/loads.h"
#include "measure/rest.h"

Nearest spot_nearest(const Surface *surface, Vec3 point, Vec3 facing) {
    const Part *part = surface->machining->part;
    if (!surface->bodies)
        return part_nearest(part, point, &(PartHint){0});
    Nearest near = part_nearest_solid(part, point, &(PartHint){0});
    near.over |= fabs(near.normal.z) < 0.5 && vec3_dot(near.normal, facing) > M_SQRT1_2;
    return near;
}

bool spot_is_rest(Layer layer, uint32_t move, const Nearest *near, double allowance, double explained) {
    Finisher finisher = rest_finisher(layer.surface, layer.operations, move, allowance);
    return rest_is_suspected(near->distance, finisher.allowance, finisher.later ? 0 : explained) &&
           isinf(rest_thickness(layer.surface->machining->part, &finisher, near));
}

Probe spot_blank(Vec3 point, uint32_t move, Ground ground) {
    Probe probe = {.spot = vec3_xy(point), .ground = ground, .move = move, .normal = VEC3_UP};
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

Probe spot_measure(Layer layer, Vec3 point, uint32_t move, const Touch *touch, const Ridge *ridge,
                   DepthGauge *gauge) {
    const Surface *surface = layer.surface;
    const Part *part = surface->machining->part;
    Nearest near =
        part ? spot_nearest(surface, point, touch->normal)
             : (Nearest){.distance = NAN, .normal = stand_in_normal(surface, move, ridge), .over = true};
    Probe probe = spot_blank(point, move, near.over ? GROUND_CUT : GROUND_OUTSIDE);
    if (!near.over)
        return probe;
    Ridge nearest = ridge ? *ridge : NO_RIDGE;
    double *values = probe.values;
    probe.normal = near.normal;
    if (part && spot_is_rest(layer, move, &near, nearest.allowance, nearest.explained)) {
        probe.ground = GROUND_REST;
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
            depth_at(gauge, point, depth_direction(near.normal, touch->normal, probe.ground == GROUND_REST),
                     near.distance);
    if (surface->machining->loads)
        loads_at_spot(surface, move, probe.spot, probe.normal, values);
    if (probe.ground == GROUND_CUT)
        probe.doubts = empirical_at(surface, move, touch->tip, values);
    return probe;
}
