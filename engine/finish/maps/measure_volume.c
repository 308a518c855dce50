// A survey of a voxel stock. After each operation it carves the volume anew, keeping the one before for the
// depth of cut, and then finds the ridges and measures the rays' ends.
#include "finish/maps/measure_volume.h"

#include "base/parallel.h"
#include "finish/maps/layout.h"

static bool carve(void *context, size_t chunk, int thread) {
    VolumeRun *measurement = context;
    return carve_chunk(&measurement->volume, chunk, &measurement->scratch[thread].carve);
}

static bool settle(void *context, size_t index, int thread) {
    (void)thread;
    VolumeRun *measurement = context;
    return volume_settle(&measurement->volume, measurement->chunks.items[index]);
}

static double material_in(const Volume *volume) {
    double sum = 0;
    for (size_t chunk = 0; volume->chunks && chunk < volume_chunks(volume); chunk++)
        sum += volume->chunks[chunk].material_mm3;
    return sum;
}

static bool carve_until(VolumeRun *measurement, size_t until) {
    Task *task = measurement->task;
    double start = clock_seconds();
    volume_free(&measurement->before);
    measurement->before = measurement->volume;
    if (!volume_init(&measurement->volume, measurement->workpiece.surface, until, measurement->lattice))
        return fail_memory(task);
    measurement->volume.tallied =
        box2_common(measurement->plan->region, grid_bounds(&measurement->accumulator->measurement->grid));
    measurement->workpiece = workpiece_of(measurement->workpiece.surface, until);
    measurement->workpiece.volume = &measurement->volume;
    if (!parallel_for(task, "sweep", volume_chunks(&measurement->volume), carve, measurement))
        return false;
    measurement->chunks.count = 0;
    for (size_t chunk = 0; chunk < volume_chunks(&measurement->volume); chunk++)
        if (measurement->volume.chunks[chunk].detail && !array_push(&measurement->chunks, chunk))
            return fail_memory(task);
    bool ok = parallel_for(task, "sweep", measurement->chunks.count, settle, measurement);
    measurement->accumulator->measurement->sweep_s += clock_seconds() - start;
    return ok;
}

// ---- Ridges

static bool find_ridges(void *context, size_t index, int thread) {
    VolumeRun *measurement = context;
    RidgeSearch search = {.workpiece = measurement->workpiece,
                          .first_operation = measurement->last ? 0 : measurement->operation,
                          .region = measurement->plan->region};
    if (measurement->last) {
        search.tallies = &measurement->findings[index].ridges;
        search.steps = measurement->accumulator->threads[thread].of[TALLY_STEP];
    }
    return ridges_find_in_chunk(&search, measurement->chunks.items[index], &measurement->found[index]);
}

static Box3 bounds_of_ridge(const void *ridges, size_t index) {
    const Ridge *ridge = (const Ridge *)ridges + index;
    return (Box3){{ridge->x, ridge->y, ridge->z}, {ridge->x, ridge->y, ridge->z}};
}

static bool index_ridges(VolumeRun *measurement) {
    Ridges *all = &measurement->ridges;
    size_t total = 0;
    for (size_t k = 0; k < measurement->chunks.count; k++)
        total += measurement->found[k].count;
    all->count = 0;
    move_tree_free(&measurement->ridge_tree);
    if (!array_reserve(all, total))
        return false;
    for (size_t k = 0; k < measurement->chunks.count; k++)
        for (size_t n = 0; n < measurement->found[k].count; n++)
            all->items[all->count++] = measurement->found[k].items[n];
    return move_tree_build(&measurement->ridge_tree, all->count, bounds_of_ridge, all->items);
}

// ---- Operations

static bool measure_chunks(VolumeRun *measurement) {
    Task *task = measurement->task;
    size_t count = measurement->chunks.count;
    for (size_t k = 0; k < count; k++)
        measurement->findings[k] = (Finding){ridge_tallies_empty(), totals_empty(), 0};
    // With no part, an earlier operation's ridges give the normals along which its depth is measured.
    bool needs_ridges = measurement->last || !measurement->workpiece.surface->machining->part,
         keeps = measurement->last && measurement->plan->map_cells;
    if (needs_ridges && !parallel_for(task, "ridges", count, find_ridges, measurement))
        return false;
    if (!index_ridges(measurement) || (keeps && !volume_run_open_skin(measurement)))
        return fail_memory(task);
    if (!parallel_for(task, "measure", count, volume_run_measure, measurement))
        return false;
    accumulator_add(measurement->accumulator, measurement->findings, count, measurement->operation,
                    measurement->last);
    accumulator_collect(measurement->accumulator, measurement->operation);
    return !keeps || volume_run_close_skin(measurement);
}

static bool measure_operation(VolumeRun *measurement, size_t until) {
    if (!carve_until(measurement, until))
        return false;
    // The grid's cells cover the region only to within half a cell.
    Vec2 region = box2_size(measurement->plan->region), tallied = box2_size(measurement->volume.tallied);
    measurement->accumulator->measurement->operations[measurement->operation].removed_mm3 =
        max(material_in(&measurement->before) - material_in(&measurement->volume), 0) * region.x * region.y /
        (tallied.x * tallied.y);
    size_t count = measurement->chunks.count;
    measurement->findings = calloc(count + 1, sizeof *measurement->findings);
    measurement->found = calloc(count + 1, sizeof *measurement->found);
    bool ok = ((measurement->findings && measurement->found) || fail_memory(measurement->task)) &&
              measure_chunks(measurement);
    for (size_t k = 0; measurement->found && k < count; k++)
        array_free(&measurement->found[k]);
    free(measurement->findings);
    free(measurement->found);
    return ok;
}

static bool measure_operations(VolumeRun *measurement, Workpiece whole) {
    const Operation *operations = whole.surface->machining->operations.items;
    bool ok = carve_until(measurement, 0);
    for (size_t k = 0; ok && (k == 0 || k < whole.operations); k++) {
        measurement->operation = k;
        measurement->last = k + 1 >= whole.operations;
        ok = measure_operation(measurement, measurement->last ? whole.until : operations[k].end);
    }
    return ok;
}

bool measure_volume(Task *task, Workpiece workpiece, const MeasurePlan *plan, Accumulator *accumulator) {
    Layout layout;
    if (!layout_plan(task, workpiece.surface, plan, &layout))
        return false;
    layout_describe(&layout, accumulator->measurement);
    int threads = parallel_threads(task);
    VolumeRun measurement = {.task = task,
                             .plan = plan,
                             .accumulator = accumulator,
                             .lattice = layout.nodes,
                             .first = layout.first_node,
                             .workpiece = workpiece,
                             .scratch = calloc((size_t)threads, sizeof(StockScratch))};
    bool ok = ((measurement.scratch && (!plan->map_cells || accumulator_keep_maps(accumulator, workpiece))) ||
               fail_memory(task)) &&
              measure_operations(&measurement, workpiece) &&
              accumulator_close(task, accumulator, workpiece, plan, square(plan->cell) / COUNTS_PER_CELL);
    for (int thread = 0; measurement.scratch && thread < threads; thread++)
        stock_scratch_free(&measurement.scratch[thread]);
    volume_free(&measurement.volume);
    volume_free(&measurement.before);
    move_tree_free(&measurement.ridge_tree);
    array_free(&measurement.ridges);
    array_free(&measurement.chunks);
    free(measurement.first_vertex);
    free(measurement.scratch);
    return ok;
}
