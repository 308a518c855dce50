// A cell stands for the surface from its sample to the next in X and in Y. Seen from above that is one cell,
// and seen from the side it is the rise to the next sample. Where that rise is many cells, the one sample
// cannot speak for it, and level rays find points on the wall:
//
//      o---o
//          |
//          x <--     o  cells
//          |         x  points on the wall, at heights that are staggered from one row to the next
//          x <--
//           `o---o
#include "finish/maps/cells.h"

enum {
    WALL_RISE = 3, // cells from one sample to the next, about 72°
    HEIGHTS_SIDE = BLOCK_SIDE + 1,
    WALL_PITCH = 4, // cells between the points up a wall
    UNCUT_SIDE = 4, // cells that share one reading of the part's area under uncut stock
};

typedef struct {
    double z;
    uint32_t owner;
} TileSample;

// (i, j) may be one past the tile's edge. The height is NaN where there is no such sample.
static inline TileSample sample_at(const TileSampling *sampling, int i, int j) {
    const Stock *stock = &sampling->sampler->inspection.workpiece.surface->stock;
    const Tile *tile = sampling->tile;
    if (i >= tile->grid.nx || j >= tile->grid.ny) {
        bool along_y = j >= tile->grid.ny;
        tile = sampling->next[along_y];
        *(along_y ? &j : &i) = 0;
    }
    return tile ? (TileSample){tile_height(tile, stock, j * TILE_SIDE + i),
                               tile->cells->owner[j * TILE_SIDE + i]}
                : (TileSample){NAN, NO_MOVE};
}

// A block's heights, with the row and the column after it.
static void read_heights(const TileSampling *sampling, int i, int j, double *heights) {
    const Stock *stock = &sampling->sampler->inspection.workpiece.surface->stock;
    int nx = sampling->tile->grid.nx, ny = sampling->tile->grid.ny;
    for (int y = j; y <= j + BLOCK_SIDE; y++, heights += HEIGHTS_SIDE)
        if (i + BLOCK_SIDE < nx && y < ny)
            for (int k = 0; k <= BLOCK_SIDE; k++)
                heights[k] = tile_height(sampling->tile, stock, y * TILE_SIDE + i + k);
        else
            for (int x = i; x <= i + BLOCK_SIDE; x++)
                heights[x - i] = x <= nx && y <= ny && (x < nx || y < ny) ? sample_at(sampling, x, y).z : NAN;
}

// In cells. At the stock's edge, it stands in for the rise to the next sample.
static double rise_before(const TileSampling *sampling, int i, int j, int di, int dj, double per_cell) {
    double rise = i >= di && j >= dj
                      ? (sample_at(sampling, i, j).z - sample_at(sampling, i - di, j - dj).z) * per_cell
                      : 0;
    return fabs(rise) <= WALL_RISE ? rise : 0;
}

static void take(const TileSampling *sampling, Samples *samples) {
    samples_measure(sampling->sampler, samples);
    totals_add(sampling->totals, sampling->histograms, sampling->sampler, samples);
}

// ---- Walls

// Where a level ray from the high sample leaves the material. The low sample's move cuts the wall or passes
// near it.
static void add_wall_point(const TileSampling *sampling, Ray ray, uint32_t move, Samples *walls) {
    Workpiece workpiece = sampling->sampler->inspection.workpiece;
    SurfacePoint wall = surface_below(workpiece, &ray, sampling->grid.cell, move, 2 * sampling->grid.cell);
    if (wall.move == NO_MOVE || !stock_holds(&workpiece.surface->stock, wall.point))
        return;
    Touch touch = solid_touch(workpiece.surface, wall.move, wall.point);
    samples_add(walls, wall.point, touch.normal, vec3_scale(ray.way, WALL_PITCH), wall.move, STATE_CUT,
                touch.distance);
    if (walls->count == BATCH_POINTS) {
        take(sampling, walls);
        walls->count = 0;
    }
}

static void add_wall(const TileSampling *sampling, int i, int j, int di, int dj, Samples *walls) {
    const Grid *grid = &sampling->grid;
    TileSample here = sample_at(sampling, i, j), next = sample_at(sampling, i + di, j + dj);
    bool falls = next.z < here.z;
    TileSample high = falls ? here : next, low = falls ? next : here;
    Vec2 from = falls ? grid_point(grid, i, j) : grid_point(grid, i + di, j + dj);
    Vec3 way = vec3_scale((Vec3){di, dj, 0}, falls ? 1 : -1);
    Vec3 corner = sampling->sampler->inspection.workpiece.surface->stock.box.min;
    double pitch = WALL_PITCH * grid->cell;
    double start =
        corner.z +
        pitch * fmod((di ? from.y - corner.y : from.x - corner.x) / grid->cell * GOLDEN_SECTION, 1);
    for (long k = (long)max(ceil((low.z - start) / pitch), 0);
         low.owner != NO_MOVE && start + (double)k * pitch < high.z; k++)
        add_wall_point(sampling, (Ray){vec3_at(from, start + (double)k * pitch), way}, low.owner, walls);
}

// ---- Cells

