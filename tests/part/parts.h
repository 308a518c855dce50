// What the tests of parts share.
#pragma once

#include "part/mesh.h"
#include "support/support.h"

// Flat, ball, bull-nose, cone or tapered ball.
Cutter random_cutter(Random *random);

Vec2 random_spot(Random *random, double reach);

// Checks that the contact lies on the part, and on the cutter where that has the stated normal.
void check_contact(const Part *part, const Cutter *cutter, Vec2 spot, Drop drop);
