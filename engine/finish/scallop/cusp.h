// What the ridge at a crossing measures: against the part, or against a surface that stands in for it.
#pragma once

#include "finish/scallop/crossing.h"
#include "finish/specimen.h"

typedef struct {
    double scallop;
    Vec3 normal;    // of the part, or of its stand-in
    Vec3 lowest[2]; // each pass's lowest point
    bool wall;      // a riser that looks meant, and so no scallop
    // With a part only:
    double deviation;     // of the ridge
    double clearances[2]; // the deviations of the lowest points
    double allowance;     // that the passes keep
    double explained;     // how much of the scallop a smooth part through those points would leave
    bool rest;
} Cusp;

// False if it is no ridge, or is not over the part. `tile` holds the crossing, or is NULL for a voxel stock.
bool cusp_on_part(const Specimen *specimen, Workpiece workpiece, const Tile *tile, const Crossing *crossing,
                  Cusp *cusp);

// How much an upright cutter would take off the ridge, were it lowered on to the part midway between the
// passes.
double cusp_cut_midway(const Specimen *specimen, const Crossing *crossing, const Cusp *cusp);

// Measures from the smooth surface through the passes' lowest points. False if they do not define one.
bool cusp_on_stand_in(Workpiece workpiece, const Tile *tile, const Crossing *crossing, Cusp *cusp);

// The direction of the two passes, unit, whichever way each runs.
Vec3 crossing_direction(const Surface *surface, const Crossing *crossing);

// Whether the profile is so near a parabola that its shape is ARC_SHAPE. Much quicker than cusp_shape.
bool cusp_is_arc(const Surface *surface, const Crossing *crossing, const Cusp *cusp);

// Ra of the profile from one pass's lowest point to the other's, over its height.
double cusp_shape(const Surface *surface, const Crossing *crossing, const Cusp *cusp);

#define ARC_SHAPE 0.2566001196 // 4 / (9 sqrt 3), of a parabola
