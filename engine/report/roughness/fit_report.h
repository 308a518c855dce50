// A fitted roughness law as JSON, as text and as a figure.
#pragma once

#include "io/json.h"
#include "metrology/fitting/test_cuts.h"

// Warns of the exponents that the cuts cannot determine, and of whatever else weakens the fit.
void fit_warn(Task *task, const char *path, const TestCuts *cuts, const PowerFit *fit);

json_t *fit_json(const TestCuts *cuts, const PowerFit *fit);
void fit_print(Text *text, const TestCuts *cuts, const PowerFit *fit);

// Writes `folder`/fit.png.
bool write_fit_figure(Task *task, const char *folder, const TestCuts *cuts, const PowerFit *fit);
