// The tolerances of the stock and of its two engines. Those that end in F are used in floats.
#pragma once

// ---- The uncut stock

// mm. A cut may pass the bottom by this much and still leave a floor: programs round their coordinates.
#define STOCK_PIERCE_DEPTH 1e-4
// mm. This near its skin a model is as good as a plane. It is also the least step of a ray within the model.
#define STOCK_PLANAR_RANGE 1e-3
// The least cosine between a ray and that plane's normal at which the plane is trusted.
#define STOCK_LEAST_CLOSING 0.1
// A grazing ray steps by at least this share of its way so far, which bounds the number of steps.
#define STOCK_GRAZING_STEP (1.0 / 256)

// ---- The exact surface

// mm. Too small to measure and far above rounding: a step past a skin, or the slack in a length or a bound.
#define STOCK_EPSILON 1e-6
// mm by which flutes of unstated length pass the stock, so that their top never shows.
#define STOCK_FLUTE_OVERRUN 1
// Two moves are of one pass only if the path between them is at most this many times their distance apart,
#define PASS_MOST_DETOUR 1.25
// and its square is at least this share of that distance's. Any less, and the path has jumped.
#define PASS_LEAST_DETOUR_SQUARED 0.99
// The cosine between their headings must also be above this: a little more than a right angle.
#define PASS_LEAST_COSINE (-0.1)

// ---- Levels

// mm. A pass that stands less high than this over another is of the same level, within a path's tolerance.
#define LEVEL_LEAST_RISE 5e-3
// mm. Passes that are this close, seen along the axis, follow one track.
#define LEVEL_SAME_TRACK 5e-3
// An operation has levels if so many of its samples run beneath its own track. Fewer may be the last pass in
// a hollow. Draws that fall on rapids and plunges give no sample.
enum { LEVEL_LEAST_SAMPLES = 4, LEVEL_SAMPLES = 256, LEVEL_MOST_DRAWS = 4096 };
// Its levels are flat if the first share of the samples lie on level moves, the rest being ramps, and the
// second have an earlier pass beside them at the same height. A waterline has few of those.
#define LEVEL_FLAT_SHARE 0.8
#define LEVEL_ABREAST_SHARE 0.25

// ---- Collisions

// mm, all round: programs round their coordinates, and arcs become chords.
#define COLLISION_CLEARANCE 0.01
// Half the side of the quadtree's finest square, in radii. A thinner fin may be missed.
#define COLLISION_FINEST_HALF (1.0 / 32)
// Once a move collides, only a collision this many times as deep is worth the search.
#define COLLISION_DEEPER 1.25
// How many moves back to look for the plunge that a vertical move retraces. A peck takes three.
#define COLLISION_RETRACE_MOVES 4

// ---- The heightfield

// A level move has no sine to divide by. One this small changes no height by a picometre.
#define SWEEP_LEAST_SINE 1e-6F
// Newton's method for a corner's lead stops at this relative step. The error left is the square of that, and
// the height's error is the square again.
#define SWEEP_LEAD_STEP 0.02F
// Two of its steps, stretched by this factor, nearly always pass the root. Whether they did is then checked.
#define SWEEP_LEAD_OVERSHOOT 1.03F
// mm from the axis. Nearer than this, the direction away from it is lost to rounding.
#define SWEEP_LEAST_DISTANCE 1e-6F
// A tangent is taken at least this far from upright: the radius over the first number from a flat's edge, and
// the corner's square over the second under the root. Both only make bounds tighter or looser.
enum { SWEEP_FLAT_INSET_DIVISOR = 30, SWEEP_CORNER_INSET_DIVISOR = 1000 };
// The radius over this is the margin on a lead at a joint, since a root near the rim magnifies rounding.
#define SWEEP_JOINT_MARGIN_DIVISOR 500
// With more moves than this on a block's shortlists, as on a coarse grid, the tree of moves answers sooner.
#define SWEEP_LONGEST_SHORTLIST 1000

// ---- The volume

// mm. A cube counts as all air or all material only with this much to spare, which rounding cannot bridge.
#define CARVE_MARGIN 1e-4
// mm. Two bodies this close tie, and the later one goes. So rays end within this of the true surface.
#define CARVE_TIE 1.5e-5F
// How near a body's upper and lower bounds must come, in half sides of the cube: for culling, and for the
// rougher test of whether a ray is all air. Wider gaps keep more bodies, but are never wrong.
#define CARVE_BOUND_GAP (1.0F / 256)
#define CARVE_ROUGH_BOUND_GAP (1.0F / 16)
// The most steps taken to close that gap.
#define CARVE_BOUND_STEPS 12
// A ray's bounds run this far past the brick, in half sides, so that a cut right through leaves no sliver.
#define CARVE_RAY_OVERRUN (1.0F / 1024)
// In half sides, a little over a cube's diagonal. A body's side that is this far off cannot show in the cube.
#define CARVE_SIDE_ROOM 3.5F
// mm², added under a root so that a zero length can be divided by.
#define CARVE_LEAST_SQUARE 1e-20F
// mm. Less material than this on a ray is none, and the model's skin is found to within it.
#define DEXEL_THINNEST 1e-7
// mm. Ends on a ray that are this close lie at one place.
#define DEXEL_TIE (DEXEL_THINNEST / 10)
// The most steps taken toward the model's skin.
#define DEXEL_CROSSING_STEPS 30
// In half cells from the first node of an edge: a made-up end lies just short of one node or the other.
#define DEXEL_NEAR_FIRST_NODE 0.001F
#define DEXEL_NEAR_SECOND_NODE 1.999F
