// Geometric roughness of one spot, in closed form: the passes' profile, and the feed marks on it.
#pragma once

#include "tool/tool.h"

#define ARC_SHAPE 0.2566001196 // Ra over height of a row of parabolas: 4 / (9 sqrt 3)

typedef struct {
    const Tool *tool;
    double scallop;        // mm, from the passes' lowest points to the ridge
    double shape;          // Ra of the bare profile over its height: 0.2566 for arcs, 0.25 for steps
    double spacing;        // mm between the passes, along the surface
    double feed_per_tooth; // mm, at the feed really reached; 0 if the program states no feed or speed
    Vec3 normal;           // of the surface
    Vec3 direction;        // of the feed, unit
    Vec3 axis;             // of the cutter, from its tip
    bool reverse;          // the spindle turns anticlockwise
} PassProfile;

typedef struct {
    double ra, rz; // mm
} Roughness;

// Ra over height for ridges whose flanks, continued straight from the top to the foot, would cover this share
// of the spacing. Arcs cover a half, and a sawtooth all of it. Less than a half leaves level floors between
// the ridges.
double profile_shape(double flank_share);

Roughness roughness_of_profile(const PassProfile *profile);
