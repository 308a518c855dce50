#include "measure/nearest_ridge.h"

void nearest_clear(NearestRidges *nearest, const Grid *grid) {
    for (int k = 0; k < grid->ny * TILE_SIDE; k++)
        nearest->keys[k] = NO_KEY;
}

void nearest_plant(NearestRidges *nearest, const Grid *grid, const Ridges *ridges, Vec2 origin,
                   size_t operation) {
    Vec2 shift = vec2_sub(origin, grid->origin);
    double per_cell = 1 / grid->cell;
    for (const Ridge *ridge = ridges->items; ridge && ridge < ridges->items + ridges->count; ridge++) {
        // City-block distances add up, so a ridge outside can enter at the border with what it has come so
        // far.
        double x = (ridge->x + shift.x) * per_cell, y = (ridge->y + shift.y) * per_cell;
        int i = (int)clamp(x + 0.5, 0, grid->nx - 1), j = (int)clamp(y + 0.5, 0, grid->ny - 1),
            cell = j * TILE_SIDE + i;
        int32_t key =
            (int32_t)lesser(4 * (fabs(x - i) + fabs(y - j)), NO_KEY >> KEY_SHIFT) << KEY_SHIFT | cell;
        if (key < nearest->keys[cell] && ridge->operation == operation) {
            nearest->keys[cell] = key;
            nearest->planted[cell] = ridge;
        }
    }
}

static void spread_from_row(int32_t *restrict row, const int32_t *restrict from) {
    for (int i = 0; i < TILE_SIDE; i++)
        row[i] = lesser_int(row[i], from[i] + KEY_CELL_STEP);
}

void nearest_spread(NearestRidges *nearest, const Grid *grid) {
    for (int j = 0; j < grid->ny; j++) {
        int32_t *row = &nearest->keys[j * TILE_SIDE];
        // Both ways in one loop, so that neither waits on its own last result alone.
        int32_t rightward = NO_KEY, leftward = NO_KEY;
        for (int i = 0, k = grid->nx - 1; k >= 0; i++, k--) {
            row[i] = rightward = lesser_int(row[i], rightward + KEY_CELL_STEP);
            row[k] = leftward = lesser_int(row[k], leftward + KEY_CELL_STEP);
        }
        if (j > 0)
            spread_from_row(row, row - TILE_SIDE);
    }
    for (int j = grid->ny - 2; j >= 0; j--)
        spread_from_row(&nearest->keys[j * TILE_SIDE], &nearest->keys[(j + 1) * TILE_SIDE]);
}
