// Rings parallel to the boundary: level curves of the distance from it.
#include "cam/strategies/isoline.h"
#include "cam/strategies/strategy.h"

#include "base/parallel.h"

enum { CELLS_ACROSS = 300 }; // at least, so that narrow necks of the zone are found

typedef struct {
    const Containment *containment;
    Grid grid;
    double *depths;
} DepthGrid;

static bool sound_row(void *context, size_t row, int thread) {
    (void)thread;
    const DepthGrid *depths = context;
    for (int i = 0; i < depths->grid.nx; i++)
        depths->depths[grid_index(&depths->grid, i, (int)row)] =
            containment_depth(depths->containment, grid_point(&depths->grid, i, (double)row));
    return true;
}

static IsoSample read_depth(const void *containment, Vec2 spot) {
    return (IsoSample){containment_depth(containment, spot), containment_inward(containment, spot)};
}

// The first ring is on the edge, and the others follow `apart` from each other.
static bool trace_rings(Task *task, const Planner *planner, double apart, Passes *rings) {
    Vec2 size = box2_size(planner->containment.box);
    double cell = max(min(apart, max(size.x, size.y) / CELLS_ACROSS), planner->slack);
    DepthGrid depths = {&planner->containment, grid_over(planner->containment.box, cell), NULL};
    depths.depths = calloc(grid_count(&depths.grid), sizeof(double));
    IsoField field = {depths.grid, depths.depths, .context = &planner->containment, .read = read_depth,
                      .stride = 2 * depths.grid.cell};
    bool ok = depths.depths && array_push(&field.levels, planner->slack / 4);
    for (int ring = 1; ok && ring * apart < min(size.x, size.y) / 2; ring++)
        ok = array_push(&field.levels, ring * apart);
    ok = (ok || fail_memory(task)) &&
         parallel_for(task, "path", (size_t)depths.grid.ny, sound_row, &depths) &&
         isolines_trace(task, planner, &field, rings);
    for (size_t i = 0; i < rings->count; i++)
        for (size_t k = 0; k < rings->items[i].points.count; k++)
            rings->items[i].points.items[k].tip.z = 0;
    array_free(&field.levels);
    free(depths.depths);
    return ok;
}

static bool runs_clockwise(const Pass *ring) {
    double area = 0;
    for (size_t i = 1; i < ring->points.count; i++)
        area += vec2_cross(pass_spot(ring, i - 1), pass_spot(ring, i));
    return area < 0;
}

void rings_arrange(const OperationSpec *spec, Pass *rings, size_t count) {
    bool outward = spec->pattern.order == ORDER_INSIDE_OUT;
    for (Pass *ring = rings; ring < rings + count; ring++) {
        bool reversed = outward != (spec->pattern.direction == DIRECTION_CONVENTIONAL);
        if (spec->pattern.direction >= DIRECTION_CLOCKWISE)
            reversed =
                (!ring->closed || runs_clockwise(ring)) != (spec->pattern.direction == DIRECTION_CLOCKWISE);
        if (reversed)
            pass_reverse(ring);
        ring->rank = outward ? -ring->rank : ring->rank;
        ring->reversible = spec->pattern.direction == DIRECTION_UNSTATED;
    }
}

bool offset_rings(Task *task, const Planner *planner, Passes *rings) {
    Vec2 size = box2_size(planner->containment.box);
    if (!planner_affords(task, planner, size.x * size.y / planner->spec.spacing.stepover) ||
        !trace_rings(task, planner, planner->spec.spacing.stepover, rings))
        return false;
    size_t count = rings->count;
    // A flat as wide as two steps leaves nothing in any gap.
    if (planner->spec.spacing.stepover > planner->cutter->flat * 0.9 &&
        !gaps_fill(task, planner, NULL, NULL, rings))
        return false;
    rings_arrange(&planner->spec, rings->items, count);
    return passes_thin(task, rings, planner->slack / 4);
}

bool outline_rings(Task *task, const Planner *planner, int rank, Passes *rings) {
    Planner outline = *planner;
    outline.containment = containment_of(planner->containment.boundary, planner->containment.radius,
                                         box3_xy(part_bounds(planner->input->part)), 0);
    outline.spec.pattern.order = ORDER_INSIDE_OUT;
    Passes edges = {0};
    bool ok = trace_rings(task, &outline, INFINITY, &edges) && passes_thin(task, &edges, planner->slack / 4);
    rings_arrange(&outline.spec, edges.items, edges.count);
    for (size_t i = 0; i < edges.count; i++)
        edges.items[i].rank = rank;
    return (passes_append(rings, &edges) || fail_memory(task)) && ok;
}
