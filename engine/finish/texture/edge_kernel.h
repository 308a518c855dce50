// The kernels that cut one pass of a tooth into a block of heights.
#pragma once

#include "base/isa.h"
#include "finish/texture/edges.h"

enum { EDGE_BLOCK_SIDE = 16, HALF_SPACES = 3 };

// Holds the cutter. Sample (i, j) may be cut only if per_column i + per_row j + per_height z < limit.
typedef struct {
    float per_column, per_row, per_height, limit;
} HalfSpace;

typedef struct {
    HalfSpace sides[HALF_SPACES]; // the first also gives the height at which to start looking
} Enclosure;

typedef struct {
    float x, y, z;
} Float3;

// One edge about one instant. Vectors are in a frame in which the edge then points along x at the tip.
typedef struct {
    Float3 origin;                             // sample (0, 0) at height 0, from the edge's tip
    Float3 column, row, normal;                // one step along each, and one mm of height
    Float3 heading;                            // of the feed
    float advance, gain;                       // as in MotionSegment
    float earliest, latest;                    // the segment's ends, in radians from now
    float farthest;                            // crossings more radians away than this belong to another pass
    float runout_angle, lowest;                // toward the offset axis; and the least height that counts
    float radius, flat, corner, twist, runout; // as in Edges
    Float3 end, flank;                         // normals in the profile, as x and y
    float tolerance;                           // on the height
} ToothPass;

typedef struct {
    bool (*may_cut)(const float *block, const Enclosure *enclosure);
    void (*cut)(float *block, const Enclosure *enclosure, const ToothPass *pass);
} EdgeKernel;

extern const EdgeKernel ISA_EACH(edge_kernel);
