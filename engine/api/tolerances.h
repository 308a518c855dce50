// Bounds on what the viewer may ask of an open job.
#pragma once

#define VIEW_LEAST_CELL 1e-5 // mm: finer than this, a float cannot tell neighbouring heights apart
// mm from the origin: a line or a ray may start well outside the largest stock, but not where sums lose
// digits.
#define VIEW_LINE_REACH (4 * COORDINATE_LIMIT)
#define VIEW_RAY_REACH (8 * COORDINATE_LIMIT)
#define VIEW_TEXTURE_RESOLUTION                                                                              \
    0.01                          // µm: the least colour range for tooth marks, so that a mirror looks even
enum { VIEW_PREVIEW_CELLS = 32 }; // across the grid that estimates the maps' ranges: it costs next to nothing
