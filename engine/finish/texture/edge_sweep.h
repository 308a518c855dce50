// The surface that turning edges leave on a patch.
#pragma once

#include "base/isa.h"
#include "finish/texture/edges.h"
#include "metrology/topography.h"

typedef ARRAY(MotionSegment) MotionSegments;

// Fills `heights`, whose middle point is the origin of the segments' coordinates and whose cells are square.
// A point is missing if no edge crosses its normal within `depth` mm of the patch's plane.
bool edge_sweep(Task *task, const MotionSegments *segments, double depth, Isa isa, Topography *heights);
