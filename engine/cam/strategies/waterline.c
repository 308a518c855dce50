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
    const Chart *chart;
    const Mask *mask;
    Levels levels;
    Levels steps;        // for each level, the step that would be left without it; empty if all are whole
    double *needs;       // the step-down at each node
    double *least_needs; // of the nodes round each cell
} Terracing;

static Vec2 height_range(const Chart *chart) {
    Vec2 range = {INFINITY, -INFINITY};
    for (size_t node = 0; node < grid_count(&chart->grid); node++)
        range = (Vec2){min(range.x, chart->drops[node].z), max(range.y, chart->drops[node].z)};
    return range;
}

// ---- Levels

static bool fixed_levels(Task *task, Terracing *terracing) {
    Vec2 range = height_range(terracing->chart);
    double step = terracing->planner->spec.stepdown, first = ceil(range.x / step),
           count = range.y / step - first;
    if (!planner_affords_rows(task, terracing->planner, count))
        return false;
    for (int level = 0; level < count; level++)
        if (!array_push(&terracing->levels, (first + level) * step))
            return fail_memory(task);
    return chart_add_flats(terracing->chart, terracing->planner, &terracing->levels) || fail_memory(task);
}

static bool measure_row(void *context, size_t row, int thread) {
    (void)thread;
    const Terracing *terracing = context;
    const Grid *grid = &terracing->chart->grid;
    double margin = part_is_mesh(terracing->planner->input->part) ? 0 : grid->cell;
    for (int i = 0, j = (int)row; i < grid->nx; i++) {
        size_t node = grid_index(grid, i, j);
        const Drop *drop = &terracing->chart->drops[node];
        terracing->needs[node] = INFINITY;
        if (drop_gradient(drop) < 1e-4 || contact_depth(terracing->planner, drop) < -margin ||
            (terracing->mask && terracing->mask->depths[node] < terracing->planner->spec.overlap))
            continue;
        Spacing spacing = spacing_at(terracing->planner, terracing->chart, i, j);
        terracing->needs[node] = spacing.on_edge ? INFINITY : spacing.stepdown;
    }
    return true;
}

// The cell's corners and a node further each way, so that short breaks in a pass close.
static size_t node_round_cell(const Grid *grid, int i, int j, int k) {
    return grid_index(grid, i - 1 + k % 4, j - 1 + k / 4);
}

static bool gather_row(void *context, size_t row, int thread) {
    (void)thread;
    const Terracing *terracing = context;
    const Grid *grid = &terracing->chart->grid;
    for (int i = 0, j = (int)row; i < grid->nx; i++) {
        double least = INFINITY;
        for (int k = 0; k < NEAR_NODES; k++)
            least = min(least, terracing->needs[node_round_cell(grid, i, j, k)]);
        terracing->least_needs[grid_index(grid, i, j)] = least;
    }
    return true;
}

// How far above and below its own height a node speaks for the part.
static double node_span(const Terracing *terracing, size_t node) {
    return min(drop_gradient(&terracing->chart->drops[node]) * terracing->chart->grid.cell,
               terracing->planner->cutter->radius);
}

