// A depth-buffer rasteriser that keeps which triangle it saw, not a colour.
#include "report/skin/projection.h"

#include "base/memory.h"
#include "finish/measurement.h"
#include "report/tolerances.h"

#include <assert.h>

Vec3 projection_place(const SkinProjection *projection, Vec3 point) {
    return (Vec3){vec3_dot(point, projection->right), vec3_dot(point, projection->up),
                  vec3_dot(point, projection->toward)};
}

// The same with x and y counted in cells.
static Vec3 place_in_cells(const SkinProjection *projection, Vec3 point) {
    Vec3 place = projection_place(projection, point);
    const Grid *grid = &projection->grid;
    return vec3_at(vec2_scale(vec2_sub(vec3_xy(place), grid->origin), 1 / grid->cell), place.z);
}

static Grid fit_grid(const SkinProjection *projection, int columns, int rows) {
    Box2 box = BOX2_EMPTY;
    for (size_t i = 0; i < projection->skin->vertices.count; i++)
        box = box2_with(box, vec3_xy(projection_place(projection, skin_point(projection->skin, i))));
    Vec2 size = box2_size(box);
    double cell = max(max(size.x / columns, size.y / rows), RASTER_LEAST_CELL);
    Grid grid = {{0, 0},
                 cell,
                 (int)clamp(round(size.x / cell), 1, columns),
                 (int)clamp(round(size.y / cell), 1, rows)};
    grid.origin = vec2_step(box2_centre(box), (Vec2){grid.nx - 1, grid.ny - 1}, -cell / 2);
    return grid;
}

static bool is_cut(const Skin *skin, size_t triangle) {
    const uint32_t *corners = skin->triangles.items[triangle].corners;
    for (int k = 0; k < 3; k++)
        if (skin->vertices.items[corners[k]].state == STATE_UNCUT)
            return false;
    return true;
}

// A higher layer covers a lower one at any depth. Until all is drawn, `state` holds each cell's layer.
static void draw_triangle(SkinProjection *projection, uint32_t triangle, uint8_t layer) {
    const uint32_t *corners = projection->skin->triangles.items[triangle].corners;
    Vec3 a = place_in_cells(projection, skin_point(projection->skin, corners[0]));
    Vec3 b = place_in_cells(projection, skin_point(projection->skin, corners[1]));
    Vec3 c = place_in_cells(projection, skin_point(projection->skin, corners[2]));
    Vec2 first = vec3_xy(a), to_b = vec2_sub(vec3_xy(b), first), to_c = vec2_sub(vec3_xy(c), first);
    double area = vec2_cross(to_b, to_c);
    if (!(area > RASTER_LEAST_AREA)) // it faces away, and the skin is closed
        return;
    const Grid *grid = &projection->grid;
    Box2 box =
        box2_grown(box2_with(box2_with((Box2){first, first}, vec3_xy(b)), vec3_xy(c)), RASTER_EDGE_SLACK);
    box = box2_common(box, (Box2){{0, 0}, {grid->nx - 1, grid->ny - 1}});
    for (int j = (int)ceil(box.min.y); j <= box.max.y; j++)
        for (int i = (int)ceil(box.min.x); i <= box.max.x; i++) {
            Vec2 offset = vec2_sub((Vec2){i, j}, first);
            double second = vec2_cross(offset, to_c) / area, third = vec2_cross(to_b, offset) / area;
            float height = (float)(a.z + second * (b.z - a.z) + third * (c.z - a.z));
            size_t at = (size_t)j * grid->nx + i;
            bool covered = layer == projection->state[at] ? height <= projection->heights[at]
                                                          : layer < projection->state[at];
            if (covered || min(min(second, third), 1 - second - third) < -RASTER_EDGE_SLACK)
                continue;
            projection->state[at] = layer;
            projection->heights[at] = height;
            projection->spots[at] = (SkinSpot){triangle, (float)second, (float)third};
        }
}

static uint32_t nearest_vertex(const Skin *skin, SkinSpot spot) {
    float first = 1 - spot.second - spot.third;
    int corner = first >= spot.second && first >= spot.third ? 0 : spot.second >= spot.third ? 1 : 2;
    return skin->triangles.items[spot.triangle].corners[corner];
}

bool projection_open(SkinProjection *projection, const Skin *skin, Vec3 toward, int columns, int rows,
                     bool see_through) {
    assert(toward.x != 0 || toward.y != 0);
    assert(columns > 0 && rows > 0);
    toward = vec3_unit(toward);
    Vec3 right = vec3_unit(vec3_cross(VEC3_UP, toward));
    *projection = (SkinProjection){skin, right, vec3_cross(toward, right), .toward = toward};
    projection->grid = fit_grid(projection, columns, rows);
    size_t count = grid_count(&projection->grid);
    projection->heights = memory_block(count, sizeof *projection->heights);
    projection->state = memory_block(count, sizeof *projection->state);
    projection->spots = memory_block(count, sizeof *projection->spots);
    if (!projection->heights || !projection->state || !projection->spots)
        return false;
    for (size_t i = 0; i < count; i++)
        projection->heights[i] = NAN, projection->state[i] = 0;
    for (size_t i = 0; i < skin->triangles.count; i++)
        draw_triangle(projection, (uint32_t)i, see_through && is_cut(skin, i));
    for (size_t i = 0; i < count; i++)
        projection->state[i] = isnan(projection->heights[i])
                                   ? STATE_VOID
                                   : skin->vertices.items[nearest_vertex(skin, projection->spots[i])].state;
    return true;
}

void projection_free(SkinProjection *projection) {
    free(projection->heights);
    free(projection->state);
    free(projection->spots);
    *projection = (SkinProjection){0};
}

// The point may lie a little under the mesh, which cuts corners, so anything near it in the view will do.
bool projection_shows(const SkinProjection *projection, Vec3 point) {
    enum { REACH = 2, DEPTH = 8 }; // in cells
    const Grid *grid = &projection->grid;
    Vec3 place = place_in_cells(projection, point);
    if (!isfinite(place.x + place.y))
        return false;
    int column = (int)clamp(round(place.x), 0, grid->nx - 1),
        row = (int)clamp(round(place.y), 0, grid->ny - 1);
    for (int j = max_int(row - REACH, 0); j <= min_int(row + REACH, grid->ny - 1); j++)
        for (int i = max_int(column - REACH, 0); i <= min_int(column + REACH, grid->nx - 1); i++)
            if (fabs(projection->heights[(size_t)j * grid->nx + i] - place.z) < DEPTH * grid->cell)
                return true;
    return false;
}

// A spot has a value if its nearest vertex has. Corners without one take no part.
static float interpolate(const Skin *skin, const float *values, SkinSpot spot) {
    float nearest = values[nearest_vertex(skin, spot)], sum = 0;
    float weights[] = {1 - spot.second - spot.third, spot.second, spot.third};
    for (int k = 0; k < 3; k++) {
        float value = values[skin->triangles.items[spot.triangle].corners[k]];
        sum += isnan(value) ? 0 : weights[k] * (value - nearest);
    }
    return nearest + sum;
}

float *projection_map(const SkinProjection *projection, const float *vertex_values) {
    size_t count = grid_count(&projection->grid);
    float *map = memory_block(count, sizeof *map);
    for (size_t i = 0; map && i < count; i++)
        map[i] = isnan(projection->heights[i])
                     ? NAN
                     : interpolate(projection->skin, vertex_values, projection->spots[i]);
    return map;
}
