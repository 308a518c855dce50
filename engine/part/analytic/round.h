// Cylinders and spheres, level beyond their radius. A cutter is round too, so each query is solved in the
// one vertical plane that holds the spot and crosses the shape squarely.
#pragma once

#include "part/patch.h"

typedef struct {
    double radius;
    bool convex, sphere;
} Round;

double round_height(const Round *round, Vec2 spot);

// The height of the shape when it is thickened.
double round_top(const Round *round, double allowance, Vec2 spot);

Drop round_drop(const Round *round, const Cutter *cutter, Vec2 spot);
Nearest round_nearest(const Round *round, Vec3 point);
PatchPoints round_patch(const Round *round, Patch *patch);
