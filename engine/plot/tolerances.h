// The thresholds of drawing. They change only pictures.
#pragma once

// ---- Colour scales

#define SCALE_LEAST_SPAN 1e-9 // in the data's unit: keeps a range of zeros from being empty
// Of the largest magnitude: the least span, so that an even surface does not look uneven. Heights need less.
#define SCALE_LEAST_SHARE 0.2
#define SCALE_LEAST_SHARE_WHOLE 1e-4
// Of the span: how much may be added to take in the extremes, the limit and zero.
#define SCALE_REACH_EXTREMES 0.25
#define SCALE_REACH_LIMIT 1.5
#define SCALE_REACH_ZERO 0.3
#define SCALE_END_SLACK 1e-3 // of a step: an end that passes a round value by less, as floats do, stays at it

// ---- Shares of a pixel that the filtered cells cover

#define COVER_FULL 0.99F   // all of it, but for the rounding of the weights
#define COVER_MOST 0.5F    // it counts as having a value
#define COVER_HATCHED 0.4F // less than half, so that a strip one cell wide is still hatched

// ---- Charts

#define AXIS_ROUNDING 1e-9 // relative: values that differ by less are the same
