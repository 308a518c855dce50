// Gathers the moves near a tile, lays them out for the kernel in sweep_simd.c, and keeps its shortlists.
#include "stock/heightfield/sweep.h"

#include <float.h>
#include <string.h>

void sweep_scratch_free(SweepScratch *scratch) {
    array_free(&scratch->near);
    array_free(&scratch->shortlisted);
    array_free(&scratch->columns);
}

// Keeps only the piece of each move that can touch the tile, so that floats hold small numbers.
static void fill_columns(const Surface *surface, const MoveList *moves, Vec2 centre, double reach,
                         SweepWork *work) {
    Vec2 origin = work->tile->grid.origin;
    size_t stride = work->moves.stride;
    for (size_t k = 0; k < moves->count; k++) {
        const Envelope *envelope = &surface->envelopes[moves->items[k]];
        double abreast = vec2_dot(vec2_sub(centre, vec3_xy(envelope->start)), envelope->heading);
        double from = clamp(abreast - reach, 0, envelope->length),
               to = clamp(abreast + reach, 0, envelope->length);
        double slope = envelope_slope(envelope);
        Vec2 start = vec2_step(vec2_sub(vec3_xy(envelope->start), origin), envelope->heading, from);
        float *row = work->moves.columns + k;
        row[COLUMN_X * stride] = (float)start.x;
        row[COLUMN_Y * stride] = (float)start.y;
        row[COLUMN_Z * stride] = (float)(envelope->start.z - surface->stock.box.max.z + slope * from);
        row[COLUMN_HEADING_X * stride] = (float)envelope->heading.x;
        row[COLUMN_HEADING_Y * stride] = (float)envelope->heading.y;
        row[COLUMN_LENGTH * stride] = (float)(to - from);
        row[COLUMN_SLOPE * stride] = (float)slope;
        row[COLUMN_SINE * stride] = (float)envelope->sine;
        uint32_t move = moves->items[k] | (uint32_t)surface->joints[moves->items[k]] << JOINT_SHIFT;
        memcpy(&row[COLUMN_MOVE * stride], &move, sizeof move);
    }
}

bool sweep_tile(const Surface *surface, size_t operation, size_t until, Isa isa, Tile *tile,
                SweepScratch *scratch) {
    const Operation *cutting = &surface->machining->operations.items[operation];
    const Grid *grid = &tile->grid;
    assert(grid->nx <= TILE_SIDE && grid->ny <= TILE_SIDE);
    Box2 area = {grid->origin, grid_point(grid, grid->nx, grid->ny)};
    if (!surface_moves_near(surface, cutting->first, min_size(until, cutting->end), area, &scratch->near))
        return false;
    if (scratch->near.count == 0)
        return true;
    MoveColumns moves;
    if (!columns_reserve(&scratch->columns, scratch->near.count,
                         SWEEP_LEVELS * COLUMN_COUNT + SWEEP_SPARE_COLUMNS, &moves))
        return false;
    double reach = cutting->tool.cutter.radius + vec2_length(box2_size(area)) / 2 + grid->cell;
    Shortlists blocks = {0};
    scratch->shortlisted.count = 0;
    SweepWork work = {.cutter = &cutting->tool.cutter,
                      .moves = moves,
                      .slack = (float)(4 * FLT_EPSILON * reach),
                      .tile = tile,
                      .lists = &blocks,
                      .shortlisted = &scratch->shortlisted};
    fill_columns(surface, &scratch->near, box2_centre(area), reach, &work);
    if (!ISA_PICK(sweep_kernel, isa)(&work))
        return false;
    if (scratch->shortlisted.count == 0)
        return true;
    size_t bytes = scratch->shortlisted.count * sizeof *blocks.moves;
    Shortlists *lists = tile->shortlists[operation] = malloc(sizeof blocks + bytes);
    if (!lists)
        return false;
    *lists = blocks;
    memcpy(lists->moves, scratch->shortlisted.items, bytes);
    return true;
}
