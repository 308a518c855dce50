#include "finish/maps/accumulator.h"

#include "base/memory.h"

Totals totals_empty(void) {
    Totals totals = {.rest = TALLY_EMPTY};
    for (int k = 0; k < TALLY_COUNT; k++)
        totals.tallies[k] = TALLY_EMPTY;
    return totals;
}

static void totals_join(Totals *into, const Totals *other) {
    for (int k = 0; k < TALLY_COUNT; k++)
        tally_join(&into->tallies[k], &other->tallies[k]);
    tally_join(&into->rest, &other->rest);
    into->cut += other->cut;
    into->uncut += other->uncut;
    into->rubbing += other->rubbing;
    into->unfitted += other->unfitted;
    into->wall_mm2 += other->wall_mm2;
}

static void deal_histograms(Histograms *histograms, Histogram **next) {
    for (int k = 0; k < TALLY_COUNT; k++)
        histograms->of[k] = (*next)++;
}

bool accumulator_open(Accumulator *accumulator, const Specimen *specimen, Measurement *measurement,
                      int threads) {
    size_t operations = specimen->surface->machining->operations.count;
    *accumulator = (Accumulator){.specimen = specimen,
                                 .measurement = measurement,
                                 .totals = totals_empty(),
                                 .ridges = ridge_tallies_empty(),
                                 .thread_count = threads,
                                 .depths = calloc(operations + 1, sizeof(DepthTotal)),
                                 .threads = calloc((size_t)threads, sizeof(Histograms))};
    measurement->operations = calloc(operations + 1, sizeof *measurement->operations);
    // In one piece they come as untouched pages, of which only the bins in use cost anything.
    size_t count = ((size_t)threads + 1) * TALLY_COUNT + operations + 1;
    Histogram *next = accumulator->pool = calloc(count, sizeof *next);
    if (!accumulator->depths || !accumulator->threads || !measurement->operations || !next)
        return false;
    measurement->operation_count = operations;
    for (size_t k = 0; k < count; k++)
        next[k].first = 2 * HALF_BINS;
    deal_histograms(&accumulator->histograms, &next);
    for (int thread = 0; thread < threads; thread++)
        deal_histograms(&accumulator->threads[thread], &next);
    for (size_t k = 0; k <= operations; k++)
        accumulator->depths[k] = (DepthTotal){TALLY_EMPTY, next++};
    return true;
}

void accumulator_free(Accumulator *accumulator) {
    free(accumulator->pool);
    free(accumulator->depths);
    free(accumulator->threads);
}

bool accumulator_keep_maps(Accumulator *accumulator, Workpiece workpiece) {
    Measurement *measurement = accumulator->measurement;
    size_t count = grid_count(&measurement->map_grid);
    measurement->state = memory_block(count, 1);
    measurement->doubts = memory_block(count, 1);
    bool ok = measurement->state && measurement->doubts;
    for (int map = 0; map < MAP_COUNT; map++)
        if (map != MAP_DEPTH && map_applies(accumulator->specimen, map))
            ok = ok && (measurement->maps[map] = memory_block(count, sizeof(float)));
    for (size_t k = 0; k < workpiece.operations; k++)
        if (!workpiece.surface->bodies || k + 1 == workpiece.operations)
            ok = ok && (measurement->maps[MAP_DEPTH] = measurement->operations[k].depth_map =
                            memory_block(count, sizeof(float)));
    return ok;
}

void accumulator_add(Accumulator *accumulator, const Finding *findings, size_t count, size_t operation,
                     bool last) {
    DepthTotal *depth = &accumulator->depths[operation];
    for (const Finding *finding = findings; finding < findings + count; finding++) {
        accumulator->measurement->operations[operation].removed_mm3 += finding->removed_mm3;
        tally_join(&depth->tally, &finding->totals.tallies[MAP_DEPTH]);
        if (last) {
            totals_join(&accumulator->totals, &finding->totals);
            ridge_tallies_join(&accumulator->ridges, &finding->ridges);
            peaks_offer(&accumulator->peaks, &finding->ridges.scallop);
        }
    }
}

