// Which hulls of a block hold a point.
#include "base/wide.h"
#include "measure/loads/hull.h"

static unsigned holds(const HullBlock *block, const float point[3], float depths[HULLS_PER_BLOCK]) {
    unsigned bits = 0;
    for (int i = 0; i < HULLS_PER_BLOCK; i += LANES) {
        Wide x = point[0] - wide_load(block->x + i), y = point[1] - wide_load(block->y + i);
        Wide z = point[2] - wide_load(block->z + i), slope = wide_load(block->slope + i);
        Wide heading_x = wide_load(block->heading_x + i), heading_y = wide_load(block->heading_y + i);
        Wide along = x * heading_x + y * heading_y, lengthening = wide_load(block->lengthening + i);
        along -= wide_clamp(along, -lengthening, lengthening);
        Wide across =
            wide_max(wide_abs(y * heading_x - x * heading_y) - wide_load(block->widening + i), wide(0));
        // Below the line its nearest point counts, and above it the one straight underneath.
        Wide travel = wide_min(along, (along + z * slope) * wide_load(block->cosine_squared + i));
        travel = wide_clamp(travel, wide(0), wide_load(block->length + i));
        Wide ahead = along - travel, below = wide_min(z - travel * slope, wide(0));
        Wide depth = ahead * ahead + across * across + below * below - wide_load(block->radius_squared + i);
        wide_store(depths + i, depth);
        bits |= wide_bits(wide_less(depth, wide(0))) << i;
    }
    return bits;
}

const HullKernel WIDE_NAME(hull_kernel) = {holds};
