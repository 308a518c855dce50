#include "finish/maps/cells.h"

#include "finish/maps/spot.h"
#include "finish/roughness/empirical.h"
#include "forces/loads.h"

// NOLINTBEGIN(bugprone-macro-parentheses): `cell` is a name to declare
#define EACH_CELL(grid, cell)                                                                                \
    for (int row_ = 0; row_ < (grid)->ny * TILE_SIDE; row_ += TILE_SIDE)                                     \
        for (int cell = row_; (cell) < row_ + (grid)->nx; (cell)++)
// NOLINTEND(bugprone-macro-parentheses)

static Vec3 cell_point(const Tile *tile, int cell) {
    int row = cell / TILE_SIDE;
    return vec3_at(grid_point(&tile->grid, cell % TILE_SIDE, row), tile->cells->z[cell]);
}

static void fill(float *map, const Grid *grid, float value) {
    for (int cell = 0; cell < grid->ny * TILE_SIDE; cell++)
        map[cell] = value;
}

// What the sweep alone tells. Returns the first operation that has cells to measure, or NO_MOVE.
static uint32_t read_cuts(const CellStage *stage, const Tile *tile, CellMaps *maps) {
    const Surface *surface = stage->workpiece.surface;
    const Stock *stock = &surface->stock;
    const TileCells *cells = tile->cells;
    uint32_t least = stage->last ? 0 : (uint32_t)stage->workpiece.operations - 1, first = NO_MOVE;
    EACH_CELL(&tile->grid, cell) {
        uint32_t owner = cells->owner[cell];
        bool gone = stock_is_pierced(stock, cells->z[cell]), cut = !gone && owner != NO_MOVE;
        uint32_t operation =
            cut && surface->places[owner].operation >= least ? surface->places[owner].operation : NO_MOVE;
        first = operation < first ? operation : first;
        maps->operation[cell] = operation;
        maps->state[cell] = cut ? STATE_CUT : gone ? STATE_VOID : STATE_UNCUT;
        maps->values[MAP_HEIGHT][cell] = gone ? NAN : cells->z[cell];
        maps->values[MAP_CONTACT_RADIUS][cell] = cut ? cells->distance[cell] : NAN;
        maps->values[MAP_SPEED][cell] =
            cut ? (float)cutting_speed(surface_move(surface, owner), cells->distance[cell]) : NAN;
    }
    return first;
}

// ---- Deviation

// Cells that need no answer take a neighbour's height, which keeps the patch small. False if none needs one.
static bool fill_patch(const Tile *tile, const CellMaps *maps, int i0, int j0, Patch *patch) {
    float some = NAN;
    for (int k = 0; k < PATCH_POINTS; k++) {
        int i = i0 + k % PATCH_SIDE, j = j0 + k / PATCH_SIDE, cell = j * TILE_SIDE + i;
        bool wanted = i < tile->grid.nx && j < tile->grid.ny && maps->operation[cell] != NO_MOVE;
        patch->z[k] = some = wanted ? tile->cells->z[cell] : some;
    }
    for (int k = 0; k < PATCH_POINTS && isnan(patch->z[k]); k++)
        patch->z[k] = some;
    patch->origin = grid_point(&tile->grid, i0, j0);
    patch->cell = tile->grid.cell;
    return !isnan(some);
}

static void read_patch(const Patch *patch, const Grid *grid, int i0, int j0, CellMaps *maps) {
    for (int k = 0; k < PATCH_POINTS; k++) {
        int i = i0 + k % PATCH_SIDE, j = j0 + k / PATCH_SIDE, cell = j * TILE_SIDE + i;
        if (i >= grid->nx || j >= grid->ny || maps->operation[cell] == NO_MOVE)
            continue;
        maps->values[MAP_DEVIATION][cell] = patch->distance[k] * (float)UM_PER_MM;
        for (int axis = 0; axis < 3; axis++)
            maps->normals[axis][cell] = patch->normal[axis][k];
        if (isnan(patch->distance[k])) {
            maps->state[cell] = STATE_OUTSIDE;
            maps->operation[cell] = NO_MOVE;
            maps->values[MAP_CONTACT_RADIUS][cell] = maps->values[MAP_SPEED][cell] = NAN;
        }
    }
}

static void mend_gouges(const Part *part, Patch *patch) {
    Grid grid = {patch->origin, patch->cell, PATCH_SIDE, PATCH_SIDE};
    for (int k = 0; k < PATCH_POINTS; k++) {
        if (!(patch->distance[k] < -SLIGHT_GOUGE))
            continue;
        Vec3 normal = {patch->normal[0][k], patch->normal[1][k], patch->normal[2][k]};
        patch->distance[k] =
            (float)-spot_gouge(part, vec3_at(grid_point(&grid, k & (PATCH_SIDE - 1), k >> 3), patch->z[k]),
                               -patch->distance[k], &normal);
        patch->normal[0][k] = (float)normal.x;
        patch->normal[1][k] = (float)normal.y;
        patch->normal[2][k] = (float)normal.z;
    }
}

