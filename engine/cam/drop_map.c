// Drops the cutter over a grid, finds the flats in the result, and makes masks: nodes that pass a test,
// widened by a chamfer distance transform.
#include "cam/drop_map.h"

#include "base/parallel.h"

Grid grid_over(Box2 box, double cell) {
    assert(cell > 0);
    Vec2 size = box2_size(box);
    cell = max(cell, max(sqrt(size.x * size.y / MAP_MOST_NODES), 10 * (size.x + size.y) / MAP_MOST_NODES));
    // The second term bounds the nodes in the margins of a long, thin box.
    // The odd margins keep nodes off the round coordinates at which parts have their edges.
    Vec2 origin = {box.min.x - 1.382 * cell, box.min.y - 1.414 * cell};
    return (Grid){origin, cell, (int)(size.x / cell) + 5, (int)(size.y / cell) + 5};
}

typedef struct {
    const Grid *grid;
    NodeVisitor *visit;
    const void *context;
} GridVisit;

static bool visit_row(void *context, size_t row, int thread) {
    (void)thread;
    const GridVisit *visit = context;
    for (int i = 0; i < visit->grid->nx; i++)
        visit->visit(visit->context, i, (int)row, grid_index(visit->grid, i, (int)row));
    return true;
}

bool grid_visit(Task *task, const Grid *grid, NodeVisitor *visit, const void *context) {
    return parallel_for(task, "path", (size_t)grid->ny, visit_row, &(GridVisit){grid, visit, context});
}

typedef struct {
    const Planner *planner;
    const DropMap *map;
    NodeTest *test;
    float *depths;
} MapFill;

static void drop_node(const void *context, int i, int j, size_t node) {
    const MapFill *fill = context;
    fill->map->drops[node] = planner_drop(fill->planner, grid_point(&fill->map->grid, i, j));
}

bool drop_map_make(Task *task, const Planner *planner, double cell, DropMap *map) {
    Grid grid = grid_over(planner->containment.box, cell);
    *map = (DropMap){grid, task_allocate(task, grid_count(&grid), sizeof(Drop)), INFINITY, -INFINITY};
    bool ok = map->drops && grid_visit(task, &grid, drop_node, &(MapFill){planner, .map = map});
    for (size_t node = 0; ok && node < grid_count(&grid); node++) {
        map->lowest = min(map->lowest, map->drops[node].z);
        map->highest = max(map->highest, map->drops[node].z);
    }
    return ok;
}

double contact_depth(const Planner *planner, const Drop *drop) {
    const CamInput *input = planner->input;
    Box2 box = box3_xy(part_bounds(input->part)), stock = box3_xy(input->stock.box);
    if (!part_is_mesh(input->part))
        return box2_depth(box, vec3_xy(drop->contact));
    box = box3_is_empty(input->stock.box) ? box : box2_with(box2_with(box, stock.min), stock.max);
    return box2_depth(box, vec3_xy(drop->contact)) - planner->slack;
}

// ---- Flats

static bool add_flat(CutLevels *levels, double z, double apart) {
    size_t kept = 0;
    for (size_t i = 0; i < levels->count; i++)
        if (fabs(levels->items[i] - z) > apart)
            levels->items[kept++] = levels->items[i];
    levels->count = kept;
    return array_push(levels, z + FLAT_EVENNESS);
}

bool drop_map_add_flats(const DropMap *map, const Planner *planner, CutLevels *levels) {
    CutLevels heights = {0};
    bool ok = true;
    for (size_t node = 0; ok && node < grid_count(&map->grid); node++)
        if (drop_gradient(&map->drops[node]) < FLAT_GRADIENT)
            ok = array_push(&heights, map->drops[node].z);
    array_sort(&heights, compare_doubles);
    for (size_t first = 0, end = 0; ok && first < heights.count; first = end) {
        while (end < heights.count && heights.items[end] - heights.items[first] < FLAT_EVENNESS)
            end++;
        if (end - first >= FLAT_FEWEST_NODES)
            ok = add_flat(levels, heights.items[end - 1], planner->spec.tolerance);
    }
    array_free(&heights);
    array_sort(levels, compare_doubles);
    return ok;
}

// ---- Masks

// The four nearest nodes, for `k` from 0 to 3.
static const Drop *neighbour(const DropMap *map, int i, int j, int k) {
    return drop_map_at(map, i + (k == 1) - (k == 0), j + (k == 3) - (k == 2));
}

