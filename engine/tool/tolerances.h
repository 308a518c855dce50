// The tolerances of a cutter's geometry, which is worked out in double precision.
#pragma once

// mm. Well above the rounding of any position, so points this close are one: on a rim, or on a swept skin.
#define TOOL_ROUNDING 1e-9

// A run in mm, or the sine of a slope, that is too small to divide by: the move is a plunge, or level.
#define TOOL_LEAST_DIVISOR 1e-12

// Newton's method for a corner's lead stops at this relative step. The error left is the square of that, and
// the height's error is the square again.
#define TOOL_LEAD_STEP 1e-5

// mm. A ray that could enter a swept body only for less than this length is taken to miss it.
#define TOOL_SHORTEST_GRAZE 1e-7

// A ray's crossing of a swept skin settles in about ten steps. This only stops one that never does.
#define TOOL_CROSSING_STEPS 60

// The least cosine by which a height over a face is turned into a distance. With none, every point over the
// upright edge of a face would seem to lie on it.
#define TOOL_LEAST_FACE_COSINE 1e-3

// mm. A point this far below the top of the flutes may still belong to the top of a swept body.
#define TOOL_TOP_MARGIN 1e-3
