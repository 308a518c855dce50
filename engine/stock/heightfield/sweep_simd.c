// The sweep's kernel: a rasteriser that culls hidden moves block by block, as a hierarchical Z-buffer does.
//
// Thousands of moves may pass over a tile, but at any one spot only the lowest shows. A convex cutter swept
// along a line has a convex underside, which gives two cheap bounds over a square block:
//
//        B \                       /
//           '.     plane under B .'         The underside of B is nowhere below a plane that supports it.
//             '-._         _.-' /
//        - - - - -'-=---=-'- - - - -
//
//        o - - - - - - - - - - - - o        That of A is nowhere above what its four corners span.
//         '-._                 _.-'
//        A    '---.._____..---'
//        |--------- block ---------|
//
// Take as A, the occluder, the move that is lowest at the centre among those that pass over the whole block.
// If B's plane is above A at all four corners, B is above A throughout, and is dropped. The bounds' errors
// shrink with the square of the block's side. So quarter the block, repeat with the survivors, and at
// BLOCK_SIDE evaluate the few that are left at every cell. They are also the block's shortlist.
//
// Three tests drop moves, and none drops the owner of any spot in the block:
//   - by footprint, in blocks so large that no move passes over all of one;
//   - by height, as above;
//   - by joints, for the neighbours of the lowest move in its own pass.
//
// Lists stay in cutting order, so of two moves that cut equally deep the first is the owner. Square roots
// that wait on each other go in separate loops, so that the processor can overlap the registers.
#include "stock/heightfield/envelope_simd.h"
#include "stock/heightfield/sweep.h"

enum { BLOCK_CELLS = BLOCK_SIDE * BLOCK_SIDE, BLOCK_REGISTERS = BLOCK_CELLS / LANES };

#define SQRT2_ROUNDED_UP 1.4143F // from half a block's side to the circle round it

typedef struct {
    int i, j, side;   // in cells
    float x, y, half; // its centre, and half its side with room for rounding
} SweepBlock;

typedef struct {
    SweepWork *work;
    FloatCutter profile;
    float cell;
    float *spare; // the first of the NOTE_ columns
} TileSweep;

// The move that is lowest at a block's centre, and its height at the four corners.
typedef struct {
    size_t index;
    float corners[4], highest;
} BlockOccluder;

// The spare columns: what culling works out for each move.
enum { NOTE_TRAVEL, NOTE_DISTANCE_SQUARED, NOTE_CENTRE, NOTE_HEIGHT, NOTE_RISE_X, NOTE_RISE_Y };

// A move in each lane, from move `k` on.
SIMD_INLINE SimdEnvelope load_envelopes(const MoveColumns *m, size_t k) {
    return (SimdEnvelope){
        simd_load(column_at(m, COLUMN_X, k)),         simd_load(column_at(m, COLUMN_Y, k)),
        simd_load(column_at(m, COLUMN_Z, k)),         simd_load(column_at(m, COLUMN_HEADING_X, k)),
        simd_load(column_at(m, COLUMN_HEADING_Y, k)), simd_load(column_at(m, COLUMN_LENGTH, k)),
        simd_load(column_at(m, COLUMN_SLOPE, k)),     simd_load(column_at(m, COLUMN_SINE, k))};
}

// Move `k` in every lane.
SIMD_INLINE SimdEnvelope broadcast_envelope(const MoveColumns *m, size_t k) {
    return (SimdEnvelope){simd(*column_at(m, COLUMN_X, k)),         simd(*column_at(m, COLUMN_Y, k)),
                          simd(*column_at(m, COLUMN_Z, k)),         simd(*column_at(m, COLUMN_HEADING_X, k)),
                          simd(*column_at(m, COLUMN_HEADING_Y, k)), simd(*column_at(m, COLUMN_LENGTH, k)),
                          simd(*column_at(m, COLUMN_SLOPE, k)),     simd(*column_at(m, COLUMN_SINE, k))};
}

