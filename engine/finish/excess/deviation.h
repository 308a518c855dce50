// Deviation: the signed distance from a point of the machined surface to the part. Its negative side is a
// gouge.
#pragma once

#include "finish/inspection.h"

// For a point that `move` cut, or NO_MOVE, where the surface faces along `facing`. The result is `over` the
// part if the point is to be judged: the part lies above or below it, or it stands on one of the part's outer
// walls.
Nearest deviation_at(const Inspection *inspection, Vec3 point, uint32_t move, Vec3 facing);

// Given the part's nearest point, measures a gouge from the faces that the cutter could have come through.
void deviation_of_gouge(const Inspection *inspection, Vec3 point, uint32_t move, Nearest *near);
