// A right-triangulated irregular network: a triangle splits at the middle of its long side while that point's
// error is too large. A point's error includes those of the points that depend on it, so no cracks open.
// The errors are found once, from the smallest triangles up; any number of meshes can then be built from
// them.
#include "geometry/terrain.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int x, y;
} TerrainNode;

static size_t index_of(const TerrainGrid *grid, TerrainNode node) {
    return (size_t)node.y * (size_t)grid->nx + (size_t)node.x;
}

// The diagonals of squares of one size alternate like a chessboard.
static bool rises(int column, int row) {
    return (column + row) % 2 == 0;
}

// `reach` leads to the ends of the side that the point halves, and `child` to one of its four children.
static void find_error(const TerrainGrid *grid, TerrainNode at, TerrainNode reach, TerrainNode child,
                       float size) {
    const float *height = &grid->heights[index_of(grid, at)];
    ptrdiff_t step = (ptrdiff_t)reach.y * grid->nx + reach.x;
    // At a wall the height is far out, but the surface is no farther away than the triangle is wide.
    float error = fabsf(*height - (height[step] + height[-step]) / 2);
    error = error < size ? error : size;
    for (int k = 0; k < 4 && child.x | child.y; k++, child = (TerrainNode){-child.y, child.x}) {
        TerrainNode other = {at.x + child.x, at.y + child.y};
        if (other.x < 0 || other.y < 0 || other.x >= grid->nx || other.y >= grid->ny)
            continue;
        float inherited = grid->errors[index_of(grid, other)];
        error = inherited > error ? inherited : error;
    }
    grid->errors[index_of(grid, at)] = error;
}

void terrain_find_errors(const TerrainGrid *grid) {
    assert(grid->nx % TERRAIN_TILE == 1 && grid->ny % TERRAIN_TILE == 1);
    memset(grid->errors, 0, (size_t)grid->nx * (size_t)grid->ny * sizeof(float));
    for (int s = 1; s < TERRAIN_TILE; s *= 2) {
        float size = (float)(s * fmax(grid->pitch.x, grid->pitch.y));
        for (int y = 0; y < grid->ny; y += s) {
            bool level = y / s % 2 == 0;
            for (int x = level ? s : 0; x < grid->nx; x += 2 * s)
                find_error(grid, (TerrainNode){x, y}, level ? (TerrainNode){s, 0} : (TerrainNode){0, s},
                           (TerrainNode){s / 2, s / 2}, size);
        }
        for (int y = s; y < grid->ny; y += 2 * s)
            for (int x = s; x < grid->nx; x += 2 * s)
                find_error(grid, (TerrainNode){x, y}, (TerrainNode){s, rises(x / s / 2, y / s / 2) ? s : -s},
                           (TerrainNode){s, 0}, size);
    }
}

// Each point that is kept adds two triangles. The leading bits of a float are its logarithm, near enough.
static float error_allowed(const TerrainGrid *grid, size_t most_triangles) {
    enum { SHIFT = 20, BINS = 1 << (31 - SHIFT) };
    uint32_t counts[BINS] = {0}, bits = 0;
    for (size_t i = 0; i < (size_t)grid->nx * (size_t)grid->ny; i++) {
        memcpy(&bits, &grid->errors[i], sizeof bits);
        counts[bits >> SHIFT & (BINS - 1)]++;
    }
    size_t triangles = 0;
    uint32_t bin = BINS - 1;
    while (bin > 0 && (triangles += 2 * (size_t)counts[bin - 1]) <= most_triangles)
        bin--;
    bits = bin << SHIFT;
    float error = 0;
    memcpy(&error, &bits, sizeof error);
    return error;
}

typedef struct {
    TerrainMesh *terrain;
    const TerrainGrid *grid;
    float allowed;
    uint32_t *numbers; // of each point in the mesh, from 1; 0 while it is not in it
} TerrainBuilder;

static Vec3 position(const TerrainGrid *grid, TerrainNode node) {
    return (Vec3){node.x * grid->pitch.x, node.y * grid->pitch.y, grid->heights[index_of(grid, node)]};
}

static uint32_t number_of(TerrainBuilder *builder, TerrainNode node) {
    uint32_t *number = &builder->numbers[index_of(builder->grid, node)];
    if (!*number) {
        Vec3 at = position(builder->grid, node);
        float point[] = {(float)at.x, (float)at.y, (float)at.z};
        buffer_add(&builder->terrain->points, point, sizeof point);
        *number = (uint32_t)(builder->terrain->points.size / sizeof point);
    }
    return *number - 1;
}

static void add_side(TerrainBuilder *builder, TerrainNode a, TerrainNode b) {
    const TerrainGrid *grid = builder->grid;
    Vec3 out = {a.x != b.x ? 0 : (a.x == grid->nx - 1) - (a.x == 0),
                a.y != b.y ? 0 : (a.y == grid->ny - 1) - (a.y == 0), 0};
    if (out.x == 0 && out.y == 0)
        return;
    Vec3 p = position(grid, a), q = position(grid, b);
    Vec3 corners[] = {p, q, {q.x, q.y, 0}, p, {q.x, q.y, 0}, {p.x, p.y, 0}};
    for (size_t k = 0; k < COUNT_OF(corners); k++)
        solid_add(&builder->terrain->sides, corners[k], out, RGB(0x7d8692));
}

// The right angle is at `c`.
static void add_triangle(TerrainBuilder *builder, TerrainNode a, TerrainNode b, TerrainNode c) {
    TerrainNode middle = {(a.x + b.x) / 2, (a.y + b.y) / 2};
    if (abs(a.x - c.x) + abs(a.y - c.y) > 1 &&
        builder->grid->errors[index_of(builder->grid, middle)] > builder->allowed) {
        add_triangle(builder, c, a, middle);
        add_triangle(builder, b, c, middle);
        return;
    }
    uint32_t corners[] = {number_of(builder, a), number_of(builder, b), number_of(builder, c)};
    buffer_add(&builder->terrain->triangles, corners, sizeof corners);
    add_side(builder, a, b);
    add_side(builder, b, c);
    add_side(builder, c, a);
}

bool terrain_build(TerrainMesh *terrain, const TerrainGrid *grid, size_t most_triangles, double tolerance) {
    TerrainBuilder builder = {terrain, grid, fmaxf(error_allowed(grid, most_triangles), (float)tolerance),
                              calloc((size_t)grid->nx * (size_t)grid->ny, sizeof(uint32_t))};
    if (!builder.numbers)
        return false;
    for (int y = 0; y + 1 < grid->ny; y += TERRAIN_TILE)
        for (int x = 0; x + 1 < grid->nx; x += TERRAIN_TILE) {
            int right = x + TERRAIN_TILE, top = y + TERRAIN_TILE;
            TerrainNode corners[] = {{x, y}, {right, y}, {right, top}, {x, top}, {x, y}};
            const TerrainNode *first = corners + !rises(x / TERRAIN_TILE, y / TERRAIN_TILE);
            add_triangle(&builder, first[2], first[0], first[1]);
            add_triangle(&builder, first[0], first[2], first[3]);
        }
    free(builder.numbers);
    return !terrain->points.failed && !terrain->triangles.failed && !terrain->sides.failed;
}

void terrain_free(TerrainMesh *terrain) {
    buffer_free(&terrain->points);
    buffer_free(&terrain->triangles);
    buffer_free(&terrain->sides);
}
