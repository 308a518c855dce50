// A survey of a voxel stock. After each operation it carves the volume anew, keeping the one before for the
// depth of cut, and then finds the ridges and measures the rays' ends.
#include "finish/maps/measure_volume.h"

#include "base/parallel.h"
#include "finish/maps/layout.h"

static bool carve(void *context, size_t chunk, int thread) {
    VolumeRun *run = context;
    return carve_chunk(&run->volume, chunk, &run->scratch[thread].carve);
}

static bool settle(void *context, size_t index, int thread) {
    (void)thread;
    VolumeRun *run = context;
    return volume_settle(&run->volume, run->chunks.items[index]);
}

static double material_in(const Volume *volume) {
    double sum = 0;
    for (size_t chunk = 0; volume->chunks && chunk < volume_chunks(volume); chunk++)
        sum += volume->chunks[chunk].material_mm3;
    return sum;
}

static bool carve_until(VolumeRun *run, size_t until) {
    Task *task = run->task;
    double start = clock_seconds();
    volume_free(&run->before);
    run->before = run->volume;
    if (!volume_init(&run->volume, run->workpiece.surface, until, run->lattice))
        return fail_memory(task);
    run->volume.tallied = box2_common(run->plan->region, grid_bounds(&run->accumulator->measurement->grid));
    run->workpiece = workpiece_of(run->workpiece.surface, until);
    run->workpiece.volume = &run->volume;
    if (!parallel_for(task, "sweep", volume_chunks(&run->volume), carve, run))
        return false;
    run->chunks.count = 0;
    for (size_t chunk = 0; chunk < volume_chunks(&run->volume); chunk++)
        if (run->volume.chunks[chunk].detail && !array_push(&run->chunks, chunk))
            return fail_memory(task);
    bool ok = parallel_for(task, "sweep", run->chunks.count, settle, run);
    run->accumulator->measurement->sweep_s += clock_seconds() - start;
    return ok;
}

// ---- Ridges

static bool find_ridges(void *context, size_t index, int thread) {
    VolumeRun *run = context;
    RidgeSearch search = {.specimen = run->accumulator->specimen,
                          .workpiece = run->workpiece,
                          .first_operation = run->last ? 0 : run->operation,
                          .region = run->plan->region};
    if (run->last) {
        search.tallies = &run->findings[index].ridges;
        search.steps = run->accumulator->threads[thread].of[TALLY_STEP];
    }
    return ridges_find_in_chunk(&search, run->chunks.items[index], &run->found[index]);
}

static Box3 bounds_of_ridge(const void *ridges, size_t index) {
    const Ridge *ridge = (const Ridge *)ridges + index;
    return (Box3){{ridge->x, ridge->y, ridge->z}, {ridge->x, ridge->y, ridge->z}};
}

static bool index_ridges(VolumeRun *run) {
    Ridges *all = &run->ridges;
    size_t total = 0;
    for (size_t k = 0; k < run->chunks.count; k++)
        total += run->found[k].count;
    all->count = 0;
    move_tree_free(&run->ridge_tree);
    if (!array_reserve(all, total))
        return false;
    for (size_t k = 0; k < run->chunks.count; k++)
        for (size_t n = 0; n < run->found[k].count; n++)
            all->items[all->count++] = run->found[k].items[n];
    return move_tree_build(&run->ridge_tree, all->count, bounds_of_ridge, all->items);
}

// ---- Operations

static bool measure_chunks(VolumeRun *run) {
    Task *task = run->task;
    size_t count = run->chunks.count;
    for (size_t k = 0; k < count; k++)
        run->findings[k] = (Finding){ridge_tallies_empty(), totals_empty(), 0};
    // With no part, an earlier operation's ridges give the normals along which its depth is measured.
    bool needs_ridges = run->last || !run->accumulator->specimen->part,
         keeps = run->last && run->plan->map_cells;
    if (needs_ridges && !parallel_for(task, "ridges", count, find_ridges, run))
        return false;
    if (!index_ridges(run) || (keeps && !volume_run_open_skin(run)))
        return fail_memory(task);
    if (!parallel_for(task, "measure", count, volume_run_measure, run))
        return false;
    accumulator_add(run->accumulator, run->findings, count, run->operation, run->last);
    accumulator_collect(run->accumulator, run->operation);
    return !keeps || volume_run_close_skin(run);
}

static bool measure_operation(VolumeRun *run, size_t until) {
    if (!carve_until(run, until))
        return false;
    // The grid's cells cover the region only to within half a cell.
    Vec2 region = box2_size(run->plan->region), tallied = box2_size(run->volume.tallied);
    run->accumulator->measurement->operations[run->operation].removed_mm3 =
        max(material_in(&run->before) - material_in(&run->volume), 0) * region.x * region.y /
        (tallied.x * tallied.y);
    size_t count = run->chunks.count;
    run->findings = calloc(count + 1, sizeof *run->findings);
    run->found = calloc(count + 1, sizeof *run->found);
    bool ok = ((run->findings && run->found) || fail_memory(run->task)) && measure_chunks(run);
    for (size_t k = 0; run->found && k < count; k++)
        array_free(&run->found[k]);
    free(run->findings);
    free(run->found);
    return ok;
}

static bool measure_operations(VolumeRun *run, Workpiece whole) {
    const Operation *operations = whole.surface->machining->operations.items;
    bool ok = carve_until(run, 0);
    for (size_t k = 0; ok && (k == 0 || k < whole.operations); k++) {
        run->operation = k;
        run->last = k + 1 >= whole.operations;
        ok = measure_operation(run, run->last ? whole.until : operations[k].end);
    }
    return ok;
}

bool measure_volume(Task *task, const Specimen *specimen, const MeasurePlan *plan, Accumulator *accumulator) {
    Workpiece workpiece = workpiece_of(specimen->surface, plan->until);
    Layout layout;
    if (!layout_plan(task, specimen, plan, &layout))
        return false;
    layout_describe(&layout, accumulator->measurement);
    int threads = parallel_threads(task);
    VolumeRun run = {.task = task,
                     .plan = plan,
                     .accumulator = accumulator,
                     .lattice = layout.nodes,
                     .first = layout.first_node,
                     .workpiece = workpiece,
                     .scratch = calloc((size_t)threads, sizeof(StockScratch))};
    bool ok = ((run.scratch && (!plan->map_cells || accumulator_keep_maps(accumulator, workpiece))) ||
               fail_memory(task)) &&
              measure_operations(&run, workpiece) &&
              accumulator_close(task, accumulator, workpiece, plan, square(plan->cell) / COUNTS_PER_CELL);
    for (int thread = 0; run.scratch && thread < threads; thread++)
        stock_scratch_free(&run.scratch[thread]);
    volume_free(&run.volume);
    volume_free(&run.before);
    move_tree_free(&run.ridge_tree);
    array_free(&run.ridges);
    array_free(&run.chunks);
    free(run.first_vertex);
    free(run.scratch);
    return ok;
}
