// One simulated job as the viewer knows it: its maps, operations, timetable and path.
#pragma once

#include "geometry/stock_mesh.h"
#include "model/fields.h"

enum { RAMP_STEPS = 256 };

// One map, and how it colours the surface.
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
} ModelOperation;

typedef struct {
    int users; // counted on the window's thread alone
    cuspmap_result *result;
    json_t *json;   // from cuspmap_open
    json_t *report; // as `run` writes it; NULL until the job is measured
    Box3 stock;
    bool voxel;
    Overlay *overlays;
    ModelOperation *operations; // never none
    int overlay_count, operation_count;
    size_t moves;
    double *starts; // the second at which each move starts, and at which the last ends
    bool timed;     // false if a feed was missing and had to be made up
    Buffer part;    // lines over the design surface
} JobModel;

// Takes over the result of cuspmap_open. NULL if that is NULL, or when memory runs out.
JobModel *model_new(cuspmap_result *result);
// Both accept NULL.
JobModel *model_hold(JobModel *model);
void model_release(JobModel *model);

// Takes the colour ranges and worst points from the JSON of cuspmap_measure.
void model_take_report(JobModel *model, json_t *json);

// Takes its colour range from the "range" of `json`.
void overlay_read_range(Overlay *overlay, const json_t *json);

// NULL if it has none of that name.
const Overlay *model_overlay(const JobModel *model, const char *name);

static inline double model_seconds(const JobModel *model) {
    return model->starts[model->moves];
}

// A position in the job counts the moves made, and the share of the next.
double model_seconds_at(const JobModel *model, double position);
double model_position_at(const JobModel *model, double seconds);
// The operation and the move that were last under way.
const ModelOperation *model_leg_at(const JobModel *model, double position);
cuspmap_move model_move_at(const JobModel *model, double position);
Vec3 model_tip_at(const JobModel *model, double position);
