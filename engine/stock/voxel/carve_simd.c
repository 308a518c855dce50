// The carving kernel: the culling of heightfield/sweep_simd.c, one dimension up, on an implicit octree.
//
// Over a cube, a body's convex function (body_simd.h) is no higher than what its eight corners span, and no
// lower than a tangent plane. Take as the occluder the body that is deepest at the centre. Drop each body
// whose plane is above the occluder at all eight corners: within the cube, that body lies inside the
// occluder. Then:
//   - if the occluder holds all eight corners, the cube is air;
//   - if no body is left and the stock fills the cube, it is material;
//   - otherwise its eight octants are taken in turn, with the survivors.
//
// In a brick, the planes bound each survivor along each ray. Floats decide nothing more than that: dexels.c
// then finds the rays' ends in double precision.
#include "stock/voxel/body_simd.h"
#include "stock/voxel/carve.h"

// The spare columns: each body's bounds at the cube's centre, and its plane's rise to each face.
enum { PLANE_VALUE, PLANE_X, PLANE_Y, PLANE_Z, PLANE_UPPER, PLANE_SIDE };

typedef struct {
    Cube cube;
    float x, y, z, half; // its centre, and half its side
} OctreeCell;

// The body that is deepest at a cube's centre, and its function at the corners.
typedef struct {
    size_t index;
    float corners[8], highest;
} CubeOccluder;

// With `broadcast`, every lane takes body `k`.
SIMD_INLINE SimdBody load_bodies(const MoveColumns *c, size_t k, bool broadcast) {
    Simd v[BODY_MOVE];
#pragma GCC unroll 17
    for (int which = 0; which < BODY_MOVE; which++)
        v[which] = broadcast ? simd(*column_at(c, which, k)) : simd_load(column_at(c, which, k));
    return (SimdBody){{v[0], v[1], v[2]}, {v[3], v[4], v[5]}, {v[6], v[7], v[8]},  v[BODY_LENGTH],
                      v[BODY_RISE],       v[BODY_HEIGHT],     v[BODY_FLAT],        v[BODY_CORNER],
                      v[BODY_RADIUS],     v[BODY_TAPER_SINE], v[BODY_TAPER_COSINE]};
}

static uint32_t move_of(const MoveColumns *c, size_t k) {
    uint32_t move = 0;
    memcpy(&move, column_at(c, BODY_MOVE, k), sizeof move);
    return move;
}

static BodyEstimate estimate_one(const MoveColumns *c, size_t k, Simd3 at, float tolerance) {
    SimdBody bodies = load_bodies(c, k, true);
    return estimate_at(&bodies, at, simd_lanes_before(0, LANES), tolerance);
}

// ---- Culling

// Stores each body's plane, and returns the least upper bound at the centre.
static float bound_bodies(const OctreeCell *cell, const MoveColumns *c, const MoveColumns *planes) {
    Simd deepest = simd(INFINITY);
    for (size_t k = 0; k < c->count; k += LANES) {
        SimdBody bodies = load_bodies(c, k, false);
        SimdMask present = simd_lanes_before(k, c->count);
        BodyEstimate e = estimate_at(&bodies, (Simd3){simd(cell->x), simd(cell->y), simd(cell->z)}, present,
                                     cell->half * CARVE_BOUND_GAP);
        Simd least = e.lower - e.rounding -
                     cell->half * (simd_abs(e.gradient.x) + simd_abs(e.gradient.y) + simd_abs(e.gradient.z));
        SimdMask touches = present & simd_less(least, simd((float)CARVE_MARGIN));
        Simd upper = simd_select(touches, e.upper, simd(INFINITY));
        simd_store(column_at(planes, PLANE_VALUE, k), simd_select(touches, e.lower, simd(INFINITY)));
        simd_store(column_at(planes, PLANE_X, k), cell->half * e.gradient.x);
        simd_store(column_at(planes, PLANE_Y, k), cell->half * e.gradient.y);
        simd_store(column_at(planes, PLANE_Z, k), cell->half * e.gradient.z);
        simd_store(column_at(planes, PLANE_UPPER, k), upper);
        simd_store(column_at(planes, PLANE_SIDE, k), e.side);
        deepest = simd_min(upper, deepest);
    }
    return simd_least(deepest);
}