// Appends the moves from `k` on that `bits` names.
SIMD_INLINE void keep_moves(const MoveColumns *from, size_t k, unsigned bits, MoveColumns *to) {
    for (int which = 0; which < COLUMN_COUNT; which++)
        simd_pack(column_at(to, which, to->count), simd_load(column_at(from, which, k)), bits);
    to->count += (size_t)__builtin_popcount(bits);
}

// Whether the footprint may touch the block, judged across the move and by the circle round the block.
SIMD_INLINE SimdMask touches(const FloatCutter *profile, const SimdEnvelope *s, const SimdOffset *at,
                             float half) {
    Simd extent = profile->radius + half * (simd_abs(s->heading_x) + simd_abs(s->heading_y));
    float around = profile->radius + SQRT2_ROUNDED_UP * half;
    return simd_at_most(simd_abs(at->across), extent) & simd_at_most(at->gap_squared, simd(around * around));
}

// ---- Bounds

// Notes how each move reaches the centre, and returns the lowest height among those that cover the block.
SIMD_INLINE float reach_centre(CutterKind kind, const TileSweep *sweep, SweepBlock block, MoveColumns moves,
                               MoveColumns notes) {
    FloatCutter profile = sweep->profile;
    float covering = profile.radius - SQRT2_ROUNDED_UP * block.half - sweep->work->slack;
    Simd lowest = simd(INFINITY);
    for (size_t k = 0; k < moves.count; k += LANES) {
        SimdEnvelope s = load_envelopes(&moves, k);
        SimdOffset at = offsets_of(&profile, &s, simd(block.x), simd(block.y));
        SimdReach reach = reach_roughly(kind, &profile, &s, &at);
        SimdMask covers =
            simd_lanes_before(k, moves.count) & simd_less(at.gap_squared, simd(covering * covering));
        Simd centre = simd_select(covers, reach.z, simd(INFINITY));
        simd_store(column_at(&notes, NOTE_TRAVEL, k), reach.travel);
        simd_store(column_at(&notes, NOTE_DISTANCE_SQUARED, k), reach.distance_squared);
        simd_store(column_at(&notes, NOTE_CENTRE, k), centre);
        lowest = simd_min(centre, lowest);
    }
    return simd_least(lowest);
}

// Notes a plane under each move.
SIMD_INLINE void bound_moves(CutterKind kind, const TileSweep *sweep, SweepBlock block, MoveColumns moves,
                             MoveColumns notes) {
    FloatCutter profile = sweep->profile;
    float slack = sweep->work->slack;
    for (size_t k = 0; k < moves.count; k += LANES) {
        SimdEnvelope s = load_envelopes(&moves, k);
        SimdOffset at = offsets_of(&profile, &s, simd(block.x), simd(block.y));
        SimdReach reach = {.travel = simd_load(column_at(&notes, NOTE_TRAVEL, k)),
                           .distance_squared = simd_load(column_at(&notes, NOTE_DISTANCE_SQUARED, k))};
        SupportPlane plane = plane_under(kind, &profile, &s, &at, &reach, block.half, slack);
        simd_store(column_at(&notes, NOTE_RISE_X, k),
                   plane.rise_along * s.heading_x - plane.rise_across * s.heading_y);
        simd_store(column_at(&notes, NOTE_RISE_Y, k),
                   plane.rise_along * s.heading_y + plane.rise_across * s.heading_x);
        SimdMask near = simd_lanes_before(k, moves.count) & touches(&profile, &s, &at, block.half);
        simd_store(column_at(&notes, NOTE_HEIGHT, k), simd_select(near, plane.height, simd(INFINITY)));
    }
}

