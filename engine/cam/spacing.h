// How far apart passes may be for a scallop, from the slope, the curvature and the cutter's shape.
#pragma once

#include "cam/drop_map.h"

// Passes laid from above cannot hold a scallop on walls; they are spaced as if for this slope.
#define STEEPEST_FROM_ABOVE 75.0

// A symmetric 2 × 2 matrix.
typedef struct {
    double xx, xy, yy;
} Form;

static inline double form_between(Form form, Vec2 a, Vec2 b) {
    return form.xx * a.x * b.x + form.xy * (a.x * b.y + a.y * b.x) + form.yy * a.y * b.y;
}

static inline Form form_inverse(Form form) {
    double determinant = form.xx * form.yy - square(form.xy);
    return (Form){form.yy / determinant, -form.xy / determinant, form.xx / determinant};
}

// The least and the greatest value that the form takes on a unit vector, as x and y.
Vec2 form_range(Form form);

// The form with the same axes, and its range held within limits.
Form form_clamped(Form form, double least, double most);

typedef struct {
    Form stepover; // on the unit vector across a pass in XY, it gives the step-over squared
    double stepdown;
    bool on_edge; // the cutter rolls over a sharp edge here, and leaves no scallop at any spacing
} Spacing;

static inline double spacing_across(Form stepover, Vec2 across) {
    return sqrt(form_between(stepover, across, across));
}

// Along the surface, between level passes on a plane of this slope in radians.
double spacing_on_plane(const Planner *planner, double slope);

Spacing spacing_at(const Planner *planner, const Chart *chart, int i, int j);

// The widest step-over that holds the scallop on all of the chart that is no steeper than `steepest`
// degrees, for passes with this unit vector across them; with the zero vector, for passes in any direction.
double spacing_everywhere(Task *task, const Planner *planner, const Chart *chart, Vec2 across,
                          double steepest);
