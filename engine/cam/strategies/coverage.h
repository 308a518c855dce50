// What a set of passes reaches: whether any of their chords finishes a given place to within the limit.
#pragma once

#include "cam/spacing.h"

#define COVER_LIMIT 1.03 // times the scallop: what some pass must reach
#define NO_CHORD UINT32_MAX
#define NO_PASS UINT32_MAX

typedef struct {
    Vec3 from, to;
    uint32_t next;          // in the same bin
    uint32_t pass, station; // at which it ends
} Chord;

// With `stepovers`, one for each node of `grid`, chords are draped and the real cutter is swept along them.
// With NULL they lie in XY, and reach half a step-over.
typedef struct {
    const Planner *planner;
    const Grid *grid;
    const Form *stepovers;

    Grid bins; // of the chords, by their middles
    uint32_t *heads;
    ARRAY(Chord) chords;
    double longest;
} Cover;

// A place to be finished, and where the cutter would stand for it.
typedef struct {
    Vec3 tip, contact, normal; // the contact is on the allowance
    double spacing;            // in XY
} Target;

// Free it even on failure.
bool cover_open(Cover *cover, const Planner *planner, const Grid *grid, const Form *stepovers);
void cover_free(Cover *cover);

bool cover_add(Cover *cover, Chord chord);

// Removes all but the first `count` chords.
void cover_keep(Cover *cover, size_t count);

Form cover_stepover(const Cover *cover, Vec2 spot);
Target cover_target(const Cover *cover, Vec2 spot, double spacing);

// Whether a chord leaves no more than `limit` times the scallop.
bool cover_reaches(const Cover *cover, Vec3 from, Vec3 to, const Target *target, double limit);

// Offers the chords within about a spacing of the target to `test`, and returns the first that it takes,
// or NO_CHORD.
typedef bool ChordTest(void *context, const Cover *cover, uint32_t chord, const Target *target);
uint32_t cover_find(const Cover *cover, const Target *target, ChordTest *test, void *context);

static inline Vec2 heading_between(Vec3 from, Vec3 to) {
    return vec2_unit(vec3_xy(vec3_sub(to, from)));
}

// Appends a patch for each run of places on the right of `pass` that nothing reaches. Its stations are half
// a spacing from the pass.
bool cover_gaps(const Cover *cover, const Pass *pass, Passes *patches);
