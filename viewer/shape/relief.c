#include "shape/relief.h"

#include "math/ray.h"

#include <stdlib.h>

cuspmap_grid grid_covering(Rect area, double cell, double most_cells) {
    enum { MOST_ACROSS = 4096 }; // any OpenGL 3.3 driver in use takes a texture of this size
    cell = fmax(fmax(cell, sqrt(area.w * area.h / most_cells)), fmax(area.w, area.h) / MOST_ACROSS);
    int nx = (int)fmax(round(area.w / cell), 1), ny = (int)fmax(round(area.h / cell), 1);
    Vec2 centre = rect_centre(area);
    return (cuspmap_grid){{centre.x - cell * (nx - 1) / 2, centre.y - cell * (ny - 1) / 2}, cell, nx, ny};
}

// Between the four samples round `at`, or the nearest if one of them has no material.
static double height_near(const Relief *relief, Vec2 at) {
    const cuspmap_grid *grid = &relief->grid;
    double u = clamp((at.x - grid->origin[0]) / grid->cell, 0, grid->nx - 1);
    double v = clamp((at.y - grid->origin[1]) / grid->cell, 0, grid->ny - 1);
    int i = (int)u, j = (int)v, right = i + 1 < grid->nx, up = j + 1 < grid->ny ? grid->nx : 0;
    const float *z = relief->heights + (size_t)j * (size_t)grid->nx + i;
    u -= i;
    v -= j;
    double mean = (z[0] + u * (z[right] - z[0])) * (1 - v) + (z[up] + u * (z[up + right] - z[up])) * v;
    return relief->stretch * (isnan(mean) ? z[(u > 0.5 ? right : 0) + (v > 0.5 ? up : 0)] : mean);
}

double relief_height(const Relief *relief, Vec2 at) {
    return relief && rect_holds(plan_of(relief->block), at) ? height_near(relief, at) : NAN;
}

// The rise per cell at a sample, from those on each side that have material.
static float rise_between(float before, float here, float after) {
    float rise = (after - before) / 2;
    if (!isnan(rise))
        return rise;
    return !isnan(after - here) ? after - here : !isnan(here - before) ? here - before : 0;
}

static void encode_row(const Relief *relief, int j, Rgba *texels) {
    const cuspmap_grid *grid = &relief->grid;
    const float *z = relief->heights + (size_t)j * (size_t)grid->nx;
    float per_cell = (float)(relief->stretch / grid->cell);
    uint32_t noise = (uint32_t)j * 2654435761U;
    for (int i = 0; i < grid->nx; i++) {
        float dx = per_cell * rise_between(i ? z[i - 1] : NAN, z[i], i + 1 < grid->nx ? z[i + 1] : NAN);
        float dy = per_cell *
                   rise_between(j ? z[i - grid->nx] : NAN, z[i], j + 1 < grid->ny ? z[i + grid->nx] : NAN);
        float k = 127 / sqrtf(1 + dx * dx + dy * dy);
        // Rounding at random turns the bands that eight bits would leave on a dome into a fine grain.
        noise = noise * 1664525U + 1013904223U;
        float zero = 127.5F + (float)(noise >> 24) / 256;
        texels[i] = (Rgba){(uint8_t)(zero - dx * k), (uint8_t)(zero - dy * k), (uint8_t)(zero + k),
                           isnan(z[i]) ? 0 : 255};
    }
}

static bool encode_normals(Relief *relief) {
    size_t nx = (size_t)relief->grid.nx;
    Rgba *texels = buffer_extend(&relief->normals, nx * (size_t)relief->grid.ny * sizeof *texels);
    for (int j = 0; texels && j < relief->grid.ny; j++)
        encode_row(relief, j, texels + (size_t)j * nx);
    return texels != NULL;
}

static int lattice_points(int samples) {
    enum { MOST_TILES = 32 };
    return TERRAIN_TILE * (int)clamp(round((double)samples / TERRAIN_TILE), 1, MOST_TILES) + 1;
}

