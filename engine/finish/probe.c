// Probes: the values at a spot, straight from the moves.
#include "base/parallel.h"
#include "finish/maps/spot.h"

typedef struct {
    Layer layer;
    Probe *probes;
} Prober;

// Looks in ever wider windows. `*found` stays NULL if there is no ridge within reach.
static bool find_ridge(Layer layer, Vec3 point, uint32_t move, Vec3 facing, Ridges *ridges,
                       const Ridge **found) {
    enum { SAMPLES = 33, WIDENINGS = 3 };
    const Surface *surface = layer.surface;
    RidgeSearch search = {.layer = layer, .first_operation = surface->places[move].operation};
    StockScratch scratch = {0};
    bool ok = true;
    for (int widening = 0; widening < WIDENINGS && ok && !*found; widening++) {
        double half = ridge_reach(&surface_tool(surface, move)->cutter) * pow(4, widening + 1 - WIDENINGS);
        RidgeMatch match = {NULL, square(half)};
        ridges->count = 0;
        ok = ridges_find_round(&search, point, 2 * half, SAMPLES, &scratch, ridges);
        for (size_t k = 0; k < ridges->count; k++) {
            // A heightfield's cells go by the distance in plan.
            Vec3 at = {half, half, surface->bodies ? half : ridges->items[k].z};
            ridge_match(&match, &ridges->items[k], at, search.first_operation, facing);
        }
        *found = match.ridge;
    }
    stock_scratch_free(&scratch);
    return ok;
}

static bool probe_point(Layer layer, Vec3 point, uint32_t move, Probe *probe) {
    const Surface *surface = layer.surface;
    *probe = spot_blank(point, move, GROUND_UNCUT);
    if (move == NO_MOVE)
        return true;
    Body body = solid_body(surface, move);
    Touch touch = body_touch(&body, &surface_tool(surface, move)->cutter, point);
    DepthGauge gauge = {.found = layer_before(layer, surface->places[move].operation)};
    Ridges ridges = {0};
    const Ridge *ridge = NULL;
    bool ok = find_ridge(layer, point, move, touch.normal, &ridges, &ridge);
    *probe = spot_measure(layer, point, move, &touch, ridge, &gauge);
    array_free(&ridges);
    return ok;
}

static bool probe_from_above(void *context, size_t index, int thread) {
    (void)thread;
    const Prober *prober = context;
    Probe *probe = &prober->probes[index];
    Cut cut = surface_at(prober->layer.surface, prober->layer.until, probe->spot);
    if (!stock_is_pierced(&prober->layer.surface->machining->stock, cut.reach.z))
        return probe_point(prober->layer, vec3_at(probe->spot, cut.reach.z), cut.move, probe);
    *probe = spot_blank(vec3_at(probe->spot, NAN), cut.move, GROUND_VOID);
    return true;
}

bool survey_probe(Task *task, const Surface *surface, size_t until, Probe *probes, size_t count) {
    Prober prober = {layer_of(surface, until), probes};
    return parallel_for(task, "probe", count, probe_from_above, &prober);
}

bool survey_probe_ray(Task *task, const Surface *surface, size_t until, const Ray *ray, Probe *probe) {
    Hit hit = solid_cast(surface, until, ray, INFINITY);
    if (isfinite(hit.t))
        return probe_point(layer_of(surface, until), ray_point(ray, hit.t), hit.move, probe) ||
               fail_memory(task);
    *probe = spot_blank((Vec3){NAN, NAN, NAN}, NO_MOVE, GROUND_VOID);
    return true;
}