// Walls have no node on them, and show as a step to a neighbour.
bool node_is_steep(const Planner *planner, const DropMap *map, int i, int j) {
    const Drop *drop = drop_map_at(map, i, j);

    double steepest = drop_gradient(drop), limit = tan(radians(planner->spec.steep_slope));
    for (int k = 0; k < 4; k++)
        steepest = max(steepest, (drop->z - neighbour(map, i, j, k)->z) / map->grid.cell);
    return steepest > limit && contact_depth(planner, drop) > 0;
}

bool node_is_shallow(const Planner *planner, const DropMap *map, int i, int j) {
    return drop_gradient(drop_map_at(map, i, j)) <= tan(radians(planner->spec.steep_slope));
}

bool node_is_on_part(const Planner *planner, const DropMap *map, int i, int j) {
    return drop_map_at(map, i, j)->touches && contact_depth(planner, drop_map_at(map, i, j)) > 0;
}

bool node_is_off_part(const Planner *planner, const DropMap *map, int i, int j) {
    double margin = part_is_mesh(planner->input->part) ? 0 : map->grid.cell;
    return contact_depth(planner, drop_map_at(map, i, j)) < -margin;
}

static bool holds_stock(const Planner *planner, Vec3 contact, Vec3 normal) {
    Vec3 point = vec3_step(contact, normal, planner->spec.allowance + planner->spec.rest);
    return planner_stock_height(planner, vec3_xy(point)) > point.z;
}

// Looks at the contact, and at the cutter's corner all round, which is what meets the stock by a wall.
bool node_has_rest(const Planner *planner, const DropMap *map, int i, int j) {
    const Drop *drop = drop_map_at(map, i, j);
    if (holds_stock(planner, drop->contact, drop->normal))
        return true;
    Vec3 tip = vec3_at(grid_point(&map->grid, i, j), drop->z);

    for (int k = 0; k < 4; k++) {
        if (neighbour(map, i, j, k)->z < drop->z + map->grid.cell)
            continue;
        Vec3 away = vec3_unit(vec3_at(vec2_sub(vec3_xy(tip), vec3_xy(neighbour(map, i, j, k)->contact)), 0));
        Vec3 normal = vec3_unit(vec3_add(away, drop->normal));
        Vec3 corner = vec3_add(tip, cutter_contact(planner->cutter, normal));
        if (holds_stock(planner, vec3_step(corner, normal, -planner->spec.allowance), normal))
            return true;
    }
    return false;
}

static void test_node(const void *context, int i, int j, size_t node) {
    const MapFill *fill = context;
    double cell = fill->map->grid.cell;
    bool passes = fill->test(fill->planner, fill->map, i, j);
    fill->depths[node] = (float)(passes ? fill->planner->spec.overlap + cell : -cell);
}

// One sweep of a chamfer distance transform: `way` is 1 forward and -1 backward.
static void spread(const Mask *mask, int way) {
    const Grid *grid = &mask->grid;
    const int behind[4][2] = {{-1, 0}, {0, -1}, {-1, -1}, {1, -1}};
    for (int j = way > 0 ? 0 : grid->ny - 1; j >= 0 && j < grid->ny; j += way)
        for (int i = way > 0 ? 0 : grid->nx - 1; i >= 0 && i < grid->nx; i += way) {
            float *depth = &mask->depths[grid_index(grid, i, j)];
            for (int k = 0; k < 4; k++) {
                double other = mask->depths[grid_index(grid, i + way * behind[k][0], j + way * behind[k][1])];
                *depth = (float)max(*depth, other - grid->cell * (k < 2 ? 1 : M_SQRT2));
            }
        }
}

bool mask_make(Task *task, const Planner *planner, const DropMap *map, NodeTest *test, Mask *mask) {
    *mask = (Mask){map->grid, task_allocate(task, grid_count(&map->grid), sizeof(float))};
    if (!mask->depths ||
        !grid_visit(task, &map->grid, test_node, &(MapFill){planner, map, test, mask->depths}))
        return false;
    spread(mask, 1);
    spread(mask, -1);
    return true;
}

static double depth_in_mask(const void *shape, Vec2 spot) {
    const Mask *mask = shape;
    const Grid *grid = &mask->grid;
    double x = clamp((spot.x - grid->origin.x) / grid->cell, 0, grid->nx - 1);
    double y = clamp((spot.y - grid->origin.y) / grid->cell, 0, grid->ny - 1), rows[2];
    int i = (int)x, j = (int)y;
    for (int k = 0; k < 2; k++)
        rows[k] = lerp(mask->depths[grid_index(grid, i, j + k)], mask->depths[grid_index(grid, i + 1, j + k)],
                       x - i);
    return lerp(rows[0], rows[1], y - j);
}

ClipArea mask_area(const Mask *mask) {
    return (ClipArea){depth_in_mask, mask, mask->grid.cell / 2};
}
