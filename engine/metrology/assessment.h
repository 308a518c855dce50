// From levelled heights to parameters, in a metrologist's order: low-pass at λs, high-pass at λc, trim the
// ends, evaluate.
#pragma once

#include "metrology/parameters.h"

#define CUTOFF_BY_SPACING 0.0
#define CUTOFF_NONE INFINITY

typedef struct {
    Topography roughness;            // what was evaluated
    double cutoff, short_cutoff;     // λc and λs in mm; NaN if unfiltered
    bool by_spacing;                 // the cut-off was chosen, not given
    double missing;                  // the share of the evaluated points, from 0 to 1
    double values[AREAL_PARAMETERS]; // by ProfileParameter for a profile, else by ArealParameter
} Assessment;

static inline bool assessment_is_profile(const Assessment *assessment) {
    return assessment->roughness.ny == 1;
}

// The cut-off that ISO 4288 gives for marks this far apart, in mm.
double cutoff_for_spacing(double spacing);

// The cut-off for the spacing of the strongest marks.
bool choose_cutoff(Task *task, const Topography *levelled, double *cutoff);

// `levelled` has its form removed. `cutoff` is in mm, or one of the two above. Free the assessment even on
// failure.
bool assess(Task *task, const Topography *levelled, double cutoff, Assessment *assessment);
void assessment_free(Assessment *assessment);
