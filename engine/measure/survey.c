// Runs a survey: strip by strip, and within a strip operation by operation, it sweeps the tiles, finds
// their ridges, and measures their cells. Only tallies and the kept maps outlive a strip.
#include "measure/survey.h"

#include "base/arena.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "measure/peaks.h"
#include "measure/reduce.h"

const MapInfo map_infos[MAP_COUNT] = {
    [MAP_HEIGHT] = {"height", "Height", "mm"},
    [MAP_DEVIATION] = {"deviation", "Deviation from the part", "µm"},
    [MAP_SCALLOP] = {"scallop", "Scallop height", "µm"},
    [MAP_DEPTH] = {"depth", "Local depth of cut", "mm"},
    [MAP_CONTACT_RADIUS] = {"contact-radius", "Contact radius", "mm"},
    [MAP_SPEED] = {"speed", "Cutting speed", "m/min"},
    [MAP_RA] = {"ra", "Geometric roughness Ra", "µm"},
    [MAP_RZ] = {"rz", "Geometric roughness Rz", "µm"},
    [MAP_RA_EMPIRICAL] = {"ra-empirical", "Empirical roughness Ra", "µm"},
    [MAP_FORCE] = {"force", "Peak cutting force", "N"},
    [MAP_DEFLECTION] = {"deflection", "Cutter deflection", "µm"},
    [MAP_FORM_ERROR] = {"form-error", "Form error from deflection", "µm"},
};

typedef struct {
    CellMaps *maps;
    Ridges found; // of the tile in hand, which then move to the arena
    Arena arena;
    Histogram *histograms[TALLY_COUNT];
} Worker;

// What one tile of the strip found.
typedef struct {
    RidgeTallies ridges;
    Totals totals;
    double volume, removed;
} Finding;

typedef struct {
    Tally depth;
    Histogram *histogram;
} DepthTotal;

typedef struct {
    Task *task;
    Survey *survey;
    Layout layout;
    Heightfield field;
    int first_row, end_row; // the strip's own tiles
    size_t operation;
    CellStage stage;
    Ridges *ridges; // these two for each tile held
    Finding *findings;
    Worker *workers;
    int worker_count;

    Totals totals;
    RidgeTallies ridge_totals;
    Peaks peaks;
    Histogram *histograms[TALLY_COUNT];
    DepthTotal *depths; // for each operation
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
    Finding *finding = &surveyor->findings[index];
    TilePlace place = place_of(surveyor, index);
    if (surveyor->operation == 0) {
        heightfield_fill(field, index);
        finding->volume = place.measured ? reduce_volume(&surveyor->layout, stock, &field->tiles[index],
                                                         place.column, place.row)
                                         : 0;
    }
    if (field->operations > 0 &&
        !heightfield_sweep(field, index, surveyor->operation, &surveyor->workers[thread].maps->sweep))
        return false;
    double before = finding->volume;
    if (place.measured && is_touched(surveyor, index))
        finding->volume =
            reduce_volume(&surveyor->layout, stock, &field->tiles[index], place.column, place.row);
    finding->removed = before - finding->volume;
    return true;
}

