// What a survey has gathered so far, from either engine, and the statistics that come of it.
#pragma once

#include "finish/scallop/peaks.h"

// Tallies and histograms are indexed by MapId, and then by these.
enum { TALLY_GOUGE = MAP_COUNT, TALLY_STEP, TALLY_COUNT };

typedef struct {
    Tally tallies[TALLY_COUNT];
    Tally rest;                           // its maximum is in mm
    size_t cut, uncut, rubbing, unfitted; // areas, in the unit that the tallies count
    double wall_mm2;
} Totals;

Totals totals_empty(void);

// What one tile or chunk found for the operation in hand.
typedef struct {
    RidgeTallies ridges;
    Totals totals;
    double removed_mm3;
} Finding;

typedef struct {
    Histogram *of[TALLY_COUNT];
} Histograms;

typedef struct {
    Tally tally;
    Histogram *histogram;
} DepthTotal;

typedef struct {
    const Specimen *specimen;
    Measurement *measurement;
    Totals totals;
    RidgeTallies ridges;
    Peaks peaks;
    Histograms histograms;
    DepthTotal *depths; // for each operation
    Histograms *threads;
    int thread_count;
    Histogram *pool; // that all the histograms lie in
} Accumulator;

// Also gives the survey its operations. False when memory runs out; free the ledger even then.
bool accumulator_open(Accumulator *accumulator, const Specimen *specimen, Measurement *measurement,
                      int threads);
void accumulator_free(Accumulator *accumulator);

// Allocates the survey's maps on its map_grid.
bool accumulator_keep_maps(Accumulator *accumulator, Workpiece workpiece);

// Takes in the findings, in order. Until the `last` operation, only depth and volume are taken.
void accumulator_add(Accumulator *accumulator, const Finding *findings, size_t count, size_t operation,
                     bool last);

// Takes what the threads' histograms have counted since the last time, all of it in one operation.
void accumulator_collect(Accumulator *accumulator, size_t operation);

// Looks closer at the worst ridges, and fills in the survey. `unit_mm2` is the area of one count.
bool accumulator_close(Task *task, Accumulator *accumulator, Workpiece workpiece, const MeasurePlan *plan,
                       double unit_mm2);

// The two engines behind measure_surface.
bool measure_heightfield(Task *task, const Specimen *specimen, const MeasurePlan *plan,
                         Accumulator *accumulator);
bool measure_volume(Task *task, const Specimen *specimen, const MeasurePlan *plan, Accumulator *accumulator);
