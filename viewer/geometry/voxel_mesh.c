#include "geometry/voxel_mesh.h"

bool voxel_mesh_read(VoxelMesh *skin, const cuspmap_result *samples) {
    size_t floats = 0, count = 0;
    const float *vertices = cuspmap_result_array(samples, "skin.vertices", &floats);
    const float *numbers = cuspmap_result_array(samples, "skin.triangles", &count);
    if (!vertices || !numbers)
        return true;
    buffer_add(&skin->vertices, vertices, floats * sizeof *vertices);
    uint32_t *corners = buffer_extend(&skin->triangles, count * sizeof *corners);
    for (size_t i = 0; corners && i < count; i++)
        corners[i] = (uint32_t)numbers[i];
    return corners && !skin->vertices.failed;
}

void voxel_mesh_free(VoxelMesh *skin) {
    buffer_free(&skin->vertices);
    buffer_free(&skin->triangles);
}

// The volume that three vectors span.
static double triple(Vec3 a, Vec3 b, Vec3 c) {
    return vec3_dot(a, vec3_cross(b, c));
}

// Seen along the line, each edge spans an area with it. They have one sign if it passes inside, and then
// they weigh the corners.
bool voxel_mesh_hit(const VoxelMesh *skin, Vec3 origin, Vec3 direction, Vec3 *hit) {
    const uint32_t *corners = skin->triangles.bytes;
    double nearest = INFINITY;
    for (size_t k = 0; k < skin->triangles.size / sizeof *corners; k += 3) {
        Vec3 a = vec3_sub(voxel_mesh_point(skin, corners[k]), origin),
             b = vec3_sub(voxel_mesh_point(skin, corners[k + 1]), origin),
             c = vec3_sub(voxel_mesh_point(skin, corners[k + 2]), origin);
        double u = triple(direction, b, c), v = triple(direction, c, a);
        if (u > 0 || v > 0)
            continue;
        double w = triple(direction, a, b);
        if (w > 0 || u + v + w == 0)
            continue;
        double t = (u * vec3_dot(a, direction) + v * vec3_dot(b, direction) + w * vec3_dot(c, direction)) /
                   (u + v + w);
        nearest = fmin(nearest, t);
    }
    if (isfinite(nearest))
        *hit = vec3_step(origin, direction, nearest);
    return isfinite(nearest);
}

Vec3 voxel_mesh_normal_near(const VoxelMesh *skin, Vec3 point) {
    Vec3 normal = VEC3_UP;
    double nearest = INFINITY;
    for (size_t i = 0; i < voxel_mesh_count(skin); i++) {
        double distance = vec3_distance(voxel_mesh_point(skin, i), point);

        normal = distance < nearest ? voxel_mesh_normal(skin, i) : normal;
        nearest = fmin(nearest, distance);
    }
    return normal;
}
