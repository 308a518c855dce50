// The words that the summary, the figures and the HTML share.
#pragma once

#include "base/text.h"
#include "job/job.h"
#include "math/ticks.h"
#include "report/table.h"

#define NO_PART_NOTE                                                                                         \
    "With no part, the passes' lowest points stand in for it, and corners and cliffs count as scallops."

// With the decimals that make sense in `unit`.
Numeral quantity(double value, const char *unit);

// With enough digits to tell it from the limit.
Numeral against_limit(double value, double limit);

// "42 s", "12 min 05 s" or "3 h 20 min".
Numeral duration(double minutes);

const char *collision_name(CollisionKind kind);
const char *engine_name(const Job *job);

// Whether it is deeper than rounding.
bool has_gouge(const Measurement *measurement);

// Of all the operations.
Travel total_travel(const Machining *machining);

// "X1.20 Y-3.00 Z0.41, line 120". A generated move is known by its operation, if the job has several.
void describe_site(Text *text, const Machining *machining, Site site);

// "PASSED: all 3 limits hold", and the like.
void describe_verdict(Text *text, const Outcome *outcome);

// One line of the summary.
typedef struct {
    const char *label;
    Text text;
} Finding;

typedef struct {
    Finding items[MAP_COUNT + 16];
    size_t count;
} Findings;

// The main results, most important first. Leaves out what does not apply.
Findings findings_of(const Job *job, const Outcome *outcome);
void findings_free(Findings *findings);

// Why a depth of cut is greater than the stock is high; NULL if none is.
const char *depth_note(const Job *job, const Measurement *measurement);

// Each appends a heading and its rows. Unless `full`, long tables are cut down to fit a screen.
void tabulate_limits(Table *table, const Outcome *outcome, bool full);
void tabulate_operations(Table *table, const Job *job, const Measurement *measurement, bool full);
