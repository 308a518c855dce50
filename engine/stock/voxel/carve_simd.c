// The carving kernel: the heightfield's culling, one dimension up.
//
// Over a cube, a body's convex function is no higher than what its eight corners span. Take the body that
// is deepest at the centre, and drop each one whose tangent plane clears it at all eight: within the cube,
// that one lies inside it. Halve the cube and repeat. In a brick, bound the survivors along each ray.
#include "stock/voxel/body_simd.h"
#include "stock/voxel/carve.h"

// Two bodies this close are taken to tie, and the later one goes. Rays end within this of the true surface.
#define TIE 1.5e-5F

// Air and material are certain only beyond this.
#define MARGIN 1e-4F

typedef struct {
    float *columns;
    size_t stride, count;
} Candidates;

enum { PLANE_VALUE, PLANE_X, PLANE_Y, PLANE_Z, PLANE_UPPER, PLANE_SIDE };

typedef struct {
    Cube cube;
    float x, y, z, half;
} Cell;

// The body that is deepest at a cube's centre, and its function at the corners.
typedef struct {
    size_t index;
    float corners[8], highest;
} Cover;

WIDE_INLINE float *column(const Candidates *c, int which, size_t k) {
    return c->columns + (size_t)which * c->stride + k;
}

// With `spread`, every lane takes body `k`.
WIDE_INLINE Bodies load_bodies(const Candidates *c, size_t k, bool spread) {
    Wide v[BODY_MOVE];
#pragma GCC unroll 17
    for (int which = 0; which < BODY_MOVE; which++)
        v[which] = spread ? wide(*column(c, which, k)) : wide_load(column(c, which, k));
    return (Bodies){{v[0], v[1], v[2]}, {v[3], v[4], v[5]}, {v[6], v[7], v[8]},  v[BODY_LENGTH],
                    v[BODY_RISE],       v[BODY_HEIGHT],     v[BODY_FLAT],        v[BODY_CORNER],
                    v[BODY_RADIUS],     v[BODY_TAPER_SINE], v[BODY_TAPER_COSINE]};
}

static uint32_t move_of(const Candidates *c, size_t k) {
    uint32_t move = 0;
    memcpy(&move, column(c, BODY_MOVE, k), sizeof move);
    return move;
}

static Estimate estimate_one(const Candidates *c, size_t k, Wide3 at, float tolerance) {
    Bodies bodies = load_bodies(c, k, true);
    return estimate_at(&bodies, at, wide_lanes_before(0, LANES), tolerance);
}

// ---- Culling

// Stores each body's plane, and returns the least upper bound at the centre.
static float bound_bodies(const Cell *cell, const Candidates *c, const Candidates *planes) {
    Wide deepest = wide(INFINITY);
    for (size_t k = 0; k < c->count; k += LANES) {
        Bodies bodies = load_bodies(c, k, false);
        Mask present = wide_lanes_before(k, c->count);
        Estimate e = estimate_at(&bodies, (Wide3){wide(cell->x), wide(cell->y), wide(cell->z)}, present,
                                 cell->half / 256);
        Wide least = e.lower - e.rounding -
                     cell->half * (wide_abs(e.gradient.x) + wide_abs(e.gradient.y) + wide_abs(e.gradient.z));
        Mask touches = present & wide_less(least, wide(MARGIN));
        Wide upper = wide_select(touches, e.upper, wide(INFINITY));
        wide_store(column(planes, PLANE_VALUE, k), wide_select(touches, e.lower, wide(INFINITY)));
        wide_store(column(planes, PLANE_X, k), cell->half * e.gradient.x);
        wide_store(column(planes, PLANE_Y, k), cell->half * e.gradient.y);
        wide_store(column(planes, PLANE_Z, k), cell->half * e.gradient.z);
        wide_store(column(planes, PLANE_UPPER, k), upper);
        wide_store(column(planes, PLANE_SIDE, k), e.side);
        deepest = wide_min(upper, deepest);
    }
    return wide_least(deepest);
}

