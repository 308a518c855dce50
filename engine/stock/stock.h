// The material before any cut.
#pragma once

#include "part/part.h"

typedef struct {
    Box3 box; // bounds it, and is all of it when there is no model
    // A shape that, thickened by `allowance`, gives the top: the part itself or a casting. May be NULL.
    const Part *model;
    double allowance;
} Stock;

// The height of the top; -INFINITY where there is no material.
double stock_top(const Stock *stock, Vec2 spot, PartHint *hint);

// How far a ray from a point in the material runs before it leaves.
double stock_exit(const Stock *stock, Vec3 from, Vec3 direction, PartHint *hint);
