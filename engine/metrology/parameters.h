// Profile and areal roughness parameters of heights that are already filtered. Each is taken about the
// mean of the points that are not missing, and is NaN where it is undefined.
#pragma once

#include "metrology/topography.h"

typedef enum { RA, RQ, RZ, RT, RP, RV, RSK, RKU, RSM, PROFILE_PARAMETERS } ProfileParameter;
typedef enum { SA, SQ, SZ, SP, SV, SSK, SKU, SDQ, SDR, SAL, STR, STD, AREAL_PARAMETERS } ArealParameter;

typedef struct {
    const char *key, *name, *unit, *meaning; // "ra_um", "Ra", "µm", "mean deviation"
} ParameterInfo;

extern const ParameterInfo profile_infos[PROFILE_PARAMETERS], areal_infos[AREAL_PARAMETERS];

#define USUAL_SAMPLING_LENGTHS 5 // in an evaluation length

// How many whole lengths of `cutoff` mm a profile holds.
int whole_sampling_lengths(const Topography *profile, double cutoff);

// The profile is a whole number of sampling lengths of `cutoff` mm, or shorter than one. Rt and Rsm are of
// the whole, and the rest are means over the lengths that have most of their points. Returns how many those
// are; if none, all values are of the whole.
int profile_parameters(const Topography *profile, double cutoff, double values[PROFILE_PARAMETERS]);

// The least shift at which a profile repeats itself, in mm; NaN if it is not periodic.
double profile_period(const Topography *profile);

bool areal_parameters(Task *task, const Topography *surface, double values[AREAL_PARAMETERS]);

// The part of areal_parameters that comes from the autocorrelation: Sal, Str and Std.
bool spatial_parameters(Task *task, const Topography *surface, double values[AREAL_PARAMETERS]);

// The bearing-area (Abbott-Firestone) curve from the highest point down: material in %, and height in µm.
void bearing_curve(const Topography *topography, Vec2 *points, int count);

// 1 to 12 for N1 to N12; 0 beyond them.
int roughness_grade(double ra_um);
// Such as "finish milling".
const char *milling_class(double ra_um, double rz_um);
