// The cutter dropped at every node of a grid: the strategies' overview of the part. A chart says where
// passes go and how closely; their points always come from drops of their own.
#pragma once

#include "cam/planner.h"
#include "math/grid.h"

typedef struct {
    Grid grid;
    Drop *drops;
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

static inline const Drop *drop_map_at(const DropMap *map, int i, int j) {
    return &map->drops[grid_index(&map->grid, i, j)];
}

// Free `chart->drops` even on failure.
bool drop_map_make(Task *task, const Planner *planner, double cell, DropMap *map);

// How far the contact is inside the part's outline. It is negative where the cutter only touches an
// analytic shape beyond its size, or an outer wall with no stock on it.
double contact_depth(const Planner *planner, const Drop *drop);

static inline double drop_gradient(const Drop *drop) {
    return vec2_length(vec3_xy(drop->normal)) / max(drop->normal.z, 1e-9);
}

typedef ARRAY(double) Levels;

// Adds the heights at which the cutter rests on flats, drops others that all but meet them, and sorts.
bool drop_map_add_flats(const DropMap *map, const Planner *planner, Levels *levels);

// ---- Masks: parts of the chart, widened by the overlap

typedef struct {
    Grid grid;
    float *depths;
} Mask;

typedef bool NodeTest(const Planner *planner, const DropMap *map, int i, int j);

NodeTest node_is_steep, node_is_shallow, node_is_on_part, node_has_rest;

// Free `mask->depths` even on failure.
bool mask_make(Task *task, const Planner *planner, const DropMap *map, NodeTest *test, Mask *mask);

ClipArea mask_area(const Mask *mask);
