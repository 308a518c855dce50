// The skin of a voxel stock: a closed mesh with a normal and every map's value at each vertex.
#pragma once

#include "shape/buffer.h"

#include <cuspmap_view.h>

typedef struct {
    float at[3], normal[3];
} HullVertex;

// Empty for a heightfield.
typedef struct {
    Buffer vertices, triangles; // of HullVertex and of uint32_t[3]
} Hull;

// False when memory runs out.
bool hull_read(Hull *hull, const cuspmap_result *samples);
void hull_free(Hull *hull);

static inline size_t hull_count(const Hull *hull) {
    return hull->vertices.size / sizeof(HullVertex);
}

static inline Vec3 hull_point(const Hull *hull, size_t vertex) {
    const float *at = ((const HullVertex *)hull->vertices.bytes)[vertex].at;
    return (Vec3){at[0], at[1], at[2]};
}

// Where the line through `origin` along `direction` first meets it.
bool hull_hit(const Hull *hull, Vec3 origin, Vec3 direction, Vec3 *hit);
// Of the vertex nearest to `point`; upward if there is none.
Vec3 hull_normal_near(const Hull *hull, Vec3 point);