static bool find_ridges(void *context, size_t index, int thread) {
    Surveyor *surveyor = context;
    const CellStage *stage = &surveyor->stage;
    RidgeSearch search = {.layer = stage->layer,
                          .first_operation = stage->last ? 0 : surveyor->operation,
                          .region = surveyor->layout.region};
    // A row of the ring is tallied with the strip that it belongs to, or the one beside it at the grid's
    // edge.
    const Layout *layout = &surveyor->layout;
    int row = clamp_int(place_of(surveyor, index).row, layout->first_row,
                        layout->first_row + tiles_for(layout->grid.ny) - 1);
    surveyor->findings[index].ridges = ridge_tallies_empty();
    if (stage->last && row >= surveyor->first_row && row < surveyor->end_row) {
        search.tallies = &surveyor->findings[index].ridges;
        search.steps = surveyor->workers[thread].histograms[TALLY_STEP];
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
    const Survey *survey = surveyor->survey;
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
    const Tile *tile = &surveyor->field.tiles[index];
    Totals *totals = &surveyor->findings[index].totals;
    TilePlace place = place_of(surveyor, index);
    *totals = totals_empty();
    if (!place.measured || !(surveyor->stage.last || surveyor->survey->ground || is_touched(surveyor, index)))
        return true;
    if (!cells_measure(&surveyor->stage, place.column, place.row, worker->maps))
        return false;
    Grid grid = layout_measured(&surveyor->layout, tile, place.column, place.row);
    if (surveyor->stage.last)
        reduce_surface(tile, &grid, worker->maps, surveyor->field.surface->machining, worker->histograms,
                       totals);
    totals->tallies[MAP_DEPTH] =
        reduce_map(tile, &grid, worker->maps->values[MAP_DEPTH], worker->histograms[MAP_DEPTH]);
    keep_maps(surveyor, &grid, place, worker->maps);
    return true;
}

// ---- Strips

static void gather(Surveyor *surveyor) {
    DepthTotal *depth = &surveyor->depths[surveyor->operation];
    for (size_t index = 0; index < heightfield_tiles(&surveyor->field); index++) {
        const Finding *finding = &surveyor->findings[index];
        surveyor->survey->operations[surveyor->operation].removed_mm3 += finding->removed;
        tally_join(&depth->depth, &finding->totals.tallies[MAP_DEPTH]);
        if (surveyor->stage.last) {
            totals_join(&surveyor->totals, &finding->totals);
            ridge_tallies_join(&surveyor->ridge_totals, &finding->ridges);
            peaks_offer(&surveyor->peaks, &finding->ridges.scallop);
        }
    }
    for (int thread = 0; thread < surveyor->worker_count; thread++)
        arena_clear(&surveyor->workers[thread].arena);
    for (int thread = 0; thread < surveyor->worker_count; thread++)
        for (int k = 0; k < TALLY_COUNT; k++)
            histogram_move(k == MAP_DEPTH ? depth->histogram : surveyor->histograms[k],
                           surveyor->workers[thread].histograms[k]);
}

static bool survey_operation(Surveyor *surveyor, size_t operation) {
    const Heightfield *field = &surveyor->field;
    size_t tiles = heightfield_tiles(field);
    surveyor->operation = operation;
    surveyor->stage = (CellStage){
        {field, field->operations ? operation + 1 : 0}, surveyor->ridges, operation + 1 >= field->operations};
    double start = clock_seconds();
    if (!parallel_for(surveyor->task, "sweep", tiles, sweep, surveyor))
        return false;
    surveyor->survey->sweep_s += clock_seconds() - start;
    // With no part, an earlier operation's ridges give the normals along which its depth is measured.
    bool needs_ridges = surveyor->stage.last || !field->surface->machining->part;
    if ((needs_ridges && !parallel_for(surveyor->task, "ridges", tiles, find_ridges, surveyor)) ||
        !parallel_for(surveyor->task, "measure", tiles, measure, surveyor))
        return false;
    gather(surveyor);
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

// ---- Results

// A cell near the region's edge may show a ridge outside it. The worst must be one inside, if there is any.
static Tally with_ridge_peak(Tally cells, const Tally *ridges) {
    if (ridges->max > -INFINITY) {
        cells.max = ridges->max;
        cells.highest = ridges->highest;
    }
    return cells;
}

static void conclude(Surveyor *surveyor) {
    Survey *survey = surveyor->survey;
    Totals *totals = &surveyor->totals;
    Tally *tallies = totals->tallies;
    const RidgeTallies *ridges = &surveyor->ridge_totals;
    tallies[MAP_SCALLOP] = with_ridge_peak(tallies[MAP_SCALLOP], &ridges->scallop);
    tallies[MAP_RA] = with_ridge_peak(tallies[MAP_RA], &ridges->ra);
    tallies[MAP_RZ] = with_ridge_peak(tallies[MAP_RZ], &ridges->rz);
    tally_join(&tallies[MAP_DEVIATION], &ridges->deviation);
    tally_join(&tallies[TALLY_GOUGE], &ridges->gouge);
    tally_join(&totals->rest, &ridges->rest);
    tallies[MAP_DEVIATION].min = lesser(tallies[MAP_DEVIATION].min,
                                        tallies[TALLY_GOUGE].max > 0 ? -tallies[TALLY_GOUGE].max : INFINITY);
    for (int map = 0; map < MAP_COUNT; map++)
        survey->statistics[map] = statistic_of(&tallies[map], surveyor->histograms[map]);
    for (size_t k = 0; k < survey->operation_count; k++)
        survey->operations[k].depth = statistic_of(&surveyor->depths[k].depth, surveyor->depths[k].histogram);
    survey->statistics[MAP_DEPTH] =
        statistic_of(&tallies[MAP_DEPTH], surveyor->depths[surveyor->operation].histogram);
    survey->step_mm = statistic_of(&ridges->step, surveyor->histograms[TALLY_STEP]);
    survey->gouge_um = statistic_of(&tallies[TALLY_GOUGE], surveyor->histograms[TALLY_GOUGE]);

    Vec2 size = box2_size(surveyor->layout.region);
    double cell_area = size.x * size.y / (double)grid_count(&survey->grid);
    bool has_part = surveyor->field.surface->machining->part != NULL;
    survey->rest.area_mm2 = has_part ? cell_area * (double)totals->rest.count : NAN;
    survey->rest.max_mm = has_part ? greater(totals->rest.max, 0) : NAN;
    survey->rest.highest = totals->rest.highest;
    survey->cut_area_mm2 = cell_area * (double)totals->cut_cells;
    survey->uncut_area_mm2 = cell_area * (double)totals->uncut_cells;
    survey->rubbing_area_mm2 = cell_area * (double)totals->rubbing_cells;
    survey->unfitted_area_mm2 = cell_area * (double)totals->unfitted_cells;
}

// ---- Memory

static bool allocate_histograms(Histogram **histograms) {
    bool ok = true;
    for (int k = 0; k < TALLY_COUNT; k++)
        ok = (histograms[k] = histogram_new()) && ok;
    return ok;
}

static bool allocate_worker(Worker *worker) {
    worker->maps = memory_block(1, sizeof *worker->maps);
    if (worker->maps)
        memset(worker->maps, 0, sizeof *worker->maps);
    return worker->maps && allocate_histograms(worker->histograms);
}

static bool allocate_maps(Survey *survey, const Heightfield *field) {
    size_t count = grid_count(&survey->map_grid);
    survey->ground = memory_block(count, 1);
    survey->doubts = memory_block(count, 1);
    bool ok = survey->ground && survey->doubts;
    for (int map = 0; map < MAP_COUNT; map++)
        if (map != MAP_DEPTH && map_applies(field->surface->machining, map))
            ok = ok && (survey->maps[map] = memory_block(count, sizeof(float)));
    for (size_t k = 0; k < field->operations; k++)
        ok = ok &&
             (survey->maps[MAP_DEPTH] = survey->operations[k].depth_map = memory_block(count, sizeof(float)));
    return ok;
}

static bool allocate(Surveyor *surveyor, const Surface *surface, const SurveyPlan *plan) {
    Survey *survey = surveyor->survey;
    const Layout *layout = &surveyor->layout;
    size_t tiles = (size_t)layout_rows_held(layout) * (size_t)tiles_for(layout->lattice.nx),
           operations = surface->machining->operations.count;
    surveyor->ridges = calloc(tiles, sizeof *surveyor->ridges);
    surveyor->findings = calloc(tiles, sizeof *surveyor->findings);
    surveyor->workers = calloc((size_t)surveyor->worker_count, sizeof *surveyor->workers);
    surveyor->depths = calloc(operations + 1, sizeof *surveyor->depths);
    survey->operations = calloc(operations + 1, sizeof *survey->operations);
    bool ok =
        surveyor->ridges && surveyor->findings && surveyor->workers && surveyor->depths &&
        survey->operations &&
        heightfield_init(&surveyor->field, surface, plan->until, layout->lattice, layout_rows_held(layout)) &&
        allocate_histograms(surveyor->histograms);
    survey->operation_count = ok ? operations : 0;
    for (int thread = 0; ok && thread < surveyor->worker_count; thread++)
        ok = allocate_worker(&surveyor->workers[thread]);
    for (size_t k = 0; ok && k <= operations; k++) {
        surveyor->depths[k] = (DepthTotal){TALLY_EMPTY, histogram_new()};
        ok = surveyor->depths[k].histogram != NULL;
    }
    return (ok && (plan->map_cells == 0 || allocate_maps(survey, &surveyor->field))) ||
           fail_memory(surveyor->task);
}

static void free_worker(Worker *worker) {
    if (worker->maps) {
        sweep_scratch_free(&worker->maps->sweep);
        array_free(&worker->maps->far_ridges);
    }
    free(worker->maps);
    array_free(&worker->found);
    arena_free(&worker->arena);
    for (int k = 0; k < TALLY_COUNT; k++)
        free(worker->histograms[k]);
}

static void release(Surveyor *surveyor) {
    for (int thread = 0; surveyor->workers && thread < surveyor->worker_count; thread++)
        free_worker(&surveyor->workers[thread]);
    for (size_t k = 0; surveyor->depths && k <= surveyor->survey->operation_count; k++)
        free(surveyor->depths[k].histogram);
    for (int k = 0; k < TALLY_COUNT; k++)
        free(surveyor->histograms[k]);
    heightfield_free(&surveyor->field);
    free(surveyor->ridges);
    free(surveyor->findings);
    free(surveyor->workers);
    free(surveyor->depths);
}

bool survey_run(Task *task, const Surface *surface, const SurveyPlan *plan, Survey *survey) {
    double start = clock_seconds();
    Surveyor surveyor = {.task = task,
                         .survey = survey,
                         .worker_count = parallel_threads(task),
                         .totals = totals_empty(),
                         .ridge_totals = ridge_tallies_empty()};
    *survey = (Survey){0};
    if (!layout_plan(task, surface, plan, &surveyor.layout))
        return false;
    *survey = (Survey){
        .grid = surveyor.layout.grid, .stride = surveyor.layout.stride, .map_grid = surveyor.layout.map_grid};
    bool ok = allocate(&surveyor, surface, plan);
    survey->sweep_s = clock_seconds() - start;
    ok = ok && survey_strips(&surveyor);
    RidgeSearch search = {
        .layer = surveyor.stage.layer, .region = plan->region, .tallies = &surveyor.ridge_totals};
    ok = ok && peaks_refine(task, &surveyor.peaks, &search, plan->cell);
    if (ok)
        conclude(&surveyor);
    release(&surveyor);
    survey->measure_s = clock_seconds() - start - survey->sweep_s;
    return ok;
}

void survey_free(Survey *survey) {
    for (int map = 0; map < MAP_COUNT; map++)
        if (map != MAP_DEPTH)
            free(survey->maps[map]);
    for (size_t k = 0; k < survey->operation_count; k++)
        free(survey->operations[k].depth_map);
    free(survey->operations);
    free(survey->ground);
    free(survey->doubts);
    *survey = (Survey){0};
}
