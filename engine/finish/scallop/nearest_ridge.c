#include "finish/scallop/nearest_ridge.h"

void nearest_clear(NearestRidges *nearest, const Grid *grid) {
    for (int k = 0; k < grid->ny * TILE_SIDE; k++)
        nearest->keys[k] = NO_KEY;
}

void nearest_plant(NearestRidges *nearest, const Grid *grid, const Ridges *ridges, Vec2 origin,
                   size_t operation) {
    float per_cell = (float)(1 / grid->cell);
    float shift_x = (float)((origin.x - grid->origin.x) / grid->cell),
          shift_y = (float)((origin.y - grid->origin.y) / grid->cell);
    for (size_t k = 0; k < ridges->count; k++) {
        const Ridge *ridge = &ridges->items[k];
        // City-block distances add up, so a ridge outside can enter at the border with what it has come so
        // far.
        float x = ridge->x * per_cell + shift_x, y = ridge->y * per_cell + shift_y;
        int i = clamp_int((int)(x + 0.5F), 0, grid->nx - 1), j = clamp_int((int)(y + 0.5F), 0, grid->ny - 1),
            cell = j * TILE_SIDE + i;
        int32_t key = min_int((int)(4 * (fabsf(x - (float)i) + fabsf(y - (float)j))), NO_KEY >> KEY_SHIFT)
                          << KEY_SHIFT |
                      cell;
        if (key < nearest->keys[cell] && ridge->operation == operation) {
            nearest->keys[cell] = key;
            nearest->planted[cell] = ridge;
        }
    }
}

static void spread_from_row(int32_t *restrict row, const int32_t *restrict from) {
    for (int i = 0; i < TILE_SIDE; i++)
        row[i] = min_int(row[i], from[i] + KEY_CELL_STEP);
}

void nearest_spread(NearestRidges *nearest, const Grid *grid) {
    for (int j = 0; j < grid->ny; j++) {
        int32_t *row = &nearest->keys[j * TILE_SIDE];
        // Both ways in one loop, so that neither waits on its own last result alone.
        int32_t rightward = NO_KEY, leftward = NO_KEY;
        for (int i = 0, k = grid->nx - 1; k >= 0; i++, k--) {
            row[i] = rightward = min_int(row[i], rightward + KEY_CELL_STEP);
            row[k] = leftward = min_int(row[k], leftward + KEY_CELL_STEP);
        }
        if (j > 0)
            spread_from_row(row, row - TILE_SIDE);
    }
    for (int j = grid->ny - 2; j >= 0; j--)
        spread_from_row(&nearest->keys[j * TILE_SIDE], &nearest->keys[(j + 1) * TILE_SIDE]);
}
