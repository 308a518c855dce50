// Where a curve on the cutter runs through the material.
//
// Samples alone would step over a thin cut. So a stretch between two samples counts as air only if one convex
// air region holds both its ends by more than the curve bulges. The edges of the material are found as roots.
#pragma once

#include "forces/local_stock.h"

typedef struct {
    const LocalStock *stock; // that it runs through
    Vec3 (*point)(const void *shape, double t);
    const void *shape;
    double curvature; // the greatest
    Span range;
    int steps; // between the first samples. Air that is narrower than one may be taken for material.
} CutterCurve;

// Whether any of the curve is in the material, and if so a `t` at which it is.
bool trace_finds_material(const CutterCurve *curve, double *t);

// Fills in the spans of `t` that are in the material, and returns their number. There must be room
// for `most`, which is more than the curve has steps.
int trace_spans(const CutterCurve *curve, Span *spans, int most);
