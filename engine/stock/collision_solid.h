// The collision test for a voxel stock, where the cutter may point anywhere.
#pragma once

#include "stock/collision.h"

// Tests the section of the tool that `worst` names, on the move that it names, and deepens it by what is
// found. The section's end has this `shape`, and lies `bottom` up the axis from the tip.
void collision_in_solid(const Surface *surface, const Cutter *shape, double bottom, Collision *worst);
