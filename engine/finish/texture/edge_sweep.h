// The surface that turning edges leave on a patch.
#pragma once

#include "base/isa.h"
#include "finish/texture/edges.h"
#include "metrology/topography.h"

typedef ARRAY(Leg) Legs;

// Fills `heights`, whose middle point is the origin of the legs' coordinates and whose cells are square.
// A point is missing if no edge crosses its normal within `depth` mm of the patch's plane.
bool edge_sweep(Task *task, const Legs *legs, double depth, Isa isa, Topography *heights);
