// Heights over a lattice as few triangles: large where the surface is smooth, and small at its edges.
#pragma once

#include "shape/solid.h"

enum { TERRAIN_TILE = 32 };

typedef struct {
    int nx, ny;           // each a multiple of TERRAIN_TILE, plus one
    Vec2 pitch;           // in mm; point (0, 0) lies at the origin
    const float *heights; // above the floor, row by row
    float *errors;        // what leaving out each point would cost, as terrain_weigh fills them in
} Lattice;

typedef struct {
    Buffer points, triangles; // of float[3] and of uint32_t[3]
    Buffer sides;             // a solid, from the outline down to the floor
} Terrain;

void terrain_weigh(const Lattice *lattice);

// About `most_triangles` at most, and no more than are needed to stay within `tolerance`.
bool terrain_build(Terrain *terrain, const Lattice *lattice, size_t most_triangles, double tolerance);
void terrain_free(Terrain *terrain);
