// From levelled heights to parameters, in a metrologist's order: low-pass at λs, high-pass at λc, trim the
// ends, evaluate.
#pragma once

#include "metrology/parameters.h"

#define CUTOFF_AUTOMATIC 0.0
#define CUTOFF_NONE INFINITY
#define CUTOFF_LEAST_PITCHES 5 // a shorter filter has too few points to be a Gaussian

typedef enum { CUTOFF_GIVEN, CUTOFF_PERIODIC, CUTOFF_NON_PERIODIC } CutoffRule;

typedef struct {
    double cutoff; // mm
    CutoffRule rule;
} CutoffChoice;

typedef struct {
    Topography roughness;            // what was evaluated
    double cutoff, short_cutoff;     // λc and λs in mm; NaN if unfiltered
    CutoffRule rule;                 // that chose λc
    int sampling_lengths;            // whole lengths of λc that a profile's values are the means of
    double missing;                  // the share of the evaluated points, from 0 to 1
    double values[AREAL_PARAMETERS]; // by ProfileParameter for a profile, else by ArealParameter
} Assessment;

static inline bool assessment_is_profile(const Assessment *assessment) {
    return assessment->roughness.ny == 1;
}

// Whether a filtered profile has fewer sampling lengths than usual.
static inline bool assessment_is_short(const Assessment *assessment) {
    return assessment_is_profile(assessment) && !isnan(assessment->cutoff) &&
           assessment->sampling_lengths < USUAL_SAMPLING_LENGTHS;
}

// The trace, in mm, that holds the usual number once its ends are trimmed.
static inline double assessment_full_length(const Assessment *assessment) {
    return (USUAL_SAMPLING_LENGTHS + 1) * assessment->cutoff;
}

// The cut-off that ISO 4288 gives for marks this far apart, in mm.
double cutoff_for_spacing(double spacing);

// The cut-off by ISO 4288: from the spacing of periodic marks, or else from Ra.
bool choose_cutoff(Task *task, const Topography *levelled, CutoffChoice *choice);

// `levelled` has its form removed. `cutoff` is in mm, or CUTOFF_AUTOMATIC or CUTOFF_NONE. Free the assessment
// even on failure.
bool assess(Task *task, const Topography *levelled, double cutoff, Assessment *assessment);
void assessment_free(Assessment *assessment);
