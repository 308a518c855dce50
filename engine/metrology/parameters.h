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

// Rsm ignores elements narrower than a hundredth of `cutoff`, or of a fifth of the length if that is less.
// Returns the spacing of the marks that fill most of the length, which unlike Rsm a few ripples cannot
// shorten; NaN if there are none.
double profile_parameters(const Topography *profile, double cutoff, double values[PROFILE_PARAMETERS]);
bool areal_parameters(Task *task, const Topography *surface, double values[AREAL_PARAMETERS]);

// The part of areal_parameters that comes from the autocorrelation: Sal, Str and Std.
bool spatial_parameters(Task *task, const Topography *surface, double values[AREAL_PARAMETERS]);

// The bearing-area (Abbott-Firestone) curve from the highest point down: material in %, and height in µm.
void bearing_curve(const Topography *topography, Vec2 *points, int count);

// 1 to 12 for N1 to N12; 0 beyond them.
int roughness_grade(double ra_um);
// Such as "finish milling".
const char *milling_class(double ra_um, double rz_um);
