// Heights on a lattice, measured or simulated. A profile is a topography of one row.
#pragma once

#include "base/task.h"
#include "math/vec.h"

#define TOPOGRAPHY_POINT_LIMIT 200000000

typedef struct {
    int nx, ny;
    double dx, dy; // mm
    float *z;      // µm, row by row from the lowest y; NaN where a point is missing
} Topography;

// Leaves the heights unset.
bool topography_new(Task *task, int nx, int ny, double dx, double dy, Topography *made);
bool topography_copy(Task *task, const Topography *from, Topography *made);
void topography_free(Topography *topography);

static inline size_t topography_count(const Topography *topography) {
    return (size_t)topography->nx * (size_t)topography->ny;
}

static inline float *topography_row(const Topography *topography, int row) {
    return topography->z + (size_t)row * (size_t)topography->nx;
}

size_t topography_missing(const Topography *topography);

// Drops this many points from each side.
void topography_trim(Topography *topography, int columns, int rows);

// Interpolates at (i, j), counted in points. NaN outside the lattice and next to a missing point.
double topography_at(const Topography *topography, double i, double j);

// The profile through the middle point, at `angle` radians from the x axis, from edge to edge.
bool topography_section(Task *task, const Topography *topography, double angle, Topography *profile);
