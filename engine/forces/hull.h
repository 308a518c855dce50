// Cheap bounds on what a run of moves has cut, tested many at a time.
//
// A hull is a ball swept along a line that runs uphill, widened by the cutter's flat and by how far the
// moves stray from the line, and extended upward. It fits one move of a ball or a flat cutter exactly.
#pragma once

#include "base/isa.h"
#include "forces/tolerances.h"
#include "stock/surface.h"

enum { HULLS_PER_BLOCK = 16 };

// Positions are those of the ball's centre, relative to some origin near the points to be tested.
typedef struct {
    float x[HULLS_PER_BLOCK], y[HULLS_PER_BLOCK], z[HULLS_PER_BLOCK];
    float heading_x[HULLS_PER_BLOCK], heading_y[HULLS_PER_BLOCK];
    float length[HULLS_PER_BLOCK], slope[HULLS_PER_BLOCK], cosine_squared[HULLS_PER_BLOCK];
    float stray[HULLS_PER_BLOCK], flat[HULLS_PER_BLOCK], radius[HULLS_PER_BLOCK];
    bool has_flat; // whether any of them has
} HullBlock;

// Bounds at most HULLS_PER_BLOCK consecutive moves of one operation. The hull is placed in `frame`, from
// `origin`. The frame's Z should be near the cutters' axes, or the hull bounds them only loosely.
void hull_fit(HullBlock *block, int lane, const Surface *surface, uint32_t first, uint32_t count, Vec3 origin,
              const Frame *frame);

// One bit for each hull that holds the point. The lower its entry in `depths`, the deeper the point lies.
typedef unsigned HullKernel(const HullBlock *block, const float point[3], float depths[HULLS_PER_BLOCK]);

extern HullKernel ISA_EACH(hull_kernel);
