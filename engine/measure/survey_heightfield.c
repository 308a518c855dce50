// A survey of a heightfield. Strip by strip, and within a strip operation by operation, it sweeps the tiles,
// finds their ridges, and measures their cells. Only tallies and the kept maps outlive a strip.

#include "base/arena.h"
#include "base/memory.h"
#include "base/parallel.h"

#include "measure/reduce.h"

typedef struct {
    CellMaps *maps;
    Ridges found; // of the tile in hand, which then move to the arena
    Arena arena;
} Worker;

typedef struct {
    Task *task;
    Ledger *ledger;
    Layout layout;
    Heightfield field;
    int first_row, end_row; // the strip's own tiles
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
    bool measured; // false in the ring round the strip
} TilePlace;

static TilePlace place_of(const Surveyor *surveyor, size_t index) {
    const Layout *layout = &surveyor->layout;
    size_t columns = (size_t)surveyor->field.columns;
    int column = (int)(index % columns), row = surveyor->field.first_row + (int)(index / columns);
    return (TilePlace){column, row,
                       row >= surveyor->first_row && row < surveyor->end_row &&
                           column >= layout->first_column &&
                           column < layout->first_column + tiles_for(layout->grid.nx)};
}

static bool is_touched(const Surveyor *surveyor, size_t index) {
    return surveyor->stage.layer.operations > 0 &&
           surveyor->field.tiles[index].shortlists[surveyor->operation];
}

static bool sweep(void *context, size_t index, int thread) {
    Surveyor *surveyor = context;
    Heightfield *field = &surveyor->field;
    const Stock *stock = &field->surface->machining->stock;

    TilePlace place = place_of(surveyor, index);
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

// Where only coarse maps are wanted, every fourth line finds ridges enough to colour the cells.
static int lines_to_skip(const Surveyor *surveyor) {
    const Operation *operations = surveyor->field.surface->machining->operations.items;
    double cells = ridge_reach(&operations[surveyor->operation].tool.cutter) / surveyor->layout.grid.cell;
    return surveyor->maps_only && cells < 40 ? (int)clamp(cells, 1, 3) : 0;
}

static bool find_ridges(void *context, size_t index, int thread) {
    Surveyor *surveyor = context;
    const CellStage *stage = &surveyor->stage;
    RidgeSearch search = {.layer = stage->layer,
                          .first_operation = stage->last ? 0 : surveyor->operation,
                          .region = surveyor->layout.region,
                          .skip = lines_to_skip(surveyor)};
    // A row of the ring is tallied with the strip that it belongs to, or the one beside it at the grid's
    // edge.
    const Layout *layout = &surveyor->layout;
    int row = clamp_int(place_of(surveyor, index).row, layout->first_row,
                        layout->first_row + tiles_for(layout->grid.ny) - 1);
    surveyor->findings[index].ridges = ridge_tallies_empty();
    if (stage->last && row >= surveyor->first_row && row < surveyor->end_row) {
        search.tallies = &surveyor->findings[index].ridges;
        search.steps = surveyor->ledger->threads[thread].of[TALLY_STEP];
    }
    Worker *worker = &surveyor->workers[thread];
    worker->found.count = 0;
    if ((stage->last || is_touched(surveyor, index)) &&
        !ridges_find(&search, &surveyor->field.tiles[index], &worker->found))
        return false;
    Ridge *copy = arena_copy(&worker->arena, worker->found.items, worker->found.count * sizeof *copy);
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

static bool measure(void *context, size_t index, int thread) {
    Surveyor *surveyor = context;
    const Worker *worker = &surveyor->workers[thread];
    Histogram **histograms = surveyor->ledger->threads[thread].of;
    const Tile *tile = &surveyor->field.tiles[index];
    Totals *totals = &surveyor->findings[index].totals;
    TilePlace place = place_of(surveyor, index);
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

static bool survey_operation(Surveyor *surveyor, size_t operation) {
    const Heightfield *field = &surveyor->field;
    size_t tiles = heightfield_tiles(field);
    surveyor->operation = operation;
    bool last = operation + 1 >= field->operations;
    Layer layer = layer_of(field->surface,
                           last ? field->until : field->surface->machining->operations.items[operation].end);
    layer.field = field;
    surveyor->stage = (CellStage){layer, surveyor->ridges, last};
    double start = clock_seconds();
    if (!parallel_for(surveyor->task, "sweep", tiles, sweep, surveyor))
        return false;
    surveyor->ledger->survey->sweep_s += clock_seconds() - start;
    // With no part, an earlier operation's ridges give the normals along which its depth is measured.
    bool needs_ridges = surveyor->stage.last || !field->surface->machining->part;
    if ((needs_ridges && !parallel_for(surveyor->task, "ridges", tiles, find_ridges, surveyor)) ||
        !parallel_for(surveyor->task, "measure", tiles, measure, surveyor))
        return false;
    ledger_enter(surveyor->ledger, surveyor->findings, tiles, operation, last);
    for (int thread = 0; thread < surveyor->ledger->thread_count; thread++)
        arena_clear(&surveyor->workers[thread].arena);
    return true;
}

static bool survey_strips(Surveyor *surveyor) {
    const Layout *layout = &surveyor->layout;
    int end = layout->first_row + tiles_for(layout->grid.ny);
    for (int row = layout->first_row; row < end; row += layout->strip_rows) {
        surveyor->first_row = row;
        surveyor->end_row = lesser_int(row + layout->strip_rows, end);
        int first_held = greater_int(row - 1, 0),
            end_held = lesser_int(surveyor->end_row + 1, tiles_for(layout->lattice.ny));
        heightfield_show(&surveyor->field, first_held, end_held - first_held);
        for (size_t k = 0; k == 0 || k < surveyor->field.operations; k++)
            if (!survey_operation(surveyor, k))
                return false;
    }
    return true;
}

// ---- Memory

static bool allocate(Surveyor *surveyor, Layer layer) {
    const Layout *layout = &surveyor->layout;
    size_t tiles = (size_t)layout_rows_held(layout) * (size_t)tiles_for(layout->lattice.nx);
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
        arena_free(&worker->arena);
    }
    heightfield_free(&surveyor->field);
    free(surveyor->ridges);
    free(surveyor->findings);
    free(surveyor->volumes);
    free(surveyor->workers);
}

bool survey_heightfield(Task *task, Layer layer, const SurveyPlan *plan, Ledger *ledger) {
    double start = clock_seconds();
    Surveyor surveyor = {.task = task, .ledger = ledger, .maps_only = plan->maps_only};
    if (!layout_plan(task, layer.surface, plan, &surveyor.layout))
        return false;
    layout_describe(&surveyor.layout, ledger->survey);
    bool ok = (allocate(&surveyor, layer) && (!plan->map_cells || ledger_keep_maps(ledger, layer))) ||
              fail_memory(task);
    ledger->survey->sweep_s = clock_seconds() - start;
    Vec2 size = box2_size(plan->region);
    ok = ok && survey_strips(&surveyor) &&
         ledger_close(task, ledger, layer, plan, size.x * size.y / (double)grid_count(&surveyor.layout.grid));
    release(&surveyor);
    return ok;
}
