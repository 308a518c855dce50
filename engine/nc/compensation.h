// Cutter compensation in the XY plane: the path of the cutter's centre beside a programmed contour.
#pragma once

#include "nc/motion.h"

// Ends the contour in hand, if any, and starts one on this side: +1 left, -1 right, 0 for none.
// `radius` is NaN where the program leaves it to the control's tool table.
bool compensation_set(Motion *motion, int side, double radius);
