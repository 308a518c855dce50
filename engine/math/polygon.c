#include "math/polygon.h"

#include <assert.h>
#include <string.h>

Polygon polygon_of_box(Box2 box) {
    return (Polygon){box2_is_empty(box) ? 0 : 4,
                     {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}}};
}

void polygon_clip(Polygon *polygon, Vec2 normal, double limit) {
    Vec2 kept[2 * MOST_POLYGON_CORNERS];
    int count = 0;
    for (int k = 0; k < polygon->count; k++) {
        Vec2 from = polygon->corners[k], to = polygon->corners[k + 1 < polygon->count ? k + 1 : 0];
        double a = vec2_dot(normal, from) - limit, b = vec2_dot(normal, to) - limit;
        if (a <= 0)
            kept[count++] = from;
        if (a * b < 0)
            kept[count++] = vec2_lerp(from, to, a / (a - b));
    }
    polygon->count = min_int(count, MOST_POLYGON_CORNERS);
    memcpy(polygon->corners, kept, (size_t)polygon->count * sizeof *kept);
}

// Twice the area, and the moment that goes with it, of the fan of triangles from the first corner.
static double double_area(const Polygon *polygon, Vec2 *moment) {
    double sum = 0;
    *moment = (Vec2){0, 0};
    for (int k = 2; k < polygon->count; k++) {
        Vec2 a = vec2_sub(polygon->corners[k - 1], polygon->corners[0]);
        Vec2 b = vec2_sub(polygon->corners[k], polygon->corners[0]);
        sum += vec2_cross(a, b);
        *moment = vec2_step(*moment, vec2_add(a, b), vec2_cross(a, b) / 3);
    }
    return sum;
}

Vec2 polygon_centroid(const Polygon *polygon) {
    Vec2 moment;
    double area = double_area(polygon, &moment);
    assert(area > 0);
    return vec2_step(polygon->corners[0], moment, 1 / area);
}

double polygon_width(const Polygon *polygon) {
    Vec2 moment;
    double area = double_area(polygon, &moment), perimeter = 0;
    for (int k = 0; k < polygon->count; k++)
        perimeter += vec2_distance(polygon->corners[k], polygon->corners[k ? k - 1 : polygon->count - 1]);
    return area > 0 ? area / perimeter : 0;
}
