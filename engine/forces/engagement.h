// The part of a cutter that is in the material, as arcs round its axis.
#pragma once

#include "forces/local_stock.h"

// Where the cutter stands and how it moves.
typedef struct {
    Vec3 tip;
    Frame frame;            // x is forward, y is to the left, and z is the axis, pointing at the spindle
    double advance, ascent; // the parts of the unit feed along x and z
} CutterPose;

CutterPose cutter_pose(Vec3 tip, Vec3 axis, Vec3 feed);

// A circle of the cutter's surface.
typedef struct {
    double radius, height; // from the axis, and above the tip
    double out, down;      // the parts of its outward normal
} CutterRing;

// A strip along a ring, which each edge crosses in turn.
typedef struct {
    CutterRing ring;
    double width; // along the profile
    Span angles;  // in radians from forward toward the left, within ±π
} EngagedArc;

// Zero it to start. It may be filled again and again; release `arcs` with array_free.
typedef struct {
    ARRAY(EngagedArc) arcs;
    bool unresolved;        // a band changes too often along the profile for its rings to follow
    bool failed;            // memory ran out
    Span heights, sideways; // its extent along the axis, and to the left
} Engagement;

// The chip's thickness for each unit of feed per tooth, at an angle with this cosine.
static inline double ring_bite(const CutterRing *ring, const CutterPose *pose, double cosine) {
    return ring->out * pose->advance * cosine - ring->down * pose->ascent;
}

// Only the side that faces the feed can cut. The stock must be focused on the whole cutter.
void engagement_find(const LocalStock *local, const Cutter *cutter, const CutterPose *pose,
                     Engagement *engagement);
