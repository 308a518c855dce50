#include "finish/maps/reduce.h"

double reduce_volume(const Layout *layout, const Stock *stock, const Tile *tile, int column, int row) {
    const Grid *whole = &layout->grid;
    Grid grid = layout_measured(layout, tile, column, row);
    int i0 = (column - layout->first_column) * TILE_SIDE, j0 = (row - layout->first_row) * TILE_SIDE;
    Vec2 size = vec2_scale(box2_size(layout->region), 1 / grid.cell),
         spare = {(size.x - whole->nx) / 2, (size.y - whole->ny) / 2};
    double heights[TILE_SIDE] = {0}, volume = 0;
    float bottom = (float)(stock->box.min.z - stock->box.max.z);
    for (int j = 0; j < grid.ny; j++) {
        const float *z = &tile->cells->z[j * TILE_SIDE];
        double weight = 1 + spare.y * ((j0 + j == 0) + (j0 + j == whole->ny - 1));
        for (int i = 0; i < TILE_SIDE; i++)
            heights[i] += weight * ((double)(z[i] > bottom ? z[i] : bottom) - bottom);
    }
    for (int i = 0; i < grid.nx; i++)
        volume += heights[i] * (1 + spare.x * ((i0 + i == 0) + (i0 + i == whole->nx - 1)));
    return volume * square(grid.cell);
}

// Where the tile's first cell goes in a kept map.
static size_t kept_corner(const Layout *layout, int column, int row) {
    size_t side = (size_t)(TILE_SIDE / layout->stride);
    return (size_t)(row - layout->first_row) * side * (size_t)layout->map_grid.nx +
           (size_t)(column - layout->first_column) * side;
}

static int middle_cell(const Grid *grid, int i, int j, int stride) {
    return min_int(j + stride / 2, grid->ny - 1) * TILE_SIDE + min_int(i + stride / 2, grid->nx - 1);
}

// Averaging, where picking would beat against the passes. The middle cell decides whether there is a value.
static float mean_of_square(const Grid *grid, const float *map, int i0, int j0, int stride) {
    if (isnan(map[middle_cell(grid, i0, j0, stride)]))
        return NAN;
    double sum = 0;
    int count = 0;
    for (int j = j0; j < j0 + stride && j < grid->ny; j++)
        for (int i = i0; i < i0 + stride && i < grid->nx; i++) {
            float value = map[j * TILE_SIDE + i];
            sum += isnan(value) ? 0 : value;
            count += !isnan(value);
        }
    return (float)(sum / count);
}

void reduce_keep_map(const Layout *layout, const Grid *grid, int column, int row, const float *map,
                     float *kept) {
    int stride = layout->stride;
    kept += kept_corner(layout, column, row);
    for (int j = 0; j < grid->ny; j += stride, kept += layout->map_grid.nx) {
        if (stride == 1)
            memcpy(kept, &map[j * TILE_SIDE], (size_t)grid->nx * sizeof *map);
        for (int i = 0; stride > 1 && i < grid->nx; i += stride)
            kept[i / stride] = mean_of_square(grid, map, i, j, stride);
    }
}

void reduce_keep_state(const Layout *layout, const Grid *grid, int column, int row, const uint8_t *state,
                       uint8_t *kept) {
    int stride = layout->stride;
    kept += kept_corner(layout, column, row);
    for (int j = 0; j < grid->ny; j += stride, kept += layout->map_grid.nx)
        for (int i = 0, k = 0; i < grid->nx; i += stride)
            kept[k++] = state[middle_cell(grid, i, j, stride)];
}

static void keep_nothing(const Layout *layout, const Grid *coarse, size_t corner, float *kept) {
    for (int j = 0; kept && j < coarse->ny; j++)
        for (int i = 0; i < coarse->nx; i++)
            kept[corner + (size_t)j * (size_t)layout->map_grid.nx + (size_t)i] = NAN;
}

void reduce_keep_uncut(const Layout *layout, const Stock *stock, const Grid *grid, int column, int row,
                       TileCells *spare, const Measurement *measurement) {
    int stride = layout->stride;
    size_t corner = kept_corner(layout, column, row);
    Tile tile = {.grid = grid_thinned(grid, stride), spare};
    // In the middle of each square, or as near to that as keeps the last within the grid.
    tile.grid.origin = grid_point(grid, min((stride - 1) / 2.0, (grid->nx - 1) % stride),
                                  min((stride - 1) / 2.0, (grid->ny - 1) % stride));
    tile_fill(&tile, stock);
    for (int map = 0; map < MAP_COUNT; map++)
        keep_nothing(layout, &tile.grid, corner, map == MAP_DEPTH ? NULL : measurement->maps[map]);
    for (size_t k = 0; k < measurement->operation_count; k++)
        keep_nothing(layout, &tile.grid, corner, measurement->operations[k].depth_map);
    for (int j = 0; j < tile.grid.ny; j++)
        for (int i = 0; i < tile.grid.nx; i++) {
            size_t at = corner + (size_t)j * (size_t)layout->map_grid.nx + (size_t)i;
            double z = tile_height(&tile, stock, j * TILE_SIDE + i);
            measurement->maps[MAP_HEIGHT][at] = stock_is_pierced(stock, z) ? NAN : (float)z;
            measurement->state[at] = stock_is_pierced(stock, z) ? STATE_VOID : STATE_UNCUT;
            measurement->doubts[at] = 0;
        }
}
