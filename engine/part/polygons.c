#include "part/polygons.h"

bool polygons_add_vertex(Polygons *polygons, Vec3 vertex) {
    if (!(vec3_length(vertex) < 1e30))
        return false;
    text_addf(&polygons->vertices, "v %.9g %.9g %.9g\n", vertex.x, vertex.y, vertex.z);
    polygons->vertex_count++;
    return true;
}

bool polygons_add_face(Polygons *polygons, const double *corners, size_t count, long line) {
    text_add(&polygons->faces, "f");
    for (size_t i = 0; i < count; i++) {
        if (!is_whole(corners[i], 0, INT32_MAX - 1))
            return false;
        text_addf(&polygons->faces, " %d", (int)corners[i] + 1);
        if (corners[i] >= polygons->vertices_needed) {
            polygons->vertices_needed = corners[i] + 1;
            polygons->neediest_line = line;
        }
    }
    text_add(&polygons->faces, "\n");
    return true;
}

bool polygons_finish(Task *task, const char *path, Polygons *polygons, Text *bytes, MeshFile *file) {
    if (polygons->vertices_needed > polygons->vertex_count)
        return fail_no_such_vertex(task, ((Where){path, polygons->neediest_line}));
    text_free(bytes);
    *bytes = polygons->vertices;
    polygons->vertices = (Text){0};
    text_add_bytes(bytes, polygons->faces.chars, polygons->faces.length);
    file->import_as = polygons->faces.length ? "obj" : NULL;
    return !(bytes->failed || polygons->faces.failed) || fail_memory(task);
}

void polygons_free(Polygons *polygons) {
    text_free(&polygons->vertices);
    text_free(&polygons->faces);
}
