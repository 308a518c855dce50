// Which hulls of a block hold a point.
#include "math/simd.h"
#include "forces/hull.h"

static unsigned holds(const HullBlock *block, const float point[3], float depths[HULLS_PER_BLOCK]) {
    unsigned bits = 0;
    for (int i = 0; i < HULLS_PER_BLOCK; i += LANES) {
        Wide x = point[0] - wide_load(block->x + i), y = point[1] - wide_load(block->y + i);
        Wide z = point[2] - wide_load(block->z + i), slope = wide_load(block->slope + i);
        Wide heading_x = wide_load(block->heading_x + i), heading_y = wide_load(block->heading_y + i);
        Wide along = x * heading_x + y * heading_y, flat = wide_load(block->flat + i);
        Wide aside = wide_abs(y * heading_x - x * heading_y) - wide_load(block->stray + i);
        Wide radius = wide_load(block->radius + i), inner = wide_clamp(aside - radius, wide(0), flat);
        Wide chord = block->has_flat ? wide_sqrt((flat - inner) * (flat + inner)) : flat;
        Wide across = wide_max(aside - flat, wide(0));
        Wide length = wide_load(block->length + i), room = chord + wide_min(along, length - along);
        along -= wide_clamp(along, -chord, chord);
        // Below the line its nearest point counts, and above it the one straight underneath.
        Wide travel = wide_min(along, (along + z * slope) * wide_load(block->cosine_squared + i));
        travel = wide_clamp(travel, wide(0), length);
        Wide ahead = along - travel, above = z - travel * slope, below = wide_min(above, wide(0));
        Wide depth = ahead * ahead + across * across + below * below - radius * radius;
        // Within the core, as always for a flat cutter, the room round the point tells the hulls apart.
        wide_store(depths + i, depth - 1e-3F * wide_min(above, wide_min(room, flat - aside)));
        bits |= wide_bits(wide_less(depth, wide(0))) << i;
    }
    return bits;
}

const HullKernel WIDE_NAME(hull_kernel) = {holds};
