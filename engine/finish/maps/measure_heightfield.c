// A survey of a heightfield. Strip by strip, and within a strip operation by operation, it sweeps the tiles,
// finds their ridges, and measures their cells. Only tallies and the kept maps outlive a strip.

#include "base/arena.h"
#include "base/memory.h"
#include "base/parallel.h"

#include "finish/maps/reduce.h"

typedef struct {
    CellMaps *maps;
    Ridges found;    // of the tile in hand, which then move to an arena
    Arena arenas[2]; // a strip that rolls still needs the last one's ridges
} Worker;

typedef struct {
    int first, end;
} Rows;

// The rows of tiles that each stage works on. A stage needs the one before it done in the rows either side.
typedef struct {
    int number;
    Rows swept, ridged, measured;
} Strip;

typedef struct {
    Task *task;
    Accumulator *accumulator;
    Layout layout;
    Heightfield field;
    Strip strip;
    size_t operation;
    CellStage stage;
    Ridges *ridges; // these three for each tile held
    Finding *findings;
    double *volumes;
    Worker *workers;
    bool maps_only;
} HeightfieldRun;

// ---- The work on one tile

typedef struct {
    int column, row;
    size_t index;
    bool measured; // false in the ring round the grid, and round the strip
} TilePlace;

static bool rows_hold(Rows rows, int row) {
    return row >= rows.first && row < rows.end;
}

static TilePlace place_of(const HeightfieldRun *run, Rows rows, size_t turn) {
    const Layout *layout = &run->layout;
    size_t columns = (size_t)run->field.columns;
    int column = (int)(turn % columns), row = rows.first + (int)(turn / columns);
    return (TilePlace){column, row, heightfield_index(&run->field, column, row),
                       (layout->rolls || rows_hold(run->strip.measured, row)) && row >= layout->first_row &&
                           row < layout->first_row + tiles_for(layout->grid.ny) &&
                           column >= layout->first_column &&
                           column < layout->first_column + tiles_for(layout->grid.nx)};
}

static bool is_touched(const HeightfieldRun *run, size_t index) {
    return run->stage.workpiece.operations > 0 && run->field.tiles[index].shortlists[run->operation];
}

static bool sweep(void *context, size_t turn, int thread) {
    HeightfieldRun *run = context;
    Heightfield *field = &run->field;
    const Stock *stock = &field->surface->stock;
    TilePlace place = place_of(run, run->strip.swept, turn);
    size_t index = place.index;
    if (run->operation == 0) {
        heightfield_fill(field, index);
        run->volumes[index] =
            place.measured ? reduce_volume(&run->layout, stock, &field->tiles[index], place.column, place.row)
                           : 0;
    }
    return field->operations == 0 ||
           heightfield_sweep(field, index, run->operation, &run->workers[thread].maps->scratch.sweep);
}

static double removed_from(HeightfieldRun *run, size_t index, TilePlace place) {
    if (!place.measured || !is_touched(run, index))
        return 0;
    double before = run->volumes[index];
    run->volumes[index] = reduce_volume(&run->layout, &run->field.surface->stock, &run->field.tiles[index],
                                        place.column, place.row);
    return before - run->volumes[index];
}

static Arena *arena_of(const HeightfieldRun *run, int thread) {
    return &run->workers[thread].arenas[run->layout.rolls ? run->strip.number % 2 : 0];
}

// Where only coarse maps are wanted, every fourth line finds ridges enough to colour the cells.
static int lines_to_skip(const HeightfieldRun *run) {
    const Operation *operations = run->field.surface->machining->operations.items;
    double cells = ridge_reach(&operations[run->operation].tool.cutter) / run->layout.grid.cell;
    return run->maps_only && cells < 40 ? (int)clamp(cells, 1, 3) : 0;
}

