// Excess: the depth that a cutter could still cut at a point, without entering the part or its allowance.
// Scallop, rest material and uncut stock all come from it; docs/models.md has the definitions.
#pragma once

#include "stock/surface.h"

// A cutter, and the part that it must keep clear of.
typedef struct {
    const Part *part;
    const Cutter *cutter;
    Vec3 axis;
    bool from_above;  // it is upright and cannot undercut; otherwise only its rounding must fit
    double allowance; // at least 0
    double floor;     // it may go below a mesh only as far as the job does, since the table may be there
} CutterAccess;

// That of the cutter which made a move.
CutterAccess access_of_move(const Surface *surface, const Part *part, uint32_t move, double allowance);

typedef struct {
    double depth; // at least 0, and at most the deviation less the allowance
    double rest;  // what that leaves of the two
    Vec3 normal;  // of the surface that the cutter could leave there
    bool settled; // false if the search ran out of trials; the depth then errs high
} Excess;

// `near` is the part's nearest point to `point`. `tips` are positions of the cutter that are known to be
// good, and may be none. The depth is good to `share` of the material on the point.
Excess excess_at(const CutterAccess *access, Vec3 point, const Nearest *near, const Vec3 *tips, int tip_count,
                 double share);
