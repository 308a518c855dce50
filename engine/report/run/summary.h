// The parts of a run's summary that its HTML page shows too.
#pragma once

#include "report/format.h"
#include "report/table.h"

#define NO_PART_NOTE                                                                                         \
    "With no part, the passes' lowest points stand in for it, and corners and cliffs count as scallops."

// "PASSED: all 3 limits hold", and the like.
ShortText verdict_text(const Job *job, const Outcome *outcome);

// The main results, most important first, as rows of a label and a text. Leaves out what does not apply.
void tabulate_results(Table *table, const Job *job, const Outcome *outcome);
// Each appends a heading and its rows. Unless `full`, long tables are cut down to fit a screen.
void tabulate_limits(Table *table, const Outcome *outcome, bool full);
void tabulate_operations(Table *table, const Job *job, const Measurement *measurement, bool full);
