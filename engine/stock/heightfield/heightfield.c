#include "stock/heightfield/heightfield.h"

#include "base/memory.h"
#include "stock/heightfield/lowest.h"

#include <limits.h>
#include <string.h>

bool heightfield_init(Heightfield *field, const Surface *surface, size_t until, Grid lattice, int most_rows) {
    until = min_size(until, surface->machining->path.count);
    *field = (Heightfield){.surface = surface,
                           .until = until,
                           .operations = surface_operations_begun(surface, until),
                           .isa = isa_best(),
                           .lattice = lattice,
                           .columns = tiles_for(lattice.nx),
                           .slots = most_rows + 1};
    size_t count = (size_t)field->slots * (size_t)field->columns;
    field->tiles = calloc(count, sizeof *field->tiles);
    field->cells = memory_block(count - (size_t)field->columns, sizeof *field->cells);
    field->shortlists = calloc(count * field->operations + 1, sizeof *field->shortlists);
    return field->tiles && field->cells && field->shortlists;
}

// From the strip's first row up to `end`.
static void drop_rows(Heightfield *field, int end) {
    for (; field->rows > 0 && field->first_row < end; field->first_row++, field->rows--) {
        Shortlists **lists =
            &field->shortlists[heightfield_index(field, 0, field->first_row) * field->operations];
        for (size_t i = 0; i < (size_t)field->columns * field->operations; i++) {
            free(lists[i]);
            lists[i] = NULL;
        }
        field->first_slot = (field->first_slot + 1) % field->slots;
    }
}

void heightfield_free(Heightfield *field) {
    drop_rows(field, INT_MAX);
    free(field->tiles);
    free(field->cells);
    free(field->shortlists);
    *field = (Heightfield){0};
}

void heightfield_roll(Heightfield *field, int first_row, int rows) {
    assert(rows <= field->slots);
    drop_rows(field, first_row);
    assert(field->slots > 1); // room for a row of cells
    field->first_row = first_row;
    const Grid *lattice = &field->lattice;
    for (; field->rows < rows; field->rows++)
        for (int column = 0, row = first_row + field->rows; column < field->columns; column++) {
            int i = column * TILE_SIDE, j = row * TILE_SIDE;
            Grid grid = {grid_point(lattice, i, j), lattice->cell, min_int(lattice->nx - i, TILE_SIDE),
                         min_int(lattice->ny - j, TILE_SIDE)};
            size_t k = heightfield_index(field, column, row);
            TileCells *cells =
                &field->cells[(size_t)(row % (field->slots - 1)) * (size_t)field->columns + (size_t)column];
            field->tiles[k] = (Tile){grid, cells, &field->shortlists[k * field->operations]};
        }
}

void heightfield_show(Heightfield *field, int first_row, int rows) {
    drop_rows(field, INT_MAX);
    field->first_slot = 0;
    heightfield_roll(field, first_row, rows);
}

static void fill_with_box(const Stock *stock, const Grid *grid, int rows, float *z) {
    Box2 plan = box3_xy(stock->box);
    float row[TILE_SIDE], none[TILE_SIDE];
    for (int i = 0; i < TILE_SIDE; i++) {
        double x = grid_point(grid, i, 0).x;
        none[i] = -INFINITY;
        row[i] = i < grid->nx && x >= plan.min.x && x <= plan.max.x ? 0 : none[i];
    }
    for (int j = 0; j < rows; j++) {
        double y = grid_point(grid, 0, j).y;
        memcpy(&z[j * TILE_SIDE], j < grid->ny && y >= plan.min.y && y <= plan.max.y ? row : none,
               sizeof row);
    }
}

static void lower_to_model(const Stock *stock, const Grid *grid, float *z) {
    Patch patch = {.cell = grid->cell, .datum = stock->box.max.z};
    for (int j = 0; j < grid->ny; j += PATCH_SIDE)
        for (int i = 0; i < grid->nx; i += PATCH_SIDE) {
            patch.origin = grid_point(grid, i, j);
            part_top_patch(stock->model, stock->allowance, &patch);
            for (int k = 0; k < PATCH_POINTS; k++) {
                float *top = &z[(j + k / PATCH_SIDE) * TILE_SIDE + i + k % PATCH_SIDE];
                *top = patch.z[k] < *top ? patch.z[k] : *top;
            }
        }
}

void tile_fill(Tile *tile, const Stock *stock) {
    int rows = (tile->grid.ny + BLOCK_SIDE - 1) / BLOCK_SIDE * BLOCK_SIDE; // whole blocks are swept
    fill_with_box(stock, &tile->grid, rows, tile->cells->z);
    if (stock->model)
        lower_to_model(stock, &tile->grid, tile->cells->z);
    memset(tile->cells->owner, 0xFF, (size_t)rows * TILE_SIDE * sizeof(uint32_t)); // NO_MOVE
}

bool heightfield_sweep(Heightfield *field, size_t tile, size_t operation, SweepScratch *scratch) {
    return sweep_tile(field->surface, operation, field->until, field->isa, &field->tiles[tile], scratch);
}

static bool is_crowded(const Tile *tile, size_t operations, int block) {
    size_t count = 0;
    for (size_t k = 0; k < operations; k++)
        count += tile->shortlists[k] ? tile->shortlists[k]->blocks[block].count : 0;
    return count > SWEEP_LONGEST_SHORTLIST;
}

Cut heightfield_cut_below(const Heightfield *field, size_t operations, Vec2 spot, double ceiling,
                          const uint32_t *known) {
    assert(operations <= field->operations);
    const Surface *surface = field->surface;
    const Operation *all = surface->machining->operations.items;
    const Grid *lattice = &field->lattice;
    Cut cut = {NO_MOVE, {.z = min(ceiling, surface->stock.box.max.z)}};
    Vec2 at = vec2_scale(vec2_sub(spot, lattice->origin), 1 / lattice->cell);
    bool on_lattice = at.x >= 0 && at.y >= 0 && at.x < lattice->nx && at.y < lattice->ny;
    const Tile *tile =
        on_lattice ? heightfield_tile(field, (int)at.x / TILE_SIDE, (int)at.y / TILE_SIDE) : NULL;
    int block =
        tile ? (int)at.y % TILE_SIDE / BLOCK_SIDE * BLOCKS_ACROSS + (int)at.x % TILE_SIDE / BLOCK_SIDE : 0;
    if (!tile || is_crowded(tile, operations, block)) {
        size_t until = operations < field->operations ? all[operations].first : field->until;
        return surface_cut_below(surface, until, spot, cut.reach.z);
    }
    for (size_t k = 0; k < operations; k++) {
        const Shortlists *lists = tile->shortlists[k];
        if (!lists)
            continue;
        const uint32_t *moves = &lists->moves[lists->blocks[block].first];
        CandidateMoves candidates = {surface, &all[k].tool.cutter, moves, lists->blocks[block].count, known};
        ISA_PICK(lowest_kernel, field->isa)(&candidates, spot, &cut);
    }
    return cut;
}

bool heightfield_cut_tile(Heightfield *field, size_t tile, SweepScratch *scratch) {
    heightfield_fill(field, tile);
    for (size_t k = 0; k < field->operations; k++)
        if (!heightfield_sweep(field, tile, k, scratch))
            return false;
    return true;
}
