// What has been measured so far, with either engine, and the statistics that come of it.
#pragma once

#include "finish/maps/totals.h"

// What one tile or chunk found for the operation in hand.
typedef struct {
    RidgeTallies ridges;
    Totals totals;
    double removed_mm3;
} PieceTotals;

typedef struct {
    Tally tally;
    Histogram *histogram;
} DepthTotal;

typedef struct {
    Inspection inspection; // of the finished stock
    Measurement *measurement;
    Totals totals;
    RidgeTallies ridges;
    Histograms histograms;
    DepthTotal *depths; // for each operation
    Histograms *threads;
    int thread_count;
    Histogram *pool; // that all the histograms lie in
} Accumulator;

// Also gives the measurement its operations. False when memory runs out; free it even then.
bool accumulator_open(Accumulator *accumulator, const Inspection *inspection, Measurement *measurement,
                      int threads);
void accumulator_free(Accumulator *accumulator);

// Allocates the measurement's maps on its map_grid.
bool accumulator_keep_maps(Accumulator *accumulator);

// Takes in the pieces, in order. Until the `last` operation, only depth and volume are taken.
bool accumulator_add(Task *task, Accumulator *accumulator, PieceTotals *pieces, size_t count,
                     size_t operation, bool last);

// Takes what the threads' histograms have counted since the last time, all of it in one operation.
void accumulator_collect(Accumulator *accumulator, size_t operation);

// Looks closer at the worst ridges, and fills in the measurement. Each sample's cell stands for `cell_mm2`.
bool accumulator_close(Task *task, Accumulator *accumulator, const MeasurePlan *plan, double cell_mm2);

// The two engines behind measure_surface.
bool measure_heightfield(Task *task, const MeasurePlan *plan, Accumulator *accumulator);
bool measure_volume(Task *task, const MeasurePlan *plan, Accumulator *accumulator);
