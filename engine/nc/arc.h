// Circular and helical arcs about any axis.
#pragma once

#include "nc/program.h"

// It turns anticlockwise about `normal`, a unit vector. Its height along the normal and its radius both
// change evenly from start to end, as controls spread the rounding of the end point.
typedef struct {
    Vec3 centre, normal;
    double sweep; // radians; 0 where a straight move stands in the place of an arc
} Arc;

// The normal of an anticlockwise arc in the plane.
Vec3 plane_normal(ArcPlane plane);

// How far an end point may miss its circle through rounding, in a program of this unit.
double arc_slack(double unit);

double arc_radius_at(const Arc *arc, Vec3 point);

// Whether both points lie on one circle about the arc's centre.
bool arc_fits(const Arc *arc, Vec3 from, Vec3 to, double slack);

// The angle from one point to the other, above 0 and up to a full turn, which equal points give.
double arc_sweep(const Arc *arc, Vec3 from, Vec3 to);

// Sets the centre. A negative radius chooses the longer way round. False if it cannot span the points.
bool arc_centre_from_radius(Arc *arc, Vec3 from, Vec3 to, double radius, double slack);

double arc_length(const Arc *arc, Vec3 from, Vec3 to);

// How many chords keep within the tolerance. A double, since a bad program can ask for any number.
double arc_chord_count(const Arc *arc, Vec3 from, double tolerance);

// An arc made ready for finding many points on it.
typedef struct {
    Vec3 centre, out, across, climb;
    double radius, growth, sweep;
} Helix;

Helix arc_helix(const Arc *arc, Vec3 from, Vec3 to);

// `t` runs from 0 to 1.
Vec3 helix_point(const Helix *helix, double t);
