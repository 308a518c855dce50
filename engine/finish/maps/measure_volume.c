// A survey of a voxel stock. After each operation it carves the volume anew, keeping the one before for the
// depth of cut, and then finds the ridges and measures the rays' ends.
#include "finish/maps/measure_volume.h"

#include "base/parallel.h"
#include "finish/maps/layout.h"

static bool carve(void *context, size_t chunk, int thread) {
    VolumeSurvey *survey = context;
    return carve_chunk(&survey->volume, chunk, &survey->scratch[thread].carve);
}

static bool settle(void *context, size_t index, int thread) {
    (void)thread;
    VolumeSurvey *survey = context;
    return volume_settle(&survey->volume, survey->chunks.items[index]);
}

static double material_in(const Volume *volume) {
    double sum = 0;
    for (size_t chunk = 0; volume->chunks && chunk < volume_chunks(volume); chunk++)
        sum += volume->chunks[chunk].material_mm3;
    return sum;
}

static bool carve_until(VolumeSurvey *survey, size_t until) {
    Task *task = survey->task;
    double start = clock_seconds();
    volume_free(&survey->before);
    survey->before = survey->volume;
    if (!volume_init(&survey->volume, survey->layer.surface, until, survey->lattice))
        return fail_memory(task);
    survey->volume.tallied = box2_common(survey->plan->region, grid_bounds(&survey->ledger->survey->grid));
    survey->layer = layer_of(survey->layer.surface, until);
    survey->layer.volume = &survey->volume;
    if (!parallel_for(task, "sweep", volume_chunks(&survey->volume), carve, survey))
        return false;
    survey->chunks.count = 0;
    for (size_t chunk = 0; chunk < volume_chunks(&survey->volume); chunk++)
        if (survey->volume.chunks[chunk].detail && !array_push(&survey->chunks, chunk))
            return fail_memory(task);
    bool ok = parallel_for(task, "sweep", survey->chunks.count, settle, survey);
    survey->ledger->survey->sweep_s += clock_seconds() - start;
    return ok;
}

// ---- Ridges

static bool find_ridges(void *context, size_t index, int thread) {
    VolumeSurvey *survey = context;
    RidgeSearch search = {.layer = survey->layer,
                          .first_operation = survey->last ? 0 : survey->operation,
                          .region = survey->plan->region};
    if (survey->last) {
        search.tallies = &survey->findings[index].ridges;
        search.steps = survey->ledger->threads[thread].of[TALLY_STEP];
    }
    return ridges_find_in_chunk(&search, survey->chunks.items[index], &survey->found[index]);
}

static Box3 bounds_of_ridge(const void *ridges, size_t index) {
    const Ridge *ridge = (const Ridge *)ridges + index;
    return (Box3){{ridge->x, ridge->y, ridge->z}, {ridge->x, ridge->y, ridge->z}};
}

static bool index_ridges(VolumeSurvey *survey) {
    Ridges *all = &survey->ridges;
    size_t total = 0;
    for (size_t k = 0; k < survey->chunks.count; k++)
        total += survey->found[k].count;
    all->count = 0;
    move_tree_free(&survey->ridge_tree);
    if (!array_reserve(all, total))
        return false;
    for (size_t k = 0; k < survey->chunks.count; k++)
        for (size_t n = 0; n < survey->found[k].count; n++)
            all->items[all->count++] = survey->found[k].items[n];
    return move_tree_build(&survey->ridge_tree, all->count, bounds_of_ridge, all->items);
}

// ---- Operations

static bool measure_volume(VolumeSurvey *survey) {
    Task *task = survey->task;
    size_t count = survey->chunks.count;
    for (size_t k = 0; k < count; k++)
        survey->findings[k] = (Finding){ridge_tallies_empty(), totals_empty(), 0};
    // With no part, an earlier operation's ridges give the normals along which its depth is measured.
    bool needs_ridges = survey->last || !survey->layer.surface->machining->part,
         keeps = survey->last && survey->plan->map_cells;
    if (needs_ridges && !parallel_for(task, "ridges", count, find_ridges, survey))
        return false;
    if (!index_ridges(survey) || (keeps && !volume_survey_open_skin(survey)))
        return fail_memory(task);
    if (!parallel_for(task, "measure", count, volume_survey_measure, survey))
        return false;
    ledger_enter(survey->ledger, survey->findings, count, survey->operation, survey->last);
    ledger_collect(survey->ledger, survey->operation);
    return !keeps || volume_survey_close_skin(survey);
}

static bool survey_operation(VolumeSurvey *survey, size_t until) {
    if (!carve_until(survey, until))
        return false;
    // The grid's cells cover the region only to within half a cell.
    Vec2 region = box2_size(survey->plan->region), tallied = box2_size(survey->volume.tallied);
    survey->ledger->survey->operations[survey->operation].removed_mm3 =
        greater(material_in(&survey->before) - material_in(&survey->volume), 0) * region.x * region.y /
        (tallied.x * tallied.y);
    size_t count = survey->chunks.count;
    survey->findings = calloc(count + 1, sizeof *survey->findings);
    survey->found = calloc(count + 1, sizeof *survey->found);
    bool ok = ((survey->findings && survey->found) || fail_memory(survey->task)) && measure_volume(survey);
    for (size_t k = 0; survey->found && k < count; k++)
        array_free(&survey->found[k]);
    free(survey->findings);
    free(survey->found);
    return ok;
}

static bool survey_operations(VolumeSurvey *survey, Layer whole) {
    const Operation *operations = whole.surface->machining->operations.items;
    bool ok = carve_until(survey, 0);
    for (size_t k = 0; ok && (k == 0 || k < whole.operations); k++) {
        survey->operation = k;
        survey->last = k + 1 >= whole.operations;
        ok = survey_operation(survey, survey->last ? whole.until : operations[k].end);
    }
    return ok;
}

bool survey_volume(Task *task, Layer layer, const SurveyPlan *plan, Ledger *ledger) {
    Layout layout;
    if (!layout_plan(task, layer.surface, plan, &layout))
        return false;
    layout_describe(&layout, ledger->survey);
    int threads = parallel_threads(task);
    VolumeSurvey survey = {.task = task,
                           .plan = plan,
                           .ledger = ledger,
                           .lattice = layout.nodes,
                           .first = layout.first_node,
                           .layer = layer,
                           .scratch = calloc((size_t)threads, sizeof(StockScratch))};
    bool ok =
        ((survey.scratch && (!plan->map_cells || ledger_keep_maps(ledger, layer))) || fail_memory(task)) &&
        survey_operations(&survey, layer) &&
        ledger_close(task, ledger, layer, plan, square(plan->cell) / COUNTS_PER_CELL);
    for (int thread = 0; survey.scratch && thread < threads; thread++)
        stock_scratch_free(&survey.scratch[thread]);
    volume_free(&survey.volume);
    volume_free(&survey.before);
    move_tree_free(&survey.ridge_tree);
    array_free(&survey.ridges);
    array_free(&survey.chunks);
    free(survey.first_vertex);
    free(survey.scratch);
    return ok;
}