static bool find_ridges(void *context, size_t turn, int thread) {
    HeightfieldRun *run = context;
    const CellStage *stage = &run->stage;
    RidgeSearch search = {.specimen = stage->specimen,
                          .workpiece = stage->workpiece,
                          .first_operation = stage->last ? 0 : run->operation,
                          .region = run->layout.region,
                          .skip = lines_to_skip(run)};
    TilePlace place = place_of(run, run->strip.ridged, turn);
    size_t index = place.index;
    run->findings[index].ridges = ridge_tallies_empty();
    // A row that is searched again for the next strip is tallied only once.
    if (stage->last && (run->layout.rolls || rows_hold(run->strip.measured, place.row))) {
        search.tallies = &run->findings[index].ridges;
        search.steps = run->accumulator->threads[thread].of[TALLY_STEP];
    }
    Worker *worker = &run->workers[thread];
    worker->found.count = 0;
    if ((stage->last || is_touched(run, index)) &&
        !ridges_find(&search, &run->field.tiles[index], &worker->found))
        return false;
    Ridge *copy = arena_copy(arena_of(run, thread), worker->found.items, worker->found.count * sizeof *copy);
    run->ridges[index] = (Ridges){.items = copy, .count = worker->found.count};
    return copy != NULL;
}

static void keep_maps(const HeightfieldRun *run, const Grid *grid, TilePlace place, const CellMaps *maps) {
    const Measurement *measurement = run->accumulator->measurement;
    for (int map = 0; map < MAP_COUNT; map++) {
        bool of_operation = map == MAP_DEPTH && !run->stage.last;
        float *kept =
            of_operation ? measurement->operations[run->operation].depth_map : measurement->maps[map];
        if (kept && (of_operation || run->stage.last))
            reduce_keep_map(&run->layout, grid, place.column, place.row, maps->values[map], kept);
    }
    if (measurement->state && run->stage.last) {
        reduce_keep_state(&run->layout, grid, place.column, place.row, maps->state, measurement->state);
        reduce_keep_state(&run->layout, grid, place.column, place.row, maps->doubts, measurement->doubts);
    }
}

static bool measure(void *context, size_t turn, int thread) {
    HeightfieldRun *run = context;
    TilePlace place = place_of(run, run->strip.measured, turn);
    size_t index = place.index;
    const Worker *worker = &run->workers[thread];
    Histogram **histograms = run->accumulator->threads[thread].of;
    const Tile *tile = &run->field.tiles[index];
    Totals *totals = &run->findings[index].totals;
    *totals = totals_empty();
    run->findings[index].removed_mm3 = removed_from(run, index, place);
    if (!place.measured ||
        !(run->stage.last || run->accumulator->measurement->state || is_touched(run, index)))
        return true;
    if (!cells_measure(&run->stage, place.column, place.row, worker->maps))
        return false;
    Grid grid = layout_measured(&run->layout, tile, place.column, place.row);
    if (run->stage.last) {
        reduce_surface(tile, &grid, worker->maps, run->stage.specimen, histograms, totals);
        totals->wall_mm2 = reduce_walls(&run->field, &grid, place.column, place.row);
    }
    totals->tallies[MAP_DEPTH] =
        reduce_map(tile, &grid, worker->maps->values[MAP_DEPTH], histograms[MAP_DEPTH]);
    keep_maps(run, &grid, place, worker->maps);
    return true;
}

// ---- Strips

// `step` is 0, 1 or 2. The survey's many short steps are reported as one stage.
static bool work_on(HeightfieldRun *run, Rows rows, int step, ParallelBody *body) {
    double all = tiles_for(run->layout.lattice.ny), steps = 3 * max((double)run->field.operations, 1);
    Rows own = run->strip.measured;
    double share = (own.end - own.first) / all / steps,
           before = own.first / all + share * (3 * (double)run->operation + step);
    return parallel_share(run->task, "simulate", before, before + share,
                          (size_t)(rows.end - rows.first) * (size_t)run->field.columns, body, run);
}

static bool measure_operation(HeightfieldRun *run, size_t operation) {
    const Heightfield *field = &run->field;
    const Strip *strip = &run->strip;
    run->operation = operation;
    bool last = operation + 1 >= field->operations;
    Workpiece workpiece = workpiece_of(
        field->surface, last ? field->until : field->surface->machining->operations.items[operation].end);
    workpiece.field = field;
    run->stage = (CellStage){run->accumulator->specimen, workpiece, run->ridges, last};
    for (int thread = 0; thread < run->accumulator->thread_count; thread++)
        arena_clear(arena_of(run, thread));
    double start = clock_seconds();
    if (!work_on(run, strip->swept, 0, sweep))
        return false;
    run->accumulator->measurement->sweep_s += clock_seconds() - start;
    // With no part, an earlier operation's ridges give the normals along which its depth is measured.
    bool needs_ridges = last || !run->stage.specimen->part;
    if ((needs_ridges && !work_on(run, strip->ridged, 1, find_ridges)) ||
        !work_on(run, strip->measured, 2, measure))
        return false;
    for (int row = strip->measured.first; row < strip->measured.end; row++)
        accumulator_add(run->accumulator, &run->findings[heightfield_index(field, 0, row)],
                        (size_t)field->columns, operation, last);
    if (field->operations > 1 || strip->measured.end == tiles_for(field->lattice.ny))
        accumulator_collect(run->accumulator, operation);
    return true;
}

