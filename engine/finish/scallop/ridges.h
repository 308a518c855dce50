// The ridges of one tile, measured.
#pragma once

#include "finish/measurement.h"
#include "finish/scallop/crossing.h"

// One sample of a ridge, with what the cells near it take from it.
typedef struct {
    float x, y, z;              // mm from the first sample of its tile, volume or window
    float scallop, ra, rz;      // µm
    float allowance, explained; // as in Cusp
    float normal[3];
    uint32_t operation;
} Ridge;

typedef ARRAY(Ridge) Ridges;

// The extremes that lie between the samples.
typedef struct {
    Tally scallop, ra, rz, deviation, gouge, rest, step;
} RidgeTallies;

RidgeTallies ridge_tallies_empty(void);

typedef struct {
    const Specimen *specimen;
    Workpiece workpiece;
    size_t first_operation;
    Box2 region;           // only ridges within it are tallied
    RidgeTallies *tallies; // these two may be NULL
    Histogram *steps;
    int skip; // as for crossings_visit
} RidgeSearch;

// Appends the tile's ridges. False when memory runs out.
bool ridges_find(const RidgeSearch *search, const Tile *tile, Ridges *ridges);

// The same for a chunk of the layer's volume.
bool ridges_find_in_chunk(const RidgeSearch *search, size_t chunk, Ridges *ridges);

// The same in a window of its own, see window_open. The search's layer only says which moves cut.
bool ridges_find_round(const RidgeSearch *search, Vec3 centre, double width, int samples,
                       StockScratch *scratch, Ridges *ridges);

// The nearest ridge so far. One on the far side of a thin wall does not count.
typedef struct {
    const Ridge *ridge;
    double distance_squared;
} RidgeMatch;

static inline void ridge_match(RidgeMatch *match, const Ridge *ridge, Vec3 at, size_t operation,
                               Vec3 facing) {
    double distance_squared = square(ridge->x - at.x) + square(ridge->y - at.y) + square(ridge->z - at.z);
    if (distance_squared < match->distance_squared && ridge->operation == operation &&
        vec3_dot(facing, (Vec3){ridge->normal[0], ridge->normal[1], ridge->normal[2]}) > -0.5)
        *match = (RidgeMatch){ridge, distance_squared};
}

// How far a cell may be from a ridge and still take its values: half the widest spacing, on a diagonal.
static inline double ridge_reach(const Cutter *cutter) {
    return 1.5 * cutter->radius;
}
