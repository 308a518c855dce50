// The ridges within some distance of the batch's box are gathered from the trees, and each is held against
// all the points at once. If a point's nearest is still further off than that distance, the search goes on
// through a shell that reaches as far.
#include "finish/scallop/ridge_index.h"

static Box3 bounds_of_ridge(const void *ridges, size_t index) {
    const Ridge *ridge = (const Ridge *)ridges + index;
    return (Box3){{ridge->x, ridge->y, ridge->z}, {ridge->x, ridge->y, ridge->z}};
}

bool ridge_index_build(RidgeIndex *index, const Ridge *ridges, size_t count, Vec3 origin) {
    *index = (RidgeIndex){.ridges = ridges, .count = count, .origin = origin};
    return count == 0 || move_tree_build(&index->tree, count, bounds_of_ridge, ridges);
}

// The place of the ridge's block along a Z-order curve.
static int block_rank(const Ridge *ridge, float per_block) {
    static const uint8_t spread[BLOCKS_ACROSS] = {0, 1, 4, 5, 16, 17, 20, 21, 64, 65, 68, 69, 80, 81, 84, 85};
    return spread[clamp_int((int)(ridge->x * per_block), 0, BLOCKS_ACROSS - 1)] +
           2 * spread[clamp_int((int)(ridge->y * per_block), 0, BLOCKS_ACROSS - 1)];
}

void ridges_sort_by_block(const Ridges *ridges, double cell, Ridge *sorted) {
    float per_block = (float)(1 / (BLOCK_SIDE * cell));
    size_t firsts[BLOCKS_ACROSS * BLOCKS_ACROSS + 1] = {0};
    for (size_t k = 0; k < ridges->count; k++)
        firsts[block_rank(&ridges->items[k], per_block) + 1]++;
    for (size_t rank = 1; rank < COUNT_OF(firsts); rank++)
        firsts[rank] += firsts[rank - 1];
    for (size_t k = 0; k < ridges->count; k++)
        sorted[firsts[block_rank(&ridges->items[k], per_block)]++] = ridges->items[k];
}

// ---- Searching

enum { MOST_CANDIDATES = 96 };

typedef struct {
    NearestPoints points;
    Vec3 origin;
    Box3 box; // of the points, from the origin
    uint32_t operation;
    double inner, outer; // the squared radii of the shell round the box
    float furthest;      // the greatest squared distance from a point to its nearest
    int count;
    float candidates[MOST_CANDIDATES][3];
    const Ridge *ridges[MOST_CANDIDATES];
    const Ridge **nearest;
} NearestSearch;

static double gap_squared(const Box3 *a, const Box3 *b) {
    return square(max(max(a->min.x - b->max.x, b->min.x - a->max.x), 0)) +
           square(max(max(a->min.y - b->max.y, b->min.y - a->max.y), 0)) +
           square(max(max(a->min.z - b->max.z, b->min.z - a->max.z), 0));
}

static void offer_candidates(NearestSearch *search, const NearestKernel *kernel) {
    if (search->count == 0)
        return;
    search->furthest = kernel->offer(&search->points, (const float(*)[3])search->candidates, search->count);
    search->outer = min(search->outer, search->furthest);
    search->count = 0;
    for (int k = 0; k < BATCH_POINTS; k++)
        if (search->points.nearest[k] >= 0)
            search->nearest[k] = search->ridges[search->points.nearest[k]];
}

static void search_shell(NearestSearch *search, const RidgeIndex *index, const NearestKernel *kernel) {
    Vec3 shift = vec3_sub(search->origin, index->origin);
    Box3 box = {vec3_add(search->box.min, shift), vec3_add(search->box.max, shift)};
    TreeWalk walk = tree_walk(&index->tree, 0, index->count);
    for (const Box3 *bounds = NULL; index->count && (bounds = tree_walk_box(&walk));) {
        if (gap_squared(bounds, &box) >= search->outer) {
            tree_walk_skip(&walk);
            continue;
        }
        for (MoveRange range = tree_walk_enter(&walk); range.first < range.end; range.first++) {
            const Ridge *ridge = search->ridges[search->count] = &index->ridges[range.first];
            Box3 at = bounds_of_ridge(ridge, 0);
            double gap = gap_squared(&at, &box);
            float *candidate = search->candidates[search->count];
            candidate[0] = (float)(at.min.x - shift.x);
            candidate[1] = (float)(at.min.y - shift.y);
            candidate[2] = (float)(at.min.z - shift.z);
            search->count +=
                (gap >= search->inner) & (gap < search->outer) & (ridge->operation == search->operation);
        }
        if (search->count > MOST_CANDIDATES - TREE_FAN)
            offer_candidates(search, kernel);
    }
}

static void place_points(NearestSearch *search, const Vec3 points[BATCH_POINTS], uint64_t wanted,
                         double reach) {
    search->origin = points[__builtin_ctzll(wanted)];
    search->box = (Box3){{0, 0, 0}, {0, 0, 0}};
    search->furthest = (float)square(reach);
    for (int k = 0; k < BATCH_POINTS; k++) {
        bool is_wanted = wanted >> k & 1;
        Vec3 at = is_wanted ? vec3_sub(points[k], search->origin) : (Vec3){0, 0, 0};
        search->box = box3_with(search->box, at);
        search->points.at[0][k] = (float)at.x;
        search->points.at[1][k] = (float)at.y;
        search->points.at[2][k] = (float)at.z;
        search->points.distance_squared[k] = is_wanted ? search->furthest : -1;
        search->nearest[k] = is_wanted ? NULL : search->nearest[k];
    }
}

void ridges_nearest(RidgeLookup *lookup, const Vec3 points[BATCH_POINTS], uint64_t wanted, uint32_t operation,
                    double reach, const Ridge *nearest[BATCH_POINTS]) {
    const NearestKernel *kernel = ISA_PICK(nearest_kernel, lookup->isa);
    NearestSearch search;
    search.operation = operation;
    search.nearest = nearest;
    search.count = 0;
    place_points(&search, points, wanted, reach);
    double radius = clamp(1.1 * lookup->last_distance, reach / 64, reach);
    for (search.inner = 0; search.inner < search.furthest; radius *= 2) {
        double outer = search.outer = min(square(radius), search.furthest);
        for (int k = 0; k < lookup->index_count; k++)
            search_shell(&search, lookup->indexes[k], kernel);
        offer_candidates(&search, kernel);
        search.inner = outer;
    }
    lookup->last_distance =
        search.furthest < (float)square(reach) ? sqrtf(search.furthest) : lookup->last_distance;
}
