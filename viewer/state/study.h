// One simulated job as the viewer knows it: its maps, operations, timetable and path.
#pragma once

#include "shape/relief.h"
#include "state/facts.h"

enum { RAMP_STEPS = 256 };

typedef struct {
    const char *name, *label, *title, *unit;
    double least, most;     // that the scene's limits allow; NaN where they set none
    double low, high;       // the colour range of its PNG, or until the job is measured an estimate of it
    const char *worst_word; // such as "slowest"
    bool spares_rest;       // rest material keeps its own colour, unless it is gouged
    Vec3 worst;             // NaN until the job is measured, and where the map has no values
    double worst_value;
    Rgba ramp[RAMP_STEPS];
} Overlay;

typedef struct {
    const char *name, *tool;
    size_t first, end;                   // its moves
    Buffer cutter;                       // a solid, with its tip at the origin
    Buffer feeds[QUALITY_COUNT], rapids; // lines, from the stock's lowest corner
} Leg;

typedef struct {
    int users; // counted on the window's thread alone
    cuspmap_result *result;
    json_t *facts;
    json_t *report; // as `run` writes it; NULL until the job is measured
    Box3 stock;
    bool voxel;
    Overlay *overlays;
    Leg *legs; // one for each operation; never none
    int overlay_count, leg_count;
    size_t moves;
    double *starts; // the second at which each move starts, and at which the last ends
    bool timed;     // false if a feed was missing and had to be made up
    Buffer part;    // lines over the design surface
} Study;

// Takes over the result of cuspmap_open. NULL if that is NULL, or when memory runs out.
Study *study_new(cuspmap_result *result);
// Both accept NULL.
Study *study_hold(Study *study);
void study_release(Study *study);

// Takes the colour ranges and worst points from the facts of a measurement.
void study_take_report(Study *study, json_t *facts);

// NULL if it has none of that name.
const Overlay *study_overlay(const Study *study, const char *name);

// A position in the job counts the moves made, and the share of the next.
double study_seconds_at(const Study *study, double position);
double study_position_at(const Study *study, double seconds);
// The operation and the move that were last under way.
const Leg *study_leg_at(const Study *study, double position);
cuspmap_move study_move_at(const Study *study, double position);
Vec3 study_tip_at(const Study *study, double position);
