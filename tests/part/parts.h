// What the tests of parts share.
#pragma once

#include "part/mesh/mesh.h"
#include "support/support.h"

// Flat, ball, bull-nose, cone or tapered ball.
Cutter random_cutter(Random *random);

Vec2 random_spot(Random *random, double reach);
Vec3 random_point(Random *random, Vec3 centre, double reach);
Triangle random_triangle(Random *random, Vec3 centre, double size);
TriangleList random_mesh(Random *random, Vec3 centre, bool sheet);

// A wave on odd trials.
Part *random_shape(Random *random, int trial, PartSpec *spec);

Part *part_of_copy(const TriangleList *triangles, Isa isa);

// Checks that the contact lies on the part, and on the cutter where that has the stated normal.
void check_contact(const Part *part, const Cutter *cutter, Vec2 spot, Drop drop);
