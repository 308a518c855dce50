// The standard job's wave, 100 x 100 mm, as a mesh.
#pragma once

#include "part/mesh/triangle.h"

#include <endian.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { WAVE_MESH_SIDE = 224 }; // squares along each side, for 100,352 triangles

static inline double wave_mesh_height(Vec2 spot) {
    return -5 + 3 * sin(spot.x / 8) * cos(spot.y / 10);
}

// Rounded to floats, as an STL holds it.
static inline Vec3 wave_mesh_vertex(int side, int i, int j) {
    Vec2 spot = {(float)(100.0 * i / side), (float)(100.0 * j / side)};
    return vec3_at(spot, (float)wave_mesh_height(spot));
}

// Empty if memory runs out.
static inline TriangleList wave_mesh(int side) {
    TriangleList triangles = {0};
    if (!array_reserve(&triangles, 2 * (size_t)side * (size_t)side) || !triangles.items)
        return triangles;
    for (int j = 0; j < side; j++)
        for (int i = 0; i < side; i++) {
            Vec3 a = wave_mesh_vertex(side, i, j), c = wave_mesh_vertex(side, i + 1, j + 1);
            triangles.items[triangles.count++] = (Triangle){{a, wave_mesh_vertex(side, i + 1, j), c}};
            triangles.items[triangles.count++] = (Triangle){{a, c, wave_mesh_vertex(side, i, j + 1)}};
        }
    return triangles;
}

static inline uint32_t stl_float(double value) {
    uint32_t bits = 0;
    memcpy(&bits, &(float){(float)value}, sizeof bits);
    return htole32(bits);
}

static inline bool wave_mesh_write(int side, const char *path) {
    TriangleList triangles = wave_mesh(side);
    FILE *file = triangles.items ? fopen(path, "wb") : NULL;
    uint32_t header[21] = {[20] = htole32((uint32_t)triangles.count)};
    bool ok = file && fwrite(header, sizeof header, 1, file) == 1;
    for (size_t i = 0; ok && i < triangles.count; i++) {
        uint32_t record[13] = {0};
        for (int k = 0; k < 4; k++) {
            Vec3 v = k ? triangles.items[i].corner[k - 1] : triangle_normal(&triangles.items[i]);
            memcpy(&record[3 * k], (uint32_t[]){stl_float(v.x), stl_float(v.y), stl_float(v.z)},
                   3 * sizeof *record);
        }
        ok = fwrite(record, sizeof record - 2, 1, file) == 1;
    }
    array_free(&triangles);
    return file && fclose(file) == 0 && ok;
}
