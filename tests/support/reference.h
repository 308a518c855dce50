// Excess and gouge by brute force, to judge the engine by. It uses none of the engine's geometry: only vector
// arithmetic, plain closed forms on every triangle, and a dense search.
#pragma once

#include "math/ray.h"
#include "math/vec.h"

enum { MOST_REFERENCE_FACETS = 256 };

// A mesh, and an upright flat, bull-nose or ball cutter.
typedef struct {
    Vec3 facets[MOST_REFERENCE_FACETS][3];
    int count;
    double radius, corner;
} Reference;

// A straight move of the cutter's tip.
typedef struct {
    Vec3 from, to;
} TipMove;

// Adds two triangles. The corners are rounded to floats, as an STL file holds them.
void reference_add_face(Reference *reference, Vec3 a, Vec3 b, Vec3 c, Vec3 d);
void reference_write_stl(const Reference *reference, const char *path);

// The height of the mesh's top; -INFINITY off its outline.
double reference_height(const Reference *reference, Vec2 spot);

// To the nearest triangle.
double reference_distance(const Reference *reference, Vec3 point);

// The tip's height when the cutter is `allowance` from the mesh; -INFINITY if it misses. A negative allowance
// thins the cutter.
double reference_drop(const Reference *reference, double allowance, Vec2 spot);

// How far the cutter is from the mesh; negative by how deep the mesh reaches into it, at most its radius.
double reference_clearance(const Reference *reference, Vec3 tip);

// How deep a move's cutter holds a point; negative outside. `tip` gets where it then stands.
double reference_depth_in_move(const Reference *reference, TipMove move, Vec3 point, Vec3 *tip);

// The distance from a point to the mesh's closing by a cutter that keeps `allowance`, and that stays above
// the mesh's lowest point.
double reference_excess(const Reference *reference, double allowance, Vec3 point);

// Bounds on the worst gouge that the moves leave above `bottom`. They differ only where a machined point's
// nearest face has not been cut away. `hint` is one more spot to try.
Span reference_gouge(const Reference *reference, const TipMove *moves, int count, double bottom, Vec2 hint);
