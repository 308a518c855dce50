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

bool ledger_open(Ledger *ledger, Survey *survey, size_t operations, int threads) {
    *ledger = (Ledger){.survey = survey,
                       .totals = totals_empty(),
                       .ridges = ridge_tallies_empty(),
                       .thread_count = threads,
                       .depths = calloc(operations + 1, sizeof(DepthTotal)),
                       .threads = calloc((size_t)threads, sizeof(Histograms))};
    survey->operations = calloc(operations + 1, sizeof *survey->operations);
    // In one piece they come as untouched pages, of which only the bins in use cost anything.
    size_t count = ((size_t)threads + 1) * TALLY_COUNT + operations + 1;
    Histogram *next = ledger->pool = calloc(count, sizeof *next);
    if (!ledger->depths || !ledger->threads || !survey->operations || !next)
        return false;
    survey->operation_count = operations;
    for (size_t k = 0; k < count; k++)
        next[k].first = 2 * HALF_BINS;
    deal_histograms(&ledger->histograms, &next);
    for (int thread = 0; thread < threads; thread++)
        deal_histograms(&ledger->threads[thread], &next);
    for (size_t k = 0; k <= operations; k++)
        ledger->depths[k] = (DepthTotal){TALLY_EMPTY, next++};
    return true;
}

void ledger_free(Ledger *ledger) {
    free(ledger->pool);
    free(ledger->depths);
    free(ledger->threads);
}

bool ledger_keep_maps(Ledger *ledger, Layer layer) {
    Survey *survey = ledger->survey;
    const Machining *machining = layer.surface->machining;
    size_t count = grid_count(&survey->map_grid);
    survey->ground = memory_block(count, 1);
    survey->doubts = memory_block(count, 1);
    bool ok = survey->ground && survey->doubts;
    for (int map = 0; map < MAP_COUNT; map++)
        if (map != MAP_DEPTH && map_applies(machining, map))
            ok = ok && (survey->maps[map] = memory_block(count, sizeof(float)));
    for (size_t k = 0; k < layer.operations; k++)
        if (!machining->voxel || k + 1 == layer.operations)
            ok = ok && (survey->maps[MAP_DEPTH] = survey->operations[k].depth_map =
                            memory_block(count, sizeof(float)));
    return ok;
}

void ledger_enter(Ledger *ledger, const Finding *findings, size_t count, size_t operation, bool last) {
    DepthTotal *depth = &ledger->depths[operation];
    for (const Finding *finding = findings; finding < findings + count; finding++) {
        ledger->survey->operations[operation].removed_mm3 += finding->removed_mm3;
        tally_join(&depth->tally, &finding->totals.tallies[MAP_DEPTH]);
        if (last) {
            totals_join(&ledger->totals, &finding->totals);
            ridge_tallies_join(&ledger->ridges, &finding->ridges);
            peaks_offer(&ledger->peaks, &finding->ridges.scallop);
        }
    }
}

void ledger_collect(Ledger *ledger, size_t operation) {
    for (int thread = 0; thread < ledger->thread_count; thread++)
        for (int k = 0; k < TALLY_COUNT; k++)
            histogram_move(k == MAP_DEPTH ? ledger->depths[operation].histogram : ledger->histograms.of[k],
                           ledger->threads[thread].of[k]);
}

// A cell near the region's edge may show a ridge outside it. The worst must be one inside, if there is any.
static Tally with_ridge_peak(Tally cells, const Tally *ridges) {
    if (ridges->max > -INFINITY) {
        cells.max = ridges->max;
        cells.highest = ridges->highest;
    }
    return cells;
}

static void conclude(Ledger *ledger, size_t last_operation) {
    Survey *survey = ledger->survey;
    Totals *totals = &ledger->totals;
    Tally *tallies = totals->tallies;
    const RidgeTallies *ridges = &ledger->ridges;
    tallies[MAP_SCALLOP] = with_ridge_peak(tallies[MAP_SCALLOP], &ridges->scallop);
    tallies[MAP_RA] = with_ridge_peak(tallies[MAP_RA], &ridges->ra);
    tallies[MAP_RZ] = with_ridge_peak(tallies[MAP_RZ], &ridges->rz);
    tally_join(&tallies[MAP_DEVIATION], &ridges->deviation);
    tally_join(&tallies[TALLY_GOUGE], &ridges->gouge);
    tally_join(&totals->rest, &ridges->rest);
    tallies[MAP_DEVIATION].min = lesser(tallies[MAP_DEVIATION].min,
                                        tallies[TALLY_GOUGE].max > 0 ? -tallies[TALLY_GOUGE].max : INFINITY);
    for (int map = 0; map < MAP_COUNT; map++)
        survey->statistics[map] =
            statistic_of(&tallies[map], map == MAP_DEPTH ? ledger->depths[last_operation].histogram
                                                         : ledger->histograms.of[map]);
    for (size_t k = 0; k < survey->operation_count; k++)
        survey->operations[k].depth = statistic_of(&ledger->depths[k].tally, ledger->depths[k].histogram);
    survey->step_mm = statistic_of(&ridges->step, ledger->histograms.of[TALLY_STEP]);
    survey->gouge_um = statistic_of(&tallies[TALLY_GOUGE], ledger->histograms.of[TALLY_GOUGE]);
}

bool ledger_close(Task *task, Ledger *ledger, Layer layer, const SurveyPlan *plan, double unit_mm2) {
    RidgeSearch search = {.layer = layer, .region = plan->region, .tallies = &ledger->ridges};
    if (!plan->maps_only && !peaks_refine(task, &ledger->peaks, &search, plan->cell))
        return false;
    conclude(ledger, layer.operations ? layer.operations - 1 : 0);
    Survey *survey = ledger->survey;
    const Totals *totals = &ledger->totals;
    bool has_part = layer.surface->machining->part != NULL;
    survey->rest.area_mm2 = has_part ? unit_mm2 * (double)totals->rest.count : NAN;
    survey->rest.max_mm = has_part ? greater(totals->rest.max, 0) : NAN;
    survey->rest.highest = totals->rest.highest;
    survey->cut_area_mm2 = unit_mm2 * (double)totals->cut;
    survey->uncut_area_mm2 = unit_mm2 * (double)totals->uncut;
    survey->rubbing_area_mm2 = unit_mm2 * (double)totals->rubbing;
    survey->unfitted_area_mm2 = unit_mm2 * (double)totals->unfitted;
    survey->wall_area_mm2 = totals->wall_mm2;
    return true;
}
