// Branch and bound over a mesh's index, and the geometry that its bounds share. For *_simd.c files only.
//
// A search minimises some cost. It bounds the costs of a node's children all at once, takes the most
// promising first, and skips those that cannot beat the best so far. Nodes are BVH_WIDTH wide whatever the
// instruction set, so the order of visits, and with it the winner of a tie, is always the same.
#pragma once

#include "part/mesh/mesh.h"
#include "part/patch_simd.h"

#include <assert.h>

typedef struct {
    // Lower bounds for the children from `lane` on. A child with a NaN is skipped.
    Simd (*boxes)(const void *query, const BvhBranch *branch, int lane);
    Simd (*slabs)(const void *query, const BvhBranch *branch, const BvhSlabs *slabs, int lane); // may be NULL
    Simd (*triangles)(void *query, const BvhLeaf *leaf, int lane);
    // Tries one triangle, and returns the cost that others must now beat.
    float (*visit)(void *query, const BvhLeaf *leaf, int lane);
} MeshSearch;

SIMD_INLINE unsigned costs_below(const float *costs, float limit) {
    unsigned bits = 0;
    for (int lane = 0; lane < BVH_WIDTH; lane += LANES)
        bits |= simd_bits(simd_less(simd_load(costs + lane), simd(limit))) << lane;
    return bits;
}

// Removes the cheapest child from `open`, and returns it.
SIMD_INLINE int take_cheapest(const float *costs, unsigned *open) {
    assert(*open != 0);
    unsigned cheapest = *open;
    if (cheapest & (cheapest - 1)) {
        Simd least = simd(INFINITY);
        for (int lane = 0; lane < BVH_WIDTH; lane += LANES)
            least =
                simd_min(least, simd_select(mask_from_bits(*open >> lane), simd_load(costs + lane), least));
        Simd bar = simd(simd_least(least));
        cheapest = 0;
        for (int lane = 0; lane < BVH_WIDTH; lane += LANES)
            cheapest |= simd_bits(simd_at_most(simd_load(costs + lane), bar)) << lane & *open;
    }
    *open &= ~(cheapest & -cheapest);
    return __builtin_ctz(cheapest);
}

SIMD_INLINE unsigned children_of(const Mesh *mesh, int level, size_t node) {
    size_t count = mesh->children[level] - node * BVH_WIDTH;
    return (1U << (count < BVH_WIDTH ? count : BVH_WIDTH)) - 1;
}

SIMD_INLINE float search_leaf(const Mesh *mesh, MeshSearch search, void *query, size_t node, float limit) {
    const BvhLeaf *leaf = &mesh->leaves[node];
    float costs[BVH_WIDTH];
    for (int lane = 0; lane < BVH_WIDTH; lane += LANES)
        simd_store(costs + lane, search.triangles(query, leaf, lane));
    for (unsigned open = children_of(mesh, 0, node); (open &= costs_below(costs, limit));)
        limit = search.visit(query, leaf, take_cheapest(costs, &open));
    return limit;
}

SIMD_INLINE void search_mesh(const Mesh *mesh, MeshSearch search, void *query, float limit) {
    float costs[BVH_MOST_LEVELS][BVH_WIDTH];
    unsigned open[BVH_MOST_LEVELS] = {0};
    size_t node = 0;
    for (int level = mesh->root;;) {
        if (level == 0) {
            limit = search_leaf(mesh, search, query, node, limit);
            level = 1;
            node /= BVH_WIDTH;
        } else {
            const BvhBranch *branch = &mesh->branches[level][node];
            for (int lane = 0; lane < BVH_WIDTH; lane += LANES)
                simd_store(costs[level] + lane, level == 1 && search.slabs
                                                    ? search.slabs(query, branch, &mesh->slabs[node], lane)
                                                    : search.boxes(query, branch, lane));
            open[level] = children_of(mesh, level, node);
        }
        for (; !(open[level] &= costs_below(costs[level], limit)); level++, node /= BVH_WIDTH)
            if (level == mesh->root)
                return;
        node = node * BVH_WIDTH + (size_t)take_cheapest(costs[level], &open[level]);
        level--;
    }
}

// What rounding can add to a length worked out in floats from the index and a query of this size.
SIMD_INLINE float search_slack(const Mesh *mesh, double size) {
    return (float)(MESH_FLOAT_ERROR * (mesh->extent + size) + MESH_LEAST_SLACK);
}

// Boxes, one to a lane.
typedef struct {
    Simd3 min, max;
} Boxes;

SIMD_INLINE Boxes boxes_of_branch(const BvhBranch *branch, int lane) {
    return (Boxes){simd3_load(branch->min, lane), simd3_load(branch->max, lane)};
}

// How far apart they are along each axis; 0 where they overlap.
SIMD_INLINE Simd3 boxes_gap(Boxes a, Boxes b) {
    Simd3 before = simd3_sub(a.min, b.max), after = simd3_sub(b.min, a.max);
    return (Simd3){simd_max3(before.x, after.x, simd(0)), simd_max3(before.y, after.y, simd(0)),
                   simd_max3(before.z, after.z, simd(0))};
}

