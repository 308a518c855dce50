// Finds the few passes of a tooth, among thousands, that can shape each block of a patch: branch and bound
// over time.
//
// A tile takes spans of the motion lowest first, and halves them until one lasts an eighth of a turn. The
// first passes leave a surface that is nearly final, and it rules out most other spans whole.
#include "finish/texture/patch.h"

#include "base/heap.h"
#include "base/parallel.h"
#include "finish/texture/enclosure.h"

#include <assert.h>

enum {
    TILE_BLOCKS = 4,
    EDGE_TILE_SIDE = TILE_BLOCKS * EDGE_BLOCK_SIDE,
    BLOCK_COUNT = TILE_BLOCKS * TILE_BLOCKS
};
// The most segments in a span, and the starts for Newton's method where an edge may cross a point twice.
enum { RUN_LIMIT = 32, STARTS_NEAR_AXIS = 4 };

#define PIECE_ANGLE (PI / 4) // a span that lasts no longer than this is cut, and not halved

typedef struct {
    ARRAY(MotionSpan) runs;
    const EdgeKernel *kernel;
    double depth;
    Topography *heights;
    int tiles_x;
} EdgeSweep;

typedef struct {
    MotionSpan span;
    SpanBound bound;
} BoundedSpan;

typedef struct {
    const EdgeKernel *kernel;
    SampleSquare samples;
    ARRAY(BoundedSpan) heap; // the lowest first
    _Alignas(64) float blocks[BLOCK_COUNT][EDGE_BLOCK_SIDE * EDGE_BLOCK_SIDE];
} EdgeTile;

// In samples from the tile's corner.
static Vec2 block_offset(int block) {
    int row = block / TILE_BLOCKS;
    return (Vec2){block % TILE_BLOCKS * EDGE_BLOCK_SIDE, row * EDGE_BLOCK_SIDE};
}

static bool may_cut_block(const EdgeTile *tile, Enclosure enclosure, int block) {
    Vec2 offset = block_offset(block);
    for (HalfSpace *side = enclosure.sides; side < enclosure.sides + HALF_SPACES; side++)
        side->limit -= side->per_column * (float)offset.x + side->per_row * (float)offset.y;
    return tile->kernel->may_cut(tile->blocks[block], &enclosure);
}

static bool may_cut_tile(const EdgeTile *tile, const SpanBound *bound) {
    for (int block = 0; block < BLOCK_COUNT; block++)
        if (may_cut_block(tile, bound->enclosure, block))
            return true;
    return false;
}

static Float3 narrow(Vec3 v) {
    return (Float3){(float)v.x, (float)v.y, (float)v.z};
}

static ToothPass tooth_pass_at(const MotionSegment *segment, const SampleSquare *samples, int flute,
                               double angle) {
    const Edges *edges = &segment->edges;
    double bearing = segment->phase + angle + edges_angle(edges, flute);
    Vec3 toward = {cos(bearing), sin(bearing), 0};
    Frame frame = {frame_out_of(&segment->spindle, toward),
                   frame_out_of(&segment->spindle, (Vec3){-toward.y, toward.x, 0}), segment->spindle.z};
    Vec3 tip = vec3_step(motion_tip(segment, angle), frame.z, edges_lift(edges, flute));
    return (ToothPass){.origin = narrow(frame_into(&frame, vec3_sub(vec3_at(samples->corner, 0), tip))),
                       .column = narrow(frame_into(&frame, (Vec3){samples->pitch, 0, 0})),
                       .row = narrow(frame_into(&frame, (Vec3){0, samples->pitch, 0})),
                       .normal = narrow(frame_into(&frame, VEC3_UP)),
                       .heading = narrow(frame_into(&frame, segment->heading)),
                       .advance = (float)(segment->advance + 2 * segment->gain * angle),
                       .gain = (float)segment->gain,
                       .earliest = (float)-angle - EDGE_SEGMENT_OVERLAP,
                       .latest = (float)(segment->turn - angle) + EDGE_SEGMENT_OVERLAP,
                       .runout_angle = (float)-edges_angle(edges, flute),
                       .lowest = (float)-samples->depth,
                       .radius = (float)edges->radius,
                       .flat = (float)edges->flat,
                       .corner = (float)edges->corner,
                       .twist = (float)edges->twist,
                       .runout = (float)edges->runout,
                       .end = narrow(vec3_at(edges->end_normal, 0)),
                       .flank = narrow(vec3_at(edges->flank_normal, 0)),
                       .tolerance = (float)EDGE_HEIGHT_TOLERANCE(edges->radius)};
}

