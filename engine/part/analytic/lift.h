// part_lift on a curved analytic shape, from its distance alone.
#pragma once

#include "part/affine.h"
#include "part/part.h"

// The shape is nowhere higher than `top`, and its slope is at most `steepest`.
double shape_lift(const Part *part, double top, double steepest, const Cutter *cutter, const Affine *frame,
                  double length);
