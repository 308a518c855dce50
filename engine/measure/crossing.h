// Where the surface passes from one pass to the next, located exactly between two samples.
#pragma once

#include "stock/heightfield.h"

typedef struct {
    Vec3 point;   // on the ridge; at a riser, on its top edge
    double riser; // the height of the vertical face below it, or 0
    Cut sides[2];
} Crossing;

// The surface that a heightfield's first `operations` leave.
typedef struct {
    const Heightfield *field;
    size_t operations;
} Layer;

static inline Cut layer_cut_below(Layer layer, Vec2 spot, double ceiling) {
    return heightfield_cut_below(layer.field, layer.operations, spot, ceiling, NULL);
}

// Return false to stop.
typedef bool CrossingVisitor(void *context, const Crossing *crossing);

// Visits the crossings between two passes of one operation, on the lines from each of the tile's samples to
// the next in X and in Y. Operations before `first_operation` are passed over. False if the visitor stopped.
bool crossings_visit(Layer layer, const Tile *tile, size_t first_operation, CrossingVisitor *visitor,
                     void *context);
