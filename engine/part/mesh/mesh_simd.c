// Height, crossings and nearest point on a mesh.
#include "part/mesh/search.h"

// ---- Height: the cost is minus z

typedef struct {
    Simd3 origin;
    const Mesh *mesh;
    Vec2 spot;
    float slack;
    double z;
    VerticalHits *crossings;
} Plumb;

SIMD_INLINE Simd plumb_boxes(const void *query, const BvhBranch *branch, int lane) {
    const Plumb *plumb = query;
    return boxes_over_square(boxes_of_branch(branch, lane), plumb->origin, plumb->slack);
}

SIMD_INLINE Simd plumb_triangles(void *query, const BvhLeaf *leaf, int lane) {
    const Plumb *plumb = query;
    return corners_over_square(corners_from(leaf, lane, plumb->origin), 0, plumb->slack);
}

SIMD_INLINE float plumb_visit(void *query, const BvhLeaf *leaf, int lane) {
    Plumb *plumb = query;
    plumb->z =
        max(triangle_height(&plumb->mesh->triangles.items[leaf->triangle[lane]], plumb->spot), plumb->z);
    return float_above(-plumb->z);
}

static double height(const Mesh *mesh, Vec2 spot) {
    Plumb plumb = {simd3(vec3_at(spot, 0)), mesh, spot, search_slack(mesh, 0), -INFINITY, NULL};
    search_mesh(mesh, (MeshSearch){plumb_boxes, NULL, plumb_triangles, plumb_visit}, &plumb, INFINITY);
    return plumb.z;
}

SIMD_INLINE float crossing_visit(void *query, const BvhLeaf *leaf, int lane) {
    Plumb *plumb = query;
    VerticalHits *found = plumb->crossings;
    const Triangle *triangle = &plumb->mesh->triangles.items[leaf->triangle[lane]];
    double z = triangle_height(triangle, plumb->spot);
    int facing = triangle_cross(triangle).z < 0 ? -1 : 1;
    bool is_new = z > -INFINITY;
    for (int i = 0; i < found->count; i++)
        is_new &= found->items[i].facing != facing || fabs(found->items[i].z - z) > 100 * HAIR;
    if (is_new) {
        found->items[found->count].z = z;
        found->items[found->count++].facing = facing;
    }
    return found->count < MOST_VERTICAL_HITS ? INFINITY : -INFINITY;
}

static void crossings(const Mesh *mesh, Vec2 spot, VerticalHits *found) {
    Plumb plumb = {simd3(vec3_at(spot, 0)), mesh, spot, search_slack(mesh, 0), -INFINITY, found};
    found->count = 0;
    search_mesh(mesh, (MeshSearch){plumb_boxes, NULL, plumb_triangles, crossing_visit}, &plumb, INFINITY);
}

// ---- Nearest point: the cost is the squared distance

typedef struct {
    Simd3 origin;
    const Mesh *mesh;
    Vec3 point;
    float slack;
    ClosestPoint foot;
} Approach;

SIMD_INLINE Simd approach_boxes(const void *query, const BvhBranch *branch, int lane) {
    const Approach *approach = query;
    Simd3 gap = boxes_gap(boxes_of_branch(branch, lane), (Boxes){approach->origin, approach->origin});
    return simd3_dot(gap, gap);
}

SIMD_INLINE Simd approach_slabs(const void *query, const BvhBranch *branch, const BvhSlabs *slabs, int lane) {
    const Approach *approach = query;
    Simd3 gap = simd3_positive(slabs_gap(slabs, lane, approach->origin));
    return simd_max(simd3_dot(gap, gap), approach_boxes(query, branch, lane));
}

// Any direction gives a true bound, so rounding in the choice of one cannot lose an answer.
SIMD_INLINE Simd squared_distance_along(Corners t, Simd3 direction) {
    Simd least = simd_max(corners_least_along(t, direction), simd(0));
    return least * (least * (1 / (simd3_dot(direction, direction) + TINY)));
}

SIMD_INLINE Simd approach_triangles(void *query, const BvhLeaf *leaf, int lane) {
    const Approach *approach = query;
    Corners t = corners_from(leaf, lane, approach->origin);
    Simd3 cross = corners_cross(t);
    cross =
        simd3_select(simd_less(simd3_dot(cross, t.a), simd(0)), (Simd3){-cross.x, -cross.y, -cross.z}, cross);
    return simd_max(squared_distance_along(t, cross), squared_distance_along(t, corners_nearest_origin(t)));
}

SIMD_INLINE float approach_visit(void *query, const BvhLeaf *leaf, int lane) {
    Approach *approach = query;
    Vec3 point = triangle_nearest(&approach->mesh->triangles.items[leaf->triangle[lane]], approach->point);
    double distance = vec3_distance(point, approach->point);
    if (distance < approach->foot.distance)
        approach->foot = (ClosestPoint){point, distance, leaf->triangle[lane]};
    return (float)square(approach->foot.distance + approach->slack);
}

static ClosestPoint foot(const Mesh *mesh, Vec3 point) {
    double size = max(max(fabs(point.x), fabs(point.y)), fabs(point.z));
    Approach approach = {simd3(point), mesh, point, search_slack(mesh, size), {.distance = INFINITY}};
    search_mesh(mesh, (MeshSearch){approach_boxes, approach_slabs, approach_triangles, approach_visit},
                &approach, INFINITY);
    return approach.foot;
}

const MeshKernels SIMD_NAME(mesh_kernels) = {crossings,
                                             SIMD_NAME(mesh_lift),
                                             height,
                                             SIMD_NAME(mesh_drop),
                                             SIMD_NAME(mesh_obstructs),
                                             foot,
                                             SIMD_NAME(mesh_patch),
                                             SIMD_NAME(mesh_tops)};