// From the top down, each step as large as every band of height that it crosses allows.
static bool whole_levels(Task *task, Terracing *terracing, Levels *levels) {
    const Planner *planner = terracing->planner;
    const Chart *chart = terracing->chart;
    Vec2 range = height_range(chart);
    double gentle = radians(GENTLEST_FULL_LEVEL), least = spacing_on_plane(planner, gentle) * sin(gentle);
    double most = max(spacing_on_plane(planner, PI / 2), least), band = least / BANDS_PER_STEP;
    if (!planner_affords_rows(task, planner, (range.y - range.x) / least))
        return false;
    int count = 1 + (int)((range.y - range.x) / band);
    double *shortfalls = calloc((size_t)count, sizeof(double)); // of each band's step from the most
    for (size_t node = 0; shortfalls && node < grid_count(&chart->grid); node++) {
        double shortfall = most - max(terracing->needs[node], least), down = range.y - chart->drops[node].z;
        double span = shortfall > 0 ? node_span(terracing, node) : -1;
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
    return (ok && array_push(levels, range.x - band) && chart_add_flats(chart, planner, levels)) ||
           fail_memory(task);
}

static bool add_halves(Terracing *terracing, double low, double high, int halvings) {
    if (halvings == MOST_HALVINGS || high - low <= 0.1 * terracing->planner->spec.scallop_um / UM_PER_MM)
        return true;
    double middle = (low + high) / 2;
    return add_halves(terracing, low, middle, halvings + 1) && array_push(&terracing->levels, middle) &&
           array_push(&terracing->steps, high - low) && add_halves(terracing, middle, high, halvings + 1);
}

static bool adaptive_levels(Task *task, Terracing *terracing) {
    const Grid *grid = &terracing->chart->grid;
    Levels whole = {0};
    terracing->needs = calloc(grid_count(grid), sizeof(double));
    terracing->least_needs = calloc(grid_count(grid), sizeof(double));
    bool ok = ((terracing->needs && terracing->least_needs) || fail_memory(task)) &&
              parallel_for(task, "path", (size_t)grid->ny, measure_row, terracing) &&
              parallel_for(task, "path", (size_t)grid->ny, gather_row, terracing) &&
              whole_levels(task, terracing, &whole);
    for (size_t i = 0; ok && i < whole.count; i++) {
        ok = (i == 0 || add_halves(terracing, whole.items[i - 1], whole.items[i], 0)) &&
             array_push(&terracing->levels, whole.items[i]) && array_push(&terracing->steps, INFINITY);
        ok = (ok || fail_memory(task)) &&
             planner_affords_rows(task, terracing->planner, (double)terracing->levels.count);
    }
    array_free(&whole);
    return ok;
}

// ---- Tracing

static bool is_wanted(const void *context, size_t level, int i, int j) {
    const Terracing *terracing = context;
    const Grid *grid = &terracing->chart->grid;
    if (terracing->mask && terracing->mask->depths[grid_index(grid, i, j)] <= 0)
        return false;
    if (terracing->steps.count == 0 || isinf(terracing->steps.items[level]))
        return true;
    double step = terracing->steps.items[level];
    if (LEEWAY * terracing->least_needs[grid_index(grid, i, j)] >= step)
        return false;
    for (int k = 0; k < NEAR_NODES; k++) {
        size_t node = node_round_cell(grid, i, j, k);
        if (LEEWAY * terracing->needs[node] < step &&
            fabs(terracing->chart->drops[node].z - terracing->levels.items[level]) <
                step + node_span(terracing, node))
            return true;
    }
    return false;
}

static Reading read_height(const void *context, Vec2 spot) {
    const Terracing *terracing = context;
    Drop drop = planner_drop(terracing->planner, spot);
    return (Reading){drop.z, vec2_scale(vec3_xy(drop.normal), -1 / max(drop.normal.z, 1e-9))};
}

static bool trace(Task *task, const Terracing *terracing, Passes *passes) {
    const Planner *planner = terracing->planner;
    const Chart *chart = terracing->chart;
    double *heights = calloc(grid_count(&chart->grid), sizeof(double));
    if (!heights)
        return fail_memory(task);
    for (size_t node = 0; node < grid_count(&chart->grid); node++)
        heights[node] = chart->drops[node].z;
    Relief relief = {chart->grid, heights,     terracing->levels, terracing,
                     is_wanted,   read_height, planner->stride};
    bool ok = isolines_trace(task, planner, &relief, passes) &&
              passes_thin(task, passes, 0.6 * THINNING_SHARE * planner->spec.tolerance) &&
              passes_clip(task, passes, planner_area(planner));
    free(heights);
    for (Pass *pass = passes->items; ok && pass < passes->items + passes->count; pass++) {
        pass->rank = (int)terracing->levels.count - 1 - pass->rank;
        pass->reversible = planner->spec.direction == DIRECTION_UNSTATED;
        if (planner->spec.direction == DIRECTION_CONVENTIONAL)
            pass_reverse(pass);
    }
    return ok;
}

bool waterline_at(Task *task, const Planner *planner, const Chart *chart, Levels levels, Passes *passes) {
    return trace(task, &(Terracing){.planner = planner, .chart = chart, .levels = levels}, passes);
}

bool waterline_passes(Task *task, const Planner *planner, const Chart *chart, const Mask *mask,
                      Passes *passes) {
    Planner wider = planner_round_walls(planner);
    Terracing terracing = {.planner = &wider, .chart = chart, .mask = mask};
    bool ok = (isnan(planner->spec.scallop_um) ? fixed_levels : adaptive_levels)(task, &terracing) &&
              trace(task, &terracing, passes);
    array_free(&terracing.levels);
    array_free(&terracing.steps);
    free(terracing.needs);
    free(terracing.least_needs);
    return ok;
}
