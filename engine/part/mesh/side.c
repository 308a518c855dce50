// Which side of a mesh a point is on, by casting a vertical ray through it.
#include "part/mesh/mesh.h"

// VerticalHits that cancel in all show a closed, well-wound mesh, whose solids may even overlap. An even
// number shows a closed one with some faces inverted. Otherwise it is open, and all that is under it counts.
static bool is_enclosed(const Mesh *mesh, Vec3 point) {
    VerticalHits crossings;
    Vec2 aside = {31 * MESH_EPSILON,
                  17 * MESH_EPSILON}; // off the edges and walls that round coordinates would meet
    mesh->kernels->crossings(mesh, vec2_add(vec3_xy(point), aside), &crossings);
    int winding = 0, winding_above = 0, above = 0;
    for (int i = 0; i < crossings.count; i++) {
        bool is_above = crossings.items[i].z > point.z;
        winding += crossings.items[i].facing;
        winding_above += is_above * crossings.items[i].facing;
        above += is_above;
    }
    if (crossings.count == MOST_VERTICAL_HITS || crossings.count % 2)
        return true;
    return winding == 0 ? winding_above != 0 : above % 2;
}

static bool is_inside(const Mesh *mesh, Vec3 point, double top, bool solid) {
    return point.z < top && (!solid || is_enclosed(mesh, point));
}

// For a point too near the surface to show a direction. Where either side may be the outside, it is tried.
static Vec3 outward_normal(const Mesh *mesh, const ClosestPoint *closest, bool solid) {
    Vec3 normal = triangle_normal(&mesh->triangles.items[closest->triangle]);
    if (normal.z > MESH_WALL_NORMAL && !solid)
        return normal;
    Vec3 beside = vec3_step(closest->point, normal, MESH_SIDE_STEP);
    if (vec3_equal(beside, closest->point))
        return VEC3_UP;
    return is_inside(mesh, beside, mesh->kernels->height(mesh, vec3_xy(beside)), solid)
               ? vec3_scale(normal, -1)
               : normal;
}

Nearest mesh_nearest(const Mesh *mesh, Vec3 point, bool solid) {
    ClosestPoint closest = mesh->kernels->closest(mesh, point);
    double top = mesh->kernels->height(mesh, vec3_xy(point));
    double distance = is_inside(mesh, point, top, solid) ? -closest.distance : closest.distance;
    Vec3 normal = closest.distance > MESH_TOUCHING ? vec3_scale(vec3_sub(point, closest.point), 1 / distance)
                                                   : outward_normal(mesh, &closest, solid);
    return (Nearest){distance, closest.point, normal, top > -INFINITY};
}
