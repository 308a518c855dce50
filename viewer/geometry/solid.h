// Triangles and lines in space: cutters, the sides of the stock, and paths.
#pragma once

#include "geometry/buffer.h"

// Three of these make a triangle of a solid.
typedef struct {
    float at[3], normal[3];
    Rgba colour;
} SolidVertex;

void solid_add(Buffer *solid, Vec3 at, Vec3 normal, Rgba colour);

// Revolves an outline of `count` (radius, height) points about the Z axis.
void solid_revolve(Buffer *solid, const Vec2 *outline, int count, Rgba colour);

// Writes lines as pairs of float[3], and joins those that run on within `tolerance` of straight.
typedef struct {
    Buffer *lines;
    Vec3 origin; // is taken from every point, to keep floats precise
    double tolerance;
    Vec3 start, end; // of the line that is not written yet
    double error;    // how far that may be from the lines that it stands for
    bool open;
} LineBuilder;

void lines_add(LineBuilder *builder, Vec3 from, Vec3 to);
// Writes the last line.
void lines_flush(LineBuilder *builder);
