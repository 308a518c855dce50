// Every map's value at one spot, straight from the moves.
#include "base/parallel.h"
#include "measure/cells.h"
#include "measure/depth.h"
#include "measure/empirical.h"
#include "measure/loads/loads.h"
#include "measure/rest.h"

typedef struct {
    Heightfield field; // holds no tiles, so that every question goes to the surface itself
    Probe *probes;
} Prober;

static const Ridge *nearest_of(const Ridges *ridges, Vec2 to, size_t operation, double within) {
    const Ridge *nearest = NULL;
    for (size_t k = 0; k < ridges->count; k++) {
        const Ridge *ridge = &ridges->items[k];
        double distance = vec2_distance((Vec2){ridge->x, ridge->y}, to);
        if (ridge->operation == operation && distance < within) {
            nearest = ridge;
            within = distance;
        }
    }
    return nearest;
}

// Looks in ever wider windows. Leaves `ridge` alone if there is none within reach.
static bool find_ridge(const Heightfield *field, const Probe *probe, Ridge *ridge) {
    enum { SIDE = 33, WIDENINGS = 3 };
    size_t operation = field->surface->places[probe->move].operation;
    double reach = ridge_reach(&surface_tool(field->surface, probe->move)->cutter);
    RidgeSearch search = {.layer = {field, field->operations}, .first_operation = operation};
    SweepScratch scratch = {0};
    Ridges ridges = {0};
    const Ridge *nearest = NULL;
    bool ok = true;
    for (int widening = 0; widening < WIDENINGS && ok && !nearest; widening++) {
        double half = reach * pow(4, widening + 1 - WIDENINGS);
        Grid window = {vec2_sub(probe->spot, (Vec2){half, half}), 2 * half / (SIDE - 1), SIDE, SIDE};
        ridges.count = 0;
        ok = ridges_find_in_window(&search, window, &scratch, &ridges);
        nearest = nearest_of(&ridges, (Vec2){half, half}, operation, half);
    }
    if (nearest)
        *ridge = *nearest;
    array_free(&ridges);
    sweep_scratch_free(&scratch);
    return ok;
}

static bool measure_cut(const Heightfield *field, const Cut *cut, Probe *probe) {
    const Surface *surface = field->surface;
    const Part *part = surface->machining->part;
    Vec3 point = vec3_at(probe->spot, cut->reach.z);
    DepthGauge gauge = {.found = {field, surface->places[cut->move].operation}};
    Nearest near = part ? part_nearest(part, point, &gauge.hint) : (Nearest){.distance = NAN, .over = true};
    probe->ground = near.over ? GROUND_CUT : GROUND_OUTSIDE;
    if (!near.over)
        return true;
    Ridge ridge = {.scallop = NAN, .ra = NAN, .rz = NAN, .normal = {0, 0, 1}};
    if (!find_ridge(field, probe, &ridge))
        return false;
    probe->normal = part ? near.normal : vec3_unit((Vec3){ridge.normal[0], ridge.normal[1], ridge.normal[2]});
    double *values = probe->values;
    values[MAP_DEVIATION] = near.distance * UM_PER_MM;
    values[MAP_DEPTH] = depth_at(&gauge, point, probe->normal, near.distance);
    values[MAP_CONTACT_RADIUS] = cut->reach.distance;
    values[MAP_SPEED] = cutting_speed(surface_move(surface, cut->move), cut->reach.distance);
    if (surface->machining->loads)
        loads_at_spot(surface, cut->move, probe->spot, probe->normal, values);
    if (part && rest_is_suspected(near.distance - ridge.allowance, ridge.explained) &&
        rest_is_at(part, &surface_tool(surface, cut->move)->cutter, ridge.allowance, &near, &gauge.hint)) {
        probe->ground = GROUND_REST;
        return true;
    }
    values[MAP_SCALLOP] = ridge.scallop;
    values[MAP_RA] = ridge.ra;
    values[MAP_RZ] = ridge.rz;
    probe->doubts = empirical_at(surface, cut->move, cut->reach.tip, values);
    return true;
}

static bool measure_probe(void *context, size_t index, int thread) {
    (void)thread;
    const Prober *prober = context;
    const Surface *surface = prober->field.surface;
    Probe *probe = &prober->probes[index];
    Cut cut = surface_at(surface, prober->field.until, probe->spot);
    *probe = (Probe){.spot = probe->spot, .ground = GROUND_VOID, .move = cut.move, .normal = VEC3_UP};
    for (int map = 0; map < MAP_COUNT; map++)
        probe->values[map] = NAN;
    if (stock_is_pierced(&surface->machining->stock, cut.reach.z))
        return true;
    probe->values[MAP_HEIGHT] = cut.reach.z;
    probe->ground = GROUND_UNCUT;
    return cut.move == NO_MOVE || measure_cut(&prober->field, &cut, probe);
}

bool survey_probe(Task *task, const Surface *surface, size_t until, Probe *probes, size_t count) {
    Prober prober = {heightfield_without_tiles(surface, until), probes};
    return parallel_for(task, "probe", count, measure_probe, &prober);
}
