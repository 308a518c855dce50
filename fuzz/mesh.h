// What the targets for OBJ, PLY and 3MF share.
#pragma once

#include "fuzz.h"
#include "part/formats/mesh_file.h"

// A refusal must give its cause.
static inline void fuzz_mesh(MeshParser *parse, const void *data, size_t size) {
    Task task = {.threads = 1};
    Text bytes = {0};
    MeshFile file = {0};
    text_add_bytes(&bytes, data, size);
    bool ok = !bytes.failed && parse(&task, "input", &bytes, &file);
    require(ok == (task.error.status == CUSPMAP_OK));
    array_free(&file.triangles);
    text_free(&bytes);
    task_free(&task);
}
