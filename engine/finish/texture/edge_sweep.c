// Finds the few passages of an edge, among thousands, that can shape each block of a patch.
//
// A tile takes spans of the motion lowest first, and halves them until one lasts an eighth of a turn. The
// first passages leave a surface that is nearly final, and it rules out most other spans whole.
#include "finish/texture/edge_sweep.h"

#include "base/heap.h"
#include "base/parallel.h"
#include "finish/texture/span.h"

enum { TILE_BLOCKS = 4, TILE_SIDE = TILE_BLOCKS * BLOCK_SIDE, BLOCK_COUNT = TILE_BLOCKS * TILE_BLOCKS };
enum { RUN_LIMIT = 32, STARTS_NEAR_AXIS = 4 };

#define PIECE_ANGLE (PI / 4)

typedef struct {
    ARRAY(LegSpan) runs;
    const EdgeKernel *kernel;
    double depth;
    Topography *heights;
    int tiles_x;
} Sweep;

typedef struct {
    LegSpan span;
    Bound bound;
} Candidate;

typedef struct {
    const EdgeKernel *kernel;
    Window window;
    ARRAY(Candidate) heap; // the lowest first
    _Alignas(64) float blocks[BLOCK_COUNT][BLOCK_SIDE * BLOCK_SIDE];
} Tile;

// In samples from the tile's corner.
static Vec2 block_offset(int block) {
    int row = block / TILE_BLOCKS;
    return (Vec2){block % TILE_BLOCKS * BLOCK_SIDE, row * BLOCK_SIDE};
}

static bool may_cut_block(const Tile *tile, Enclosure enclosure, int block) {
    Vec2 offset = block_offset(block);
    for (HalfSpace *side = enclosure.sides; side < enclosure.sides + HALF_SPACES; side++)
        side->limit -= side->per_column * (float)offset.x + side->per_row * (float)offset.y;
    return tile->kernel->may_cut(tile->blocks[block], &enclosure);
}

static bool may_cut_tile(const Tile *tile, const Bound *bound) {
    for (int block = 0; block < BLOCK_COUNT; block++)
        if (may_cut_block(tile, bound->enclosure, block))
            return true;
    return false;
}

static Passage passage_at(const Leg *leg, const Window *window, int flute, double angle) {
    double bearing = leg->phase + angle + edges_angle(&leg->edges, flute);
    Vec3 toward = {cos(bearing), sin(bearing), 0};
    Frame frame = {frame_out_of(&leg->spindle, toward),
                   frame_out_of(&leg->spindle, (Vec3){-toward.y, toward.x, 0}), leg->spindle.z};
    Vec3 tip = vec3_step(leg_tip(leg, angle), frame.z, edges_lift(&leg->edges, flute));
    return (Passage){.edges = &leg->edges,
                     .origin = frame_into(&frame, vec3_sub(vec3_at(window->corner, 0), tip)),
                     .column = frame_into(&frame, (Vec3){window->pitch, 0, 0}),
                     .row = frame_into(&frame, (Vec3){0, window->pitch, 0}),
                     .normal = frame_into(&frame, VEC3_UP),
                     .heading = frame_into(&frame, leg->heading),
                     .advance = leg->advance + 2 * leg->gain * angle,
                     .gain = leg->gain,
                     .earliest = -angle,
                     .latest = leg->turn - angle,
                     .runout_angle = -edges_angle(&leg->edges, flute),
                     .lowest = -window->depth};
}

// Cuts with each edge that may cross the block during the piece.
static void cut_block(Tile *tile, int block, const LegSpan *piece, double guess) {
    Window window = tile->window;
    window.corner = vec2_step(window.corner, block_offset(block), window.pitch);
    window.side = BLOCK_SIDE;
    Bound bound = span_bound(piece, &window, guess);
    if (!tile->kernel->may_cut(tile->blocks[block], &bound.enclosure))
        return;
    const Leg *leg = piece->legs;
    double middle = (piece->from + piece->to) / 2, half = (piece->to - piece->from) / 2;
    double travel = leg_travel(leg, piece->to) - leg_travel(leg, piece->from);
    Vec3 centre = frame_into(&leg->spindle,
                             vec3_sub(vec3_at(window_centre(&window), bound.entry), leg_tip(leg, middle)));
    double spread = 1.5 * window_radius(&window) / max(bound.slant, 0.1) + travel + leg->edges.runout;
    double reach = vec2_length(vec3_xy(centre));
    // Within a feed per radian of the axis, an edge can cross one point twice in a piece.
    bool near_axis = reach < spread + travel / (2 * half);
    double arc = near_axis ? PI : PI / 2 * spread / reach + fabs(leg->edges.twist) * spread;
    double due = atan2(centre.y, centre.x) + leg->edges.twist * centre.z - leg->phase - middle;
    for (int flute = 0; flute < leg->edges.flutes; flute++) {
        double wait = due - edges_angle(&leg->edges, flute);
        wait -= 2 * PI * rint(wait / (2 * PI));
        for (int start = 0; start < (near_axis ? STARTS_NEAR_AXIS : 1) && fabs(wait) <= half + arc; start++) {
            double angle = near_axis ? lerp(piece->from, piece->to, (start + 0.5) / STARTS_NEAR_AXIS)
                                     : middle + clamp(wait, -half, half);
            Passage passage = passage_at(leg, &window, flute, angle);
            passage.farthest = near_axis ? PIECE_ANGLE / STARTS_NEAR_AXIS : 1.5 * PIECE_ANGLE;
            tile->kernel->cut(tile->blocks[block], &bound.enclosure, &passage);
        }
    }
}

