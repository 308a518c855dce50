// The state of a voxel survey, shared by its stages.
#pragma once

#include "finish/maps/accumulator.h"
#include "finish/maps/spot.h"

// Rays along all three axes sample the surface. A face turned from an axis meets fewer of its rays, and
// counting each end for the normal's part along its ray makes the counts add up to the true area.
enum { COUNTS_PER_CELL = 64 };

typedef struct {
    Task *task;
    const MeasurePlan *plan;
    Accumulator *accumulator;
    Lattice lattice;
    Node3 first; // the node under the grid's first sample
    Volume volume, before;
    Workpiece workpiece;
    size_t operation;
    bool last;
    StockScratch *scratch; // for each thread
    // For each chunk that has detail.
    ARRAY(size_t) chunks;
    Finding *findings;
    Ridges *found;
    size_t *first_vertex; // for each chunk of the volume
    Ridges ridges;        // all of them, relative to the lattice's origin
    MoveTree ridge_tree;
} VolumeRun;

// Measures the ends of one chunk's rays. A ParallelBody over `chunks`.
bool volume_run_measure(void *context, size_t index, int thread);

// Makes room for the skin's vertices and the maps on them.
bool volume_run_open_skin(VolumeRun *run);

// Joins the vertices into triangles, and copies the topmost ones into the maps.
bool volume_run_close_skin(VolumeRun *run);
