// A sampled piece of the surface, ready to draw and to point at. The mesh gives only its outline and depth:
// shading and colour come from one texel for each sample, so a coarse mesh still shows every ridge.
#pragma once

#include "shape/hull.h"
#include "shape/terrain.h"

#include <cuspmap_view.h>

typedef enum { QUALITY_DRAFT, QUALITY_SHARP, QUALITY_COUNT } Quality;

typedef struct Relief {
    cuspmap_result *samples;
    cuspmap_grid grid;
    const float *heights;
    double stretch; // of the heights, as they are drawn
    Box3 block;     // bounds it; the meshes' origin is its lowest corner
    Terrain terrains[QUALITY_COUNT];
    Buffer normals;   // an Rgba for each sample, transparent where there is no material
    Buffer colours;   // the same, opaque where a limit is exceeded
    uint64_t painted; // the fingerprint of what they show
    // A voxel stock has a hull in place of the terrains and the normals, and a colour for each of its
    // vertices.
    Hull hull;
    struct Relief *draft; // a coarser one, to draw in motion and to point at; may be NULL
} Relief;

static inline const Relief *relief_coarsest(const Relief *relief) {
    return relief->draft ? relief->draft : relief;
}

// The grid over `area` with cells of this size, or larger ones if there would be more than `most_cells`.
cuspmap_grid grid_covering(Rect area, double cell, double most_cells);

// Takes over `samples`, whose "height" array lies over `grid`. The relief covers the plan of `block` and
// stands on its floor. NULL if `samples` is, or when memory runs out.
Relief *relief_new(cuspmap_result *samples, cuspmap_grid grid, Box3 block, double stretch);
void relief_free(Relief *relief);

// NaN outside it, where there is no material, and if `relief` is NULL.
double relief_height(const Relief *relief, Vec2 at);

// Where the line through `origin` along the unit vector `direction` first meets its top. `relief` may be
// NULL.
bool relief_hit(const Relief *relief, Vec3 origin, Vec3 direction, Vec3 *hit);
