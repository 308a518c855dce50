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
    Ledger *ledger;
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
} Surveyor;

// ---- The work on one tile

typedef struct {
    int column, row;
    size_t index;
    bool measured; // false in the ring round the grid, and round the strip
} TilePlace;

static bool rows_hold(Rows rows, int row) {
    return row >= rows.first && row < rows.end;
}

static TilePlace place_of(const Surveyor *surveyor, Rows rows, size_t turn) {
    const Layout *layout = &surveyor->layout;
    size_t columns = (size_t)surveyor->field.columns;
    int column = (int)(turn % columns), row = rows.first + (int)(turn / columns);
    return (TilePlace){column, row, heightfield_index(&surveyor->field, column, row),
                       (layout->rolls || rows_hold(surveyor->strip.measured, row)) &&
                           row >= layout->first_row && row < layout->first_row + tiles_for(layout->grid.ny) &&
                           column >= layout->first_column &&
                           column < layout->first_column + tiles_for(layout->grid.nx)};
}

static bool is_touched(const Surveyor *surveyor, size_t index) {
    return surveyor->stage.layer.operations > 0 &&
           surveyor->field.tiles[index].shortlists[surveyor->operation];
}

static bool sweep(void *context, size_t turn, int thread) {
    Surveyor *surveyor = context;
    Heightfield *field = &surveyor->field;
    const Stock *stock = &field->surface->machining->stock;
    TilePlace place = place_of(surveyor, surveyor->strip.swept, turn);
    size_t index = place.index;
    if (surveyor->operation == 0) {
        heightfield_fill(field, index);
        surveyor->volumes[index] =
            place.measured
                ? reduce_volume(&surveyor->layout, stock, &field->tiles[index], place.column, place.row)
                : 0;
    }
    return field->operations == 0 || heightfield_sweep(field, index, surveyor->operation,
                                                       &surveyor->workers[thread].maps->scratch.sweep);
}

static double removed_from(Surveyor *surveyor, size_t index, TilePlace place) {
    if (!place.measured || !is_touched(surveyor, index))
        return 0;
    double before = surveyor->volumes[index];
    surveyor->volumes[index] = reduce_volume(&surveyor->layout, &surveyor->field.surface->machining->stock,
                                             &surveyor->field.tiles[index], place.column, place.row);
    return before - surveyor->volumes[index];
}

static Arena *arena_of(const Surveyor *surveyor, int thread) {
    return &surveyor->workers[thread].arenas[surveyor->layout.rolls ? surveyor->strip.number % 2 : 0];
}

// Where only coarse maps are wanted, every fourth line finds ridges enough to colour the cells.
static int lines_to_skip(const Surveyor *surveyor) {
    const Operation *operations = surveyor->field.surface->machining->operations.items;
    double cells = ridge_reach(&operations[surveyor->operation].tool.cutter) / surveyor->layout.grid.cell;
    return surveyor->maps_only && cells < 40 ? (int)clamp(cells, 1, 3) : 0;
}

static bool find_ridges(void *context, size_t turn, int thread) {
    Surveyor *surveyor = context;
    const CellStage *stage = &surveyor->stage;
    RidgeSearch search = {.layer = stage->layer,
                          .first_operation = stage->last ? 0 : surveyor->operation,
                          .region = surveyor->layout.region,
                          .skip = lines_to_skip(surveyor)};
    TilePlace place = place_of(surveyor, surveyor->strip.ridged, turn);
    size_t index = place.index;
    surveyor->findings[index].ridges = ridge_tallies_empty();
    // A row that is searched again for the next strip is tallied only once.
    if (stage->last && (surveyor->layout.rolls || rows_hold(surveyor->strip.measured, place.row))) {
        search.tallies = &surveyor->findings[index].ridges;
        search.steps = surveyor->ledger->threads[thread].of[TALLY_STEP];
    }
    Worker *worker = &surveyor->workers[thread];
    worker->found.count = 0;
    if ((stage->last || is_touched(surveyor, index)) &&
        !ridges_find(&search, &surveyor->field.tiles[index], &worker->found))
        return false;
    Ridge *copy =
        arena_copy(arena_of(surveyor, thread), worker->found.items, worker->found.count * sizeof *copy);
    surveyor->ridges[index] = (Ridges){.items = copy, .count = worker->found.count};
    return copy != NULL;
}

