// Extremes that lie between the samples and on no ridge, as at the part's edge or at the rim of a cut.
#pragma once

#include "finish/measurement.h"

#include "finish/inspection.h"

// Each raises a tally by walking uphill over the machined surface from its highest, as seen from above.
void climb_gouge(const Inspection *inspection, const MeasurePlan *plan, Tally *gouge_um);
void climb_left(const Inspection *inspection, const MeasurePlan *plan, Tally *left_mm);
