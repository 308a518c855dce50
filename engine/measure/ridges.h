// The ridges of one tile, measured.
#pragma once

#include "measure/crossing.h"
#include "measure/tally.h"

// One sample of a ridge, with what the cells near it take from it.
typedef struct {
    float x, y;                 // mm from its tile's first sample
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
    Layer layer;
    size_t first_operation;
    Box2 region;           // only ridges within it are tallied
    RidgeTallies *tallies; // these two may be NULL
    Histogram *steps;
} RidgeSearch;

// Appends the tile's ridges. False when memory runs out.
bool ridges_find(const RidgeSearch *search, const Tile *tile, Ridges *ridges);

// Sweeps a grid of at most one tile for itself, and appends the ridges that the layer has there. The search's
// layer only says which moves cut.
bool ridges_find_in_window(const RidgeSearch *search, Grid window, SweepScratch *scratch, Ridges *ridges);

// How far a cell may be from a ridge and still take its values: half the widest spacing, on a diagonal.
static inline double ridge_reach(const Cutter *cutter) {
    return 1.5 * cutter->radius;
}