// `z` is its place among the block's heights.
static void add_cell(const TileSampling *sampling, int i, int j, const double *z, double per_cell,
                     Samples *block, Samples *walls) {
    const Stock *stock = &sampling->sampler->inspection.workpiece.surface->stock;
    Vec2 spot = grid_point(&sampling->grid, i, j);
    if (i >= sampling->grid.nx || j >= sampling->grid.ny) {
        samples_add(block, vec3_at(spot, 0), VEC3_UP, (Vec3){0, 0, 0}, NO_MOVE, STATE_VOID, NAN);
        return;
    }
    TileSample sample = {*z, sampling->tile->cells->owner[j * TILE_SIDE + i]};
    Vec3 slope = {-(z[1] - *z) * per_cell, -(z[HEIGHTS_SIDE] - *z) * per_cell, 1};
    if (!isfinite(slope.x))
        slope.x = -rise_before(sampling, i, j, 1, 0, per_cell);
    if (!isfinite(slope.y))
        slope.y = -rise_before(sampling, i, j, 0, 1, per_cell);
    Vec3 area = slope;
    if (fabs(slope.x) > WALL_RISE) {
        add_wall(sampling, i, j, 1, 0, walls);
        area.x = 0;
    }
    if (fabs(slope.y) > WALL_RISE) {
        add_wall(sampling, i, j, 0, 1, walls);
        area.y = 0;
    }
    if (stock_is_pierced(stock, sample.z)) // a cut right through may still have gone through the part
        samples_add(block, vec3_at(spot, stock->box.min.z), VEC3_UP, (Vec3){0, 0, sample.owner != NO_MOVE},
                    sample.owner, STATE_VOID, NAN);
    else if (sample.owner == NO_MOVE)
        samples_add(block, vec3_at(spot, sample.z), VEC3_UP, VEC3_UP, NO_MOVE, STATE_UNCUT, NAN);
    else
        samples_add(block, vec3_at(spot, sample.z), vec3_unit(slope), area, sample.owner, STATE_CUT,
                    sampling->tile->cells->distance[j * TILE_SIDE + i]);
}

// Uncut stock stands for the part that lies under it. A casting may rise with the part, so only the
// top of its box bounds the rise.
static void weigh_uncut(const Part *part, double top, Samples *block) {
    enum { ACROSS = BLOCK_SIDE / UNCUT_SIDE };
    double factors[ACROSS][ACROSS] = {0};
    for (int k = 0; k < BATCH_POINTS; k++) {
        if (block->states[k] != STATE_UNCUT)
            continue;
        int i = k % BLOCK_SIDE / UNCUT_SIDE, j = k / BLOCK_SIDE / UNCUT_SIDE;
        Vec2 middle = {(i + 0.5) * UNCUT_SIDE - 0.5, (j + 0.5) * UNCUT_SIDE - 0.5};
        if (factors[j][i] == 0)
            factors[j][i] =
                part_area_under(part, vec3_at(vec2_step(vec3_xy(block->points[0]), middle, block->cell), top),
                                UNCUT_SIDE * block->cell);
        block->areas[k].z = factors[j][i];
    }
}

// The last sample of a row or a column may stand for fewer cells than the others.
static void weigh_coarse(const Grid *finer, int i, int j, Samples *block) {
    int stride = (int)lround(block->cell / finer->cell);
    for (int k = 0; k < BATCH_POINTS; k++)
        block->areas[k].z *= clamp_int(finer->nx - (i + k % BLOCK_SIDE) * stride, 0, stride) *
                             clamp_int(finer->ny - (j + k / BLOCK_SIDE) * stride, 0, stride);
}

static void keep_block(const Specimen *specimen, const Samples *block, int first, CellMaps *maps) {
    for (MapId map = 0; map < MAP_COUNT; map++)
        for (int j = 0; j < BLOCK_SIDE && map_applies(specimen, map); j++)
            for (int i = 0; i < BLOCK_SIDE; i++)
                maps->values[map][first + j * TILE_SIDE + i] = (float)block->values[map][j * BLOCK_SIDE + i];
    for (int j = 0; j < BLOCK_SIDE; j++) {
        memcpy(&maps->states[first + j * TILE_SIDE], &block->states[j * BLOCK_SIDE], BLOCK_SIDE);
        memcpy(&maps->doubts[first + j * TILE_SIDE], &block->doubts[j * BLOCK_SIDE], BLOCK_SIDE);
    }
}

void cells_measure(const TileSampling *sampling) {
    const Specimen *specimen = sampling->sampler->inspection.specimen;
    Samples block = {.cell = sampling->grid.cell}, walls = {0};
    double per_cell = 1 / block.cell;
    for (int j = 0; j < sampling->grid.ny; j += BLOCK_SIDE)
        for (int i = 0; i < sampling->grid.nx; i += BLOCK_SIDE) {
            block.count = 0;
            double heights[HEIGHTS_SIDE * HEIGHTS_SIDE];
            read_heights(sampling, i, j, heights);
            for (int row = 0; row < BLOCK_SIDE; row++)
                for (int k = 0; k < BLOCK_SIDE; k++)
                    add_cell(sampling, i + k, j + row, &heights[row * HEIGHTS_SIDE + k], per_cell, &block,
                             &walls);
            if (specimen->part && !sampling->sampler->depth_only)
                weigh_uncut(specimen->part, specimen->surface->stock.box.max.z, &block);
            if (sampling->finer)
                weigh_coarse(sampling->finer, i, j, &block);
            take(sampling, &block);
            if (sampling->maps)
                keep_block(specimen, &block, j * TILE_SIDE + i, sampling->maps);
            if (walls.count > 0)
                take(sampling, &walls);
            walls.count = 0;
        }
}
