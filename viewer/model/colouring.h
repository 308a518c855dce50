// The colour of each sample of a mesh: from a map, from the limits, or bare metal.
#pragma once

#include "model/model.h"

typedef enum { SHADING_MAP, SHADING_METAL, SHADING_LIMITS } Shading;

#define SHADE_PASS RGB(0x4fb286)
#define SHADE_FAIL RGB(0xe5484d)
#define SHADE_REST RGB(0x7a6c63)
#define SHADE_BLANK RGB(0xa9b0ba)

typedef struct {
    Shading shading;
    const Overlay *overlay; // the one shown; may be NULL
    double low, high;
    const JobModel *model; // for its maps' limits; may be NULL unless those are shown
} Colouring;

// Fills in the mesh's colours, unless they show this already. `mesh` may be NULL.
void colouring_apply(StockMesh *mesh, const Colouring *colouring);

static inline bool overlay_is_limited(const Overlay *overlay) {
    return !isnan(overlay->least) || !isnan(overlay->most);
}

static inline bool overlay_exceeds(const Overlay *overlay, double value) {
    return value < overlay->least || value > overlay->most;
}
