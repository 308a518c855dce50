// A right-triangulated irregular network: a triangle splits at the middle of its long side while that point's
// error is too large. A point's error includes those of the points that depend on it, so no cracks open.
#include "shape/terrain.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    int x, y;
} Knot;

static size_t index_of(const Lattice *lattice, Knot knot) {
    return (size_t)knot.y * (size_t)lattice->nx + (size_t)knot.x;
}

// The diagonals of squares of one size alternate like a chessboard.
static bool rises(int column, int row) {
    return (column + row) % 2 == 0;
}

// `reach` leads to the ends of the side that the point halves, and `child` to one of its four children.
static void weigh(const Lattice *lattice, Knot at, Knot reach, Knot child, float size) {
    const float *height = &lattice->heights[index_of(lattice, at)];
    ptrdiff_t step = (ptrdiff_t)reach.y * lattice->nx + reach.x;
    // At a wall the height is far out, but the surface is no farther away than the triangle is wide.
    float error = fabsf(*height - (height[step] + height[-step]) / 2);
    error = error < size ? error : size;
    for (int k = 0; k < 4 && child.x | child.y; k++, child = (Knot){-child.y, child.x}) {
        Knot other = {at.x + child.x, at.y + child.y};
        if (other.x < 0 || other.y < 0 || other.x >= lattice->nx || other.y >= lattice->ny)
            continue;
        float inherited = lattice->errors[index_of(lattice, other)];
        error = inherited > error ? inherited : error;
    }
    lattice->errors[index_of(lattice, at)] = error;
}

void terrain_weigh(const Lattice *lattice) {
    memset(lattice->errors, 0, (size_t)lattice->nx * (size_t)lattice->ny * sizeof(float));
    for (int s = 1; s < TERRAIN_TILE; s *= 2) {
        float size = (float)(s * fmax(lattice->pitch.x, lattice->pitch.y));
        for (int y = 0; y < lattice->ny; y += s) {
            bool level = y / s % 2 == 0;
            for (int x = level ? s : 0; x < lattice->nx; x += 2 * s)
                weigh(lattice, (Knot){x, y}, level ? (Knot){s, 0} : (Knot){0, s}, (Knot){s / 2, s / 2}, size);
        }
        for (int y = s; y < lattice->ny; y += 2 * s)
            for (int x = s; x < lattice->nx; x += 2 * s)
                weigh(lattice, (Knot){x, y}, (Knot){s, rises(x / s / 2, y / s / 2) ? s : -s}, (Knot){s, 0},
                      size);
    }
}

// Each point that is kept adds two triangles. The leading bits of a float are its logarithm, near enough.
static float error_allowed(const Lattice *lattice, size_t most_triangles) {
    enum { SHIFT = 20, BINS = 1 << (31 - SHIFT) };
    uint32_t counts[BINS] = {0}, bits = 0;
    for (size_t i = 0; i < (size_t)lattice->nx * (size_t)lattice->ny; i++) {
        memcpy(&bits, &lattice->errors[i], sizeof bits);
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
    Terrain *terrain;
    const Lattice *lattice;
    float allowed;
    uint32_t *numbers; // of each point in the mesh, from 1; 0 while it is not in it
} Builder;

static Vec3 position(const Lattice *lattice, Knot knot) {
    return (Vec3){knot.x * lattice->pitch.x, knot.y * lattice->pitch.y,
                  lattice->heights[index_of(lattice, knot)]};
}

static uint32_t number_of(Builder *builder, Knot knot) {
    uint32_t *number = &builder->numbers[index_of(builder->lattice, knot)];
    if (!*number) {
        Vec3 at = position(builder->lattice, knot);
        float point[] = {(float)at.x, (float)at.y, (float)at.z};
        buffer_add(&builder->terrain->points, point, sizeof point);
        *number = (uint32_t)(builder->terrain->points.size / sizeof point);
    }
    return *number - 1;
}

static void add_side(Builder *builder, Knot a, Knot b) {
    const Lattice *lattice = builder->lattice;
    Vec3 out = {a.x != b.x ? 0 : (a.x == lattice->nx - 1) - (a.x == 0),
                a.y != b.y ? 0 : (a.y == lattice->ny - 1) - (a.y == 0), 0};
    if (out.x == 0 && out.y == 0)
        return;
    Vec3 p = position(lattice, a), q = position(lattice, b);
    Vec3 corners[] = {p, q, {q.x, q.y, 0}, p, {q.x, q.y, 0}, {p.x, p.y, 0}};
    for (size_t k = 0; k < COUNT_OF(corners); k++)
        solid_add(&builder->terrain->sides, corners[k], out, RGB(0x7d8692));
}

// The right angle is at `c`.
static void add_triangle(Builder *builder, Knot a, Knot b, Knot c) {
    Knot middle = {(a.x + b.x) / 2, (a.y + b.y) / 2};
    if (abs(a.x - c.x) + abs(a.y - c.y) > 1 &&
        builder->lattice->errors[index_of(builder->lattice, middle)] > builder->allowed) {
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

bool terrain_build(Terrain *terrain, const Lattice *lattice, size_t most_triangles, double tolerance) {
    Builder builder = {terrain, lattice, fmaxf(error_allowed(lattice, most_triangles), (float)tolerance),
                       calloc((size_t)lattice->nx * (size_t)lattice->ny, sizeof(uint32_t))};
    if (!builder.numbers)
        return false;
    for (int y = 0; y + 1 < lattice->ny; y += TERRAIN_TILE)
        for (int x = 0; x + 1 < lattice->nx; x += TERRAIN_TILE) {
            int right = x + TERRAIN_TILE, top = y + TERRAIN_TILE;
            Knot corners[] = {{x, y}, {right, y}, {right, top}, {x, top}, {x, y}};
            const Knot *first = corners + !rises(x / TERRAIN_TILE, y / TERRAIN_TILE);
            add_triangle(&builder, first[2], first[0], first[1]);
            add_triangle(&builder, first[0], first[2], first[3]);
        }
    free(builder.numbers);
    return !terrain->points.failed && !terrain->triangles.failed && !terrain->sides.failed;
}

void terrain_free(Terrain *terrain) {
    buffer_free(&terrain->points);
    buffer_free(&terrain->triangles);
    buffer_free(&terrain->sides);
}
