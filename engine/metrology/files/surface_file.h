// The files that measuring instruments and their software exchange: SDF, X3P, GSF and CSV profiles.
#pragma once

#include "base/text.h"
#include "math/grid.h"
#include "metrology/topography.h"

// Tells the format by the content. Heights are given from the first point that is not missing, so that
// a distant datum costs no precision. Free the topography even on failure.
bool surface_file_read(Task *task, const char *path, Topography *topography);
// The same for a file's bytes, which it may change.
bool surface_file_parse(Task *task, const char *path, Text *bytes, Topography *topography);

typedef struct {
    Grid grid;
    const float *values; // NaN where missing
    double unit_mm;      // 1 for heights in mm, 0.001 for µm
} HeightMap;

// Each writes `folder`/`name` through io/output.h.
bool sdf_write(Task *task, const char *folder, const char *name, const HeightMap *map);
bool x3p_write(Task *task, const char *folder, const char *name, const HeightMap *map);
bool gsf_write(Task *task, const char *folder, const char *name, const HeightMap *map);
