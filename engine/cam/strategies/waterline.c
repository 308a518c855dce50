// Level passes: level curves of the height at which the cutter rests.
//
// For a scallop, each step-down suits the gentlest slope at its height, down to 30°. Where the part is
// gentler still, steps are halved again and again, but only there.
#include "cam/strategies/isoline.h"
#include "cam/strategies/strategy.h"

#include "base/parallel.h"

#define GENTLEST_FULL_LEVEL 30.0 // degrees
#define LEEWAY 1.02              // by which a step may exceed its need before it is halved

enum { MOST_HALVINGS = 8, BANDS_PER_STEP = 16, NEAR_NODES = 16 };

typedef struct {
    const Planner *planner;
    const DropMap *map;
    const Mask *mask;
    Levels levels;
    Levels steps;        // for each level, the step that would be left without it; empty if all are whole
    double *needs;       // the step-down at each node
    double *least_needs; // of the nodes round each cell
} Waterline;

static Vec2 height_range(const DropMap *map) {
    Vec2 range = {INFINITY, -INFINITY};
    for (size_t node = 0; node < grid_count(&map->grid); node++)
        range = (Vec2){min(range.x, map->drops[node].z), max(range.y, map->drops[node].z)};
    return range;
}

// ---- Levels

static bool fixed_levels(Task *task, Waterline *waterline) {
    Vec2 range = height_range(waterline->map);
    double step = waterline->planner->spec.spacing.stepdown, first = ceil(range.x / step),
           count = range.y / step - first;
    if (!planner_affords_rows(task, waterline->planner, count))
        return false;
    for (int level = 0; level < count; level++)
        if (!array_push(&waterline->levels, (first + level) * step))
            return fail_memory(task);
    return drop_map_add_flats(waterline->map, waterline->planner, &waterline->levels) || fail_memory(task);
}

static bool measure_row(void *context, size_t row, int thread) {
    (void)thread;
    const Waterline *waterline = context;
    const Grid *grid = &waterline->map->grid;
    double margin = part_is_mesh(waterline->planner->input->part) ? 0 : grid->cell;
    for (int i = 0, j = (int)row; i < grid->nx; i++) {
        size_t node = grid_index(grid, i, j);
        const Drop *drop = &waterline->map->drops[node];
        waterline->needs[node] = INFINITY;
        if (drop_gradient(drop) < 1e-4 || contact_depth(waterline->planner, drop) < -margin ||
            (waterline->mask && waterline->mask->depths[node] < waterline->planner->spec.overlap))
            continue;
        LocalSpacing spacing = spacing_at(waterline->planner, waterline->map, i, j);
        waterline->needs[node] = spacing.on_edge ? INFINITY : spacing.stepdown;
    }
    return true;
}

// The cell's corners and a node further each way, so that short breaks in a pass close.
static size_t node_round_cell(const Grid *grid, int i, int j, int k) {
    return grid_index(grid, i - 1 + k % 4, j - 1 + k / 4);
}

static bool gather_row(void *context, size_t row, int thread) {
    (void)thread;
    const Waterline *waterline = context;
    const Grid *grid = &waterline->map->grid;
    for (int i = 0, j = (int)row; i < grid->nx; i++) {
        double least = INFINITY;
        for (int k = 0; k < NEAR_NODES; k++)
            least = min(least, waterline->needs[node_round_cell(grid, i, j, k)]);
        waterline->least_needs[grid_index(grid, i, j)] = least;
    }
    return true;
}

// How far above and below its own height a node speaks for the part.
static double node_span(const Waterline *waterline, size_t node) {
    return min(drop_gradient(&waterline->map->drops[node]) * waterline->map->grid.cell,
               waterline->planner->cutter->radius);
}

// From the top down, each step as large as every band of height that it crosses allows.
static bool whole_levels(Task *task, Waterline *waterline, Levels *levels) {
    const Planner *planner = waterline->planner;
    const DropMap *map = waterline->map;
    Vec2 range = height_range(map);
    double gentle = radians(GENTLEST_FULL_LEVEL), least = spacing_on_plane(planner, gentle) * sin(gentle);
    double most = max(spacing_on_plane(planner, PI / 2), least), band = least / BANDS_PER_STEP;
    if (!planner_affords_rows(task, planner, (range.y - range.x) / least))
        return false;
    int count = 1 + (int)((range.y - range.x) / band);
    double *shortfalls = calloc((size_t)count, sizeof(double)); // of each band's step from the most
    for (size_t node = 0; shortfalls && node < grid_count(&map->grid); node++) {
        double shortfall = most - max(waterline->needs[node], least), down = range.y - map->drops[node].z;
        double span = shortfall > 0 ? node_span(waterline, node) : -1;
        for (int k = (int)max((down - span) / band, 0); span >= 0 && k < count && k * band <= down + span;
             k++)
            shortfalls[k] = max(shortfalls[k], shortfall);
    }
    bool ok = shortfalls != NULL;
    for (double down = 0; ok && down <= range.y - range.x;) {
        double step = most;
        for (int k = (int)(down / band); k < count && k * band < down + step; k++)
            step = min(step, max(most - shortfalls[k], k * band - down));
        ok = array_push(levels, range.y - down);
        down += step;
    }
    free(shortfalls);
    return (ok && array_push(levels, range.x - band) && drop_map_add_flats(map, planner, levels)) ||
           fail_memory(task);
}