// Where no move covers the block, the stock's top does.
SIMD_INLINE BlockOccluder occluder_of(CutterKind kind, const TileSweep *sweep, const SweepBlock *block,
                                      const MoveColumns *moves, const MoveColumns *notes, float lowest) {
    if (!(lowest < 0))
        return (BlockOccluder){.index = moves->count};
    size_t k = 0;
    unsigned bits = 0;
    while (!(bits = simd_bits(simd_at_most(simd_load(column_at(notes, NOTE_CENTRE, k)), simd(lowest)))))
        k += LANES;
    BlockOccluder occluder = {.index = k + (size_t)__builtin_ctz(bits), .highest = -INFINITY};
    SimdEnvelope s = broadcast_envelope(moves, occluder.index);
    Simd x = block->x + block->half * simd_from_int((simd_lanes() & 1) * 2 - 1);
    Simd y = block->y + block->half * simd_from_int((simd_lanes() & 2) - 1);
    SimdOffset at = offsets_of(&sweep->profile, &s, x, y);
    Simd z = reach_roughly(kind, &sweep->profile, &s, &at).z;
    for (int corner = 0; corner < 4; corner++) {
        occluder.corners[corner] = z[corner];
        occluder.highest = z[corner] > occluder.highest ? z[corner] : occluder.highest;
    }
    return occluder;
}

// ---- Culling

SIMD_INLINE void cull_by_height(CutterKind kind, const TileSweep *sweep, const SweepBlock *block,
                                const MoveColumns *moves, MoveColumns *kept) {
    MoveColumns notes = {sweep->spare, moves->stride, 0};
    float lowest = reach_centre(kind, sweep, *block, *moves, notes);
    bound_moves(kind, sweep, *block, *moves, notes);
    BlockOccluder occluder = occluder_of(kind, sweep, block, moves, &notes, lowest);
    for (size_t k = 0; k < moves->count; k += LANES) {
        Simd height = simd_load(column_at(&notes, NOTE_HEIGHT, k));
        Simd x = block->half * simd_load(column_at(&notes, NOTE_RISE_X, k)),
             y = block->half * simd_load(column_at(&notes, NOTE_RISE_Y, k));
        Simd clearance =
            simd_min(simd_min(height - x - y - occluder.corners[0], height + x - y - occluder.corners[1]),
                     simd_min(height - x + y - occluder.corners[2], height + x + y - occluder.corners[3]));
        // On a level floor many moves tie. The first owns it, so the later ones can go.
        SimdMask may_win = simd_lanes_before(k, occluder.index + 1) |
                           simd_less(simd_load(column_at(moves, COLUMN_Z, k)), simd(occluder.highest));
        unsigned bits = simd_bits((simd_at_most(clearance, simd(0)) & may_win));
        if (bits)
            keep_moves(moves, k, bits, kept);
    }
}

static void cull_by_footprint(const TileSweep *sweep, const SweepBlock *block, const MoveColumns *moves,
                              MoveColumns *kept) {
    for (size_t k = 0; k < moves->count; k += LANES) {
        SimdEnvelope s = load_envelopes(moves, k);
        SimdOffset at = offsets_of(&sweep->profile, &s, simd(block->x), simd(block->y));
        unsigned bits =
            simd_bits(simd_lanes_before(k, moves->count) & touches(&sweep->profile, &s, &at, block->half));
        if (bits)
            keep_moves(moves, k, bits, kept);
    }
}

// ---- Joints
//
// Two moves in a row share the cutter at their joint. Near it they are all but equally low, which no plane
// can tell apart. But a move that has only that one position to offer all over the block adds nothing.

// One bit for each move, so longer lists than 64 are left alone.
typedef struct {
    uint64_t at_from, at_to; // that end is its lowest position over all of the block
    uint64_t past_from;      // that end is its lowest position nowhere
    uint64_t followed;       // the next in the list is the next in the path
} JointBits;

// The least and the greatest lead over the block. The lead shrinks away from the line.
SIMD_INLINE void leads_over(CutterKind kind, const FloatCutter *profile, const SimdEnvelope *s, Simd across,
                            Simd extent, Simd leads[2]) {
    Simd far = simd_abs(across) + extent, near = simd_max(simd_abs(across) - extent, simd(0));
    if (kind == CUTTER_BULL) {
        leads[0] = corner_lead_at_least(profile, far, s->sine);
        leads[1] = corner_lead_roughly(profile, near, s->sine);
        return;
    }
    Simd share = kind == CUTTER_BALL ? s->sine : simd(1);
    leads[0] = share * simd_root(profile->radius * profile->radius - far * far);
    leads[1] = share * simd_root(profile->radius * profile->radius - near * near);
}

