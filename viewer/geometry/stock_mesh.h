// A sampled piece of the surface, ready to draw and to point at. Its triangles give only its outline and
// depth: shading and colour come from one texel for each sample, so a coarse mesh still shows every ridge.
#pragma once

#include "geometry/terrain.h"
#include "geometry/voxel_mesh.h"

#include <cuspmap_view.h>

typedef enum { QUALITY_DRAFT, QUALITY_SHARP, QUALITY_COUNT } Quality;

typedef struct StockMesh {
    cuspmap_result *samples;
    cuspmap_grid grid;
    const float *heights;
    double stretch; // of the heights, as they are drawn
    Box3 bounds;    // the triangles' origin is its lowest corner
    TerrainMesh terrains[QUALITY_COUNT];
    Buffer normals;          // an Rgba for each sample, transparent where there is no material
    Buffer colours;          // the same, opaque where a limit is exceeded
    uint64_t colouring_hash; // the hash of what they show
    // A voxel stock has a skin in place of the terrains and the normals, and a colour for each of its
    // vertices.
    VoxelMesh skin;
    struct StockMesh *draft; // a coarser one, to draw in motion and to point at; may be NULL
} StockMesh;

static inline const StockMesh *stock_mesh_coarsest(const StockMesh *mesh) {
    return mesh->draft ? mesh->draft : mesh;
}

// The grid over `area` with cells of this size, or larger ones if there would be more than `most_cells`.
cuspmap_grid grid_covering(Rect area, double cell, double most_cells);

// Takes over `samples`, whose "height" array lies over `grid`. The mesh covers the plan of `bounds` and
// stands on its floor. NULL if `samples` is, or when memory runs out.
StockMesh *stock_mesh_new(cuspmap_result *samples, cuspmap_grid grid, Box3 bounds, double stretch);
void stock_mesh_free(StockMesh *mesh);

// NaN outside it, where there is no material, and if `mesh` is NULL.
double stock_mesh_height(const StockMesh *mesh, Vec2 at);

// Where the line through `origin` along the unit vector `direction` first meets its top. `mesh` may be
// NULL.
bool stock_mesh_hit(const StockMesh *mesh, Vec3 origin, Vec3 direction, Vec3 *hit);
