#include "shape/hull.h"

bool hull_read(Hull *hull, const cuspmap_result *samples) {
    size_t floats = 0, count = 0;
    const float *vertices = cuspmap_result_array(samples, "skin.vertices", &floats);
    const float *numbers = cuspmap_result_array(samples, "skin.triangles", &count);
    if (!vertices || !numbers)
        return true;
    buffer_add(&hull->vertices, vertices, floats * sizeof *vertices);
    uint32_t *corners = buffer_extend(&hull->triangles, count * sizeof *corners);
    for (size_t i = 0; corners && i < count; i++)
        corners[i] = (uint32_t)numbers[i];
    return corners && !hull->vertices.failed;
}

void hull_free(Hull *hull) {
    buffer_free(&hull->vertices);
    buffer_free(&hull->triangles);
}

// The volume that three vectors span.
static double triple(V3 a, V3 b, V3 c) {
    return v3_dot(a, (V3){b.y * c.z - b.z * c.y, b.z * c.x - b.x * c.z, b.x * c.y - b.y * c.x});
}

// Seen along the line, each edge spans an area with it. They have one sign if it passes inside, and then
// they weigh the corners.
bool hull_hit(const Hull *hull, V3 origin, V3 direction, V3 *hit) {
    const uint32_t *corners = hull->triangles.bytes;
    double nearest = INFINITY;
    for (size_t k = 0; k < hull->triangles.size / sizeof *corners; k += 3) {
        V3 a = v3_from(origin, hull_point(hull, corners[k])),
           b = v3_from(origin, hull_point(hull, corners[k + 1])),
           c = v3_from(origin, hull_point(hull, corners[k + 2]));
        double u = triple(direction, b, c), v = triple(direction, c, a);
        if (u > 0 || v > 0)
            continue;
        double w = triple(direction, a, b);
        if (w > 0 || u + v + w == 0)
            continue;
        double t =
            (u * v3_dot(a, direction) + v * v3_dot(b, direction) + w * v3_dot(c, direction)) / (u + v + w);
        nearest = fmin(nearest, t);
    }
    if (isfinite(nearest))
        *hit = v3_along(origin, direction, nearest);
    return isfinite(nearest);
}

V3 hull_normal_near(const Hull *hull, V3 point) {
    V3 normal = {0, 0, 1};
    double nearest = INFINITY;
    for (size_t i = 0; i < hull_count(hull); i++) {
        double distance = v3_length(v3_from(point, hull_point(hull, i)));
        const float *own = ((const HullVertex *)hull->vertices.bytes)[i].normal;
        normal = distance < nearest ? (V3){own[0], own[1], own[2]} : normal;
        nearest = fmin(nearest, distance);
    }
    return normal;
}