// On a level floor many bodies tie. The first whose side is well clear of the cube hides the most.
static size_t choose_cover(const Cell *cell, const Candidates *c, const Candidates *planes, float deepest) {
    size_t first = SIZE_MAX;
    for (size_t k = 0; k < c->count; k += LANES) {
        Mask ties = wide_at_most(wide_load(column(planes, PLANE_UPPER, k)), wide(deepest + TIE / 4));
        unsigned roomy = wide_bits(
            ties & wide_less(wide_load(column(planes, PLANE_SIDE, k)), wide(deepest - 3.5F * cell->half)));
        if (roomy)
            return k + (size_t)__builtin_ctz(roomy);
        if (first == SIZE_MAX && wide_bits(ties))
            first = k + (size_t)__builtin_ctz(wide_bits(ties));
    }
    return first;
}

static Cover cover_of(const Cell *cell, const Candidates *c, size_t index) {
    Cover cover = {.index = index, .highest = -INFINITY};
    for (int first = 0; first < 8; first += LANES) {
        WideInt corner = wide_lanes() + first;
        Wide3 at = {cell->x + cell->half * wide_from_int((corner & 1) * 2 - 1),
                    cell->y + cell->half * wide_from_int((corner & 2) - 1),
                    cell->z + cell->half * wide_from_int((corner >> 1 & 2) - 1)};
        Estimate e = estimate_one(c, index, at, cell->half / 256);
        for (int lane = 0; lane < LANES && lane < 8; lane++) {
            cover.corners[first + lane] = e.upper[lane];
            cover.highest = e.upper[lane] + e.rounding[lane] > cover.highest
                                ? e.upper[lane] + e.rounding[lane]
                                : cover.highest;
        }
    }
    return cover;
}

// Returns the cover's place among those kept.
static size_t keep_unhidden(const Cover *cover, const Candidates *c, const Candidates *planes,
                            Candidates *kept) {
    size_t place = 0;
    for (size_t k = 0; k < c->count; k += LANES) {
        Wide value = wide_load(column(planes, PLANE_VALUE, k)), clearance = wide(INFINITY);
        Wide x = wide_load(column(planes, PLANE_X, k)), y = wide_load(column(planes, PLANE_Y, k)),
             z = wide_load(column(planes, PLANE_Z, k));
#pragma GCC unroll 8
        for (int corner = 0; corner < 8; corner++)
            clearance = wide_min(clearance, value + (corner & 1 ? x : -x) + (corner & 2 ? y : -y) +
                                                (corner & 4 ? z : -z) - cover->corners[corner]);
        unsigned bits = wide_bits(
            wide_less(clearance, wide_select(wide_lanes_before(k, cover->index), wide(TIE), wide(-TIE))));
        if (cover->index - k < LANES) {
            place = kept->count + (size_t)__builtin_popcount(bits & ((1U << (cover->index - k)) - 1));
            bits |= 1U << (cover->index - k);
        }
        for (int which = 0; bits && which < BODY_COLUMNS; which++)
            wide_pack(column(kept, which, kept->count), wide_load(column(c, which, k)), bits);
        kept->count += (size_t)__builtin_popcount(bits);
    }
    return place;
}

// ---- Rays

// The points `along` each ray from ray `first` on. See ray_start.
WIDE_INLINE Wide3 ray_points(const Cell *cell, int first, float along) {
    WideInt ray = wide_lanes() + first;
    float pitch = cell->half / 2;
    Wide places[3] = {wide(along), wide_from_int(ray & 3) * pitch, wide_from_int(ray >> 2 & 3) * pitch};
    int axis = first / 16;
    return (Wide3){cell->x - cell->half + places[(3 - axis) % 3],
                   cell->y - cell->half + places[(4 - axis) % 3],
                   cell->z - cell->half + places[(5 - axis) % 3]};
}