SIMD_INLINE uint64_t flagged(SimdInt moves, Joint joint) {
    return simd_bits(simd_less(simd(0), simd_from_int(moves & (int32_t)joint << JOINT_SHIFT)));
}

SIMD_INLINE void read_joints(CutterKind kind, const TileSweep *sweep, const SweepBlock *block,
                             const MoveColumns *moves, size_t k, JointBits *joints) {
    SimdEnvelope s = load_envelopes(moves, k);
    SimdOffset at = offsets_of(&sweep->profile, &s, simd(block->x), simd(block->y));
    Simd extent = block->half * (simd_abs(s.heading_x) + simd_abs(s.heading_y)), leads[2];
    leads_over(kind, &sweep->profile, &s, at.across, extent, leads);
    float margin = sweep->profile.radius / SWEEP_JOINT_MARGIN_DIVISOR;
    Simd least = at.along - extent - leads[1] - margin, most = at.along + extent - leads[0] + margin;
    uint64_t at_start = simd_bits(simd_less(most, simd(0))), at_end = simd_bits(simd_less(s.length, least));
    uint64_t past_start = simd_bits(simd_less(simd(0), least)),
             short_of_end = simd_bits(simd_less(most, s.length));
    SimdInt move = (SimdInt)simd_load(column_at(moves, COLUMN_MOVE, k)),
            next = (SimdInt)simd_load(column_at(moves, COLUMN_MOVE, k + 1));
    uint64_t present = simd_bits(simd_lanes_before(k, moves->count));
    uint64_t up = present & flagged(move, JOINED_AT_START), down = present & flagged(move, JOINED_AT_END);
    joints->at_from |= ((up & at_start) | (down & at_end)) << k;
    joints->at_to |= ((up & at_end) | (down & at_start)) << k;
    joints->past_from |= ((up & past_start) | (down & short_of_end)) << k;
    Simd apart = simd_from_int((next & MOVE_INDEX) - (move & MOVE_INDEX));
    joints->followed |= (uint64_t)simd_bits(simd_less(apart, simd(2))) << k;
}

// The joint itself belongs to the earlier move, which may therefore go only if the later one does better.
SIMD_INLINE void cull_by_joints(CutterKind kind, const TileSweep *sweep, const SweepBlock *block,
                                MoveColumns *moves) {
    if (kind == CUTTER_TAPERED || moves->count < 3 || moves->count > 64)
        return;
    JointBits joints = {0};
    for (size_t k = 0; k < moves->count; k += LANES)
        read_joints(kind, sweep, block, moves, k, &joints);
    uint64_t needless = joints.at_from | (joints.at_to & joints.followed & joints.past_from >> 1);
    MoveColumns all = *moves;
    moves->count = 0;
    for (size_t k = 0; k < all.count; k += LANES)
        keep_moves(&all, k, simd_bits(simd_lanes_before(k, all.count)) & ~(unsigned)(needless >> k), moves);
}

// ---- Cells

typedef struct {
    Simd z[BLOCK_REGISTERS], owner[BLOCK_REGISTERS], distance_squared[BLOCK_REGISTERS];
} BlockCells;