static void keep_maps(const Surveyor *surveyor, const Grid *grid, TilePlace place, const CellMaps *maps) {
    const Survey *survey = surveyor->ledger->survey;
    for (int map = 0; map < MAP_COUNT; map++) {
        bool of_operation = map == MAP_DEPTH && !surveyor->stage.last;
        float *kept = of_operation ? survey->operations[surveyor->operation].depth_map : survey->maps[map];
        if (kept && (of_operation || surveyor->stage.last))
            reduce_keep_map(&surveyor->layout, grid, place.column, place.row, maps->values[map], kept);
    }
    if (survey->ground && surveyor->stage.last) {
        reduce_keep_ground(&surveyor->layout, grid, place.column, place.row, maps->ground, survey->ground);
        reduce_keep_ground(&surveyor->layout, grid, place.column, place.row, maps->doubts, survey->doubts);
    }
}

static bool measure(void *context, size_t turn, int thread) {
    Surveyor *surveyor = context;
    TilePlace place = place_of(surveyor, surveyor->strip.measured, turn);
    size_t index = place.index;
    const Worker *worker = &surveyor->workers[thread];
    Histogram **histograms = surveyor->ledger->threads[thread].of;
    const Tile *tile = &surveyor->field.tiles[index];
    Totals *totals = &surveyor->findings[index].totals;
    *totals = totals_empty();
    surveyor->findings[index].removed_mm3 = removed_from(surveyor, index, place);
    if (!place.measured ||
        !(surveyor->stage.last || surveyor->ledger->survey->ground || is_touched(surveyor, index)))
        return true;
    if (!cells_measure(&surveyor->stage, place.column, place.row, worker->maps))
        return false;
    Grid grid = layout_measured(&surveyor->layout, tile, place.column, place.row);
    if (surveyor->stage.last) {
        reduce_surface(tile, &grid, worker->maps, surveyor->field.surface->machining, histograms, totals);
        totals->wall_mm2 = reduce_walls(&surveyor->field, &grid, place.column, place.row);
    }
    totals->tallies[MAP_DEPTH] =
        reduce_map(tile, &grid, worker->maps->values[MAP_DEPTH], histograms[MAP_DEPTH]);
    keep_maps(surveyor, &grid, place, worker->maps);
    return true;
}

// ---- Strips

// `step` is 0, 1 or 2. The survey's many short steps are reported as one stage.
static bool work_on(Surveyor *surveyor, Rows rows, int step, ParallelBody *body) {
    double all = tiles_for(surveyor->layout.lattice.ny),
           steps = 3 * greater((double)surveyor->field.operations, 1);
    Rows own = surveyor->strip.measured;
    double share = (own.end - own.first) / all / steps,
           before = own.first / all + share * (3 * (double)surveyor->operation + step);
    return parallel_share(surveyor->task, "simulate", (Vec2){before, before + share},
                          (size_t)(rows.end - rows.first) * (size_t)surveyor->field.columns, body, surveyor);
}

static bool survey_operation(Surveyor *surveyor, size_t operation) {
    const Heightfield *field = &surveyor->field;
    const Strip *strip = &surveyor->strip;
    surveyor->operation = operation;
    bool last = operation + 1 >= field->operations;
    Layer layer = layer_of(field->surface,
                           last ? field->until : field->surface->machining->operations.items[operation].end);
    layer.field = field;
    surveyor->stage = (CellStage){layer, surveyor->ridges, last};
    for (int thread = 0; thread < surveyor->ledger->thread_count; thread++)
        arena_clear(arena_of(surveyor, thread));
    double start = clock_seconds();
    if (!work_on(surveyor, strip->swept, 0, sweep))
        return false;
    surveyor->ledger->survey->sweep_s += clock_seconds() - start;
    // With no part, an earlier operation's ridges give the normals along which its depth is measured.
    bool needs_ridges = last || !field->surface->machining->part;
    if ((needs_ridges && !work_on(surveyor, strip->ridged, 1, find_ridges)) ||
        !work_on(surveyor, strip->measured, 2, measure))
        return false;
    for (int row = strip->measured.first; row < strip->measured.end; row++)
        ledger_enter(surveyor->ledger, &surveyor->findings[heightfield_index(field, 0, row)],
                     (size_t)field->columns, operation, last);
    if (field->operations > 1 || strip->measured.end == tiles_for(field->lattice.ny))
        ledger_collect(surveyor->ledger, operation);
    return true;
}

