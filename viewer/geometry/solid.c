#include "geometry/solid.h"
#include "tolerances.h"

void solid_add(Buffer *solid, Vec3 at, Vec3 normal, Rgba colour) {
    colour.a = 0; // no hatching
    SolidVertex vertex = {
        {(float)at.x, (float)at.y, (float)at.z}, {(float)normal.x, (float)normal.y, (float)normal.z}, colour};
    buffer_add(solid, &vertex, sizeof vertex);
}

static Vec2 edge_normal(Vec2 from, Vec2 to) {
    return vec2_unit(vec2_left(vec2_sub(from, to)));
}

// At one end of an edge: shared with the next edge there, unless they meet at a corner.
static Vec2 end_normal(const Vec2 *outline, int count, int edge, int end) {
    Vec2 own = edge_normal(outline[edge], outline[edge + 1]);
    int next = end ? edge + 1 : edge - 1;
    if (next < 0 || next + 1 >= count)
        return own;
    Vec2 other = edge_normal(outline[next], outline[next + 1]);
    return vec2_dot(own, other) > SMOOTH_EDGE_COSINE ? vec2_add(own, other) : own;
}

void solid_revolve(Buffer *solid, const Vec2 *outline, int count, Rgba colour) {
    enum { SIDES = 40 };
    static const int quad[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    for (int edge = 0; edge + 1 < count; edge++)
        for (int k = 0; k < SIDES * 6; k++) {
            int side = k / 6 + quad[k % 6][0], end = quad[k % 6][1];
            double c = cos(2 * PI * side / SIDES), s = sin(2 * PI * side / SIDES);
            Vec2 at = outline[edge + end], normal = end_normal(outline, count, edge, end);
            solid_add(solid, (Vec3){at.x * c, at.x * s, at.y}, (Vec3){normal.x * c, normal.x * s, normal.y},
                      colour);
        }
}

void lines_add(LineBuilder *builder, Vec3 from, Vec3 to) {
    bool joins = builder->open && vec3_equal(from, builder->end);
    Vec3 foot = segment_nearest(builder->start, vec3_sub(to, builder->start), from);
    double error = joins ? builder->error + vec3_distance(from, foot) : INFINITY;
    if (error > builder->tolerance) {
        lines_flush(builder);
        builder->start = from;
        error = 0;
    }
    builder->end = to;
    builder->error = error;
    builder->open = true;
}

void lines_flush(LineBuilder *builder) {
    Vec3 a = vec3_sub(builder->start, builder->origin), b = vec3_sub(builder->end, builder->origin);
    float line[] = {(float)a.x, (float)a.y, (float)a.z, (float)b.x, (float)b.y, (float)b.z};
    if (builder->open)
        buffer_add(builder->lines, line, sizeof line);
    builder->open = false;
}
