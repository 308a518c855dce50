// Which hulls of a block hold a point.
#include "forces/hull.h"
#include "math/simd.h"

unsigned SIMD_NAME(hull_kernel)(const HullBlock *block, const float point[3], float depths[HULLS_PER_BLOCK]) {
    unsigned bits = 0;
    for (int i = 0; i < HULLS_PER_BLOCK; i += LANES) {
        Simd x = point[0] - simd_load(block->x + i), y = point[1] - simd_load(block->y + i);
        Simd z = point[2] - simd_load(block->z + i), slope = simd_load(block->slope + i);
        Simd heading_x = simd_load(block->heading_x + i), heading_y = simd_load(block->heading_y + i);
        Simd along = x * heading_x + y * heading_y, flat = simd_load(block->flat + i);
        Simd aside = simd_abs(y * heading_x - x * heading_y) - simd_load(block->stray + i);
        Simd radius = simd_load(block->radius + i), inner = simd_clamp(aside - radius, simd(0), flat);
        Simd chord = block->has_flat ? simd_sqrt((flat - inner) * (flat + inner)) : flat;
        Simd across = simd_max(aside - flat, simd(0));
        Simd length = simd_load(block->length + i), room = chord + simd_min(along, length - along);
        along -= simd_clamp(along, -chord, chord);
        // Below the line its nearest point counts, and above it the one straight underneath.
        Simd travel = simd_min(along, (along + z * slope) * simd_load(block->cosine_squared + i));
        travel = simd_clamp(travel, simd(0), length);
        Simd ahead = along - travel, above = z - travel * slope, below = simd_min(above, simd(0));
        Simd depth = ahead * ahead + across * across + below * below - radius * radius;
        // Within the core, as always for a flat cutter, the room round the point tells the hulls apart. Its
        // small weight, in mm, only orders the hulls, and never decides whether one holds the point.
        simd_store(depths + i, depth - 1e-3F * simd_min(above, simd_min(room, flat - aside)));
        bits |= simd_bits(simd_less(depth, simd(0))) << i;
    }
    return bits;
}