// Cuts with each edge that may cross the block during the piece.
static void cut_block(EdgeTile *tile, int block, const MotionSpan *piece, double guess) {
    SampleSquare samples = tile->samples;
    samples.corner = vec2_step(samples.corner, block_offset(block), samples.pitch);
    samples.side = EDGE_BLOCK_SIDE;
    SpanBound bound = span_bound(piece, &samples, guess);
    if (!tile->kernel->may_cut(tile->blocks[block], &bound.enclosure))
        return;
    const MotionSegment *segment = piece->segments;
    double middle = (piece->from + piece->to) / 2, half = (piece->to - piece->from) / 2;
    double travel = motion_travel(segment, piece->to) - motion_travel(segment, piece->from);
    Vec3 centre = frame_into(&segment->spindle, vec3_sub(vec3_at(samples_centre(&samples), bound.entry),
                                                         motion_tip(segment, middle)));
    // How far the block's points may lie from that centre during the piece, with half as much again to spare.
    double spread = 1.5 * samples_radius(&samples) / max(bound.slant, ENCLOSURE_LEAST_SPREAD_SLANT) + travel +
                    segment->edges.runout;
    double reach = vec2_length(vec3_xy(centre));
    // Within a feed per radian of the axis, an edge can cross one point twice in a piece.
    bool near_axis = reach < spread + travel / (2 * half);
    double arc = near_axis ? PI : PI / 2 * spread / reach + fabs(segment->edges.twist) * spread;
    double due = atan2(centre.y, centre.x) + segment->edges.twist * centre.z - segment->phase - middle;
    for (int flute = 0; flute < segment->edges.flutes; flute++) {
        double wait = due - edges_angle(&segment->edges, flute);
        wait -= 2 * PI * rint(wait / (2 * PI));
        for (int start = 0; start < (near_axis ? STARTS_NEAR_AXIS : 1) && fabs(wait) <= half + arc; start++) {
            double angle = near_axis ? lerp(piece->from, piece->to, (start + 0.5) / STARTS_NEAR_AXIS)
                                     : middle + clamp(wait, -half, half);
            ToothPass pass = tooth_pass_at(segment, &samples, flute, angle);
            pass.farthest = (float)(near_axis ? PIECE_ANGLE / STARTS_NEAR_AXIS : 1.5 * PIECE_ANGLE);
            tile->kernel->cut(tile->blocks[block], &bound.enclosure, &pass);
        }
    }
}

// Queues the span if it may still cut. A `to` of 0 stands for a whole segment. False when memory runs out.
static bool queue_span(EdgeTile *tile, MotionSpan span, double guess) {
    if (span.count == 1 && span.to == 0)
        span.to = span.segments->turn;
    BoundedSpan candidate = {span, span_bound(&span, &tile->samples, guess)};
    if (!may_cut_tile(tile, &candidate.bound))
        return true;
    if (!array_push(&tile->heap, candidate))
        return false;
    heap_settle_last(&tile->heap, bound.least);
    return true;
}

// Cuts with a span that is short enough, or else queues its halves.
static bool cut_or_halve(EdgeTile *tile, const BoundedSpan *candidate) {
    const MotionSpan *span = &candidate->span;
    double guess = candidate->bound.slant > 0 ? candidate->bound.entry : -tile->samples.depth;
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
        return queue_span(tile, (MotionSpan){span->segments, half, 0, 0}, guess) &&
               queue_span(tile, (MotionSpan){span->segments + half, span->count - half, 0, 0}, guess);
    // Just short of a whole number of pieces, so that rounding never leaves one a little too long.
    double middle = span->from + PIECE_ANGLE * (1 - 1e-6) * ceil((span->to - span->from) / PIECE_ANGLE / 2);
    return queue_span(tile, (MotionSpan){span->segments, 1, span->from, middle}, guess) &&
           queue_span(tile, (MotionSpan){span->segments, 1, middle, span->to}, guess);
}