static void next_strip(Surveyor *surveyor) {
    const Layout *layout = &surveyor->layout;
    Strip last = surveyor->strip;
    int rows = tiles_for(layout->lattice.ny), first = last.measured.end, end = first + layout->strip_rows;
    Rows around = {greater_int(first - 1, 0), lesser_int(end + 1, rows)};
    Strip *strip = &surveyor->strip;
    *strip = (Strip){last.number + 1, around, around, {first, lesser_int(end, rows)}};
    if (layout->rolls) {
        strip->swept = (Rows){last.swept.end, lesser_int(end + 2, rows)};
        strip->ridged.first = last.ridged.end;
    }
    (layout->rolls ? heightfield_roll : heightfield_show)(&surveyor->field, around.first,
                                                          strip->swept.end - around.first);
}

static bool survey_strips(Surveyor *surveyor) {
    while (surveyor->strip.measured.end < tiles_for(surveyor->layout.lattice.ny)) {
        next_strip(surveyor);
        for (size_t k = 0; k == 0 || k < surveyor->field.operations; k++)
            if (!survey_operation(surveyor, k))
                return false;
    }
    return true;
}

// ---- Memory

static bool allocate(Surveyor *surveyor, Layer layer) {
    const Layout *layout = &surveyor->layout;
    size_t tiles = (size_t)(layout_rows_held(layout) + 1) * (size_t)tiles_for(layout->lattice.nx);
    surveyor->ridges = calloc(tiles, sizeof *surveyor->ridges);
    surveyor->findings = calloc(tiles, sizeof *surveyor->findings);
    surveyor->volumes = calloc(tiles, sizeof *surveyor->volumes);
    surveyor->workers = calloc((size_t)surveyor->ledger->thread_count, sizeof *surveyor->workers);
    if (!surveyor->ridges || !surveyor->findings || !surveyor->volumes || !surveyor->workers)
        return false;
    for (int thread = 0; thread < surveyor->ledger->thread_count; thread++) {
        CellMaps *maps = surveyor->workers[thread].maps = memory_block(1, sizeof *maps);
        if (!maps)
            return false;
        maps->scratch = (StockScratch){0};
        maps->far_ridges = (Ridges){0};
    }
    return heightfield_init(&surveyor->field, layer.surface, layer.until, layout->lattice,
                            layout_rows_held(layout));
}

static void release(Surveyor *surveyor) {
    for (int thread = 0; surveyor->workers && thread < surveyor->ledger->thread_count; thread++) {
        Worker *worker = &surveyor->workers[thread];
        if (worker->maps) {
            stock_scratch_free(&worker->maps->scratch);
            array_free(&worker->maps->far_ridges);
        }
        free(worker->maps);
        array_free(&worker->found);
        arena_free(&worker->arenas[0]);
        arena_free(&worker->arenas[1]);
    }
    heightfield_free(&surveyor->field);
    free(surveyor->ridges);
    free(surveyor->findings);
    free(surveyor->volumes);
    free(surveyor->workers);
}

bool survey_heightfield(Task *task, Layer layer, const SurveyPlan *plan, Ledger *ledger) {
    Surveyor surveyor = {.task = task, .ledger = ledger, .maps_only = plan->maps_only};
    if (!layout_plan(task, layer.surface, plan, &surveyor.layout))
        return false;
    layout_describe(&surveyor.layout, ledger->survey);
    bool ok = (allocate(&surveyor, layer) && (!plan->map_cells || ledger_keep_maps(ledger, layer))) ||
              fail_memory(task);

    Vec2 size = box2_size(plan->region);
    ok = ok && survey_strips(&surveyor) &&
         ledger_close(task, ledger, layer, plan, size.x * size.y / (double)grid_count(&surveyor.layout.grid));
    release(&surveyor);
    return ok;
}