// On a level floor many bodies tie. The first whose side is well clear of the cube hides the most.
static size_t choose_occluder(const OctreeCell *cell, const MoveColumns *c, const MoveColumns *planes,
                              float deepest) {
    size_t first = SIZE_MAX;
    for (size_t k = 0; k < c->count; k += LANES) {
        SimdMask ties =
            simd_at_most(simd_load(column_at(planes, PLANE_UPPER, k)), simd(deepest + CARVE_TIE / 4));
        unsigned roomy = simd_bits(ties & simd_less(simd_load(column_at(planes, PLANE_SIDE, k)),
                                                    simd(deepest - CARVE_SIDE_ROOM * cell->half)));
        if (roomy)
            return k + (size_t)__builtin_ctz(roomy);
        if (first == SIZE_MAX && simd_bits(ties))
            first = k + (size_t)__builtin_ctz(simd_bits(ties));
    }
    return first;
}

static CubeOccluder occluder_of(const OctreeCell *cell, const MoveColumns *c, size_t index) {
    CubeOccluder occluder = {.index = index, .highest = -INFINITY};
    for (int first = 0; first < 8; first += LANES) {
        SimdInt corner = simd_lanes() + first;
        Simd3 at = {cell->x + cell->half * simd_from_int((corner & 1) * 2 - 1),
                    cell->y + cell->half * simd_from_int((corner & 2) - 1),
                    cell->z + cell->half * simd_from_int((corner >> 1 & 2) - 1)};
        BodyEstimate e = estimate_one(c, index, at, cell->half * CARVE_BOUND_GAP);
        for (int lane = 0; lane < LANES && lane < 8; lane++) {
            occluder.corners[first + lane] = e.upper[lane];
            float most = e.upper[lane] + e.rounding[lane];
            occluder.highest = most > occluder.highest ? most : occluder.highest;
        }
    }
    return occluder;
}

// Returns the occluder's place among those kept.
static size_t keep_unhidden(const CubeOccluder *occluder, const MoveColumns *c, const MoveColumns *planes,
                            MoveColumns *kept) {
    size_t place = 0;
    for (size_t k = 0; k < c->count; k += LANES) {
        Simd value = simd_load(column_at(planes, PLANE_VALUE, k)), clearance = simd(INFINITY);
        Simd x = simd_load(column_at(planes, PLANE_X, k)), y = simd_load(column_at(planes, PLANE_Y, k)),
             z = simd_load(column_at(planes, PLANE_Z, k));
#pragma GCC unroll 8
        for (int corner = 0; corner < 8; corner++)
            clearance = simd_min(clearance, value + (corner & 1 ? x : -x) + (corner & 2 ? y : -y) +
                                                (corner & 4 ? z : -z) - occluder->corners[corner]);
        unsigned bits = simd_bits(simd_less(clearance, simd_select(simd_lanes_before(k, occluder->index),
                                                                   simd(CARVE_TIE), simd(-CARVE_TIE))));
        if (occluder->index - k < LANES) {
            place = kept->count + (size_t)__builtin_popcount(bits & ((1U << (occluder->index - k)) - 1));
            bits |= 1U << (occluder->index - k);
        }
        for (int which = 0; bits && which < BODY_COLUMNS; which++)
            simd_pack(column_at(kept, which, kept->count), simd_load(column_at(c, which, k)), bits);
        kept->count += (size_t)__builtin_popcount(bits);
    }
    return place;
}

// ---- Rays

// The points `along` each ray from ray `first` on. See ray_start.
SIMD_INLINE Simd3 ray_points(const OctreeCell *cell, int first, float along) {
    SimdInt ray = simd_lanes() + first;
    float pitch = cell->half / 2;
    Simd places[3] = {simd(along), simd_from_int(ray & 3) * pitch, simd_from_int(ray >> 2 & 3) * pitch};
    int axis = first / 16;
    return (Simd3){cell->x - cell->half + places[(3 - axis) % 3],
                   cell->y - cell->half + places[(4 - axis) % 3],
                   cell->z - cell->half + places[(5 - axis) % 3]};
}

