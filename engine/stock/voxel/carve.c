// Gathers the moves near a chunk, lays them out for the kernel in carve_simd.c, and keeps what it carves. It
// also tells the kernel how much of a cube the uncut stock fills.
#include "stock/voxel/carve.h"

#include <string.h>

void carve_scratch_free(CarveScratch *scratch) {
    array_free(&scratch->near);
    array_free(&scratch->columns);
    array_free(&scratch->bounds);
    array_free(&scratch->candidates);
    array_free(&scratch->detail.bricks);
    array_free(&scratch->detail.ends);
    array_free(&scratch->detail.moves);
}

// A node of the chunk, or the one so many cells beyond it along every axis.
static Vec3 node_point(const CarveWork *work, Node3 node, int beyond) {
    node = node_sum(node_sum(work->corner, node), (Node3){{beyond, beyond, beyond}});
    return lattice_point(&work->volume->lattice, node);
}

static Box3 box_of(const CarveWork *work, Cube cube) {
    Vec3 low = node_point(work, cube.corner, 0), high = node_point(work, cube.corner, cube.side);
    Vec3 margin = {CARVE_MARGIN, CARVE_MARGIN, CARVE_MARGIN};
    return (Box3){vec3_sub(low, margin), vec3_add(high, margin)};
}

// The model's material is all that lies under its top. Below a mesh's rim that ends in a cliff of which the
// distance to the facets knows nothing, so the top is asked as well.
static StockShare model_share(const Stock *stock, Box3 box) {
    Vec3 centre = box3_centre(box);
    double inside = stock_model_depth(stock, centre), half = box3_diagonal(box) / 2;
    if (inside < -half) {
        Cutter lid = cutter_round(vec2_distance(vec3_xy(box.min), vec3_xy(centre)), 0);
        Drop drop = part_drop(stock->model, &lid, stock->allowance, vec3_xy(centre));
        return drop.touches && drop.z >= box.min.z ? STOCK_PARTLY : STOCK_NOWHERE;
    }
    for (int corner = 0; inside > half && corner < 4; corner++)
        if (part_height(stock->model, vec3_xy(box3_corner(box, corner))) + stock->allowance < box.max.z)
            return STOCK_PARTLY;
    return inside > half ? STOCK_THROUGHOUT : STOCK_PARTLY;
}

StockShare carve_stock_share(const CarveWork *work, Cube cube) {
    const Stock *stock = &work->volume->surface->stock;
    Box3 box = box_of(work, cube), held = work->volume->box;
    if (!box3_meets(box, held))
        return STOCK_NOWHERE;
    StockShare share = stock->model ? model_share(stock, box) : STOCK_THROUGHOUT;
    return share == STOCK_THROUGHOUT && !(box3_holds(held, box.min) && box3_holds(held, box.max))
               ? STOCK_PARTLY
               : share;
}

double carve_area(const CarveWork *work, Cube cube) {
    double cell = work->volume->lattice.cell;
    Vec2 first = vec3_xy(node_point(work, cube.corner, 0));
    Box2 nodes = {first, vec2_step(first, (Vec2){1, 1}, (cube.side - 1) * cell)};
    Box2 common = box2_common(box2_grown(nodes, cell / 2), work->volume->tallied);
    return box2_is_empty(common) ? 0 : box2_size(common).x * box2_size(common).y;
}

void carve_fill(CarveWork *work, Cube cube, uint32_t fill) {
    assert(cube.side % BRICK_SIDE == 0);
    const int *at = cube.corner.at;
    for (int k = at[2] / BRICK_SIDE; k < (at[2] + cube.side) / BRICK_SIDE; k++)
        for (int j = at[1] / BRICK_SIDE; j < (at[1] + cube.side) / BRICK_SIDE; j++)
            for (int i = at[0] / BRICK_SIDE; i < (at[0] + cube.side) / BRICK_SIDE; i++)
                work->scratch->detail.fills[(k * CHUNK_BRICKS_ACROSS + j) * CHUNK_BRICKS_ACROSS + i] = fill;
    if (fill == FILL_MATERIAL)
        work->material_mm3 += carve_area(work, cube) * cube.side * work->volume->lattice.cell;
}

