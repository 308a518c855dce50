// Exact queries on one triangle, of any shape and either winding: slivers, vertical ones and points too.
#pragma once

#include "part/part.h"
#include "part/tolerances.h"

typedef struct {
    Vec3 corner[3];
} Triangle;

typedef ARRAY(Triangle) TriangleList;

// Twice the area long, on the side from which the corners run anticlockwise.
static inline Vec3 triangle_cross(const Triangle *triangle) {
    const Vec3 *corner = triangle->corner;
    return vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
}

// Unit and never pointing down; zero if there is no area.
static inline Vec3 triangle_normal(const Triangle *triangle) {
    Vec3 cross = triangle_cross(triangle);
    return vec3_unit(cross.z < 0 ? vec3_scale(cross, -1) : cross);
}

static inline Box3 triangle_box(const Triangle *triangle) {
    const Vec3 *corner = triangle->corner;
    return box3_with(box3_with((Box3){corner[0], corner[0]}, corner[1]), corner[2]);
}

// -INFINITY if the spot is more than MESH_EPSILON outside it in plan.
double triangle_height(const Triangle *triangle, Vec2 spot);

// Replaces `drop` if the triangle holds the cutter higher, and says so.
bool triangle_lift(const Triangle *triangle, const Cutter *cutter, Vec2 spot, Drop *drop);

Vec3 triangle_nearest(const Triangle *triangle, Vec3 point);

// Cuts off what is above `level`, and counts the pieces that are left.
int triangle_below(const Triangle *triangle, double level, Triangle pieces[2]);