static bool offer(Tile *tile, LegSpan span, double guess) {
    if (span.count == 1 && span.to == 0)
        span.to = span.legs->turn;
    Candidate candidate = {span, span_bound(&span, &tile->window, guess)};
    if (!may_cut_tile(tile, &candidate.bound))
        return true;
    if (!array_push(&tile->heap, candidate))
        return false;
    heap_settle_last(&tile->heap, bound.least);
    return true;
}

static Candidate take_lowest(Tile *tile) {
    Candidate lowest = tile->heap.items[0];
    heap_drop_least(&tile->heap, bound.least);
    return lowest;
}

static bool pursue(Tile *tile, const Candidate *candidate) {
    const LegSpan *span = &candidate->span;
    double guess = candidate->bound.slant > 0 ? candidate->bound.entry : -tile->window.depth;
    if (span->count == 1 && span->to - span->from <= PIECE_ANGLE) {
        for (int block = 0; block < BLOCK_COUNT; block++)
            if (may_cut_block(tile, candidate->bound.enclosure, block))
                cut_block(tile, block, span, guess);
        return true;
    }
    if (!may_cut_tile(tile, &candidate->bound))
        return true;
    int half = span->count / 2;
    if (half)
        return offer(tile, (LegSpan){span->legs, half, 0, 0}, guess) &&
               offer(tile, (LegSpan){span->legs + half, span->count - half, 0, 0}, guess);
    double middle = span->from + PIECE_ANGLE * (1 - 1e-6) * ceil((span->to - span->from) / PIECE_ANGLE / 2);
    return offer(tile, (LegSpan){span->legs, 1, span->from, middle}, guess) &&
           offer(tile, (LegSpan){span->legs, 1, middle, span->to}, guess);
}

static void store_tile(const Tile *tile, int left, int low, Topography *heights) {
    for (int j = 0; j < TILE_SIDE && low + j < heights->ny; j++)
        for (int i = 0; i < TILE_SIDE && left + i < heights->nx; i++) {
            float z = tile->blocks[j / BLOCK_SIDE * TILE_BLOCKS + i / BLOCK_SIDE]
                                  [j % BLOCK_SIDE * BLOCK_SIDE + i % BLOCK_SIDE];
            topography_row(heights, low + j)[left + i] =
                z < (float)tile->window.depth ? z * (float)UM_PER_MM : NAN;
        }
}

static bool sweep_tile(void *context, size_t index, int thread) {
    (void)thread;
    const Sweep *sweep = context;
    Topography *heights = sweep->heights;
    int left = (int)index % sweep->tiles_x * TILE_SIDE, low = (int)index / sweep->tiles_x * TILE_SIDE;
    Vec2 corner =
        vec2_scale((Vec2){left - (heights->nx - 1) / 2.0, low - (heights->ny - 1) / 2.0}, heights->dx);
    Tile tile = {.kernel = sweep->kernel, .window = {corner, heights->dx, TILE_SIDE, sweep->depth}};
    for (int block = 0; block < BLOCK_COUNT; block++)
        for (int k = 0; k < BLOCK_SIDE * BLOCK_SIDE; k++)
            tile.blocks[block][k] = (float)sweep->depth;
    bool ok = true;
    for (size_t i = 0; ok && i < sweep->runs.count; i++)
        ok = offer(&tile, sweep->runs.items[i], -sweep->depth);
    while (ok && tile.heap.count) {
        Candidate candidate = take_lowest(&tile);
        ok = pursue(&tile, &candidate);
    }
    store_tile(&tile, left, low, heights);
    array_free(&tile.heap);
    return ok;
}

static bool continues(const LegSpan *run, const Leg *leg) {
    const Leg *last = leg - 1;
    const Edges *a = &last->edges, *b = &leg->edges;
    return run->count < RUN_LIMIT && vec3_equal(last->spindle.z, leg->spindle.z) && a->flat == b->flat &&
           a->corner == b->corner && a->runout == b->runout && a->flank_normal.y == b->flank_normal.y &&
           vec3_distance(leg_tip(last, last->turn), leg->start) < 1e-3;
}

bool edge_sweep(Task *task, const Legs *legs, double depth, Isa isa, Topography *heights) {
    Sweep sweep = {.kernel = ISA_PICK(edge_kernel, isa),
                   .depth = depth,
                   .heights = heights,
                   .tiles_x = (heights->nx + TILE_SIDE - 1) / TILE_SIDE};
    bool ok = true;
    for (size_t i = 0; ok && i < legs->count; i++) {
        if (sweep.runs.count && continues(&array_last(&sweep.runs), &legs->items[i]))
            array_last(&sweep.runs).count++;
        else
            ok = array_push(&sweep.runs, (LegSpan){&legs->items[i], 1, 0, 0}) || fail_memory(task);
    }
    size_t tiles = (size_t)sweep.tiles_x * (size_t)((heights->ny + TILE_SIDE - 1) / TILE_SIDE);
    ok = ok && parallel_for(task, "texture", tiles, sweep_tile, &sweep);
    array_free(&sweep.runs);
    return ok;
}
