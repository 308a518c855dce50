// Crossings: where the surface passes from one pass to the next, solved exactly between two samples.
#pragma once

#include "finish/tolerances.h"
#include "stock/workpiece.h"

typedef struct {
    Vec3 point;      // on the ridge; at a riser, on its top edge
    double riser;    // the height of the vertical face below it, or 0
    Cut sides[2];    // where both cut with their flanks, their tips are moved up to the ridge's level
    Vec3 normals[2]; // of the machined surface on each side
} Crossing;

// Whether two moves are different passes of one operation, no earlier than the first that is wanted.
static inline bool crossing_is_wanted(const Surface *surface, uint32_t a, uint32_t b,
                                      size_t first_operation) {
    return a != NO_MOVE && b != NO_MOVE && surface->places[a].operation == surface->places[b].operation &&
           surface->places[a].operation >= first_operation && !surface_same_pass(surface, a, b);
}

// The cutter's axis on one side.
static inline Vec3 crossing_axis(const Surface *surface, const Crossing *crossing, int side) {
    return surface->bodies ? surface->bodies[crossing->sides[side].move].axis : VEC3_UP;
}

// The side that was cut last.
static inline const Cut *crossing_later(const Crossing *crossing) {
    return &crossing->sides[crossing->sides[1].move > crossing->sides[0].move];
}

// Along the ridge, unit; zero where the two sides are tangent.
static inline Vec3 crossing_tangent(const Crossing *crossing) {
    Vec3 tangent = vec3_cross(crossing->normals[0], crossing->normals[1]);
    return vec3_dot(tangent, tangent) > square(LEAST_RISER) ? vec3_unit(tangent) : (Vec3){0, 0, 0};
}

// The unit direction of one side's move. It is zero if the cutter stood at the move's end, and so could slide
// no further toward the ridge.
static inline Vec3 crossing_slide(const Surface *surface, const Crossing *crossing, int side) {
    const Move *move = surface_move(surface, crossing->sides[side].move);
    Vec3 way = vec3_sub(move->to, move->from);
    double length_squared = vec3_dot(way, way);
    bool slides = square(vec3_dot(way, crossing->normals[side])) < square(ABREAST_SINE) * length_squared;
    return vec3_scale(way, slides ? 1 / sqrt(length_squared) : 0);
}

// Return false to stop.
typedef bool CrossingVisitor(void *context, const Crossing *crossing);

typedef struct {
    Workpiece workpiece;
    size_t first_operation; // those before it are passed over
    CrossingVisitor *visitor;
    void *context;
    Tally *unresolved; // counts the crossings that could not be solved
    int splits;        // of the line in hand
} CrossingSearch;

// Each visits the crossings between two passes of one operation, and is false if the visitor stopped.

// On the lines from each of the tile's samples to the next in X and in Y. Only every `stride`th is searched.
bool crossings_visit(CrossingSearch *search, const Tile *tile, int stride);

// On one line, anywhere in a heightfield.
bool crossings_visit_line(CrossingSearch *search, Vec2 from, Vec2 to);

// In a chunk of the workpiece's volume.
bool crossings_visit_chunk(CrossingSearch *search, size_t chunk);

// A point of the machined surface, and the move that cut it.
typedef struct {
    Vec3 point;
    uint32_t move;
} SurfacePoint;

// Goes down `ray` from its point at `t`, which `move` has cleared, to where the material starts. The ray
// points out of the material. The move is NO_MOVE if there is none by -`range`.
SurfacePoint surface_below(Workpiece workpiece, const Ray *ray, double t, uint32_t move, double range);
