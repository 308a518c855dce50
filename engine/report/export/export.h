// A survey's maps as files for other programs.
#pragma once

#include "base/grid.h"
#include "base/text.h"

#include <stdio.h>

// Each writes to an open draft, whose errors output_close reports. Values are NaN where undefined.

// NumPy's format: float32, row 0 at the lowest y.
void export_npy(FILE *file, const Grid *grid, const float *values);
