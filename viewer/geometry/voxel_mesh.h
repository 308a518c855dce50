// The skin of a voxel stock: a closed mesh with a normal and every map's value at each vertex.
#pragma once

#include "geometry/buffer.h"

#include <cuspmap_view.h>

typedef struct {
    float at[3], normal[3];
} VoxelVertex;

// Empty for a heightfield.
typedef struct {
    Buffer vertices, triangles; // of VoxelVertex and of uint32_t[3]
} VoxelMesh;

// False when memory runs out.
bool voxel_mesh_read(VoxelMesh *skin, const cuspmap_result *samples);
void voxel_mesh_free(VoxelMesh *skin);

static inline size_t voxel_mesh_count(const VoxelMesh *skin) {
    return skin->vertices.size / sizeof(VoxelVertex);
}

static inline Vec3 voxel_mesh_point(const VoxelMesh *skin, size_t vertex) {
    const float *at = ((const VoxelVertex *)skin->vertices.bytes)[vertex].at;
    return (Vec3){at[0], at[1], at[2]};
}

static inline Vec3 voxel_mesh_normal(const VoxelMesh *skin, size_t vertex) {
    const float *normal = ((const VoxelVertex *)skin->vertices.bytes)[vertex].normal;
    return (Vec3){normal[0], normal[1], normal[2]};
}

// Where the line through `origin` along `direction` first meets it.
bool voxel_mesh_hit(const VoxelMesh *skin, Vec3 origin, Vec3 direction, Vec3 *hit);
// Of the vertex nearest to `point`; upward if there is none.
Vec3 voxel_mesh_normal_near(const VoxelMesh *skin, Vec3 point);
