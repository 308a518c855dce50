// The material before any cut.
#pragma once

#include "part/part.h"
#include "stock/tolerances.h"

typedef struct {
    Box3 box; // bounds it, and is all of it when there is no model
    // A shape that, thickened by `allowance`, gives the top: the part itself or a casting. May be NULL.
    const Part *model;
    double allowance;
} Stock;

// The height of the top; -INFINITY where there is no material.
double stock_top(const Stock *stock, Vec2 spot);

// How far a ray from a point in the material runs before it leaves.
double stock_exit(const Stock *stock, Vec3 from, Vec3 direction);

// Whether the point is in the material or on its skin.
bool stock_holds(const Stock *stock, Vec3 point);

// stock_exit for the box alone.
static inline double stock_box_exit(const Stock *stock, Vec3 from, Vec3 direction) {
    const Box3 *box = &stock->box;
    if (direction.z > 0) { // most rays leave by the top, which takes one division
        double top = (box->max.z - from.z) / direction.z;
        if (box2_holds(box3_xy(*box), vec3_xy(vec3_step(from, direction, top))))
            return max(top, 0);
    }
    double x = (direction.x < 0 ? from.x - box->min.x : box->max.x - from.x) / fabs(direction.x);
    double y = (direction.y < 0 ? from.y - box->min.y : box->max.y - from.y) / fabs(direction.y);
    double z = (direction.z < 0 ? from.z - box->min.z : box->max.z - from.z) / fabs(direction.z);
    return max(min(x, min(y, min(z, INFINITY))), 0); // 0 / 0, along a face, drops out
}

// Whether a cut to this height goes right through. A cut to the very bottom still leaves a floor to measure.
static inline bool stock_is_pierced(const Stock *stock, double z) {
    return z < stock->box.min.z - STOCK_PIERCE_DEPTH;
}

// How far a point lies inside the thickened model; negative outside it.
static inline double stock_model_depth(const Stock *stock, Vec3 point) {
    return stock->allowance - part_nearest(stock->model, point).distance;
}