static void store_tile(const EdgeTile *tile, int left, int low, Topography *heights) {
    for (int j = 0; j < EDGE_TILE_SIDE && low + j < heights->ny; j++)
        for (int i = 0; i < EDGE_TILE_SIDE && left + i < heights->nx; i++) {
            float z = tile->blocks[j / EDGE_BLOCK_SIDE * TILE_BLOCKS + i / EDGE_BLOCK_SIDE]
                                  [j % EDGE_BLOCK_SIDE * EDGE_BLOCK_SIDE + i % EDGE_BLOCK_SIDE];
            topography_row(heights, low + j)[left + i] =
                z < (float)tile->samples.depth ? z * (float)UM_PER_MM : NAN;
        }
}

static bool sweep_edge_tile(void *context, size_t index, int thread) {
    (void)thread;
    const EdgeSweep *sweep = context;
    Topography *heights = sweep->heights;
    int left = (int)index % sweep->tiles_x * EDGE_TILE_SIDE,
        low = (int)index / sweep->tiles_x * EDGE_TILE_SIDE;
    Vec2 corner =
        vec2_scale((Vec2){left - (heights->nx - 1) / 2.0, low - (heights->ny - 1) / 2.0}, heights->dx);
    EdgeTile tile = {.kernel = sweep->kernel, .samples = {corner, heights->dx, EDGE_TILE_SIDE, sweep->depth}};
    for (int block = 0; block < BLOCK_COUNT; block++)
        for (int k = 0; k < EDGE_BLOCK_SIDE * EDGE_BLOCK_SIDE; k++)
            tile.blocks[block][k] = (float)sweep->depth;
    bool ok = true;
    for (size_t i = 0; ok && i < sweep->runs.count; i++)
        ok = queue_span(&tile, sweep->runs.items[i], -sweep->depth);
    while (ok && tile.heap.count) {
        BoundedSpan candidate = tile.heap.items[0];
        heap_drop_least(&tile.heap, bound.least);
        ok = cut_or_halve(&tile, &candidate);
    }
    store_tile(&tile, left, low, heights);
    array_free(&tile.heap);
    return ok;
}

static bool continues(const MotionSpan *run, const MotionSegment *segment) {
    const MotionSegment *last = segment - 1;
    const Edges *a = &last->edges, *b = &segment->edges;
    return run->count < RUN_LIMIT && vec3_equal(last->spindle.z, segment->spindle.z) && a->flat == b->flat &&
           a->corner == b->corner && a->runout == b->runout && a->flank_normal.y == b->flank_normal.y &&
           vec3_distance(motion_tip(last, last->turn), segment->start) < ENCLOSURE_JOIN_GAP;
}

bool edge_sweep(Task *task, const MotionSegments *segments, double depth, Isa isa, Topography *heights) {
    assert(heights->dx == heights->dy && depth > 0);
    EdgeSweep sweep = {.kernel = ISA_PICK(edge_kernel, isa),
                       .depth = depth,
                       .heights = heights,
                       .tiles_x = (heights->nx + EDGE_TILE_SIDE - 1) / EDGE_TILE_SIDE};
    bool ok = true;
    for (size_t i = 0; ok && i < segments->count; i++) {
        if (sweep.runs.count && continues(&array_last(&sweep.runs), &segments->items[i]))
            array_last(&sweep.runs).count++;
        else
            ok = array_push(&sweep.runs, (MotionSpan){&segments->items[i], 1, 0, 0}) || fail_memory(task);
    }
    size_t tiles = (size_t)sweep.tiles_x * (size_t)((heights->ny + EDGE_TILE_SIDE - 1) / EDGE_TILE_SIDE);
    ok = ok && parallel_for(task, "texture", tiles, sweep_edge_tile, &sweep);
    array_free(&sweep.runs);
    return ok;
}
