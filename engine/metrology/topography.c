#include "metrology/topography.h"

#include "base/memory.h"
#include "metrology/tolerances.h"

#include <assert.h>
#include <string.h>

bool topography_new(Task *task, int nx, int ny, double dx, double dy, Topography *made) {
    *made = (Topography){nx, ny, dx, dy, NULL};
    made->z = memory_block(topography_count(made), sizeof *made->z);
    return made->z || fail_memory(task);
}

bool topography_copy(Task *task, const Topography *from, Topography *made) {
    if (!topography_new(task, from->nx, from->ny, from->dx, from->dy, made))
        return false;
    memcpy(made->z, from->z, topography_count(from) * sizeof *from->z);
    return true;
}

void topography_free(Topography *topography) {
    free(topography->z);
    *topography = (Topography){0};
}

size_t topography_missing(const Topography *topography) {
    size_t missing = 0;
    for (size_t i = 0; i < topography_count(topography); i++)
        missing += isnan(topography->z[i]) != 0;
    return missing;
}

void topography_trim(Topography *topography, int columns, int rows) {
    assert(columns >= 0 && rows >= 0 && 2 * columns < topography->nx && 2 * rows < topography->ny);
    Topography whole = *topography;
    topography->nx -= 2 * columns;
    topography->ny -= 2 * rows;
    for (int j = 0; j < topography->ny; j++)
        memmove(topography_row(topography, j), topography_row(&whole, j + rows) + columns,
                (size_t)topography->nx * sizeof *whole.z);
}

double topography_at(const Topography *topography, double i, double j) {
    if (!(i >= 0 && j >= 0 && i <= topography->nx - 1 && j <= topography->ny - 1))
        return NAN;
    int left = (int)i, right = (int)ceil(i);
    const float *below = topography_row(topography, (int)j),
                *above = topography_row(topography, (int)ceil(j));
    return lerp(lerp(below[left], below[right], i - left), lerp(above[left], above[right], i - left),
                j - floor(j));
}

static double snapped(double step) {
    return fabs(step - round(step)) < SECTION_SNAP ? round(step) : step;
}

bool topography_section(Task *task, const Topography *topography, double angle, Topography *profile) {
    Vec2 per_mm = {cos(angle) / topography->dx, sin(angle) / topography->dy};
    double pitch = 1 / vec2_length(per_mm);
    Vec2 step = {snapped(per_mm.x * pitch), snapped(per_mm.y * pitch)};
    int column = (topography->nx - 1) / 2, row = (topography->ny - 1) / 2;
    int reach =
        (int)min(step.x != 0 ? column / fabs(step.x) : INFINITY, step.y != 0 ? row / fabs(step.y) : INFINITY);
    if (!topography_new(task, 2 * reach + 1, 1, pitch, pitch, profile))
        return false;
    for (int k = -reach; k <= reach; k++)
        profile->z[k + reach] = (float)topography_at(topography, column + k * step.x, row + k * step.y);
    return true;
}