static void next_strip(HeightfieldRun *run) {
    const Layout *layout = &run->layout;
    Strip last = run->strip;
    int rows = tiles_for(layout->lattice.ny), first = last.measured.end, end = first + layout->strip_rows;
    Rows around = {max_int(first - 1, 0), min_int(end + 1, rows)};
    Strip *strip = &run->strip;
    *strip = (Strip){last.number + 1, around, around, {first, min_int(end, rows)}};
    if (layout->rolls) {
        strip->swept = (Rows){last.swept.end, min_int(end + 2, rows)};
        strip->ridged.first = last.ridged.end;
    }
    (layout->rolls ? heightfield_roll : heightfield_show)(&run->field, around.first,
                                                          strip->swept.end - around.first);
}

static bool measure_strips(HeightfieldRun *run) {
    while (run->strip.measured.end < tiles_for(run->layout.lattice.ny)) {
        next_strip(run);
        for (size_t k = 0; k == 0 || k < run->field.operations; k++)
            if (!measure_operation(run, k))
                return false;
    }
    return true;
}

// ---- Memory

static bool allocate(HeightfieldRun *run, Workpiece workpiece) {
    const Layout *layout = &run->layout;
    size_t tiles = (size_t)(layout_rows_held(layout) + 1) * (size_t)tiles_for(layout->lattice.nx);
    run->ridges = calloc(tiles, sizeof *run->ridges);
    run->findings = calloc(tiles, sizeof *run->findings);
    run->volumes = calloc(tiles, sizeof *run->volumes);
    run->workers = calloc((size_t)run->accumulator->thread_count, sizeof *run->workers);
    if (!run->ridges || !run->findings || !run->volumes || !run->workers)
        return false;
    for (int thread = 0; thread < run->accumulator->thread_count; thread++) {
        CellMaps *maps = run->workers[thread].maps = memory_block(1, sizeof *maps);
        if (!maps)
            return false;
        maps->scratch = (StockScratch){0};
        maps->far_ridges = (Ridges){0};
    }
    return heightfield_init(&run->field, workpiece.surface, workpiece.until, layout->lattice,
                            layout_rows_held(layout));
}

static void release(HeightfieldRun *run) {
    for (int thread = 0; run->workers && thread < run->accumulator->thread_count; thread++) {
        Worker *worker = &run->workers[thread];
        if (worker->maps) {
            stock_scratch_free(&worker->maps->scratch);
            array_free(&worker->maps->far_ridges);
        }
        free(worker->maps);
        array_free(&worker->found);
        arena_free(&worker->arenas[0]);
        arena_free(&worker->arenas[1]);
    }
    heightfield_free(&run->field);
    free(run->ridges);
    free(run->findings);
    free(run->volumes);
    free(run->workers);
}

bool measure_heightfield(Task *task, const Specimen *specimen, const MeasurePlan *plan,
                         Accumulator *accumulator) {
    Workpiece workpiece = workpiece_of(specimen->surface, plan->until);
    HeightfieldRun run = {.task = task, .accumulator = accumulator, .maps_only = plan->maps_only};
    if (!layout_plan(task, specimen, plan, &run.layout))
        return false;
    layout_describe(&run.layout, accumulator->measurement);
    bool ok =
        (allocate(&run, workpiece) && (!plan->map_cells || accumulator_keep_maps(accumulator, workpiece))) ||
        fail_memory(task);

    Vec2 size = box2_size(plan->region);
    ok = ok && measure_strips(&run) &&
         accumulator_close(task, accumulator, workpiece, plan,
                           size.x * size.y / (double)grid_count(&run.layout.grid));
    release(&run);
    return ok;
}