// Cuts move `k` into the cells at `x` and `y`.
SIMD_INLINE void lower_cells(CutterKind kind, const FloatCutter *profile, const MoveColumns *moves, size_t k,
                             const Simd *x, const Simd *y, BlockCells *cells) {
    SimdEnvelope s = broadcast_envelope(moves, k);
    int32_t move = 0;
    memcpy(&move, column_at(moves, COLUMN_MOVE, k), sizeof move);
    SimdOffset at[BLOCK_REGISTERS];
    Simd leads[BLOCK_REGISTERS] = {0};
#pragma GCC unroll 8
    for (int v = 0; v < BLOCK_REGISTERS; v++)
        at[v] = offsets_of(profile, &s, x[v], y[v]);
    if (kind == CUTTER_BULL || kind == CUTTER_TAPERED)
        corner_leads(profile, at, *column_at(moves, COLUMN_SINE, k), BLOCK_REGISTERS, leads);
    SimdReach reaches[BLOCK_REGISTERS];
#pragma GCC unroll 8
    for (int v = 0; v < BLOCK_REGISTERS; v++)
        reaches[v] = tip_over(kind, profile, &s, &at[v], leads[v]);
#pragma GCC unroll 8
    for (int v = 0; v < BLOCK_REGISTERS; v++)
        reaches[v].z += height_of(kind, profile, reaches[v].distance_squared);
#pragma GCC unroll 8
    for (int v = 0; v < BLOCK_REGISTERS; v++) {
        SimdMask lower = simd_at_most(at[v].gap_squared, simd(profile->radius * profile->radius)) &
                         simd_less(reaches[v].z, cells->z[v]);
        cells->z[v] = simd_select(lower, reaches[v].z, cells->z[v]);
        cells->owner[v] = simd_select(lower, (Simd)simd_int(move & MOVE_INDEX), cells->owner[v]);
        cells->distance_squared[v] =
            simd_select(lower, reaches[v].distance_squared, cells->distance_squared[v]);
    }
}

// A block's rows lie apart in the tile, and side by side in registers.
SIMD_INLINE Simd load_rows(const void *first) {
#if LANES == 16
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu_ps(first)),
                              _mm256_loadu_ps((const float *)first + TILE_SIDE), 1);
#else
    return simd_load(first);
#endif
}

SIMD_INLINE void store_rows(void *first, Simd value) {
#if LANES == 16
    _mm256_storeu_ps(first, _mm512_castps512_ps256(value));
    _mm256_storeu_ps((float *)first + TILE_SIDE, _mm512_extractf32x8_ps(value, 1));
#else
    simd_store(first, value);
#endif
}

SIMD_INLINE void cut_block(CutterKind kind, const TileSweep *sweep, const SweepBlock *block,
                           const MoveColumns *moves) {
    FloatCutter profile = sweep->profile;
    Simd x[BLOCK_REGISTERS], y[BLOCK_REGISTERS];
    BlockCells cells;
    for (int v = 0; v < BLOCK_REGISTERS; v++) {
        SimdInt index = simd_lanes() + v * LANES;
        x[v] = simd_from_int(block->i + (index & (BLOCK_SIDE - 1))) * sweep->cell;
        y[v] = simd_from_int(block->j + (index >> 3)) * sweep->cell;
        cells.z[v] = simd(INFINITY);
        cells.owner[v] = cells.distance_squared[v] = simd(0);
    }
    for (size_t k = 0; k < moves->count; k++)
        lower_cells(kind, &profile, moves, k, x, y, &cells);
    TileCells *tile = sweep->work->tile->cells;
    for (int v = 0; v < BLOCK_REGISTERS; v++) {
        int at = (block->j + v * LANES / BLOCK_SIDE) * TILE_SIDE + block->i + v * LANES % BLOCK_SIDE;
        Simd z = load_rows(&tile->z[at]);
        SimdMask lower = simd_less(cells.z[v], z);
        store_rows(&tile->z[at], simd_select(lower, cells.z[v], z));
        store_rows(&tile->owner[at], simd_select(lower, cells.owner[v], load_rows(&tile->owner[at])));
        store_rows(&tile->distance[at],
                   simd_select(lower, simd_sqrt(cells.distance_squared[v]), load_rows(&tile->distance[at])));
    }
}

static bool shortlist(SweepWork *work, const SweepBlock *block, const MoveColumns *moves) {
    MoveList *list = work->shortlisted;
    if (!array_reserve(list, list->count + moves->count + LANES))
        return false;
    int index = block->j / BLOCK_SIDE * BLOCKS_ACROSS + block->i / BLOCK_SIDE;
    work->lists->blocks[index].first = (uint32_t)list->count;
    work->lists->blocks[index].count = (uint32_t)moves->count;
    for (size_t k = 0; k < moves->count; k += LANES)
        simd_store(list->items + list->count + k,
                   (Simd)((SimdInt)simd_load(column_at(moves, COLUMN_MOVE, k)) & MOVE_INDEX));
    list->count += moves->count;
    return true;
}