// Keeps only the piece of the move that can touch the chunk, so that floats hold small numbers.
static void fill_row(const SweptBody *body, const Cutter *cutter, Box3 chunk, size_t stride, float *row) {
    Vec3 centre = vec3_sub(box3_centre(chunk), body->origin);
    double half = box3_diagonal(chunk) / 2, abreast = vec3_dot(centre, body->heading), from = 0, to = 1;
    if (body->length > 2 * cutter->radius) {
        from = clamp((abreast - half - cutter->radius) / body->length, 0, 1);
        to = clamp((abreast + half + cutter->radius) / body->length, 0, 1);
    }
    if (body->rise > 2 * half)
        to = clamp((vec3_dot(centre, body->axis) + half) / body->rise, from, to);
    Vec3 origin =
        vec3_step(vec3_step(body->origin, body->heading, from * body->length), body->axis, from * body->rise);
    origin = vec3_sub(origin, vec3_add(chunk.min, (Vec3){CARVE_MARGIN, CARVE_MARGIN, CARVE_MARGIN}));
    double cosine = cutter->taper > 0 ? cos(cutter->taper) : 1;
    vec3_store(origin, stride, &row[BODY_ORIGIN * stride]);
    vec3_store(body->heading, stride, &row[BODY_HEADING * stride]);
    vec3_store(body->axis, stride, &row[BODY_AXIS * stride]);
    row[BODY_LENGTH * stride] = (float)((to - from) * body->length);
    row[BODY_RISE * stride] = (float)((to - from) * body->rise);
    row[BODY_HEIGHT * stride] = (float)body->height;
    row[BODY_FLAT * stride] = (float)cutter->flat;
    row[BODY_CORNER * stride] = (float)cutter->corner;
    row[BODY_RADIUS * stride] = (float)cutter->radius;
    row[BODY_TAPER_SINE * stride] = (float)(cutter->taper > 0 ? cosine / cutter->flank_slope : 0);
    row[BODY_TAPER_COSINE * stride] = (float)cosine;
}

static bool fill_columns(CarveWork *work, Box3 chunk) {
    CarveScratch *scratch = work->scratch;
    const Surface *surface = work->volume->surface;
    MoveColumns *moves = &work->moves;
    if (!columns_reserve(&scratch->columns, scratch->near.count,
                         CARVE_LEVELS * BODY_COLUMNS + CARVE_SPARE_COLUMNS, moves))
        return false;
    for (size_t k = 0; k < moves->count; k++) {
        uint32_t move = scratch->near.items[k];
        fill_row(&surface->bodies[move], &surface_tool(surface, move)->cutter, chunk, moves->stride,
                 moves->columns + k);
        memcpy(column_at(moves, BODY_MOVE, k), &move, sizeof move);
    }
    return true;
}

#define array_copy(to, from)                                                                                 \
    (array_reserve(to, (from)->count + 1) &&                                                                 \
     ((to)->count = (from)->count,                                                                           \
      !(from)->count || memcpy((to)->items, (from)->items, (from)->count * sizeof *(from)->items)))

static bool keep_detail(const ChunkDetail *detail, Chunk *chunk) {
    bool uniform = detail->bricks.count == 0;
    for (int k = 1; k < CHUNK_BRICKS && uniform; k++)
        uniform = detail->fills[k] == detail->fills[0];
    chunk->fill = detail->fills[0];
    if (uniform)
        return true;
    chunk->detail = calloc(1, sizeof *chunk->detail);
    if (!chunk->detail)
        return false;
    memcpy(chunk->detail->fills, detail->fills, sizeof detail->fills);
    return array_copy(&chunk->detail->bricks, &detail->bricks) &&
           array_copy(&chunk->detail->ends, &detail->ends) &&
           array_copy(&chunk->detail->moves, &detail->moves);
}

bool carve_chunk(Volume *volume, size_t chunk, CarveScratch *scratch) {
    CarveWork work = {.volume = volume, .corner = volume_chunk_corner(volume, chunk), .scratch = scratch};
    Cube whole = {.side = CHUNK_SIDE};
    volume->chunks[chunk].fill = FILL_NO_STOCK;
    if (carve_stock_share(&work, whole) == STOCK_NOWHERE)
        return true;
    scratch->detail.bricks.count = scratch->detail.ends.count = scratch->detail.moves.count = 0;
    Box3 box = box_of(&work, whole);
    if (!solid_moves_near(volume->surface, 0, volume->until, box, &scratch->near) ||
        !fill_columns(&work, box) || !ISA_PICK(carve_kernel, volume->isa)(&work))
        return false;
    volume->chunks[chunk].material_mm3 = work.material_mm3;
    volume->chunks[chunk].overfull_rays = work.overfull_rays;
    return keep_detail(&scratch->detail, &volume->chunks[chunk]);
}