static void measure_deviation(const Part *part, const Tile *tile, CellMaps *maps) {
    Patch patch;
    for (int j = 0; j < tile->grid.ny; j += PATCH_SIDE)
        for (int i = 0; i < tile->grid.nx; i += PATCH_SIDE)
            if (fill_patch(tile, maps, i, j, &patch)) {
                part_nearest_patch(part, &patch);
                mend_gouges(part, &patch);
                read_patch(&patch, &tile->grid, i, j, maps);
            }
}

// ---- What the nearest ridge tells

static void plant_neighbours(const CellStage *stage, int column, int row, size_t operation, CellMaps *maps) {
    const Heightfield *field = stage->workpiece.field;
    const Grid *grid = &heightfield_tile(field, column, row)->grid;
    for (int k = 0; k < 9; k++) {
        const Tile *tile = heightfield_tile(field, column + k % 3 - 1, row + k / 3 - 1);
        if (tile)
            nearest_plant(&maps->nearest, grid, &stage->ridges[tile - field->tiles], tile->grid.origin,
                          operation);
    }
}

static bool has_cell_far_from_ridges(const Grid *grid, size_t operation, const CellMaps *maps) {
    bool far = false;
    EACH_CELL(grid, cell)
        far |= (maps->nearest.keys[cell] >= TILE_SIDE * KEY_CELL_STEP) & (maps->operation[cell] == operation);
    return far;
}

// On a very fine grid the nearest ridge may be many tiles away. One coarse tile round this one finds it.
static bool plant_far_ridges(const CellStage *stage, const Grid *grid, size_t operation, double reach,
                             CellMaps *maps) {
    Box2 area = box2_grown(grid_bounds(grid), reach);
    double width = max(box2_size(area).x, box2_size(area).y);
    RidgeSearch search = {
        .specimen = stage->specimen, .workpiece = stage->workpiece, .first_operation = operation};
    maps->far_ridges.count = 0;
    if (!ridges_find_round(&search, vec3_at(box2_centre(area), 0), width, TILE_SIDE, &maps->scratch,
                           &maps->far_ridges))
        return false;
    nearest_plant(&maps->nearest, grid, &maps->far_ridges,
                  vec2_step(box2_centre(area), (Vec2){1, 1}, -width / 2), operation);
    return true;
}

static bool find_nearest_ridges(const CellStage *stage, int column, int row, size_t operation, double reach,
                                CellMaps *maps) {
    const Grid *grid = &heightfield_tile(stage->workpiece.field, column, row)->grid;
    nearest_clear(&maps->nearest, grid);
    plant_neighbours(stage, column, row, operation, maps);
    nearest_spread(&maps->nearest, grid);
    if (reach <= TILE_SIDE * grid->cell || !has_cell_far_from_ridges(grid, operation, maps))
        return true;
    nearest_clear(&maps->nearest, grid);
    plant_neighbours(stage, column, row, operation, maps);
    if (!plant_far_ridges(stage, grid, operation, reach, maps))
        return false;
    nearest_spread(&maps->nearest, grid);
    return true;
}

// Returns the next operation that has cells to measure, or NO_MOVE.
static uint32_t read_ridges(const Grid *grid, uint32_t operation, double reach, bool has_part,
                            CellMaps *maps) {
    const Ridge none = NO_RIDGE;
    int32_t beyond = nearest_key_beyond(grid, reach);
    uint32_t next = NO_MOVE;
    EACH_CELL(grid, cell) {
        if (maps->operation[cell] != operation) {
            next = maps->operation[cell] > operation && maps->operation[cell] < next ? maps->operation[cell]
                                                                                     : next;
            continue;
        }
        const Ridge *ridge = nearest_ridge(&maps->nearest, cell, beyond);
        ridge = ridge ? ridge : &none;
        maps->values[MAP_SCALLOP][cell] = ridge->scallop;
        maps->values[MAP_RA][cell] = ridge->ra;
        maps->values[MAP_RZ][cell] = ridge->rz;
        if (has_part) {
            maps->allowance[cell] = ridge->allowance;
            maps->explained[cell] = ridge->explained;
        } else {
            for (int axis = 0; axis < 3; axis++)
                maps->normals[axis][cell] = ridge->normal[axis];
        }
    }
    return next;
}

static bool measure_ridges(const CellStage *stage, int column, int row, uint32_t operation, CellMaps *maps) {
    const Machining *machining = stage->workpiece.surface->machining;
    const Grid *grid = &heightfield_tile(stage->workpiece.field, column, row)->grid;
    while (operation != NO_MOVE) {
        double reach = ridge_reach(&machining->operations.items[operation].tool.cutter);
        if (!find_nearest_ridges(stage, column, row, operation, reach, maps))
            return false;
        operation = read_ridges(grid, operation, reach, stage->specimen->part != NULL, maps);
    }
    return true;
}

// ---- Depth

