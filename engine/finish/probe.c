// Probes: the values at a spot, straight from the moves.
#include "base/parallel.h"
#include "finish/maps/spot.h"

typedef struct {
    const Specimen *specimen;
    Workpiece workpiece;
    Probe *probes;
} Prober;

// Looks in ever wider windows. `*found` stays NULL if there is no ridge within reach.
static bool find_ridge(const Specimen *specimen, Workpiece workpiece, Vec3 point, uint32_t move, Vec3 facing,
                       Ridges *ridges, const Ridge **found) {
    enum { SAMPLES = 33, WIDENINGS = 3 };
    const Surface *surface = workpiece.surface;
    RidgeSearch search = {
        .specimen = specimen, .workpiece = workpiece, .first_operation = surface->places[move].operation};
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

static bool probe_point(const Specimen *specimen, Workpiece workpiece, Vec3 point, uint32_t move,
                        Probe *probe) {
    const Surface *surface = workpiece.surface;
    *probe = spot_blank(point, move, STATE_UNCUT);
    if (move == NO_MOVE)
        return true;
    SweptBody body = solid_body(surface, move);
    Touch touch = body_touch(&body, &surface_tool(surface, move)->cutter, point);
    DepthGauge gauge = {.found = workpiece_before(workpiece, surface->places[move].operation),
                        .part = specimen->part};
    Ridges ridges = {0};
    const Ridge *ridge = NULL;
    bool ok = find_ridge(specimen, workpiece, point, move, touch.normal, &ridges, &ridge);
    *probe = spot_measure(specimen, workpiece, point, move, &touch, ridge, &gauge);
    array_free(&ridges);
    return ok;
}

static bool probe_from_above(void *context, size_t index, int thread) {
    (void)thread;
    const Prober *prober = context;
    Probe *probe = &prober->probes[index];
    Cut cut = surface_at(prober->workpiece.surface, prober->workpiece.until, probe->spot);
    if (!stock_is_pierced(&prober->workpiece.surface->stock, cut.reach.z))
        return probe_point(prober->specimen, prober->workpiece, vec3_at(probe->spot, cut.reach.z), cut.move,
                           probe);
    *probe = spot_blank(vec3_at(probe->spot, NAN), cut.move, STATE_VOID);
    return true;
}

bool probe_points(Task *task, Specimen specimen, size_t until, Probe *probes, size_t count) {
    Prober prober = {&specimen, workpiece_of(specimen.surface, until), probes};
    return parallel_for(task, "probe", count, probe_from_above, &prober);
}

bool probe_ray(Task *task, Specimen specimen, size_t until, const Ray *ray, Probe *probe) {
    Hit hit = solid_cast(specimen.surface, until, ray, INFINITY);
    if (isfinite(hit.t))
        return probe_point(&specimen, workpiece_of(specimen.surface, until), ray_point(ray, hit.t), hit.move,
                           probe) ||
               fail_memory(task);
    *probe = spot_blank((Vec3){NAN, NAN, NAN}, NO_MOVE, STATE_VOID);
    return true;
}
