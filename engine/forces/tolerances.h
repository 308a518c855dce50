// The tolerances of the engagement, and of the loads that follow from it.
#pragma once

// ---- The stock round the cutter

// mm. A point no deeper than this in the material only touches it, as where a pass is repeated.
#define TOUCH_DEPTH 1e-6
// A slope. A steeper line's hull is built on a lower line, which keeps its floats in range.
#define HULL_STEEPEST 1e3
// A hull grows by this share of its sizes, and by so many mm, to cover rounding and TOUCH_DEPTH.
#define HULL_RELATIVE_MARGIN 2e-6
#define HULL_MARGIN 1e-5

// ---- Tracing a curve on the cutter

// The edge of the material is found to this share of its distance from the nearest sample in the material.
#define TRACE_ROOT_TOLERANCE 2e-3
// A search between two samples keeps this share of the way clear of each, so that both parts shrink.
#define TRACE_LEAST_SHARE 0.1
// That search ends at this share of the step between the first samples: about a tenth of a degree of a ring.
#define TRACE_FINEST_SHARE (1.0 / 256)
// A root that is not found in so many steps is bisected from there on.
enum { TRACE_ROOT_STEPS = 24 };

// ---- The engagement

// A part of the unit feed that is too small to give a direction, or to cut a chip.
#define ENGAGEMENT_LEAST_FEED 1e-9
// A band's ends are found to this share of its width, with at most so many bisections for each.
#define BAND_TOLERANCE (1.0 / 128)
#define BAND_BISECTIONS 14
// Rings are added until no step between neighbours is worth more than this share of the band's area.
#define BAND_STEP_TOLERANCE 0.03
// A band that needs more rings than this is counted as unresolved.
enum { BAND_MOST_RINGS = 96 };
// The outer scouting rings stand this share of a segment inside it, since its very ends only graze the cut.
#define SCOUT_INSET 1e-4
// An axis with a smaller Z than this lies so flat that the stock's heights no longer bound the cut along it.
#define ENGAGEMENT_LEAST_AXIS_Z 0.1
// Radians added to the angle that an edge spans across a strip, so that a straight flute's is not zero.
#define EDGE_LEAST_LAG 1e-7

// ---- Loads

// mm². A smaller cross-section is the rounding of a program's coordinates.
#define LOAD_LEAST_SECTION 1e-6
// The longest piece, in radii. The engagement changes little over it.
#define LOAD_PIECE_RADII 0.125
// The cosine of 20°. Pieces are made finer before a sharper turn than that.
#define LOAD_CORNER_COSINE 0.94
// Short moves share one load while they add up to at most so many radii, turn by less than 3°, and keep their
// feed to within this share.
#define LOAD_SHARED_RADII 0.2
#define LOAD_STRAIGHT_COSINE 0.9986
#define LOAD_SAME_FEED 0.01F
// The sine of about 6°. A move this close to the cutter's axis is a plunge.
#define LOAD_PLUNGE_SINE 0.1
// A cut is a slot if its middle is off the path by less than this share of half its width.
#define LOAD_SLOT_BIAS 0.05
// mm. A contact that rounding puts this far outside the region still counts.
#define LOAD_REGION_MARGIN 1e-3
// mm. Thinner stock beside the cutter is an earlier pass's chord error, and tells nothing about climbing.
#define CLIMB_LEAST_STOCK 0.002
