// One brick's rays, cut exactly. A dexel is the list of intervals along which a ray is in the material. Each
// starts as the stock's, and loses the span of each body that it meets:
//
//     stock     [=========================]
//     move 7           (--------)
//     move 9                  (-----)
//     left      [======7            9=====]       each end keeps the move that made it
//
// An exact span is costly, so the kernel's bounds choose the order, and rule most bodies out.
#include "stock/voxel/carve.h"

#include "math/roots.h"

enum { MOST_INTERVALS = 16 };

typedef struct {
    Span span;
    uint32_t moves[2]; // that cut its two ends
} DexelInterval;

typedef struct {
    DexelInterval intervals[MOST_INTERVALS]; // in order
    int count;
    bool overfull; // a gap had to be closed
} Dexel;

static void dexel_add(Dexel *dexel, DexelInterval interval) {
    if (interval.span.high - interval.span.low < DEXEL_THINNEST)
        return;
    if (dexel->count < MOST_INTERVALS) {
        dexel->intervals[dexel->count++] = interval;
        return;
    }
    dexel->overfull = true;
    dexel->intervals[MOST_INTERVALS - 1].span.high = interval.span.high;
    dexel->intervals[MOST_INTERVALS - 1].moves[1] = interval.moves[1];
}

// Of two moves that cut equally far, the first owns the end.
static uint32_t owner_after_tie(uint32_t owner, double distance, uint32_t move) {
    return fabs(distance) < DEXEL_TIE && owner != NO_MOVE && move < owner ? move : owner;
}

static void dexel_cut(Dexel *dexel, Span cut, uint32_t move) {
    Dexel left;
    left.count = 0;
    left.overfull = false;
    for (int k = 0; k < dexel->count; k++) {
        DexelInterval was = dexel->intervals[k];
        if (cut.high < was.span.low + DEXEL_TIE || cut.low > was.span.high - DEXEL_TIE) {
            dexel_add(&left, (DexelInterval){was.span,
                                             {owner_after_tie(was.moves[0], cut.high - was.span.low, move),
                                              owner_after_tie(was.moves[1], cut.low - was.span.high, move)}});
            continue;
        }
        dexel_add(&left, (DexelInterval){{was.span.low, cut.low}, {was.moves[0], move}});
        dexel_add(&left, (DexelInterval){{cut.high, was.span.high}, {move, was.moves[1]}});
    }
    dexel->count = left.count;
    dexel->overfull |= left.overfull;
    for (int k = 0; k < left.count; k++)
        dexel->intervals[k] = left.intervals[k];
}

// ---- The stock

static double model_crossing(const Stock *stock, const Ray *ray, Bracket bracket) {
    for (int step = 0; step < DEXEL_CROSSING_STEPS && fabs(bracket.near_value) > DEXEL_THINNEST &&
                       bracket_width(&bracket) > DEXEL_THINNEST;
         step++) {
        double t = bracket_guess(&bracket);
        bracket_narrow(&bracket, t, stock_model_depth(stock, ray_point(ray, t)));
    }
    return bracket.near;
}

// The model's skin is looked for between the nodes.
static void add_model(const Stock *stock, const Ray *ray, Span span, double cell, Dexel *dexel) {
    double t = span.low, start = t, depth = stock_model_depth(stock, ray_point(ray, t));
    while (t < span.high) {
        double next = min(t + max(cell, fabs(depth)), span.high),
               next_depth = stock_model_depth(stock, ray_point(ray, next));
        if ((depth < 0) != (next_depth < 0)) {
            double crossing = model_crossing(stock, ray, (Bracket){t, depth, next, next_depth});
            if (next_depth < 0)
                dexel_add(dexel, (DexelInterval){{start, crossing}, {NO_MOVE, NO_MOVE}});
            start = crossing;
        }
        t = next;
        depth = next_depth;
    }
    if (depth >= 0)
        dexel_add(dexel, (DexelInterval){{start, span.high}, {NO_MOVE, NO_MOVE}});
}

static void start_dexel(const Volume *volume, const Ray *ray, StockShare share, Dexel *dexel) {
    const Stock *stock = &volume->surface->stock;
    Span span = {0, BRICK_SIDE * volume->lattice.cell};
    dexel->count = 0;
    if (share == STOCK_PARTLY && !ray_within_box(ray, volume->box, &span))
        return;
    if (share == STOCK_PARTLY && stock->model)
        add_model(stock, ray, span, volume->lattice.cell, dexel);
    else
        dexel_add(dexel, (DexelInterval){span, {NO_MOVE, NO_MOVE}});
}

// ---- The cuts

static double overlap(const Dexel *dexel, const RayBounds *bounds, int ray) {
    double most = -INFINITY;
    for (int k = 0; k < dexel->count; k++)
        most = max(most, min(bounds->high[ray], dexel->intervals[k].span.high) -
                             max(bounds->low[ray], dexel->intervals[k].span.low));
    return most;
}

