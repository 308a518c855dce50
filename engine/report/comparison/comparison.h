// What the table, the pictures and the page of a comparison share.
#pragma once

#include "report/table.h"
#include "studies/compare.h"

#define CASES_NOTE "Each figure of the finish is the worst in the region. Ra is geometric."
#define CORNER_NOTE "With no part, a worst figure may be a corner or a cliff; add one with --part."
#define PARETO_NOTE "Pareto: no other case is both as fast and as fine."

// The cases in the order given. Columns that no case fills are left out, and with them the minor ones
// unless `full`.
void tabulate_cases(Table *table, const Comparison *comparison, bool full);

// Names the fastest case, and the finest unless all were tuned to one finish.
void describe_winner(Text *text, const Comparison *comparison);

// Whether any case does.
bool lacks_a_part(const Comparison *comparison);
