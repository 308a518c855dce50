// The machined surface of a voxel stock, as a closed mesh whose vertices are the ends of its rays.
#pragma once

#include "base/array.h"
#include "math/vec.h"

#include <stdint.h>

typedef struct {
    float at[3], normal[3]; // the normal is the machined surface's, out of the material
    uint32_t move;          // that cut it, or NO_MOVE
    uint8_t state;          // a CutState
    uint8_t doubts;         // Doubt flags
} SkinVertex;

typedef struct {
    uint32_t corners[3]; // anticlockwise, seen from outside
} SkinTriangle;

typedef struct {
    ARRAY(SkinVertex) vertices;
    ARRAY(SkinTriangle) triangles;
} Skin;

static inline Vec3 skin_point(const Skin *skin, size_t vertex) {
    const float *at = skin->vertices.items[vertex].at;
    return (Vec3){at[0], at[1], at[2]};
}
