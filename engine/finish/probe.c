// Probes: one sample, with its ridges found in a small window on the lattice of the maps.
#include "finish/maps/samples.h"

#include "base/parallel.h"
#include "finish/maps/layout.h"

#include <assert.h>

typedef struct {
    Inspection inspection;
    Probe *probes;
} ProbeBatch;

static Vec3 nearest_node(const Specimen *specimen, double pitch, Vec3 point) {
    double cell = specimen->cell;
    assert(cell > 0);
    Vec3 origin = vec3_at(layout_grid(specimen->region, cell).origin,
                          layout_lowest_level(specimen->surface->stock.box, cell));
    Vec3 at = vec3_scale(vec3_sub(point, origin), 1 / pitch);
    return vec3_step(origin, (Vec3){round(at.x), round(at.y), round(at.z)}, pitch);
}

// Looks in ever wider windows, until one holds a ridge that is nearer than its edge. If the cell is so fine
// that no window on the lattice reaches far enough, the last is coarser. False when memory runs out.
static bool find_ridges(const Inspection *inspection, Vec3 point, uint32_t move, Ridges *ridges,
                        RidgeIndex *index) {
    const Surface *surface = inspection->workpiece.surface;
    RidgeSearch search = {*inspection, .first_operation = surface->places[move].operation};
    double cell = ridge_stride(surface, inspection->specimen->cell) * inspection->specimen->cell;
    double reach = ridge_reach(&surface_tool(surface, move)->cutter), half = 0;
    int most = (surface->bodies ? CHUNK_SIDE : TILE_SIDE) / 2 - 1;
    Vec3 centre = nearest_node(inspection->specimen, cell, point), offset = vec3_sub(point, centre);
    StockScratch scratch = {0};
    bool ok = true, found = false;
    for (int cells = 7; ok && !found && half < reach + cell; cells = 2 * cells + 1) {
        half = cells <= most ? cells * cell : reach + cell;
        ridges->count = 0;
        ok = ridges_find_round(&search, centre, 2 * half, 2 * min_int(cells, most) + 1, &scratch, ridges);
        Vec3 at = vec3_add(offset, (Vec3){half, half, half});
        for (const Ridge *ridge = ridges->items; ridge && ridge < ridges->items + ridges->count; ridge++)
            found |= ridge->operation == search.first_operation &&
                     vec3_distance((Vec3){ridge->x, ridge->y, ridge->z}, at) < half - cell;
    }
    stock_scratch_free(&scratch);
    return ok &&
           ridge_index_build(index, ridges->items, ridges->count, vec3_step(centre, (Vec3){1, 1, 1}, -half));
}

static Probe probe_blank(Vec3 point, uint32_t move, CutState state) {
    Probe probe = {.spot = vec3_xy(point), .state = state, .move = move, .normal = VEC3_UP};
    for (int map = 0; map < MAP_COUNT; map++)
        probe.values[map] = map == MAP_HEIGHT ? point.z : NAN;
    return probe;
}

static bool probe_point(const Inspection *inspection, Vec3 point, uint32_t move, Probe *probe) {
    const Surface *surface = inspection->workpiece.surface;
    *probe = probe_blank(point, move, STATE_UNCUT);
    if (move == NO_MOVE)
        return true;
    size_t operation = surface->places[move].operation;
    Ridges ridges = {0};
    RidgeIndex index = {0};
    bool ok = find_ridges(inspection, point, move, &ridges, &index);
    Sampler sampler = {*inspection,
                       {{&index}, ok, .isa = isa_best()},
                       operation,
                       .depth = {.found = workpiece_before(inspection->workpiece, operation),
                                 .part = inspection->specimen->part}};
    Touch touch = solid_touch(surface, move, point);
    Samples samples = {0};
    samples_add(&samples, point, touch.normal, (Vec3){0, 0, 0}, move, STATE_CUT, touch.distance);
    samples_measure(&sampler, &samples);
    probe->state = samples.states[0];
    probe->normal = samples.normals[0];
    probe->doubts = samples.doubts[0];
    for (MapId map = 0; map < MAP_COUNT; map++)
        probe->values[map] = map_applies(inspection->specimen, map) ? samples.values[map][0] : NAN;
    move_tree_free(&index.tree);
    array_free(&ridges);
    return ok;
}

static bool probe_from_above(void *context, size_t index, int thread) {
    (void)thread;
    const ProbeBatch *batch = context;
    Workpiece workpiece = batch->inspection.workpiece;
    Probe *probe = &batch->probes[index];
    Cut cut = surface_at(workpiece.surface, workpiece.until, probe->spot);
    if (!stock_is_pierced(&workpiece.surface->stock, cut.reach.z))
        return probe_point(&batch->inspection, vec3_at(probe->spot, cut.reach.z), cut.move, probe);
    *probe = probe_blank(vec3_at(probe->spot, NAN), cut.move, STATE_VOID);
    return true;
}

bool probe_points(Task *task, Specimen specimen, size_t until, Probe *probes, size_t count) {
    Finishing finishing;
    ProbeBatch batch = {.probes = probes};
    bool ok = (inspection_open(&batch.inspection, &specimen, until, &finishing) || fail_memory(task)) &&
              parallel_for(task, "probe", count, probe_from_above, &batch);
    free(finishing.roles);
    return ok;
}

bool probe_ray(Task *task, Specimen specimen, size_t until, const Ray *ray, Probe *probe) {
    Hit hit = solid_cast(specimen.surface, until, ray, INFINITY);
    *probe = probe_blank((Vec3){NAN, NAN, NAN}, NO_MOVE, STATE_VOID);
    if (isinf(hit.t))
        return true;
    Finishing finishing;
    Inspection inspection;
    bool ok = inspection_open(&inspection, &specimen, until, &finishing) &&
              probe_point(&inspection, ray_point(ray, hit.t), hit.move, probe);
    free(finishing.roles);
    return ok || fail_memory(task);
}