static Vec3 own_normal(const Surface *surface, uint32_t move, Vec3 point) {
    const Cutter *cutter = &surface_tool(surface, move)->cutter;
    Reach reach = envelope_reach(surface_envelope(surface, move), cutter, vec3_xy(point));
    return isinf(reach.z) ? VEC3_UP
                          : envelope_normal(surface_envelope(surface, move), cutter, vec3_xy(point), &reach);
}

static void measure_depth(const CellStage *stage, const Tile *tile, CellMaps *maps) {
    const Stock *stock = &stage->workpiece.surface->stock;
    size_t operation = stage->workpiece.operations - 1;
    DepthGauge gauge = {.found = workpiece_before(stage->workpiece, operation),
                        .part = stage->specimen->part};
    bool from_box = operation == 0 && !stock->model;
    EACH_CELL(&tile->grid, cell) {
        if (maps->operation[cell] != operation)
            continue;
        Vec3 point = cell_point(tile, cell);
        Vec3 normal = {maps->normals[0][cell], maps->normals[1][cell], maps->normals[2][cell]};
        if (normal.z < 0.5 || maps->state[cell] == STATE_REST)
            normal =
                depth_direction(normal, own_normal(stage->workpiece.surface, tile->cells->owner[cell], point),
                                maps->state[cell] == STATE_REST);
        maps->values[MAP_DEPTH][cell] =
            (float)(from_box
                        ? stock_box_exit(stock, point, normal)
                        : depth_at(&gauge, point, normal, maps->values[MAP_DEVIATION][cell] / UM_PER_MM));
    }
}

// ---- Rubbing, and the empirical model

static void measure_rubbing(const Specimen *specimen, const Tile *tile, CellMaps *maps) {
    EACH_CELL(&tile->grid, cell)
        if (cutter_rubs(specimen, tile->cells->owner[cell], maps->values[MAP_SPEED][cell]) &&
            maps->state[cell] == STATE_CUT)
            maps->doubts[cell] = DOUBT_RUBS;
}

static void measure_empirical(const Specimen *specimen, const Tile *tile, CellMaps *maps) {
    const Surface *surface = specimen->surface;
    EACH_CELL(&tile->grid, cell) {
        if (maps->state[cell] != STATE_CUT)
            continue;
        uint32_t owner = tile->cells->owner[cell];
        Reach reach = envelope_reach(surface_envelope(surface, owner), &surface_tool(surface, owner)->cutter,
                                     vec3_xy(cell_point(tile, cell)));
        double values[MAP_COUNT] = {
            [MAP_DEPTH] = maps->values[MAP_DEPTH][cell], [MAP_SPEED] = maps->values[MAP_SPEED][cell]};
        maps->doubts[cell] = (uint8_t)empirical_at(specimen, owner, reach.tip, values);
        maps->values[MAP_RA_EMPIRICAL][cell] = (float)values[MAP_RA_EMPIRICAL];
    }
}

// ---- Loads

static void measure_loads(const Specimen *specimen, const Tile *tile, CellMaps *maps) {
    EACH_CELL(&tile->grid, cell) {
        SpotLoad load = {NAN, NAN, NAN};
        if (maps->operation[cell] != NO_MOVE)
            load = loads_at_spot(
                specimen->loads, specimen->surface, tile->cells->owner[cell], cell_point(tile, cell),
                (Vec3){maps->normals[0][cell], maps->normals[1][cell], maps->normals[2][cell]});
        maps->values[MAP_FORCE][cell] = (float)load.force_n;
        maps->values[MAP_DEFLECTION][cell] = (float)load.deflection_um;
        maps->values[MAP_FORM_ERROR][cell] = (float)load.form_error_um;
    }
}

bool cells_measure(const CellStage *stage, int column, int row, CellMaps *maps) {
    const Specimen *specimen = stage->specimen;
    const Part *part = specimen->part;
    const Tile *tile = heightfield_tile(stage->workpiece.field, column, row);
    static const MapId sparse[] = {MAP_DEVIATION, MAP_SCALLOP, MAP_DEPTH, MAP_RA, MAP_RZ};
    for (size_t k = 0; k < COUNT_OF(sparse); k++)
        fill(maps->values[sparse[k]], &tile->grid, NAN);
    if (specimen->roughness)
        fill(maps->values[MAP_RA_EMPIRICAL], &tile->grid, NAN);
    memset(maps->doubts, 0, sizeof maps->doubts);
    uint32_t first = read_cuts(stage, tile, maps);
    if (part && first != NO_MOVE)
        measure_deviation(part, tile, maps);
    if ((stage->last || !part) && !measure_ridges(stage, column, row, first, maps))
        return false;
    if (stage->last && specimen->loads)
        measure_loads(specimen, tile, maps);
    if (first == NO_MOVE)
        return true;
    if (stage->last && part)
        cells_mark_rest(stage, tile, maps);
    measure_depth(stage, tile, maps);
    if (stage->last)
        (specimen->roughness ? measure_empirical : measure_rubbing)(specimen, tile, maps);
    return true;
}