// The body lies where its plane at the ray's middle is not positive.
static void bound_rays(const OctreeCell *cell, const MoveColumns *c, size_t k, uint64_t cleared,
                       RayBounds *bounds) {
    *bounds = (RayBounds){.move = move_of(c, k)};
    for (int first = 0; first < BRICK_RAYS; first += LANES) {
        if ((~cleared >> first & ((1U << LANES) - 1)) == 0)
            continue;
        BodyEstimate e =
            estimate_one(c, k, ray_points(cell, first, cell->half), cell->half * CARVE_BOUND_GAP);
        Simd slope = first < 16   ? e.gradient.x
                     : first < 32 ? e.gradient.y
                                  : e.gradient.z,
             value = e.lower - 2 * e.rounding;
        Simd zero = cell->half - value / slope, spare = simd(cell->half * CARVE_RAY_OVERRUN);
        simd_store(&bounds->low[first],
                   simd_select(simd_less(slope, simd(0)), simd_max(zero, -spare), -spare));
        Simd end = 2 * cell->half + spare;
        simd_store(&bounds->high[first], simd_select(simd_less(simd(0), slope), simd_min(zero, end), end));
        bounds->rays |= (uint64_t)simd_bits(simd_at_most(value, cell->half * simd_abs(slope))) << first;
    }
}

// The rays that lie wholly within one body.
static uint64_t rays_within(const OctreeCell *cell, const MoveColumns *c, size_t k) {
    uint64_t rays = 0;
    for (int first = 0; first < BRICK_RAYS; first += LANES) {
        BodyEstimate start =
            estimate_one(c, k, ray_points(cell, first, 0), cell->half * CARVE_ROUGH_BOUND_GAP);
        unsigned inside = simd_bits(simd_less(start.upper + start.rounding, simd(-(float)CARVE_MARGIN)));
        if (!inside)
            continue;
        BodyEstimate end =
            estimate_one(c, k, ray_points(cell, first, 2 * cell->half), cell->half * CARVE_ROUGH_BOUND_GAP);
        rays |=
            (uint64_t)(inside & simd_bits(simd_less(end.upper + end.rounding, simd(-(float)CARVE_MARGIN))))
            << first;
    }
    return rays;
}

static bool cut_brick(CarveWork *work, const OctreeCell *cell, StockShare share, const MoveColumns *c,
                      size_t occluder) {
    if (!array_reserve(&work->scratch->bounds, c->count))
        return false;
    uint64_t cleared = c->count ? rays_within(cell, c, occluder) : 0;
    work->scratch->bounds.count = c->count;
    for (size_t k = 0; k < c->count; k++)
        bound_rays(cell, c, k, cleared, &work->scratch->bounds.items[k]);
    return carve_brick(work, cell->cube, share, cleared);
}

// ---- The recursion

static bool carve_cube(CarveWork *work, Cube cube, StockShare share, const MoveColumns *c) {
    float pitch = (float)work->volume->lattice.cell, half = (float)cube.side / 2 * pitch;
    const int *at = cube.corner.at;
    OctreeCell cell = {cube, (float)at[0] * pitch + half, (float)at[1] * pitch + half,
                       (float)at[2] * pitch + half, half};
    MoveColumns kept = columns_from(c, BODY_COLUMNS),
                planes = columns_from(&work->moves, CARVE_LEVELS * BODY_COLUMNS);
    float deepest = bound_bodies(&cell, c, &planes);
    size_t occluder_place = 0;
    if (deepest < INFINITY) {
        CubeOccluder occluder = occluder_of(&cell, c, choose_occluder(&cell, c, &planes, deepest));
        if (occluder.highest < -(float)CARVE_MARGIN) {
            carve_fill(work, cube, move_of(c, occluder.index));
            return true;
        }
        occluder_place = keep_unhidden(&occluder, c, &planes, &kept);
    }
    share = share == STOCK_THROUGHOUT ? share : carve_stock_share(work, cube);
    if (share == STOCK_NOWHERE || (share == STOCK_THROUGHOUT && kept.count == 0)) {
        carve_fill(work, cube, share == STOCK_NOWHERE ? FILL_NO_STOCK : FILL_MATERIAL);
        return true;
    }
    if (cube.side == BRICK_SIDE)
        return cut_brick(work, &cell, share, &kept, occluder_place);
    for (int octant = 0, side = cube.side / 2; octant < 8; octant++) {
        Cube part = {
            {{at[0] + (octant & 1) * side, at[1] + (octant >> 1 & 1) * side, at[2] + (octant >> 2) * side}},
            side};
        if (!carve_cube(work, part, share, &kept))
            return false;
    }
    return true;
}

bool SIMD_NAME(carve_kernel)(CarveWork *work) {
    return carve_cube(work, (Cube){.side = CHUNK_SIDE}, STOCK_PARTLY, &work->moves);
}
