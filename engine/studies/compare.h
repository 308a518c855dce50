// A comparison: several scenes, or one scene under several settings, with what each case leaves.
#pragma once

#include "base/text.h"
#include "io/json.h"
#include "job/job.h"

enum { CASE_MAP_CELLS = 250000 };

typedef struct {
    char *key, *value; // "operations.finish.stepover" and "0.4"; or "scene" and its file
} CaseSetting;

// NaN where one does not apply. Each but the means is the worst in the region, or the total of the job.
typedef struct {
    double time_min, cut_length_mm, retracts;
    double scallop_um, scallop_mean_um, ra_um, ra_empirical_um, gouge_um, rest_mm;
} CaseFigures;

typedef struct {
    char label[160];             // short, and unique in its comparison: "zigzag, stepover 0.4"
    ARRAY(CaseSetting) settings; // the same keys in every case
    char *failure; // why it could not be tuned to the finish, or NULL; it then has nothing below

    // The spacing that tuning found, in mm unless the key says otherwise; the key is "" if there was none.
    char tuned_key[32];
    double tuned_value;

    CaseFigures figures;
    bool passed;    // the limits of its scene
    bool pareto;    // no other case is as fast and as fine, and better at one of them
    int rank;       // by time, from 1, when the cases are tuned; otherwise 0
    json_t *report; // as `run` gives it

    // The scallop map in µm, NaN where undefined, and the CutState of each cell. NULL with no images.
    Grid grid;
    float *scallop;
    uint8_t *state;
    Vec3 worst; // where the scallop is highest
} StudyCase;

typedef struct {
    char title[256];
    double target_scallop_um; // that every case was tuned to, or NaN
    ARRAY(StudyCase) cases;   // in the order given
} Comparison;

bool case_add_setting(StudyCase *entry, const char *key, const char *value);
void case_free(StudyCase *entry);

// Everything but the maps. With `as_typed`, settings stay text even if they are numbers, and read back it
// then gives the same case; false if it is not such an object.
json_t *case_json(const StudyCase *entry, bool as_typed);
bool case_from_json(json_t *json, StudyCase *entry);

// Marks the Pareto front of time against worst scallop, and ranks tuned cases.
void comparison_judge(Comparison *comparison);
json_t *comparison_json(const Comparison *comparison);
void comparison_csv(const Comparison *comparison, Text *csv);
void comparison_free(Comparison *comparison);
