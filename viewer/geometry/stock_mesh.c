#include "geometry/stock_mesh.h"
#include "tolerances.h"

#include "math/ray.h"

#include <assert.h>
#include <stdlib.h>

cuspmap_grid grid_covering(Rect area, double cell, double most_cells) {
    enum { MOST_ACROSS = 4096 }; // any OpenGL 3.3 driver in use takes a texture of this size
    cell = fmax(fmax(cell, sqrt(area.w * area.h / most_cells)), fmax(area.w, area.h) / MOST_ACROSS);
    int nx = (int)fmax(round(area.w / cell), 1), ny = (int)fmax(round(area.h / cell), 1);
    Vec2 centre = rect_centre(area);
    return (cuspmap_grid){{centre.x - cell * (nx - 1) / 2, centre.y - cell * (ny - 1) / 2}, cell, nx, ny};
}

// Between the four samples round `at`, or the nearest if one of them has no material.
static double height_near(const StockMesh *mesh, Vec2 at) {
    const cuspmap_grid *grid = &mesh->grid;
    double u = clamp((at.x - grid->origin[0]) / grid->cell, 0, grid->nx - 1);
    double v = clamp((at.y - grid->origin[1]) / grid->cell, 0, grid->ny - 1);
    int i = (int)u, j = (int)v, right = i + 1 < grid->nx, up = j + 1 < grid->ny ? grid->nx : 0;
    const float *z = mesh->heights + (size_t)j * (size_t)grid->nx + i;
    u -= i;
    v -= j;
    double mean = (z[0] + u * (z[right] - z[0])) * (1 - v) + (z[up] + u * (z[up + right] - z[up])) * v;
    return mesh->stretch * (isnan(mean) ? z[(u > 0.5 ? right : 0) + (v > 0.5 ? up : 0)] : mean);
}

double stock_mesh_height(const StockMesh *mesh, Vec2 at) {
    return mesh && rect_holds(footprint(mesh->bounds), at) ? height_near(mesh, at) : NAN;
}

// The rise per cell at a sample, from those on each side that have material.
static float rise_between(float before, float here, float after) {
    float rise = (after - before) / 2;
    if (!isnan(rise))
        return rise;
    return !isnan(after - here) ? after - here : !isnan(here - before) ? here - before : 0;
}

