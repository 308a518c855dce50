// The cutter dropped at every node of a grid: the strategies' overview of the part. The map says where
// passes go and how closely; their points always come from drops of their own.
#pragma once

#include "cam/planner.h"
#include "math/grid.h"

typedef struct {
    Grid grid;
    Drop *drops;
    double lowest, highest; // of the tip
} DropMap;

// Covers the box with a margin, at this cell or as near as memory allows.
Grid grid_over(Box2 box, double cell);

static inline Vec2 grid_node(const Grid *grid, size_t node) {
    size_t row = node / (size_t)grid->nx;
    return grid_point(grid, (double)(node % (size_t)grid->nx), (double)row);
}

// The nearest node to (i, j), which may lie off the grid.
static inline size_t grid_index(const Grid *grid, int i, int j) {
    return (size_t)clamp_int(j, 0, grid->ny - 1) * (size_t)grid->nx + (size_t)clamp_int(i, 0, grid->nx - 1);
}

// Visits every node, in parallel. `node` is the index of (i, j).
typedef void NodeVisitor(const void *context, int i, int j, size_t node);
bool grid_visit(Task *task, const Grid *grid, NodeVisitor *visit, const void *context);

static inline const Drop *drop_map_at(const DropMap *map, int i, int j) {
    return &map->drops[grid_index(&map->grid, i, j)];
}

// Free `map->drops` even on failure.
bool drop_map_make(Task *task, const Planner *planner, double cell, DropMap *map);

// How far the contact is inside the part's outline. It is negative where the cutter only touches an
// analytic shape beyond its size, or an outer wall with no stock on it.
double contact_depth(const Planner *planner, const Drop *drop);

static inline double drop_gradient(const Drop *drop) {
    return vec2_length(vec3_xy(drop->normal)) / max(drop->normal.z, TINY_RATIO);
}

typedef ARRAY(double) CutLevels;

// Adds the heights at which the cutter rests on flats, drops others that all but meet them, and sorts.
bool drop_map_add_flats(const DropMap *map, const Planner *planner, CutLevels *levels);

// ---- Masks: parts of the map, widened by the overlap

typedef struct {
    Grid grid;
    float *depths;
} Mask;

typedef bool NodeTest(const Planner *planner, const DropMap *map, int i, int j);

// Round an analytic shape there is a margin of one cell that is neither on nor off the part.
NodeTest node_is_off_part, node_is_steep, node_is_shallow, node_is_on_part, node_has_rest;

// Free `mask->depths` even on failure.
bool mask_make(Task *task, const Planner *planner, const DropMap *map, NodeTest *test, Mask *mask);

ClipArea mask_area(const Mask *mask);
