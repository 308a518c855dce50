#include "shape/solid.h"

void solid_add(Buffer *solid, V3 at, V3 normal, Rgba colour) {
    colour.a = 0; // no hatching
    SolidVertex vertex = {
        {(float)at.x, (float)at.y, (float)at.z}, {(float)normal.x, (float)normal.y, (float)normal.z}, colour};
    buffer_add(solid, &vertex, sizeof vertex);
}

static Point edge_normal(Point from, Point to) {
    double length = fmax(hypot(to.x - from.x, to.y - from.y), 1e-12);
    return (Point){(to.y - from.y) / length, (from.x - to.x) / length};
}

// At one end of an edge: shared with the next edge there, unless they meet at a corner.
static Point end_normal(const Point *outline, int count, int edge, int end) {
    Point own = edge_normal(outline[edge], outline[edge + 1]);
    int next = end ? edge + 1 : edge - 1;
    if (next < 0 || next + 1 >= count)
        return own;
    Point other = edge_normal(outline[next], outline[next + 1]);
    return own.x * other.x + own.y * other.y > 0.9 ? (Point){own.x + other.x, own.y + other.y} : own;
}

void solid_turn(Buffer *solid, const Point *outline, int count, Rgba colour) {
    enum { SIDES = 40 };
    static const int quad[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    for (int edge = 0; edge + 1 < count; edge++)
        for (int k = 0; k < SIDES * 6; k++) {
            int side = k / 6 + quad[k % 6][0], end = quad[k % 6][1];
            double c = cos(2 * M_PI * side / SIDES), s = sin(2 * M_PI * side / SIDES);
            Point at = outline[edge + end], normal = end_normal(outline, count, edge, end);
            solid_add(solid, (V3){at.x * c, at.x * s, at.y}, (V3){normal.x * c, normal.x * s, normal.y},
                      colour);
        }
}

static double distance_to_line(V3 point, V3 from, V3 to) {
    V3 line = v3_from(from, to);
    double share = within(v3_dot(v3_from(from, point), line) / v3_dot(line, line), 0, 1);
    return v3_length(v3_from(v3_along(from, line, share), point));
}

void pen_line(Pen *pen, V3 from, V3 to) {
    bool joins = pen->open && from.x == pen->end.x && from.y == pen->end.y && from.z == pen->end.z;
    double error = joins ? pen->error + distance_to_line(from, pen->start, to) : INFINITY;
    if (error > pen->tolerance) {
        pen_lift(pen);
        pen->start = from;
        error = 0;
    }
    pen->end = to;
    pen->error = error;
    pen->open = true;
}

void pen_lift(Pen *pen) {
    V3 a = v3_from(pen->origin, pen->start), b = v3_from(pen->origin, pen->end);
    float line[] = {(float)a.x, (float)a.y, (float)a.z, (float)b.x, (float)b.y, (float)b.z};
    if (pen->open)
        buffer_add(pen->lines, line, sizeof line);
    pen->open = false;
}