// The body lies where its plane at the ray's middle is not positive.
static void bound_rays(const Cell *cell, const Candidates *c, size_t k, uint64_t cleared, Bounds *bounds) {
    *bounds = (Bounds){.move = move_of(c, k)};
    for (int first = 0; first < BRICK_RAYS; first += LANES) {
        if ((~cleared >> first & ((1U << LANES) - 1)) == 0)
            continue;
        Estimate e = estimate_one(c, k, ray_points(cell, first, cell->half), cell->half / 256);
        Wide slope = first < 16   ? e.gradient.x
                     : first < 32 ? e.gradient.y
                                  : e.gradient.z,
             value = e.lower - 2 * e.rounding;
        Wide zero = cell->half - value / slope, spare = wide(cell->half / 1024);
        wide_store(&bounds->low[first],
                   wide_select(wide_less(slope, wide(0)), wide_max(zero, -spare), -spare));
        Wide end = 2 * cell->half + spare;
        wide_store(&bounds->high[first], wide_select(wide_less(wide(0), slope), wide_min(zero, end), end));
        bounds->rays |= (uint64_t)wide_bits(wide_at_most(value, cell->half * wide_abs(slope))) << first;
    }
}

// The rays that lie wholly within one body.
static uint64_t rays_within(const Cell *cell, const Candidates *c, size_t k) {
    uint64_t rays = 0;
    for (int first = 0; first < BRICK_RAYS; first += LANES) {
        Estimate start = estimate_one(c, k, ray_points(cell, first, 0), cell->half / 16);
        unsigned inside = wide_bits(wide_less(start.upper + start.rounding, wide(-MARGIN)));
        if (!inside)
            continue;
        Estimate end = estimate_one(c, k, ray_points(cell, first, 2 * cell->half), cell->half / 16);
        rays |= (uint64_t)(inside & wide_bits(wide_less(end.upper + end.rounding, wide(-MARGIN)))) << first;
    }
    return rays;
}

static bool cut_brick(CarveWork *work, const Cell *cell, StockShare share, const Candidates *c,
                      size_t cover) {
    if (!array_reserve(&work->scratch->bounds, c->count))
        return false;
    uint64_t cleared = c->count ? rays_within(cell, c, cover) : 0;
    work->scratch->bounds.count = c->count;
    for (size_t k = 0; k < c->count; k++)
        bound_rays(cell, c, k, cleared, &work->scratch->bounds.items[k]);
    return carve_brick(work, cell->cube, share, cleared);
}

// ---- The recursion

static bool carve_cube(CarveWork *work, Cube cube, StockShare share, const Candidates *c) {
    float pitch = (float)work->volume->lattice.cell, half = (float)cube.side / 2 * pitch;
    const int *at = cube.corner.at;
    Cell cell = {cube, (float)at[0] * pitch + half, (float)at[1] * pitch + half, (float)at[2] * pitch + half,
                 half};
    Candidates kept = {column(c, BODY_COLUMNS, 0), c->stride, 0};
    Candidates planes = {work->scratch->columns.items + c->stride * CARVE_LEVELS * BODY_COLUMNS, c->stride,
                         0};
    float deepest = bound_bodies(&cell, c, &planes);
    size_t cover_place = 0;
    if (deepest < INFINITY) {
        Cover cover = cover_of(&cell, c, choose_cover(&cell, c, &planes, deepest));
        if (cover.highest < -MARGIN) {
            carve_fill(work, cube, move_of(c, cover.index));
            return true;
        }
        cover_place = keep_unhidden(&cover, c, &planes, &kept);
    }
    share = share == STOCK_THROUGHOUT ? share : carve_stock_share(work, cube);
    if (share == STOCK_NOWHERE || (share == STOCK_THROUGHOUT && kept.count == 0)) {
        carve_fill(work, cube, share == STOCK_NOWHERE ? FILL_NO_STOCK : FILL_MATERIAL);
        return true;
    }
    if (cube.side == BRICK_SIDE)
        return cut_brick(work, &cell, share, &kept, cover_place);
    for (int octant = 0, side = cube.side / 2; octant < 8; octant++) {
        Cube part = {
            {{at[0] + (octant & 1) * side, at[1] + (octant >> 1 & 1) * side, at[2] + (octant >> 2) * side}},
            side};
        if (!carve_cube(work, part, share, &kept))
            return false;
    }
    return true;
}

static bool run(CarveWork *work) {
    Candidates all = {work->scratch->columns.items, work->stride, work->count};
    return carve_cube(work, (Cube){.side = CHUNK_SIDE}, STOCK_PARTLY, &all);
}

const CarveKernel WIDE_NAME(carve_kernel) = {run};
