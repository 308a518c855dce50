// Cylinders and spheres, level beyond their radius. A cutter is round too, so each query is solved in the
// one vertical plane that holds the spot and crosses the shape squarely.
#pragma once

#include "part/patch.h"

typedef struct {
    double radius;
    bool convex, sphere;
} RoundShape;

double round_height(const RoundShape *round, Vec2 spot);

// The height of the shape when it is thickened.
double round_top(const RoundShape *round, double allowance, Vec2 spot);

Drop round_drop(const RoundShape *round, const Cutter *cutter, Vec2 spot);
Nearest round_nearest(const RoundShape *round, Vec3 point);
PatchPoints round_patch(const RoundShape *round, Patch *patch);
