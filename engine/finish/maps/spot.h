// Every map's value at one point of the surface. Probes and the voxel stock measure through this; the
// heightfield applies the same rules to a whole tile at a time, in cells.c.
#pragma once

#include "finish/maps/depth.h"
#include "finish/scallop/ridges.h"

// What a cell takes when no ridge is within reach.
#define NO_RIDGE ((Ridge){.scallop = NAN, .ra = NAN, .rz = NAN, .normal = {0, 0, 1}})

// In m/min; NaN if the program states no spindle speed.
static inline double cutting_speed(const Move *move, double contact_radius) {
    return move->rpm > 0 ? 2 * PI / 1000 * contact_radius * move->rpm : NAN;
}

#define SLIGHT_GOUGE 0.0015 // mm: less is not worth the test below

// A point counts as in the part when it is under its top surface, even if that only overhangs it, far from
// any facet. Its gouge is then the short way out to the side. Returns that or `depth`, whichever is less,
// and turns the normal to suit.
double spot_gouge(const Part *part, Vec3 point, double depth, Vec3 *normal);

// The part's nearest point to one of the surface, which faces along `facing`. A voxel stock also measures
// the part's outer walls, although what is left on them is not over it.
Nearest spot_nearest(const Specimen *specimen, Vec3 point, Vec3 facing);

// Whether the material on a point is out of the cutter's reach, given the nearest ridge's allowance.
bool spot_is_rest(const Specimen *specimen, Workpiece workpiece, uint32_t move, const Nearest *near,
                  double allowance, double explained);

// A probe with no values but its height.
Probe spot_blank(Vec3 point, uint32_t move, CutState state);

// `ridge` may be NULL. The depth is left out if `gauge` is.
Probe spot_measure(const Specimen *specimen, Workpiece workpiece, Vec3 point, uint32_t move,
                   const Touch *touch, const Ridge *ridge, DepthGauge *gauge);