static void encode_row(const StockMesh *mesh, int j, Rgba *texels) {
    const cuspmap_grid *grid = &mesh->grid;
    const float *z = mesh->heights + (size_t)j * (size_t)grid->nx;
    float per_cell = (float)(mesh->stretch / grid->cell);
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

static bool encode_normals(StockMesh *mesh) {
    size_t nx = (size_t)mesh->grid.nx;
    Rgba *texels = buffer_extend(&mesh->normals, nx * (size_t)mesh->grid.ny * sizeof *texels);
    for (int j = 0; texels && j < mesh->grid.ny; j++)
        encode_row(mesh, j, texels + (size_t)j * nx);
    return texels != NULL;
}

static int terrain_points(int samples) {
    enum { MOST_TILES = 32 };
    return TERRAIN_TILE * (int)clamp(round((double)samples / TERRAIN_TILE), 1, MOST_TILES) + 1;
}

// Also brings the top of the bounds down to the highest point.
static void fill_heights(StockMesh *mesh, const TerrainGrid *terrain, float *heights) {
    Box3 *bounds = &mesh->bounds;
    double top = 0;
    for (int j = 0; j < terrain->ny; j++)
        for (int i = 0; i < terrain->nx; i++) {
            Vec2 at = {bounds->min.x + i * terrain->pitch.x, bounds->min.y + j * terrain->pitch.y};
            double height = clamp(height_near(mesh, at) - bounds->min.z, 0, INFINITY);
            top = height > top ? height : top;
            *heights++ = (float)height;
        }
    bounds->max.z = bounds->min.z + top;
}

static bool build_terrains(StockMesh *mesh) {
    static const size_t triangles[QUALITY_COUNT] = {DRAFT_TRIANGLES, SHARP_TRIANGLES};
    static const double cells_off[QUALITY_COUNT] = {DRAFT_MESH_ERROR, SHARP_MESH_ERROR};
    Rect plan = footprint(mesh->bounds);
    TerrainGrid terrain = {.nx = terrain_points(mesh->grid.nx), .ny = terrain_points(mesh->grid.ny)};
    terrain.pitch = (Vec2){plan.w / (terrain.nx - 1), plan.h / (terrain.ny - 1)};
    size_t count = (size_t)terrain.nx * (size_t)terrain.ny;
    float *heights = malloc(2 * count * sizeof *heights);
    if (!heights)
        return false;
    terrain.heights = heights;
    terrain.errors = heights + count;
    fill_heights(mesh, &terrain, heights);
    terrain_find_errors(&terrain);
    bool ok = true;
    for (int quality = 0; quality < QUALITY_COUNT && ok; quality++)
        ok = terrain_build(&mesh->terrains[quality], &terrain, triangles[quality],
                           cells_off[quality] * mesh->grid.cell);
    free(heights);
    return ok;
}

StockMesh *stock_mesh_new(cuspmap_result *samples, cuspmap_grid grid, Box3 bounds, double stretch) {
    assert(grid.nx > 0 && grid.ny > 0 && stretch > 0);
    StockMesh *mesh = samples ? malloc(sizeof *mesh) : NULL;
    if (!mesh) {
        cuspmap_result_free(samples);
        return NULL;
    }
    *mesh = (StockMesh){.samples = samples,
                        .grid = grid,
                        .heights = cuspmap_result_array(samples, "height", NULL),
                        .stretch = stretch,
                        .bounds = bounds};
    if (mesh->heights && voxel_mesh_read(&mesh->skin, samples) &&
        (voxel_mesh_count(&mesh->skin) || (encode_normals(mesh) && build_terrains(mesh))))
        return mesh;
    stock_mesh_free(mesh);
    return NULL;
}

void stock_mesh_free(StockMesh *mesh) {
    if (!mesh)
        return;
    cuspmap_result_free(mesh->samples);
    for (int quality = 0; quality < QUALITY_COUNT; quality++)
        terrain_free(&mesh->terrains[quality]);
    voxel_mesh_free(&mesh->skin);
    stock_mesh_free(mesh->draft);
    buffer_free(&mesh->normals);
    buffer_free(&mesh->colours);
    free(mesh);
}

static bool is_buried(const StockMesh *mesh, Vec3 point) {
    return point.z <= height_near(mesh, vec3_xy(point));
}

// Marches along the line a cell at a time, and bisects the first step that ends in the material.
bool stock_mesh_hit(const StockMesh *mesh, Vec3 origin, Vec3 direction, Vec3 *hit) {
    if (!mesh)
        return false;
    if (voxel_mesh_count(&mesh->skin))
        return voxel_mesh_hit(&stock_mesh_coarsest(mesh)->skin, origin, direction, hit);
    Box3 bounds = mesh->bounds;
    double cell = mesh->grid.cell;
    bounds.min.z -= cell;
    bounds.max.z += cell;
    Span span = {-INFINITY, INFINITY};
    // A line that starts in the material has come in through a side.
    if (!ray_within_box(&(Ray){origin, direction}, bounds, &span) ||
        is_buried(mesh, vec3_step(origin, direction, span.low)))
        return false;
    int steps = (int)((span.high - span.low) * hypot(direction.x, direction.y) / cell) + 1;
    double step = (span.high - span.low) / steps;
    for (int k = 1; k <= steps; k++) {
        double t = span.low + k * step;
        if (!is_buried(mesh, vec3_step(origin, direction, t)))
            continue;
        for (int halving = 0; halving < PICK_HALVINGS; halving++) {
            step /= 2;
            t -= is_buried(mesh, vec3_step(origin, direction, t - step)) ? step : 0;
        }
        *hit = vec3_step(origin, direction, t);
        return true;
    }
    return false;
}
