// A convex polygon that is cut down by half-planes.
#pragma once

#include "math/vec.h"

enum { MOST_POLYGON_CORNERS = 72 };

typedef struct {
    int count; // 0 when nothing is left
    Vec2 corners[MOST_POLYGON_CORNERS];
} Polygon;

Polygon polygon_of_box(Box2 box);

// Keeps the points p with normal · p <= limit. It adds one corner at most.
void polygon_clip(Polygon *polygon, Vec2 normal, double limit);

// The centre of its area. It must have a width.
Vec2 polygon_centroid(const Polygon *polygon);

// Between once and twice the radius of the largest circle in it; 0 if it has no area.
double polygon_width(const Polygon *polygon);
