#include "stock/heightfield.h"

#include "base/memory.h"
#include "stock/lowest.h"

#include <string.h>

Heightfield heightfield_without_tiles(const Surface *surface, size_t until) {
    size_t moves = surface->machining->path.count;
    until = until < moves ? until : moves;
    return (Heightfield){.surface = surface,
                         .until = until,
                         .operations = until ? surface->places[until - 1].operation + 1 : 0,
                         .isa = isa_best(),
                         .lattice.cell = 1};
}

bool heightfield_init(Heightfield *field, const Surface *surface, size_t until, Grid lattice, int most_rows) {
    *field = heightfield_without_tiles(surface, until);
    field->lattice = lattice;
    field->columns = tiles_for(lattice.nx);
    size_t count = (size_t)most_rows * (size_t)field->columns;
    field->tiles = calloc(count, sizeof *field->tiles);
    field->cells = memory_block(count, sizeof *field->cells);
    field->shortlists = calloc(count * field->operations + 1, sizeof *field->shortlists);
    return field->tiles && field->cells && field->shortlists;
}

static void drop_shortlists(Heightfield *field) {
    for (size_t i = 0; i < heightfield_tiles(field) * field->operations; i++) {
        free(field->shortlists[i]);
        field->shortlists[i] = NULL;
    }
}

void heightfield_free(Heightfield *field) {
    drop_shortlists(field);
    free(field->tiles);
    free(field->cells);
    free(field->shortlists);
    *field = (Heightfield){0};
}

void heightfield_show(Heightfield *field, int first_row, int rows) {
    drop_shortlists(field);
    field->first_row = first_row;
    field->rows = rows;
    const Grid *lattice = &field->lattice;
    for (size_t k = 0; k < heightfield_tiles(field); k++) {
        int i = (int)(k % (size_t)field->columns) * TILE_SIDE,
            j = (first_row + (int)(k / (size_t)field->columns)) * TILE_SIDE;
        Grid grid = {grid_point(lattice, i, j), lattice->cell, lesser_int(lattice->nx - i, TILE_SIDE),
                     lesser_int(lattice->ny - j, TILE_SIDE)};
        field->tiles[k] = (Tile){grid, &field->cells[k], &field->shortlists[k * field->operations]};
    }
}

static void fill_row(const Stock *stock, const Grid *grid, int j, float *z, PartHint *hint) {
    Box2 plan = box3_xy(stock->box);
    bool level = !stock->model && box2_holds(plan, grid_point(grid, 0, j)) &&
                 box2_holds(plan, grid_point(grid, grid->nx - 1, j));
    int count = j < grid->ny ? grid->nx : 0;
    for (int i = 0; level && i < count; i++)
        z[i] = (float)stock->box.max.z;
    for (int i = 0; !level && i < count; i++)
        z[i] = (float)stock_top(stock, grid_point(grid, i, j), hint);
    for (int i = count; i < TILE_SIDE; i++)
        z[i] = -INFINITY;
}

void heightfield_fill(Heightfield *field, size_t index) {
    const Stock *stock = &field->surface->machining->stock;
    Tile *tile = &field->tiles[index];
    PartHint hint = {0};
    int rows = (tile->grid.ny + BLOCK_SIDE - 1) / BLOCK_SIDE * BLOCK_SIDE; // whole blocks are swept
    for (int j = 0; j < rows; j++)
        fill_row(stock, &tile->grid, j, &tile->cells->z[j * TILE_SIDE], &hint);
    memset(tile->cells->owner, 0xFF, (size_t)rows * TILE_SIDE * sizeof(uint32_t)); // NO_MOVE
    memset(tile->cells->distance, 0, (size_t)rows * TILE_SIDE * sizeof(float));
}

bool heightfield_sweep(Heightfield *field, size_t tile, size_t operation, SweepScratch *scratch) {
    return sweep_tile(field->surface, operation, field->until, field->isa, &field->tiles[tile], scratch);
}

Cut heightfield_cut_below(const Heightfield *field, size_t operations, Vec2 spot, double ceiling,
                          const uint32_t *known) {
    const Surface *surface = field->surface;
    const Operation *all = surface->machining->operations.items;
    const Grid *lattice = &field->lattice;
    Cut cut = {NO_MOVE, {.z = lesser(ceiling, surface->machining->stock.box.max.z)}};
    Vec2 at = vec2_scale(vec2_sub(spot, lattice->origin), 1 / lattice->cell);
    bool on_lattice = at.x >= 0 && at.y >= 0 && at.x < lattice->nx && at.y < lattice->ny;
    const Tile *tile =
        on_lattice ? heightfield_tile(field, (int)at.x / TILE_SIDE, (int)at.y / TILE_SIDE) : NULL;
    if (!tile) {
        size_t until = operations < field->operations ? all[operations].first : field->until;
        return surface_cut_below(surface, until, spot, cut.reach.z);
    }
    int block = (int)at.y % TILE_SIDE / BLOCK_SIDE * BLOCKS_ACROSS + (int)at.x % TILE_SIDE / BLOCK_SIDE;
    for (size_t k = 0; k < operations; k++) {
        const Shortlists *lists = tile->shortlists[k];
        if (lists)
            ISA_PICK(lowest_kernel, field->isa)
                ->lower(&(Contenders){surface, &all[k].tool.cutter, &lists->moves[lists->blocks[block].first],
                                      lists->blocks[block].count, known},
                        spot, &cut);
    }
    return cut;
}
