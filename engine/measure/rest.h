// Rest material: what the cutter could not reach by any path.
#pragma once

#include "part/part.h"

// A spot is out of reach if a cutter set to touch it would be held more than this far off.
#define REST_GAP 0.01

// The test below costs a drop, so it is kept for spots with more material on them, `excess` beyond the
// allowance, than the neighbouring scallop explains.
static inline bool rest_is_suspected(double excess, double scallop) {
    return excess > lesser(1.05 * scallop, 3 * REST_GAP) + REST_GAP / 10;
}

// Whether the cutter, keeping `allowance` from the part, is unable to touch the point `near`.
bool rest_is_at(const Part *part, const Cutter *cutter, double allowance, const Nearest *near,
                PartHint *hint);
