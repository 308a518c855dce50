// Branch and bound over a mesh's index, and the geometry that its bounds share. For *_wide.c files only.
//
// A search minimises some cost. It bounds the costs of a node's children all at once, takes the most
// promising first, and skips those that cannot beat the best so far. Nodes are FAN wide whatever the
// instruction set, so the order of visits, and with it the winner of a tie, is always the same.
#pragma once

#include "part/mesh/mesh.h"
#include "math/simd3.h"

typedef struct {
    // Lower bounds for the children from `lane` on. A child with a NaN is skipped.
    Wide (*boxes)(const void *query, const Branch *branch, int lane);
    Wide (*slabs)(const void *query, const Branch *branch, const Slabs *slabs, int lane); // may be NULL
    Wide (*triangles)(void *query, const Leaf *leaf, int lane);
    // Tries one triangle, and returns the cost that others must now beat.
    float (*visit)(void *query, const Leaf *leaf, int lane);
} Search;

WIDE_INLINE unsigned costs_below(const float *costs, float limit) {
    unsigned bits = 0;
    for (int lane = 0; lane < FAN; lane += LANES)
        bits |= wide_bits(wide_less(wide_load(costs + lane), wide(limit))) << lane;
    return bits;
}

// Removes the cheapest child from `open`, and returns it.
WIDE_INLINE int take_cheapest(const float *costs, unsigned *open) {
    unsigned cheapest = *open;
    if (cheapest & (cheapest - 1)) {
        Wide least = wide(INFINITY);
        for (int lane = 0; lane < FAN; lane += LANES)
            least =
                wide_min(least, wide_select(mask_from_bits(*open >> lane), wide_load(costs + lane), least));
        Wide bar = wide(wide_least(least));
        cheapest = 0;
        for (int lane = 0; lane < FAN; lane += LANES)
            cheapest |= wide_bits(wide_at_most(wide_load(costs + lane), bar)) << lane & *open;
    }
    *open &= ~(cheapest & -cheapest);
    return __builtin_ctz(cheapest);
}

WIDE_INLINE unsigned children_of(const Mesh *mesh, int level, size_t node) {
    size_t count = mesh->children[level] - node * FAN;
    return (1U << (count < FAN ? count : FAN)) - 1;
}

WIDE_INLINE float search_leaf(const Mesh *mesh, Search search, void *query, size_t node, float limit) {
    const Leaf *leaf = &mesh->leaves[node];
    float costs[FAN];
    for (int lane = 0; lane < FAN; lane += LANES)
        wide_store(costs + lane, search.triangles(query, leaf, lane));
    for (unsigned open = children_of(mesh, 0, node); (open &= costs_below(costs, limit));)
        limit = search.visit(query, leaf, take_cheapest(costs, &open));
    return limit;
}

WIDE_INLINE void search_mesh(const Mesh *mesh, Search search, void *query, float limit) {
    float costs[MOST_LEVELS][FAN];
    unsigned open[MOST_LEVELS] = {0};
    size_t node = 0;
    for (int level = mesh->root;;) {
        if (level == 0) {
            limit = search_leaf(mesh, search, query, node, limit);
            level = 1;
            node /= FAN;
        } else {
            const Branch *branch = &mesh->branches[level][node];
            for (int lane = 0; lane < FAN; lane += LANES)
                wide_store(costs[level] + lane, level == 1 && search.slabs
                                                    ? search.slabs(query, branch, &mesh->slabs[node], lane)
                                                    : search.boxes(query, branch, lane));
            open[level] = children_of(mesh, level, node);
        }
        for (; !(open[level] &= costs_below(costs[level], limit)); level++, node /= FAN)
            if (level == mesh->root)
                return;
        node = node * FAN + (size_t)take_cheapest(costs[level], &open[level]);
        level--;
    }
}

// What rounding can add to a length worked out in floats from the index and a query of this size.
WIDE_INLINE float search_slack(const Mesh *mesh, double size) {
    return (float)(1e-6 * (mesh->extent + size) + 1e-8);
}

WIDE_INLINE Wide3 wide3_load(const float from[3][FAN], int lane) {
    return (Wide3){wide_load(from[0] + lane), wide_load(from[1] + lane), wide_load(from[2] + lane)};
}

// Boxes, one to a lane.
typedef struct {
    Wide3 min, max;
} Boxes;

WIDE_INLINE Boxes boxes_of_branch(const Branch *branch, int lane) {
    return (Boxes){wide3_load(branch->min, lane), wide3_load(branch->max, lane)};
}

// How far apart they are along each axis; 0 where they overlap.
WIDE_INLINE Wide3 boxes_gap(Boxes a, Boxes b) {
    Wide3 before = wide3_sub(a.min, b.max), after = wide3_sub(b.min, a.max);
    return (Wide3){wide_max3(before.x, after.x, wide(0)), wide_max3(before.y, after.y, wide(0)),
                   wide_max3(before.z, after.z, wide(0))};
}

