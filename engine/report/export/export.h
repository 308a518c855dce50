// Maps as files for other programs. Each function writes `folder`/`name`. Values are NaN where undefined.
#pragma once

#include "finish/maps/skin.h"
#include "metrology/files/surface_file.h"
#include "report/tolerances.h"

// NumPy's format: float32, row 0 at the lowest y.
bool npy_write(Task *task, const char *folder, const char *name, const Grid *grid, const float *values);

// A table with x along its first row and y down its first column, lowest first. `decimals` is at most 6.
bool csv_write_map(Task *task, const char *folder, const char *name, const Grid *grid, const float *values,
                   int decimals);

// A watertight binary STL in mm: the solid between the heights and the plane z = `bottom` (mm). It has
// holes where heights are missing or not above that plane, and passes within STL_TOLERANCE of the others.
bool stl_write_solid(Task *task, const char *folder, const char *name, const HeightMap *map, double bottom);

// The skin of a voxel stock as a binary STL in mm.
bool stl_write_skin(Task *task, const char *folder, const char *name, const Skin *skin);
