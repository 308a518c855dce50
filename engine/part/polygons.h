// A plain copy of an OBJ or PLY file for Assimp to triangulate: vertices and faces, and nothing else.
//
// Given the files themselves, Assimp 5.2 drops a vertex such as "v .5 0 0" and so shifts all that follow,
// reads "f 01 02 03" as six corners, and aborts on a sound binary PLY whose first byte is a line feed.
#pragma once

#include "part/mesh_file.h"

// Zero it to start.
typedef struct {
    Text vertices, faces;
    double vertex_count;
    double vertices_needed; // by the faces, which may come first
    long neediest_line;
} Polygons;

// False unless it fits the floats that Assimp holds.
bool polygons_add_vertex(Polygons *polygons, Vec3 vertex);

// Adds a face of three corners or more, which count vertices from 0. False if one is not such a number.
bool polygons_add_face(Polygons *polygons, const double *corners, size_t count, long line);

// Puts the copy in place of `bytes`, unless a face names a vertex that never came.
bool polygons_finish(Task *task, const char *path, Polygons *polygons, Text *bytes, MeshFile *file);

void polygons_free(Polygons *polygons);

#define fail_no_such_vertex(task, where)                                                                     \
    fail_input(task, where, "a face names a vertex that does not exist; export the mesh again")
