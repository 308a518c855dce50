// A skin seen from one direction, without perspective, as a grid. It is drawn once, and then serves every
// map.
#pragma once

#include "finish/maps/skin.h"
#include "math/grid.h"

// The spot of the skin that a cell shows.
typedef struct {
    uint32_t triangle;
    float second, third; // the weights of those corners
} SkinSpot;

typedef struct {
    const Skin *skin;
    Vec3 right, up, toward; // the grid's x and y, and the way to the viewer
    Grid grid;
    float *heights; // toward the viewer; NaN off the skin
    uint8_t *state; // STATE_VOID off the skin
    SkinSpot *spots;
} SkinProjection;

// `toward` must not be vertical, as Z shows upright. The grid has at most `columns` by `rows` cells.
// With `see_through`, uncut faces hide no cut ones, so the far walls of a cavity show.
// False when memory runs out. Free the projection even then.
bool projection_open(SkinProjection *projection, const Skin *skin, Vec3 toward, int columns, int rows,
                     bool see_through);
void projection_free(SkinProjection *projection);

// In the grid's x and y, and toward the viewer.
Vec3 projection_place(const SkinProjection *projection, Vec3 point);

// Whether a point of the skin is in view.
bool projection_shows(const SkinProjection *projection, Vec3 point);

// Interpolates the values at the vertices into a new map, for the caller to free. NULL when memory runs out.
float *projection_map(const SkinProjection *projection, const float *vertex_values);
