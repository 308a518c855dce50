#include "finish/maps/reduce.h"

static Site site_of(const Tile *tile, int i, int j) {
    int cell = j * TILE_SIDE + i;
    return (Site){vec3_at(grid_point(&tile->grid, i, j), tile->cells->z[cell]), tile->cells->owner[cell]};
}

Tally reduce_map(const Tile *tile, const Grid *grid, const float *map, Histogram *histogram) {
    int highest = 0;
    Tally tally =
        ISA_PICK(tally_kernel, isa_best())->count(map, grid->nx, grid->ny, TILE_SIDE, histogram, &highest);
    if (tally.count == 0)
        return TALLY_EMPTY;
    tally.highest = site_of(tile, highest % TILE_SIDE, highest / TILE_SIDE);
    histogram_cover(histogram, tally.min, tally.max);
    return tally;
}

static Tally reduce_gouge(const Tile *tile, const Grid *grid, CellMaps *maps, Histogram *histogram) {
    const float *deviation = maps->values[MAP_DEVIATION];
    for (int cell = 0; cell < grid->ny * TILE_SIDE; cell++)
        maps->gouge[cell] = deviation[cell] >= 0 ? 0 : -deviation[cell];
    return reduce_map(tile, grid, maps->gouge, histogram);
}

static void reduce_state(const Tile *tile, const Grid *grid, const CellMaps *maps, Totals *totals) {
    for (int j = 0; j < grid->ny; j++) {
        const uint8_t *row = &maps->state[j * TILE_SIDE];
        int cut = 0, uncut = 0, rest = 0;
        for (int i = 0; i < grid->nx; i++) {
            cut += row[i] == STATE_CUT;
            uncut += row[i] == STATE_UNCUT;
            rest += row[i] == STATE_REST;
        }
        totals->cut += (size_t)(cut + rest);
        totals->uncut += (size_t)uncut;
        totals->rest.count += (size_t)rest;
        for (int i = 0; rest && i < grid->nx; i++)
            if (row[i] == STATE_REST)
                tally_raise(&totals->rest, maps->values[MAP_DEVIATION][j * TILE_SIDE + i] / UM_PER_MM,
                            site_of(tile, i, j));
    }
}

static void reduce_doubts(const Grid *grid, const CellMaps *maps, Totals *totals) {
    for (int j = 0; j < grid->ny; j++) {
        const uint8_t *row = &maps->doubts[j * TILE_SIDE];
        int rubbing = 0, unfitted = 0;
        for (int i = 0; i < grid->nx; i++) {
            rubbing += (row[i] & DOUBT_RUBS) != 0;
            unfitted += (row[i] & DOUBT_UNFITTED) != 0;
        }
        totals->rubbing += (size_t)rubbing;
        totals->unfitted += (size_t)unfitted;
    }
}

void reduce_surface(const Tile *tile, const Grid *grid, CellMaps *maps, const Specimen *specimen,
                    Histogram *const *histograms, Totals *totals) {
    for (int map = 0; map < MAP_COUNT; map++)
        if (map != MAP_DEPTH && map_applies(specimen, map))
            totals->tallies[map] = reduce_map(tile, grid, maps->values[map], histograms[map]);
    if (specimen->part)
        totals->tallies[TALLY_GOUGE] = reduce_gouge(tile, grid, maps, histograms[TALLY_GOUGE]);
    reduce_state(tile, grid, maps, totals);
    reduce_doubts(grid, maps, totals);
}

double reduce_volume(const Layout *layout, const Stock *stock, const Tile *tile, int column, int row) {
    const Grid *whole = &layout->grid;
    Grid grid = layout_measured(layout, tile, column, row);
    int i0 = (column - layout->first_column) * TILE_SIDE, j0 = (row - layout->first_row) * TILE_SIDE;
    Vec2 size = vec2_scale(box2_size(layout->region), 1 / grid.cell),
         spare = {(size.x - whole->nx) / 2, (size.y - whole->ny) / 2};
    double heights[TILE_SIDE] = {0}, volume = 0;
    float bottom = (float)stock->box.min.z;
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

// How far the surface rises from a cell to the next, if that is a wall that a cut has made.
static float wall_between(const TileCells *cells, int cell, const Tile *next, int next_cell, float least) {
    float rise = next ? fabsf(next->cells->z[next_cell] - cells->z[cell]) : 0;
    return rise > least && rise < INFINITY && (cells->owner[cell] & next->cells->owner[next_cell]) != NO_MOVE
               ? rise
               : 0;
}

double reduce_walls(const Heightfield *field, const Grid *grid, int column, int row) {
    const Tile *tile = heightfield_tile(field, column, row),
               *right = heightfield_tile(field, column + 1, row),
               *above = heightfield_tile(field, column, row + 1);
    const float *z = tile->cells->z;
    float least = (float)(grid->cell * tan(radians(WALL_SLOPE)) * M_SQRT1_2);
    double area = 0;
    for (int j = 0; j < grid->ny; j++) {
        bool top = j + 1 == tile->grid.ny;
        int steep = top;
        for (int cell = j * TILE_SIDE; !top && cell < (j + 1) * TILE_SIDE - 1; cell++)
            steep |= (fabsf(z[cell + 1] - z[cell]) > least) | (fabsf(z[cell + TILE_SIDE] - z[cell]) > least);
        for (int i = steep ? 0 : grid->nx - 1; i < grid->nx; i++) {
            int cell = j * TILE_SIDE + i;
            bool edge = i + 1 == tile->grid.nx;
            float x =
                wall_between(tile->cells, cell, edge ? right : tile, edge ? j * TILE_SIDE : cell + 1, least);
            float y = wall_between(tile->cells, cell, top ? above : tile, top ? i : cell + TILE_SIDE, least);
            area += sqrtf(x * x + y * y);
        }
    }
    return area * grid->cell;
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
