// The viewer's tolerances. They change only what the window shows, and never a number that it reports.
#pragma once

// ---- Meshes

// A heightfield's triangles: few enough for a software renderer to orbit, or to draw once at rest.
enum { DRAFT_TRIANGLES = 14000, SHARP_TRIANGLES = 90000 };
// Cells: how far those meshes need keep to the samples. They give only the outline, not the shading.
#define DRAFT_MESH_ERROR 0.3
#define SHARP_MESH_ERROR 0.1
// Of the stock's diagonal: how far the path may stray in motion, and the part's wireframe; a few pixels at
// most.
#define DRAFT_PATH_ERROR (1 / 400.0)
#define WIREFRAME_ERROR (1 / 4000.0)
#define SHARP_PATH_ERROR 0.001 // mm: as fine as programs are written
#define SMOOTH_EDGE_COSINE 0.9 // edges of a cutter's outline that turn by less than 26° share their normals

// ---- Sampling

// SampleSet in a mesh: one that keeps up with playback, the whole stock at ordinary density, and at most.
#define DRAFT_CELLS 110e3
#define WHOLE_CELLS 900e3
#define MOST_CELLS 2.6e6
#define DETAIL_CELL_RATIO 0.9 // a detail mesh is worth making if its cell is below this share of the whole's
// Without a move, after which the view is at rest: longer than between two notches of the wheel.
#define SETTLING_SECONDS 0.15

// ---- Picking and zooming

enum { PICK_HALVINGS = 32 }; // of a one-cell step along the line of sight: to beyond a float's precision
// A point is out of sight if the mesh is met this many cells from it, which is beyond a draft's error.
enum { HIDDEN_CELLS = 12 };
#define VISIT_RAY_START 0.1 // mm before a known point: so close that no other wall comes between
// mm per pixel, and the same as a share of the largest height: any closer, the rounding of floats shows.
#define CLOSEST_PIXEL 2e-4
#define CLOSEST_PIXEL_SHARE 2e-5
#define GRAZING_SINE 0.05 // a line of sight within 3° of level meets a level plane too far away to be of use
#define UPRIGHT_COSINE 0.99 // a normal within 8° of Z points in no clear direction in plan

// ---- Text

#define TEXT_FIT_SLACK 0.01 // points: text still fits a box of its own width after rounding
