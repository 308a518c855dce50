// The STL parser. What it accepts is also indexed and queried, since odd triangles are the likeliest to upset
// that.
#include "fuzz.h"
#include "part/formats/mesh_file.h"

static bool within_limits(const TriangleList *triangles) {
    for (size_t i = 0; i < 3 * triangles->count; i++)
        if (vec3_length(triangles->items[i / 3].corner[i % 3]) > COORDINATE_LIMIT)
            return false;
    return triangles->count > 0;
}

// No cutter may sink past a corner that is right under it.
static void query(const Part *part, Vec3 corner) {
    for (int rounding = 0; rounding < 3; rounding++) {
        Cutter cutter = cutter_round(2, rounding);
        require(part_drop(part, &cutter, 0, vec3_xy(corner)).z >= corner.z - 1e-6);
    }
    require(fabs(part_nearest(part, corner).distance) < 1e-6);
    Patch patch = {.origin = vec3_xy(corner), .cell = 0.1};
    part_top_patch(part, 0.3, &patch);
    part_nearest_patch(part, &patch);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Task task = {.threads = 1};
    Text bytes = {0};
    MeshFile file = {0};
    text_add_bytes(&bytes, data, size);
    if (!bytes.failed && stl_parse(&task, "fuzz.stl", &bytes, &file) && within_limits(&file.triangles)) {
        Vec3 corner = array_last(&file.triangles).corner[1];
        Part *part = part_of_triangles(&task, &file.triangles, isa_best());
        if (part)
            query(part, corner);
        part_free(part);
    }
    array_free(&file.triangles);
    text_free(&bytes);
    task_free(&task);
    return 0;
}
