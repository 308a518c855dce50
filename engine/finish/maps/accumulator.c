#include "finish/maps/accumulator.h"

#include "finish/excess/move_gouge.h"
#include "finish/maps/climb.h"
#include "finish/scallop/peaks.h"

#include "base/memory.h"

static void deal_histograms(Histograms *histograms, Histogram **next) {
    for (int k = 0; k < TALLY_COUNT; k++)
        histograms->of[k] = (*next)++;
}

bool accumulator_open(Accumulator *accumulator, const Inspection *inspection, Measurement *measurement,
                      int threads) {
    size_t operations = inspection->specimen->surface->machining->operations.count;
    *accumulator = (Accumulator){.inspection = *inspection,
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
    array_free(&accumulator->ridges.bounds);
    free(accumulator->pool);
    free(accumulator->depths);
    free(accumulator->threads);
}

bool accumulator_keep_maps(Accumulator *accumulator) {
    Workpiece workpiece = accumulator->inspection.workpiece;
    Measurement *measurement = accumulator->measurement;
    size_t count = grid_count(&measurement->map_grid);
    measurement->state = memory_block(count, 1);
    measurement->doubts = memory_block(count, 1);
    bool ok = measurement->state && measurement->doubts;
    for (int map = 0; map < MAP_COUNT; map++)
        if (map != MAP_DEPTH && map_applies(accumulator->inspection.specimen, map))
            ok = ok && (measurement->maps[map] = memory_block(count, sizeof(float)));
    for (size_t k = 0; k < workpiece.operations; k++)
        if (!workpiece.surface->bodies || k + 1 == workpiece.operations)
            ok = ok && (measurement->maps[MAP_DEPTH] = measurement->operations[k].depth_map =
                            memory_block(count, sizeof(float)));
    return ok;
}

bool accumulator_add(Task *task, Accumulator *accumulator, PieceTotals *pieces, size_t count,
                     size_t operation, bool last) {
    bool ok = true;
    for (PieceTotals *piece = pieces; piece < pieces + count; piece++) {
        accumulator->measurement->operations[operation].removed_mm3 += piece->removed_mm3;
        tally_join(&accumulator->depths[operation].tally, &piece->totals.tallies[MAP_DEPTH]);
        if (last) {
            totals_join(&accumulator->totals, &piece->totals);
            ok = ridge_tallies_join(&accumulator->ridges, &piece->ridges) && ok;
        }
    }
    return ok || fail_memory(task);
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
    tally_join(&totals->rest, &ridges->rest);
    tally_join(&totals->unresolved, &ridges->unresolved);
    if (accumulator->inspection.specimen->loads)
        tally_join(&totals->unresolved, &accumulator->inspection.specimen->loads->unresolved);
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

static void conclude_areas(const Totals *totals, bool has_part, double unit_mm2, Measurement *measurement) {
    double known = has_part ? 1 : NAN;
    measurement->rest = (Leftover){known * unit_mm2 * (double)totals->rest.count,
                                   known * max(totals->rest.max, 0), totals->rest.highest};
    measurement->uncut = (Leftover){unit_mm2 * (double)totals->uncut.count, known * max(totals->uncut.max, 0),
                                    totals->uncut.highest};
    measurement->left = (Leftover){NAN, known * max(totals->left.max, 0), totals->left.highest};
    measurement->cut_area_mm2 = unit_mm2 * (double)totals->cut;
    measurement->rubbing_area_mm2 = unit_mm2 * (double)totals->rubbing;
    measurement->unfitted_area_mm2 = unit_mm2 * (double)totals->unfitted;
    measurement->unresolved = totals->unresolved.count;
    measurement->first_unresolved = totals->unresolved.highest;
}

bool accumulator_close(Task *task, Accumulator *accumulator, const MeasurePlan *plan, double cell_mm2) {
    const Inspection *inspection = &accumulator->inspection;
    RidgeSearch search = {*inspection, .region = plan->region, .tallies = &accumulator->ridges};
    // A sample that has more on it than any ridge may lie by one that the lattice has missed.
    Tally *left = &accumulator->totals.left;
    PeakBound missed = {left->highest.at, .scallop = (float)(left->max * UM_PER_MM)};
    if (peak_may_matter(&missed, search.tallies) && !array_push(&search.tallies->bounds, missed))
        return fail_memory(task);
    if (!plan->maps_only &&
        !peaks_refine(task, &search, ridge_stride(inspection->workpiece.surface, plan->cell) * plan->cell))
        return false;
    Tally *gouge = &accumulator->totals.tallies[TALLY_GOUGE];
    tally_join(gouge, &accumulator->ridges.gouge);
    if (!plan->maps_only && !gouge_raise_by_moves(task, inspection, plan->region, gouge))
        return false;
    climb_gouge(inspection, plan, gouge);
    climb_left(inspection, plan, accumulator->ridges.scallop.max / UM_PER_MM, left);
    if (gouge->count == 0 && gouge->max > 0) // no sample was cut at all
        tally_add(gouge, accumulator->histograms.of[TALLY_GOUGE], gouge->max, 1, gouge->highest);
    conclude(accumulator, inspection->workpiece.operations ? inspection->workpiece.operations - 1 : 0);
    conclude_areas(&accumulator->totals, inspection->specimen->part != NULL, cell_mm2 / UNITS_PER_CELL,
                   accumulator->measurement);
    return true;
}
