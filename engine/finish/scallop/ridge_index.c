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
    if (count == 0 || !move_tree_build(&index->tree, count, bounds_of_ridge, ridges))
        return count == 0;
    index->bounds = BOX3_EMPTY;
    TreeWalk walk = tree_walk(&index->tree, 0, count);
    for (const Box3 *box = NULL; (box = tree_walk_box(&walk)); tree_walk_skip(&walk))
        index->bounds = box3_with(box3_with(index->bounds, box->min), box->max);
    return true;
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

// 0 where the two overlap. A comparison with 0 would be compiled to a branch.
static inline double gap_between(double low, double high, double other_low, double other_high) {
    double gap = max(low - other_high, other_low - high);
    return (gap + fabs(gap)) / 2;
}

static inline double gap_squared(const Box3 *a, const Box3 *b) {
    return square(gap_between(a->min.x, a->max.x, b->min.x, b->max.x)) +
           square(gap_between(a->min.y, a->max.y, b->min.y, b->max.y)) +
           square(gap_between(a->min.z, a->max.z, b->min.z, b->max.z));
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

// Adds those of a leaf's ridges that lie in the shell. `low` and `high` are the box's corners, and `shift`
// the points' origin, among the index's positions.
static void gather_leaf(NearestSearch *search, const Ridge *ridge, const Ridge *end, const float low[3],
                        const float high[3], const float shift[3]) {
    float inner = (float)search->inner, outer = (float)search->outer;
    int count = search->count;
    for (; ridge < end; ridge++) {
        float at[3] = {ridge->x, ridge->y, ridge->z}, gap = 0;
        for (int axis = 0; axis < 3; axis++) {
            float within = at[axis] < low[axis] ? low[axis] : at[axis];
            within = within > high[axis] ? high[axis] : within;
            gap += (at[axis] - within) * (at[axis] - within);
            search->candidates[count][axis] = at[axis] - shift[axis];
        }
        search->ridges[count] = ridge;
        count += (gap >= inner) & (gap < outer) & (ridge->operation == search->operation);
    }
    search->count = count;
}

static void search_shell(NearestSearch *search, const RidgeIndex *index, const NearestKernel *kernel) {
    Vec3 shift = vec3_sub(search->origin, index->origin);
    Box3 box = {vec3_add(search->box.min, shift), vec3_add(search->box.max, shift)};
    if (index->count == 0 || gap_squared(&index->bounds, &box) >= search->outer)
        return;
    const float low[] = {(float)box.min.x, (float)box.min.y, (float)box.min.z};
    const float high[] = {(float)box.max.x, (float)box.max.y, (float)box.max.z};
    const float origin[] = {(float)shift.x, (float)shift.y, (float)shift.z};
    TreeWalk walk = tree_walk(&index->tree, 0, index->count);
    for (const Box3 *bounds = NULL; (bounds = tree_walk_box(&walk));) {
        if (gap_squared(bounds, &box) >= search->outer) {
            tree_walk_skip(&walk);
            continue;
        }
        MoveRange range = tree_walk_enter(&walk);
        gather_leaf(search, index->ridges + range.first, index->ridges + range.end, low, high, origin);
        if (search->count > MOST_CANDIDATES - TREE_FAN)
            offer_candidates(search, kernel);
    }
}

static void place_points(NearestSearch *search, const Vec3 points[BATCH_POINTS], uint64_t wanted,
                         double reach) {
    Vec3 origin = search->origin = points[__builtin_ctzll(wanted)];
    Box3 box = {{0, 0, 0}, {0, 0, 0}};
    float furthest = search->furthest = (float)square(reach);
    for (int k = 0; k < BATCH_POINTS; k++) {
        bool is_wanted = wanted >> k & 1;
        Vec3 at = vec3_sub(is_wanted ? points[k] : origin, origin);
        box = box3_with(box, at);
        search->points.at[0][k] = (float)at.x;
        search->points.at[1][k] = (float)at.y;
        search->points.at[2][k] = (float)at.z;
        search->points.distance_squared[k] = is_wanted ? furthest : -1;
    }
    search->box = box;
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