// Also brings the block's top down to the highest point.
static void fill_lattice(Relief *relief, const Lattice *lattice, float *heights) {
    Box3 *block = &relief->block;
    double top = 0;
    for (int j = 0; j < lattice->ny; j++)
        for (int i = 0; i < lattice->nx; i++) {
            Vec2 at = {block->min.x + i * lattice->pitch.x, block->min.y + j * lattice->pitch.y};
            double height = clamp(height_near(relief, at) - block->min.z, 0, INFINITY);
            top = height > top ? height : top;
            *heights++ = (float)height;
        }
    block->max.z = block->min.z + top;
}

static bool build_terrains(Relief *relief) {
    static const size_t triangles[QUALITY_COUNT] = {14000, 90000};
    static const double cells_off[QUALITY_COUNT] = {0.3, 0.1};
    Rect plan = plan_of(relief->block);
    Lattice lattice = {.nx = lattice_points(relief->grid.nx), .ny = lattice_points(relief->grid.ny)};
    lattice.pitch = (Vec2){plan.w / (lattice.nx - 1), plan.h / (lattice.ny - 1)};
    size_t count = (size_t)lattice.nx * (size_t)lattice.ny;
    float *heights = malloc(2 * count * sizeof *heights);
    if (!heights)
        return false;
    lattice.heights = heights;
    lattice.errors = heights + count;
    fill_lattice(relief, &lattice, heights);
    terrain_weigh(&lattice);
    bool ok = true;
    for (int quality = 0; quality < QUALITY_COUNT && ok; quality++)
        ok = terrain_build(&relief->terrains[quality], &lattice, triangles[quality],
                           cells_off[quality] * relief->grid.cell);
    free(heights);
    return ok;
}

Relief *relief_new(cuspmap_result *samples, cuspmap_grid grid, Box3 block, double stretch) {
    Relief *relief = samples ? malloc(sizeof *relief) : NULL;
    if (!relief) {
        cuspmap_result_free(samples);
        return NULL;
    }
    *relief = (Relief){.samples = samples,
                       .grid = grid,
                       .heights = cuspmap_result_array(samples, "height", NULL),
                       .stretch = stretch,
                       .block = block};
    if (relief->heights && hull_read(&relief->hull, samples) &&
        (hull_count(&relief->hull) || (encode_normals(relief) && build_terrains(relief))))
        return relief;
    relief_free(relief);
    return NULL;
}

void relief_free(Relief *relief) {
    if (!relief)
        return;
    cuspmap_result_free(relief->samples);
    for (int quality = 0; quality < QUALITY_COUNT; quality++)
        terrain_free(&relief->terrains[quality]);
    hull_free(&relief->hull);
    relief_free(relief->draft);
    buffer_free(&relief->normals);
    buffer_free(&relief->colours);
    free(relief);
}

static bool is_buried(const Relief *relief, Vec3 point) {
    return point.z <= height_near(relief, vec3_xy(point));
}

bool relief_hit(const Relief *relief, Vec3 origin, Vec3 direction, Vec3 *hit) {
    if (!relief)
        return false;
    if (hull_count(&relief->hull))
        return hull_hit(&relief_coarsest(relief)->hull, origin, direction, hit);
    Box3 block = relief->block;
    double cell = relief->grid.cell;
    block.min.z -= cell;
    block.max.z += cell;
    Span span = {-INFINITY, INFINITY};
    // A line that starts in the material has come in through a side.
    if (!ray_within_box(&(Ray){origin, direction}, block, &span) ||
        is_buried(relief, vec3_step(origin, direction, span.low)))
        return false;
    int steps = (int)((span.high - span.low) * hypot(direction.x, direction.y) / cell) + 1;
    double step = (span.high - span.low) / steps;
    for (int k = 1; k <= steps; k++) {
        double t = span.low + k * step;
        if (!is_buried(relief, vec3_step(origin, direction, t)))
            continue;
        for (int halving = 0; halving < 32; halving++) {
            step /= 2;
            t -= is_buried(relief, vec3_step(origin, direction, t - step)) ? step : 0;
        }
        *hit = vec3_step(origin, direction, t);
        return true;
    }
    return false;
}