// The lengths of a vector's shadows on the slabs' axes.
SIMD_INLINE Simd3 slabs_shadows(const BvhSlabs *slabs, int lane, Simd3 a) {
    return (Simd3){simd_abs(simd3_dot(a, simd3_load(slabs->axis[0], lane))),
                   simd_abs(simd3_dot(a, simd3_load(slabs->axis[1], lane))),
                   simd_abs(simd3_dot(a, simd3_load(slabs->axis[2], lane)))};
}

// How far a point lies outside each slab along its axes; negative within.
SIMD_INLINE Simd3 slabs_gap(const BvhSlabs *slabs, int lane, Simd3 point) {
    return simd3_sub(slabs_shadows(slabs, lane, simd3_sub(point, simd3_load(slabs->centre, lane))),
                     simd3_load(slabs->half, lane));
}

// Triangles, one to a lane.
typedef struct {
    Simd3 a, b, c;
} Corners;

SIMD_INLINE Corners corners_from(const BvhLeaf *leaf, int lane, Simd3 origin) {
    return (Corners){simd3_sub(simd3_load(leaf->corner[0], lane), origin),
                     simd3_sub(simd3_load(leaf->corner[1], lane), origin),
                     simd3_sub(simd3_load(leaf->corner[2], lane), origin)};
}

SIMD_INLINE Simd3 corners_cross(Corners t) {
    return simd3_cross(simd3_sub(t.b, t.a), simd3_sub(t.c, t.a));
}

SIMD_INLINE Boxes corners_box(Corners t) {
    return (Boxes){
        {simd_min3(t.a.x, t.b.x, t.c.x), simd_min3(t.a.y, t.b.y, t.c.y), simd_min3(t.a.z, t.b.z, t.c.z)},
        {simd_max3(t.a.x, t.b.x, t.c.x), simd_max3(t.a.y, t.b.y, t.c.y), simd_max3(t.a.z, t.b.z, t.c.z)}};
}

// Minus the top of each box that reaches over a square about `centre`; infinity for the others.
SIMD_INLINE Simd boxes_over_square(Boxes boxes, Simd3 centre, float half) {
    Simd3 gap = boxes_gap(boxes, (Boxes){centre, centre});
    return simd_select(simd_at_most(simd_max(gap.x, gap.y), simd(half)), -boxes.max.z, simd(INFINITY));
}

// The same for triangles, and a square about the origin.
SIMD_INLINE Simd corners_over_square(Corners t, float half, float slack) {
    Boxes box = corners_box(t);
    Simd ab = simd3_cross(t.a, t.b).z, bc = simd3_cross(t.b, t.c).z, ca = simd3_cross(t.c, t.a).z;
    Simd doubt = (box.max.x - box.min.x + box.max.y - box.min.y + slack) * (half + 2 * slack);
    SimdMask outside = simd_less(simd_min3(ab, bc, ca), -doubt) & simd_less(doubt, simd_max3(ab, bc, ca));
    return simd_select(outside, simd(INFINITY), boxes_over_square(box, simd3((Vec3){0, 0, 0}), half + slack));
}

SIMD_INLINE Simd corners_least_along(Corners t, Simd3 direction) {
    return simd_min3(simd3_dot(t.a, direction), simd3_dot(t.b, direction), simd3_dot(t.c, direction));
}

SIMD_INLINE Simd3 edge_nearest_origin(Simd3 from, Simd3 to) {
    Simd3 run = simd3_sub(to, from);
    Simd share = simd_clamp(-simd3_dot(from, run) / (simd3_dot(run, run) + SIMD_TINY), simd(0), simd(1));
    return simd3_add(from, simd3_scale(run, share));
}

SIMD_INLINE Simd3 nearer_origin(Simd3 a, Simd3 b) {
    return simd3_select(simd_less(simd3_dot(a, a), simd3_dot(b, b)), a, b);
}

// The point of the three edges that is nearest to the origin.
SIMD_INLINE Simd3 corners_nearest_origin(Corners t) {
    return nearer_origin(nearer_origin(edge_nearest_origin(t.a, t.b), edge_nearest_origin(t.b, t.c)),
                         edge_nearest_origin(t.c, t.a));
}

// The members of MeshKernels that have files of their own.
Drop SIMD_NAME(mesh_drop)(const Mesh *mesh, const Cutter *cutter, Vec2 spot);
bool SIMD_NAME(mesh_obstructs)(const Mesh *mesh, const Cutter *cutter, Vec3 from, Vec3 to);
double SIMD_NAME(mesh_lift)(const Mesh *mesh, const Cutter *cutter, const Affine *frame, double length);
PatchPoints SIMD_NAME(mesh_patch)(const Mesh *mesh, Patch *patch);
PatchPoints SIMD_NAME(mesh_tops)(const Mesh *mesh, double allowance, Patch *patch);
