// Heights over a grid as few triangles: large where the surface is smooth, and small at its edges.
#pragma once

#include "geometry/solid.h"

enum { TERRAIN_TILE = 32 };

typedef struct {
    int nx, ny;           // each a multiple of TERRAIN_TILE, plus one
    Vec2 pitch;           // in mm; point (0, 0) lies at the origin
    const float *heights; // above the floor, row by row
    float *errors;        // what leaving out each point would cost, as terrain_find_errors fills them in
} TerrainGrid;

typedef struct {
    Buffer points, triangles; // of float[3] and of uint32_t[3]
    Buffer sides;             // a solid, from the outline down to the floor
} TerrainMesh;

void terrain_find_errors(const TerrainGrid *grid);

// About `most_triangles` at most, and no more than are needed to stay within `tolerance`.
bool terrain_build(TerrainMesh *terrain, const TerrainGrid *grid, size_t most_triangles, double tolerance);
void terrain_free(TerrainMesh *terrain);
