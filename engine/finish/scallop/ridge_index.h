// The nearest ridge to each of a batch of points.
#pragma once

#include "finish/scallop/ridges.h"

enum { BATCH_POINTS = PATCH_POINTS };

typedef struct {
    const Ridge *ridges; // not owned
    size_t count;
    Vec3 origin;
    Box3 bounds; // from the origin
    MoveTree tree;
} RidgeIndex;

// The ridges should follow each other closely. False when memory runs out; free `index->tree` even then.
bool ridge_index_build(RidgeIndex *index, const Ridge *ridges, size_t count, Vec3 origin);

// Copies the ridges of a tile with this cell into such an order.
void ridges_sort_by_block(const Ridges *ridges, double cell, Ridge *sorted);

// Answers batch after batch. Neighbouring batches have their ridges about as near, so it looks that far
// first. Set the first three members, and zero the rest.
typedef struct {
    const RidgeIndex *indexes[10]; // a tile's, its eight neighbours', and one of ridges further off
    int index_count;
    Isa isa;
    float last_distance;
} RidgeLookup;

// For each bit k of `wanted`, sets `nearest[k]` to the operation's nearest ridge, if one is within `reach`.
void ridges_nearest(RidgeLookup *lookup, const Vec3 points[BATCH_POINTS], uint64_t wanted, uint32_t operation,
                    double reach, const Ridge *nearest[BATCH_POINTS]);

// ---- Between ridge_index.c and its kernel

// Positions are relative to one of the points.
typedef struct {
    float at[3][BATCH_POINTS];
    float distance_squared[BATCH_POINTS]; // of the nearest so far; negative for a point that is not wanted
    int32_t nearest[BATCH_POINTS];        // among the last candidates, or -1
} NearestPoints;

typedef struct {
    // Returns the greatest squared distance that is left.
    float (*offer)(NearestPoints *points, const float (*candidates)[3], int count);
} NearestKernel;

extern const NearestKernel ISA_EACH(nearest_kernel);
