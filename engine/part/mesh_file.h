// Reading mesh files. Each guess is left in the task as a warning.
#pragma once

#include "base/text.h"
#include "part/mesh.h"

typedef struct {
    Triangles triangles;
    const char *format;
    const char *import_as; // what Assimp is to read the bytes as, or NULL if the triangles are read already
    double unit;           // in mm; NaN unless the file states it
} MeshFile;

// Reads and places the triangles, in mm. There is at least one; on failure there are none to free.
bool mesh_read(Task *task, const MeshSpec *spec, MeshFile *file);

// Whether these first bytes of a file of `size` bytes are those of an STL, text or binary.
bool stl_recognise(const char *head, size_t length, size_t size);

// Each fills a zeroed `file` from a file's bytes, which it may replace. Free the triangles even on failure.
// The last three only check the bytes, and leave them for mesh_import.
typedef bool MeshParser(Task *task, const char *path, Text *bytes, MeshFile *file);
MeshParser stl_parse, obj_parse, ply_parse, three_mf_parse;

// Reads the triangles through Assimp.
bool mesh_import(Task *task, const char *path, const Text *bytes, MeshFile *file);

bool fail_too_many_triangles(Task *task, Where where);