static bool add_halves(Waterline *waterline, double low, double high, int halvings) {
    if (halvings == MOST_HALVINGS ||
        high - low <= 0.1 * waterline->planner->spec.spacing.scallop_um / UM_PER_MM)
        return true;
    double middle = (low + high) / 2;
    return add_halves(waterline, low, middle, halvings + 1) && array_push(&waterline->levels, middle) &&
           array_push(&waterline->steps, high - low) && add_halves(waterline, middle, high, halvings + 1);
}

static bool adaptive_levels(Task *task, Waterline *waterline) {
    const Grid *grid = &waterline->map->grid;
    Levels whole = {0};
    waterline->needs = calloc(grid_count(grid), sizeof(double));
    waterline->least_needs = calloc(grid_count(grid), sizeof(double));
    bool ok = ((waterline->needs && waterline->least_needs) || fail_memory(task)) &&
              parallel_for(task, "path", (size_t)grid->ny, measure_row, waterline) &&
              parallel_for(task, "path", (size_t)grid->ny, gather_row, waterline) &&
              whole_levels(task, waterline, &whole);
    for (size_t i = 0; ok && i < whole.count; i++) {
        ok = (i == 0 || add_halves(waterline, whole.items[i - 1], whole.items[i], 0)) &&
             array_push(&waterline->levels, whole.items[i]) && array_push(&waterline->steps, INFINITY);
        ok = (ok || fail_memory(task)) &&
             planner_affords_rows(task, waterline->planner, (double)waterline->levels.count);
    }
    array_free(&whole);
    return ok;
}

// ---- IsoTracer

static bool is_wanted(const void *context, size_t level, int i, int j) {
    const Waterline *waterline = context;
    const Grid *grid = &waterline->map->grid;
    if (waterline->mask && waterline->mask->depths[grid_index(grid, i, j)] <= 0)
        return false;
    if (waterline->steps.count == 0 || isinf(waterline->steps.items[level]))
        return true;
    double step = waterline->steps.items[level];
    if (LEEWAY * waterline->least_needs[grid_index(grid, i, j)] >= step)
        return false;
    for (int k = 0; k < NEAR_NODES; k++) {
        size_t node = node_round_cell(grid, i, j, k);
        if (LEEWAY * waterline->needs[node] < step &&
            fabs(waterline->map->drops[node].z - waterline->levels.items[level]) <
                step + node_span(waterline, node))
            return true;
    }
    return false;
}

static IsoSample read_height(const void *context, Vec2 spot) {
    const Waterline *waterline = context;
    Drop drop = planner_drop(waterline->planner, spot);
    return (IsoSample){drop.z, vec2_scale(vec3_xy(drop.normal), -1 / max(drop.normal.z, 1e-9))};
}

static bool trace(Task *task, const Waterline *waterline, Passes *passes) {
    const Planner *planner = waterline->planner;
    const DropMap *map = waterline->map;
    double *heights = calloc(grid_count(&map->grid), sizeof(double));
    if (!heights)
        return fail_memory(task);
    for (size_t node = 0; node < grid_count(&map->grid); node++)
        heights[node] = map->drops[node].z;
    IsoField field = {map->grid, heights,     waterline->levels, waterline,
                      is_wanted, read_height, planner->stride};
    bool ok = isolines_trace(task, planner, &field, passes) &&
              passes_thin(task, passes, 0.6 * THINNING_SHARE * planner->spec.tolerance) &&
              passes_clip(task, passes, planner_area(planner));
    free(heights);
    for (Pass *pass = passes->items; ok && pass < passes->items + passes->count; pass++) {
        pass->rank = (int)waterline->levels.count - 1 - pass->rank;
        pass->reversible = planner->spec.pattern.direction == DIRECTION_UNSTATED;
        if (planner->spec.pattern.direction == DIRECTION_CONVENTIONAL)
            pass_reverse(pass);
    }
    return ok;
}

bool waterline_at(Task *task, const Planner *planner, const DropMap *map, Levels levels, Passes *passes) {
    return trace(task, &(Waterline){.planner = planner, .map = map, .levels = levels}, passes);
}

bool waterline_passes(Task *task, const Planner *planner, const DropMap *map, const Mask *mask,
                      Passes *passes) {
    Planner wider = planner_round_walls(planner);
    Waterline waterline = {.planner = &wider, .map = map, .mask = mask};
    bool ok = (isnan(planner->spec.spacing.scallop_um) ? fixed_levels : adaptive_levels)(task, &waterline) &&
              trace(task, &waterline, passes);
    array_free(&waterline.levels);
    array_free(&waterline.steps);
    free(waterline.needs);
    free(waterline.least_needs);
    return ok;
}
