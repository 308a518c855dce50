// part_lift on a curved analytic shape, from its distance alone.
#pragma once

#include "part/mesh/mesh.h"

// The shape is nowhere higher than `top`, and its slope is at most `steepest`.
double shape_lift(const Part *part, double top, double steepest, const Cutter *cutter,
                  const CutterFrame *frame, double length);