void accumulator_collect(Accumulator *accumulator, size_t operation) {
    for (int thread = 0; thread < accumulator->thread_count; thread++)
        for (int k = 0; k < TALLY_COUNT; k++)
            histogram_move(k == MAP_DEPTH ? accumulator->depths[operation].histogram
                                          : accumulator->histograms.of[k],
                           accumulator->threads[thread].of[k]);
}

// A cell near the region's edge may show a ridge outside it. The worst must be one inside, if there is any.
static Tally with_ridge_peak(Tally cells, const Tally *ridges) {
    if (ridges->max > -INFINITY) {
        cells.max = ridges->max;
        cells.highest = ridges->highest;
    }
    return cells;
}

static void conclude(Accumulator *accumulator, size_t last_operation) {
    Measurement *measurement = accumulator->measurement;
    Totals *totals = &accumulator->totals;
    Tally *tallies = totals->tallies;
    const RidgeTallies *ridges = &accumulator->ridges;
    tallies[MAP_SCALLOP] = with_ridge_peak(tallies[MAP_SCALLOP], &ridges->scallop);
    tallies[MAP_RA] = with_ridge_peak(tallies[MAP_RA], &ridges->ra);
    tallies[MAP_RZ] = with_ridge_peak(tallies[MAP_RZ], &ridges->rz);
    tally_join(&tallies[MAP_DEVIATION], &ridges->deviation);
    tally_join(&tallies[TALLY_GOUGE], &ridges->gouge);
    tally_join(&totals->rest, &ridges->rest);
    tallies[MAP_DEVIATION].min =
        min(tallies[MAP_DEVIATION].min, tallies[TALLY_GOUGE].max > 0 ? -tallies[TALLY_GOUGE].max : INFINITY);
    for (int map = 0; map < MAP_COUNT; map++)
        measurement->statistics[map] =
            statistic_of(&tallies[map], map == MAP_DEPTH ? accumulator->depths[last_operation].histogram
                                                         : accumulator->histograms.of[map]);
    for (size_t k = 0; k < measurement->operation_count; k++)
        measurement->operations[k].depth =
            statistic_of(&accumulator->depths[k].tally, accumulator->depths[k].histogram);
    measurement->step_mm = statistic_of(&ridges->step, accumulator->histograms.of[TALLY_STEP]);
    measurement->gouge_um = statistic_of(&tallies[TALLY_GOUGE], accumulator->histograms.of[TALLY_GOUGE]);
}

bool accumulator_close(Task *task, Accumulator *accumulator, Workpiece workpiece, const MeasurePlan *plan,
                       double unit_mm2) {
    RidgeSearch search = {.specimen = accumulator->specimen,
                          .workpiece = workpiece,
                          .region = plan->region,
                          .tallies = &accumulator->ridges};
    if (!plan->maps_only && !peaks_refine(task, &accumulator->peaks, &search, plan->cell))
        return false;
    conclude(accumulator, workpiece.operations ? workpiece.operations - 1 : 0);
    Measurement *measurement = accumulator->measurement;
    const Totals *totals = &accumulator->totals;
    bool has_part = accumulator->specimen->part != NULL;
    measurement->rest.area_mm2 = has_part ? unit_mm2 * (double)totals->rest.count : NAN;
    measurement->rest.max_mm = has_part ? max(totals->rest.max, 0) : NAN;
    measurement->rest.highest = totals->rest.highest;
    measurement->cut_area_mm2 = unit_mm2 * (double)totals->cut;
    measurement->uncut_area_mm2 = unit_mm2 * (double)totals->uncut;
    measurement->rubbing_area_mm2 = unit_mm2 * (double)totals->rubbing;
    measurement->unfitted_area_mm2 = unit_mm2 * (double)totals->unfitted;
    measurement->wall_area_mm2 = totals->wall_mm2;
    return true;
}
