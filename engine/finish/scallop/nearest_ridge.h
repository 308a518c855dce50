// Gives each cell of a tile its nearest ridge, by city-block distance.
#pragma once

#include "finish/scallop/ridges.h"

// A key is a distance in quarter cells above the index of the cell where the ridge was planted, so
// taking the least key carries both along.
enum { KEY_SHIFT = 14, KEY_CELL_STEP = 4 << KEY_SHIFT, NO_KEY = INT32_MAX / 2 };

typedef struct {
    int32_t keys[TILE_CELLS];
    const Ridge *planted[TILE_CELLS];
} NearestRidges;

void nearest_clear(NearestRidges *nearest, const Grid *grid);

// Plants one operation's ridges, which are placed relative to `origin` and may lie outside the grid.
void nearest_plant(NearestRidges *nearest, const Grid *grid, const Ridges *ridges, Vec2 origin,
                   size_t operation);

void nearest_spread(NearestRidges *nearest, const Grid *grid);

// The least key that is further than `distance`.
static inline int32_t nearest_key_beyond(const Grid *grid, double distance) {
    return (int32_t)min((distance / grid->cell + 2) * KEY_CELL_STEP, NO_KEY);
}

static inline const Ridge *nearest_ridge(const NearestRidges *nearest, int cell, int32_t beyond) {
    int32_t key = nearest->keys[cell];
    return key < beyond ? nearest->planted[key & (TILE_CELLS - 1)] : NULL;
}
