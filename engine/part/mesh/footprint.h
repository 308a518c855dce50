// Which points of a patch lie over a triangle. For *_simd.c files only.
#pragma once

#include "part/mesh/search.h"

SIMD_INLINE Triangle triangle_from(const Mesh *mesh, const BvhLeaf *leaf, int lane, Vec3 origin) {
    const Vec3 *corner = mesh->triangles.items[leaf->triangle[lane]].corner;
    return (Triangle){
        {vec3_sub(corner[0], origin), vec3_sub(corner[1], origin), vec3_sub(corner[2], origin)}};
}

// An edge in plan, as a function that is positive inside. Rounding may take it down to `doubt`.
typedef struct {
    float x, y, offset, doubt;
} EdgeFunction;

SIMD_INLINE EdgeFunction edge_function(Vec3 from, Vec3 to, double sign, double doubt) {
    Vec2 run = vec2_scale(vec3_xy(vec3_sub(to, from)), sign);
    return (EdgeFunction){(float)-run.y, (float)run.x, (float)vec2_cross(vec3_xy(from), run),
                          (float)(-doubt * (fabs(run.x) + fabs(run.y)))};
}

SIMD_INLINE SimdMask inside_edge(EdgeFunction edge, Simd3 p) {
    return simd_at_most(simd(edge.doubt), edge.x * p.x + edge.y * p.y + edge.offset);
}

SIMD_INLINE SimdMask within_range(Simd value, double low, double high) {
    return simd_at_most(simd((float)low), value) & simd_at_most(value, simd((float)high));
}

typedef struct {
    EdgeFunction edges[3];
    Box2 box; // stops the doubt from running on past a sliver's tip
    Vec3 up;  // square to the triangle, of any length
    bool steep;
} TriangleFootprint;

// For points within `half` of the origin. It errs outward, so that none slips between two triangles.
SIMD_INLINE TriangleFootprint footprint_of(const Triangle *triangle, float half) {
    const Vec3 *corner = triangle->corner;
    Vec3 cross = triangle_cross(triangle);
    double sign = copysign(1, cross.z), doubt = PATCH_EDGE_ERROR * half + MESH_EPSILON;
    return (TriangleFootprint){
        {edge_function(corner[0], corner[1], sign, doubt), edge_function(corner[1], corner[2], sign, doubt),
         edge_function(corner[2], corner[0], sign, doubt)},
        box2_grown(box3_xy(triangle_box(triangle)), doubt),
        vec3_scale(cross, sign),
        square(cross.z) <= square(PATCH_STEEP_NORMAL) * vec3_dot(cross, cross) + SIMD_TINY};
}

SIMD_INLINE SimdMask footprint_holds(const TriangleFootprint *footprint, Simd3 p) {
    Box2 box = footprint->box;
    return inside_edge(footprint->edges[0], p) & inside_edge(footprint->edges[1], p) &
           inside_edge(footprint->edges[2], p) & within_range(p.x, box.min.x, box.max.x) &
           within_range(p.y, box.min.y, box.max.y);
}
