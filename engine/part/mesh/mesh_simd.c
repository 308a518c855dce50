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
} VerticalQuery;

SIMD_INLINE Simd vertical_boxes(const void *query, const BvhBranch *branch, int lane) {
    const VerticalQuery *ray = query;
    return boxes_over_square(boxes_of_branch(branch, lane), ray->origin, ray->slack);
}

SIMD_INLINE Simd vertical_triangles(void *query, const BvhLeaf *leaf, int lane) {
    const VerticalQuery *ray = query;
    return corners_over_square(corners_from(leaf, lane, ray->origin), 0, ray->slack);
}

SIMD_INLINE float height_visit(void *query, const BvhLeaf *leaf, int lane) {
    VerticalQuery *ray = query;
    ray->z = max(triangle_height(&ray->mesh->triangles.items[leaf->triangle[lane]], ray->spot), ray->z);
    return float_above(-ray->z);
}

static double height(const Mesh *mesh, Vec2 spot) {
    VerticalQuery ray = {simd3(vec3_at(spot, 0)), mesh, spot, search_slack(mesh, 0), -INFINITY, NULL};
    search_mesh(mesh, (MeshSearch){vertical_boxes, NULL, vertical_triangles, height_visit}, &ray, INFINITY);
    return ray.z;
}

SIMD_INLINE float crossing_visit(void *query, const BvhLeaf *leaf, int lane) {
    VerticalQuery *ray = query;
    VerticalHits *found = ray->crossings;
    const Triangle *triangle = &ray->mesh->triangles.items[leaf->triangle[lane]];
    double z = triangle_height(triangle, ray->spot);
    int facing = triangle_cross(triangle).z < 0 ? -1 : 1;
    bool is_new = z > -INFINITY;
    for (int i = 0; i < found->count; i++)
        is_new &= found->items[i].facing != facing || fabs(found->items[i].z - z) > MESH_SAME_HIT;
    if (is_new) {
        assert(found->count < MOST_VERTICAL_HITS);
        found->items[found->count].z = z;
        found->items[found->count++].facing = facing;
    }
    return found->count < MOST_VERTICAL_HITS ? INFINITY : -INFINITY;
}

static void crossings(const Mesh *mesh, Vec2 spot, VerticalHits *found) {
    VerticalQuery ray = {simd3(vec3_at(spot, 0)), mesh, spot, search_slack(mesh, 0), -INFINITY, found};
    found->count = 0;
    search_mesh(mesh, (MeshSearch){vertical_boxes, NULL, vertical_triangles, crossing_visit}, &ray, INFINITY);
}

// ---- Nearest point: the cost is the squared distance

typedef struct {
    Simd3 origin;
    const Mesh *mesh;
    Vec3 point;
    float slack;
    ClosestPoint closest;
} NearestQuery;

SIMD_INLINE Simd nearest_boxes(const void *query, const BvhBranch *branch, int lane) {
    const NearestQuery *nearest = query;
    Simd3 gap = boxes_gap(boxes_of_branch(branch, lane), (Boxes){nearest->origin, nearest->origin});
    return simd3_dot(gap, gap);
}

SIMD_INLINE Simd nearest_slabs(const void *query, const BvhBranch *branch, const BvhSlabs *slabs, int lane) {
    const NearestQuery *nearest = query;
    Simd3 gap = simd3_positive(slabs_gap(slabs, lane, nearest->origin));
    return simd_max(simd3_dot(gap, gap), nearest_boxes(query, branch, lane));
}

// Any direction gives a true bound, so rounding in the choice of one cannot lose an answer.
SIMD_INLINE Simd squared_distance_along(Corners t, Simd3 direction) {
    Simd least = simd_max(corners_least_along(t, direction), simd(0));
    return least * (least * (1 / (simd3_dot(direction, direction) + SIMD_TINY)));
}

SIMD_INLINE Simd nearest_triangles(void *query, const BvhLeaf *leaf, int lane) {
    const NearestQuery *nearest = query;
    Corners t = corners_from(leaf, lane, nearest->origin);
    Simd3 cross = corners_cross(t);
    cross =
        simd3_select(simd_less(simd3_dot(cross, t.a), simd(0)), (Simd3){-cross.x, -cross.y, -cross.z}, cross);
    return simd_max(squared_distance_along(t, cross), squared_distance_along(t, corners_nearest_origin(t)));
}

SIMD_INLINE float nearest_visit(void *query, const BvhLeaf *leaf, int lane) {
    NearestQuery *nearest = query;
    Vec3 point = triangle_nearest(&nearest->mesh->triangles.items[leaf->triangle[lane]], nearest->point);
    double distance = vec3_distance(point, nearest->point);
    if (distance < nearest->closest.distance)
        nearest->closest = (ClosestPoint){point, distance, leaf->triangle[lane]};
    return (float)square(nearest->closest.distance + nearest->slack);
}

static ClosestPoint closest(const Mesh *mesh, Vec3 point) {
    double size = max(max(fabs(point.x), fabs(point.y)), fabs(point.z));
    NearestQuery nearest = {simd3(point), mesh, point, search_slack(mesh, size), {.distance = INFINITY}};
    search_mesh(mesh, (MeshSearch){nearest_boxes, nearest_slabs, nearest_triangles, nearest_visit}, &nearest,
                INFINITY);
    return nearest.closest;
}

const MeshKernels SIMD_NAME(mesh_kernels) = {crossings,
                                             SIMD_NAME(mesh_lift),
                                             height,
                                             SIMD_NAME(mesh_drop),
                                             SIMD_NAME(mesh_obstructs),
                                             closest,
                                             SIMD_NAME(mesh_patch),
                                             SIMD_NAME(mesh_tops)};
