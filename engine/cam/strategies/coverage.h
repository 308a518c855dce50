// What a set of passes reaches: whether any of their chords finishes a given place to within the limit.
#pragma once

#include "cam/spacing.h"

#define NO_CHORD UINT32_MAX
#define NO_PASS UINT32_MAX

typedef struct {
    Vec3 from, to;
    uint32_t next;        // in the same bin
    uint32_t pass, point; // at which it ends
} Chord;

// With `stepovers`, one for each node of `grid`, chords are projected and the real cutter is swept along
// them. With NULL they lie in XY, and reach half a step-over.
typedef struct {
    const Planner *planner;
    const Grid *grid;
    const Sym2 *stepovers;

    Grid bins; // of the chords, by their middles
    uint32_t *heads;
    ARRAY(Chord) chords;
    double longest;
} Coverage;

// A place to be finished, and where the cutter would stand for it.
typedef struct {
    Vec3 tip, contact, normal; // the contact is on the allowance
    double spacing;            // in XY
} GapTarget;

// Free it even on failure.
bool coverage_open(Coverage *coverage, const Planner *planner, const Grid *grid, const Sym2 *stepovers);
void coverage_free(Coverage *coverage);

bool coverage_add(Coverage *coverage, Chord chord);

// Removes all but the first `count` chords.
void coverage_keep(Coverage *coverage, size_t count);

Sym2 coverage_stepover(const Coverage *coverage, Vec2 spot);
GapTarget coverage_target(const Coverage *coverage, Vec2 spot, double spacing);

// Whether a chord leaves no more than `limit` times the scallop.
bool coverage_reaches(const Coverage *coverage, Vec3 from, Vec3 to, const GapTarget *target, double limit);

// Offers the chords within about a spacing of the target to `test`, and returns the first that it takes,
// or NO_CHORD.
typedef bool ChordTest(void *context, const Coverage *coverage, uint32_t chord, const GapTarget *target);
uint32_t coverage_find(const Coverage *coverage, const GapTarget *target, ChordTest *test, void *context);

static inline Vec2 heading_between(Vec3 from, Vec3 to) {
    return vec2_unit(vec3_xy(vec3_sub(to, from)));
}

// Appends a patch for each run of places on the right of `pass` that nothing reaches. Its points are half
// a spacing from the pass.
bool coverage_gaps(const Coverage *coverage, const Pass *pass, Passes *patches);
