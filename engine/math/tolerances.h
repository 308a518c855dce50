// The tolerances and iteration caps of the numerical methods.
#pragma once

// A climb ends when its next step would gain less than this, in the function's units: rounding, for mm.
#define CLIMB_LEAST_GAIN 1e-13
// Caps a climb's trials. Newton's method needs a handful, and the rest are for saddles and long slopes.
#define CLIMB_MOST_TRIALS 200
