// The state of measuring a voxel stock, shared by its stages.
#pragma once

#include "finish/maps/accumulator.h"

typedef struct {
    Task *task;
    const MeasurePlan *plan;
    Accumulator *accumulator;
    Lattice lattice;
    Node3 first; // the node under the grid's first sample
    Volume volume, before;
    Inspection inspection;
    size_t operation;
    bool last;
    StockScratch *scratch; // for each thread

    // For each chunk that has detail.
    ARRAY(size_t) chunks;
    PieceTotals *found;
    Ridges *chunk_ridges;
    size_t *first_vertex; // for each chunk of the volume

    Ridges ridges; // all of them, relative to the lattice's origin
    RidgeIndex ridge_index;
} VolumeRun;

// Measures the ends of one chunk's rays. A ParallelBody over `chunks`.
bool volume_run_measure(void *context, size_t index, int thread);

// Makes room for the skin's vertices and the maps on them.
bool volume_run_open_skin(VolumeRun *run);

// Joins the vertices into triangles, and copies the topmost ones into the maps.
bool volume_run_close_skin(VolumeRun *run);
