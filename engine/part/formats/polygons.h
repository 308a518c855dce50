// The vertices and faces of an OBJ or PLY file, and the triangles that cover those faces.
#pragma once

#include "part/formats/mesh_file.h"

typedef struct {
    size_t end; // of its corners
    long line;
} PolygonFace;

// Zero it to start.
typedef struct {
    ARRAY(Vec3) vertices;
    ARRAY(uint32_t) corners; // count vertices from 0
    ARRAY(PolygonFace) faces;
    ARRAY(double) listed; // scratch space for a reader: the corners of the face in hand
} Polygons;

// `corners` are three or more. Their vertices may come later.
bool polygons_add_face(Task *task, Where where, Polygons *polygons, const double *corners, size_t count);

// Frees the polygons, after triangulating them if reading them went `ok`.
bool polygons_finish(Task *task, const char *path, bool ok, Polygons *polygons, TriangleList *triangles);

#define fail_no_such_vertex(task, where)                                                                     \
    fail_input(task, where, "a face names a vertex that does not exist; export the mesh again")
