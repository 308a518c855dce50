// Reading mesh files. Each guess is left in the task as a warning.
#pragma once

#include "base/text.h"
#include "part/mesh.h"

// Reads and places the triangles, in mm. There is at least one; on failure there are none to free.
bool mesh_read(Task *task, const MeshSpec *spec, Triangles *triangles);

// Whether these first bytes of a file of `size` bytes are those of an STL, text or binary.
bool stl_recognise(const char *head, size_t length, size_t size);

// Appends an STL's triangles, all of them finite. It may decode `bytes` in place.
bool stl_parse(Task *task, const char *path, Text *bytes, Triangles *triangles);

bool fail_too_many_triangles(Task *task, Where where);