// ---- The recursion

static SweepBlock block_at(const TileSweep *sweep, int i, int j, int side) {
    float half = (float)side / 2 * sweep->cell;
    return (SweepBlock){i,
                        j,
                        side,
                        (float)i * sweep->cell + half,
                        (float)j * sweep->cell + half,
                        half + 2 * sweep->work->slack};
}

// The moves that matter to a block go in the `place`th set of columns after those given.
static MoveColumns cull(const TileSweep *sweep, const SweepBlock *block, const MoveColumns *moves,
                        int place) {
    const Grid *grid = &sweep->work->tile->grid;
    MoveColumns kept = columns_from(moves, place * COLUMN_COUNT);
    if (block->i >= grid->nx || block->j >= grid->ny)
        return kept;
    // Heights tell nothing until a single move can cover the block with room to spare.
    if (block->half > 0.5F * sweep->profile.radius)
        cull_by_footprint(sweep, block, moves, &kept);
    else
        FOR_KIND(cutter_kind(sweep->work->cutter), cull_by_height, sweep, block, moves, &kept);
    return kept;
}

// Filling a tile does not touch its distances, so they are seldom in the cache.
SIMD_INLINE void prefetch_quarters(const TileCells *cells, int i, int j) {
    for (int row = j; row < j + 2 * BLOCK_SIDE; row++)
        __builtin_prefetch(&cells->distance[row * TILE_SIDE + i], 1);
}

// Each step waits on the one before, so the four blocks take each step together.
SIMD_INLINE bool cut_quarters(CutterKind kind, const TileSweep *sweep, int i, int j,
                              const MoveColumns *moves) {
    SweepBlock blocks[4];
    MoveColumns kept[4];
    prefetch_quarters(sweep->work->tile->cells, i, j);
    for (int k = 0; k < 4; k++) {
        blocks[k] = block_at(sweep, i + k % 2 * BLOCK_SIDE, j + k / 2 * BLOCK_SIDE, BLOCK_SIDE);
        kept[k] = cull(sweep, &blocks[k], moves, 1 + k);
    }
    for (int k = 0; k < 4; k++)
        cull_by_joints(kind, sweep, &blocks[k], &kept[k]);
    for (int k = 0; k < 4; k++) {
        if (kept[k].count == 0)
            continue;
        cut_block(kind, sweep, &blocks[k], &kept[k]);
        if (!shortlist(sweep->work, &blocks[k], &kept[k]))
            return false;
    }
    return true;
}

static bool sweep_square(const TileSweep *sweep, int i, int j, int side, const MoveColumns *moves) {
    if (side == 2 * BLOCK_SIDE)
        return FOR_KIND(cutter_kind(sweep->work->cutter), cut_quarters, sweep, i, j, moves);
    for (int k = 0; k < 4; k++) {
        SweepBlock block = block_at(sweep, i + k % 2 * side / 2, j + k / 2 * side / 2, side / 2);
        MoveColumns kept = cull(sweep, &block, moves, 1);
        FOR_KIND(cutter_kind(sweep->work->cutter), cull_by_joints, sweep, &block, &kept);
        if (kept.count > 0 && !sweep_square(sweep, block.i, block.j, block.side, &kept))
            return false;
    }
    return true;
}

bool SIMD_NAME(sweep_kernel)(SweepWork *work) {
    TileSweep sweep = {.work = work,
                       .profile = float_cutter(work->cutter),
                       .cell = (float)work->tile->grid.cell,
                       .spare = column_at(&work->moves, SWEEP_LEVELS * COLUMN_COUNT, 0)};
    return sweep_square(&sweep, 0, 0, TILE_SIDE, &work->moves);
}
