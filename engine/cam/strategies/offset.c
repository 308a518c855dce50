// Rings parallel to the boundary: level curves of the distance from it.
#include "cam/strategies/isoline.h"
#include "cam/strategies/strategy.h"

#include "base/parallel.h"

enum { CELLS_ACROSS = 300 }; // at least, so that narrow necks of the zone are found

typedef struct {
    const Zone *zone;
    Grid grid;
    double *depths;
} Sounding;

static bool sound_row(void *context, size_t row, int thread) {
    (void)thread;
    const Sounding *sounding = context;
    for (int i = 0; i < sounding->grid.nx; i++)
        sounding->depths[grid_index(&sounding->grid, i, (int)row)] =
            zone_depth(sounding->zone, grid_point(&sounding->grid, i, (double)row));
    return true;
}

static Reading read_depth(const void *zone, Vec2 spot) {
    return (Reading){zone_depth(zone, spot), zone_inward(zone, spot)};
}

// The first ring is on the edge, and the others follow `apart` from each other.
static bool trace_rings(Task *task, const Setup *setup, double apart, Passes *rings) {
    Vec2 size = box2_size(setup->zone.box);
    double cell = greater(lesser(apart, greater(size.x, size.y) / CELLS_ACROSS), setup->slack);
    Sounding sounding = {&setup->zone, grid_over(setup->zone.box, cell), NULL};
    sounding.depths = calloc(grid_count(&sounding.grid), sizeof(double));
    Relief relief = {sounding.grid, sounding.depths, .context = &setup->zone, .read = read_depth,
                     .stride = 2 * sounding.grid.cell};
    bool ok = sounding.depths && array_push(&relief.levels, setup->slack / 4);
    for (int ring = 1; ok && ring * apart < lesser(size.x, size.y) / 2; ring++)
        ok = array_push(&relief.levels, ring * apart);
    ok = (ok || fail_memory(task)) &&
         parallel_for(task, "path", (size_t)sounding.grid.ny, sound_row, &sounding) &&
         isolines_trace(task, setup, &relief, rings);
    for (size_t i = 0; i < rings->count; i++)
        for (size_t k = 0; k < rings->items[i].stations.count; k++)
            rings->items[i].stations.items[k].tip.z = 0;
    array_free(&relief.levels);
    free(sounding.depths);
    return ok;
}

static bool runs_clockwise(const Pass *ring) {
    double area = 0;
    for (size_t i = 1; i < ring->stations.count; i++)
        area += vec2_cross(pass_spot(ring, i - 1), pass_spot(ring, i));
    return area < 0;
}

void rings_arrange(const Recipe *recipe, Pass *rings, size_t count) {
    bool outward = recipe->order == ORDER_INSIDE_OUT;
    for (Pass *ring = rings; ring < rings + count; ring++) {
        bool reversed = outward != (recipe->direction == DIRECTION_CONVENTIONAL);
        if (recipe->direction >= DIRECTION_CLOCKWISE)
            reversed = (!ring->closed || runs_clockwise(ring)) != (recipe->direction == DIRECTION_CLOCKWISE);
        if (reversed)
            pass_reverse(ring);
        ring->rank = outward ? -ring->rank : ring->rank;
        ring->reversible = recipe->direction == DIRECTION_UNSTATED;
    }
}

bool offset_rings(Task *task, const Setup *setup, Passes *rings) {
    Vec2 size = box2_size(setup->zone.box);
    if (!setup_affords(task, setup, size.x * size.y / setup->recipe.stepover) ||
        !trace_rings(task, setup, setup->recipe.stepover, rings))
        return false;
    size_t count = rings->count;
    // A flat as wide as two steps leaves nothing in any gap.
    if (setup->recipe.stepover > setup->cutter->flat * 0.9 && !gaps_fill(task, setup, NULL, NULL, rings))
        return false;
    rings_arrange(&setup->recipe, rings->items, count);
    return passes_thin(task, rings, setup->slack / 4);
}

bool outline_rings(Task *task, const Setup *setup, int rank, Passes *rings) {
    Setup outline = *setup;
    outline.zone =
        zone_of(setup->zone.boundary, setup->zone.radius, box3_xy(part_bounds(setup->workpiece->part)), 0);
    outline.recipe.order = ORDER_INSIDE_OUT;
    Passes edges = {0};
    bool ok = trace_rings(task, &outline, INFINITY, &edges) && passes_thin(task, &edges, setup->slack / 4);
    rings_arrange(&outline.recipe, edges.items, edges.count);
    for (size_t i = 0; i < edges.count; i++)
        edges.items[i].rank = rank;
    return (passes_append(rings, &edges) || fail_memory(task)) && ok;
}
