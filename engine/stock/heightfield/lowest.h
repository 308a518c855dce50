// The lowest of a list of moves over one spot, in double precision.
#pragma once

#include "base/isa.h"
#include "stock/surface.h"

typedef struct {
    const Surface *surface;
    const Cutter *cutter;
    const uint32_t *moves; // in order
    size_t count;
    const uint32_t *known; // two moves to leave out, or NULL
} CandidateMoves;

// As cut_lower for each move in turn.
typedef void LowestKernel(const CandidateMoves *candidates, Vec2 spot, Cut *cut);

extern LowestKernel ISA_EACH(lowest_kernel);
