// Where the surface passes from one pass to the next, located exactly between two samples.
#pragma once

#include "stock/workpiece.h"

#define LEVEL_TOLERANCE 2e-7 // mm: heights this close count as equal

typedef struct {
    Vec3 point;   // on the ridge; at a riser, on its top edge
    double riser; // the height of the vertical face below it, or 0
    Cut sides[2];
    // From a voxel stock only:
    Vec3 facing;    // the mean of the two sides' normals
    bool by_flanks; // both sides were cut by the cylinder, and their tips are moved up to the ridge's level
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

// Where the cutter goes over its own track, two moves tie along no ridge at all. Where it drops down a wall,
// they may leave a ledge that is only a path's tolerance wide.
static inline bool crossing_is_retraced(const Surface *surface, const Crossing *crossing) {
    Vec3 apart = vec3_sub(crossing->sides[0].reach.tip, crossing->sides[1].reach.tip);
    Vec3 axis = crossing_axis(surface, crossing, 0);
    bool is_ledge = crossing->riser > 0.01 && vec3_length(vec3_cross(apart, axis)) < 0.002;
    return (is_ledge || vec3_dot(apart, apart) < square(1e-4)) &&
           vec3_equal(axis, crossing_axis(surface, crossing, 1));
}

// Return false to stop.
typedef bool CrossingVisitor(void *context, const Crossing *crossing);

// Visits the crossings between two passes of one operation, on the lines from each of the tile's samples to
// the next in X and in Y. Operations before `first_operation` are passed over. False if the visitor stopped.
// It leaves out `skip` lines of the lattice after each that it searches.
bool crossings_visit(Workpiece workpiece, const Tile *tile, size_t first_operation, int skip,
                     CrossingVisitor *visitor, void *context);

// The same on one line, anywhere.
bool crossings_visit_line(Workpiece workpiece, Vec2 from, Vec2 to, CrossingVisitor *visitor, void *context);

// The same for a chunk of the layer's volume.
bool crossings_visit_chunk(Workpiece workpiece, size_t chunk, size_t first_operation,
                           CrossingVisitor *visitor, void *context);
