// The tolerances of the simulation of tooth marks. Those that end in F are used in floats.
#pragma once

// ---- The patch

// The cosine of 35°. What turns further from the patch is another face, and is left out.
#define PATCH_LEAST_FACING 0.82
// The sine of an angle to the normal within which a move is a plunge, with no direction along the surface.
#define PATCH_PLUNGE_SINE 1e-6
// mm above and below the patch within which passes are looked for, and the step of that search across them.
#define PATCH_HEADROOM 4.0
#define PATCH_SPACING_STEP 0.01
// mm by which a patch may fall short of the passes wanted, so that rounding does not add a whole mm to it.
#define PATCH_SIZE_SLACK 0.01
// A scallop above this share of Rz is a ridge that the cut-off must keep.
#define PATCH_RIDGE_SHARE 0.05

// ---- Enclosing the cutter

// mm. A segment that starts this near the end of the last continues it.
#define ENCLOSURE_JOIN_GAP 1e-3
// The cosine of a slope of 89°. A steeper tangent plane bounds the cutter sideways, and not from below.
#define ENCLOSURE_LEAST_SLANT 0.02
// The least such cosine by which a block's size is turned into a range of heights.
#define ENCLOSURE_LEAST_SPREAD_SLANT 0.1
// mm. An edge that could cut no deeper than this is not followed.
#define ENCLOSURE_NEGLIGIBLE_CUT 2e-7
// The search for a tight tangent plane ends within this share of the square's radius, or after so many steps.
#define ENCLOSURE_TIGHTNESS 0.1
#define ENCLOSURE_STEPS 8

// ---- Where an edge crosses a sample's normal

// A cosine. A normal that runs along the profile, or out of it, does not enter it here.
#define EDGE_LEAST_APPROACH 1e-4F
// Radians in one of Newton's steps. Beyond it a sine is no longer near its tangent.
#define EDGE_LONGEST_TURN 0.6F
// A crossing is settled once a step is under so many radians, and under so many mm plus a share of the radius
// for the rounding of floats. One that has not settled after the most steps is dropped.
#define EDGE_ANGLE_TOLERANCE 4e-3F
#define EDGE_HEIGHT_TOLERANCE(radius) (2e-5 + 2e-6 * (radius))
#define EDGE_NEWTON_STEPS 10
// Radians by which segments overlap, so that no crossing is lost between two.
#define EDGE_SEGMENT_OVERLAP 1e-3F
// mm², added under a root so that a zero length can be divided by.
#define EDGE_LEAST_SQUARE 1e-20F