// The body that may take the most goes first. After it, few others can still reach the material.
static void cut_dexel(const CarveWork *work, const Ray *ray, int index, Dexel *dexel) {
    const Surface *surface = work->volume->surface;
    const RayBounds *bounds = work->scratch->bounds.items;
    uint32_t *candidates = work->scratch->candidates.items;
    size_t count = 0;
    for (size_t k = 0; k < work->scratch->bounds.count; k++) {
        candidates[count] = (uint32_t)k;
        count += bounds[k].rays >> index & 1;
    }
    while (count > 0 && dexel->count > 0) {
        size_t kept = 0, best = 0;
        double most = -1;
        for (size_t k = 0; k < count; k++) {
            double shared = overlap(dexel, &bounds[candidates[k]], index);
            best = shared >= 0 && shared > most ? kept : best;
            most = max(shared, most);
            candidates[kept] = candidates[k];
            kept += shared >= 0;
        }
        if (kept == 0)
            return;
        const RayBounds *chosen = &bounds[candidates[best]];
        candidates[best] = candidates[count = kept - 1];
        Span span = {chosen->low[index], chosen->high[index]};
        if (body_span(&surface->bodies[chosen->move], &surface_tool(surface, chosen->move)->cutter, ray,
                      &span) &&
            span.high - span.low > DEXEL_THINNEST)
            dexel_cut(dexel, span, chosen->move);
    }
}

// ---- The brick

// False when memory runs out.
static bool add_end(ChunkDetail *detail, int ray, double t, double cell, uint32_t move, bool faces_up) {
    if (t < DEXEL_TIE || t > BRICK_SIDE * cell - DEXEL_TIE) // the interval goes on in the next brick
        return true;
    int axis = ray / 16, steps = min_int((int)(t / cell), BRICK_SIDE - 1);
    Node3 node = node_step(ray_start(ray), axis, steps);
    float offset = (float)(t - steps * cell);
    RayEnd end = {move, offset, {node.at[0], node.at[1], node.at[2]}, axis & 3, .faces_up = faces_up};
    return array_push(&detail->ends, end);
}

// The vertical rays also decide which nodes are material, and how much there is.
static void read_upright(CarveWork *work, Cube cube, int ray, const DexelInterval *interval, Brick *brick) {
    double cell = work->volume->lattice.cell;
    Node3 node = ray_start(ray);
    for (int k = 0; k < BRICK_SIDE; k++)
        if (interval->span.low <= k * cell + DEXEL_TIE && k * cell < interval->span.high)
            brick->material |= (uint64_t)1 << brick_bit(node.at[0], node.at[1], k);
    Cube column = {node_step(node_step(cube.corner, 0, node.at[0]), 1, node.at[1]), 1};
    work->material_mm3 += carve_area(work, column) * (interval->span.high - interval->span.low);
}

static bool cut_ray(CarveWork *work, Cube cube, StockShare share, int index, Brick *brick) {
    const Lattice *lattice = &work->volume->lattice;
    Ray ray = {lattice_point(lattice, node_sum(brick->corner, ray_start(index))), axis_direction(index / 16)};
    Dexel dexel;
    dexel.overfull = false;
    start_dexel(work->volume, &ray, share, &dexel);
    cut_dexel(work, &ray, index, &dexel);
    work->overfull_rays += dexel.overfull;
    ChunkDetail *detail = &work->scratch->detail;
    for (const DexelInterval *interval = dexel.intervals; interval < dexel.intervals + dexel.count;
         interval++) {
        if (!add_end(detail, index, interval->span.low, lattice->cell, interval->moves[0], false) ||
            !add_end(detail, index, interval->span.high, lattice->cell, interval->moves[1], true))
            return false;
        if (index / 16 == 2)
            read_upright(work, cube, index, interval, brick);
    }
    return true;
}

bool carve_brick(CarveWork *work, Cube cube, StockShare share, uint64_t cleared) {
    assert(cube.side == BRICK_SIDE);
    CarveScratch *scratch = work->scratch;
    ChunkDetail *detail = &scratch->detail;
    size_t count = scratch->bounds.count;
    if (!array_reserve(&scratch->candidates, count + 1) ||
        !array_reserve(&detail->moves, detail->moves.count + count))
        return false;
    Brick brick = {.first_end = (uint32_t)detail->ends.count,
                   .first_move = (uint32_t)detail->moves.count,
                   .move_count = (uint32_t)count};
    brick.corner = node_sum(work->corner, cube.corner);
    uint64_t met = 0;
    for (size_t k = 0; k < count; k++) {
        detail->moves.items[detail->moves.count++] = scratch->bounds.items[k].move;
        met |= scratch->bounds.items[k].rays;
    }
    for (int ray = 0; ray < BRICK_RAYS; ray++) {
        bool plain = share == STOCK_THROUGHOUT && !(met >> ray & 1) && ray / 16 != 2;
        if (!plain && !(cleared >> ray & 1) && !cut_ray(work, cube, share, ray, &brick))
            return false;
    }
    brick.end_count = (uint32_t)detail->ends.count - brick.first_end;
    carve_fill(work, cube, BRICK_FLAG | (uint32_t)detail->bricks.count);
    return array_push(&detail->bricks, brick);
}