// The lengths of a vector's shadows on the slabs' axes.
WIDE_INLINE Wide3 slabs_shadows(const Slabs *slabs, int lane, Wide3 a) {
    return (Wide3){wide_abs(wide3_dot(a, wide3_load(slabs->axis[0], lane))),
                   wide_abs(wide3_dot(a, wide3_load(slabs->axis[1], lane))),
                   wide_abs(wide3_dot(a, wide3_load(slabs->axis[2], lane)))};
}

// How far a point lies outside each slab along its axes; negative within.
WIDE_INLINE Wide3 slabs_gap(const Slabs *slabs, int lane, Wide3 point) {
    return wide3_sub(slabs_shadows(slabs, lane, wide3_sub(point, wide3_load(slabs->centre, lane))),
                     wide3_load(slabs->half, lane));
}

// Triangles, one to a lane.
typedef struct {
    Wide3 a, b, c;
} Corners;

WIDE_INLINE Corners corners_from(const Leaf *leaf, int lane, Wide3 origin) {
    return (Corners){wide3_sub(wide3_load(leaf->corner[0], lane), origin),
                     wide3_sub(wide3_load(leaf->corner[1], lane), origin),
                     wide3_sub(wide3_load(leaf->corner[2], lane), origin)};
}

WIDE_INLINE Wide3 corners_cross(Corners t) {
    return wide3_cross(wide3_sub(t.b, t.a), wide3_sub(t.c, t.a));
}

WIDE_INLINE Boxes corners_box(Corners t) {
    return (Boxes){
        {wide_min3(t.a.x, t.b.x, t.c.x), wide_min3(t.a.y, t.b.y, t.c.y), wide_min3(t.a.z, t.b.z, t.c.z)},
        {wide_max3(t.a.x, t.b.x, t.c.x), wide_max3(t.a.y, t.b.y, t.c.y), wide_max3(t.a.z, t.b.z, t.c.z)}};
}

// Minus the top of each box that reaches over a square about `centre`; infinity for the others.
WIDE_INLINE Wide boxes_over_square(Boxes boxes, Wide3 centre, float half) {
    Wide3 gap = boxes_gap(boxes, (Boxes){centre, centre});
    return wide_select(wide_at_most(wide_max(gap.x, gap.y), wide(half)), -boxes.max.z, wide(INFINITY));
}

// The same for triangles, and a square about the origin.
WIDE_INLINE Wide corners_over_square(Corners t, float half, float slack) {
    Boxes box = corners_box(t);
    Wide ab = wide3_cross(t.a, t.b).z, bc = wide3_cross(t.b, t.c).z, ca = wide3_cross(t.c, t.a).z;
    Wide doubt = (box.max.x - box.min.x + box.max.y - box.min.y + slack) * (half + 2 * slack);
    Mask outside = wide_less(wide_min3(ab, bc, ca), -doubt) & wide_less(doubt, wide_max3(ab, bc, ca));
    return wide_select(outside, wide(INFINITY), boxes_over_square(box, wide3((Vec3){0, 0, 0}), half + slack));
}

WIDE_INLINE Wide corners_least_along(Corners t, Wide3 direction) {
    return wide_min3(wide3_dot(t.a, direction), wide3_dot(t.b, direction), wide3_dot(t.c, direction));
}

WIDE_INLINE Wide3 edge_nearest_origin(Wide3 from, Wide3 to) {
    Wide3 run = wide3_sub(to, from);
    Wide share = wide_clamp(-wide3_dot(from, run) / (wide3_dot(run, run) + TINY), wide(0), wide(1));
    return (Wide3){from.x + share * run.x, from.y + share * run.y, from.z + share * run.z};
}

WIDE_INLINE Wide3 nearer_origin(Wide3 a, Wide3 b) {
    return wide3_select(wide_less(wide3_dot(a, a), wide3_dot(b, b)), a, b);
}

// The point of the three edges that is nearest to the origin.
WIDE_INLINE Wide3 corners_nearest_origin(Corners t) {
    return nearer_origin(nearer_origin(edge_nearest_origin(t.a, t.b), edge_nearest_origin(t.b, t.c)),
                         edge_nearest_origin(t.c, t.a));
}

// The members of MeshKernels that have files of their own.
Drop WIDE_NAME(mesh_drop)(const Mesh *mesh, const Cutter *cutter, Vec2 spot);
bool WIDE_NAME(mesh_obstructs)(const Mesh *mesh, const Cutter *cutter, Vec3 from, Vec3 to);
double WIDE_NAME(mesh_lift)(const Mesh *mesh, const Cutter *cutter, const Stance *stance, double length);
PatchPoints WIDE_NAME(mesh_patch)(const Mesh *mesh, Patch *patch);
PatchPoints WIDE_NAME(mesh_tops)(const Mesh *mesh, double allowance, Patch *patch);
