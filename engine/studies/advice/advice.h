// Advice on cutting data and on the cutter, by rules of thumb from lecture notes. Each line names its rule,
// and what is missing becomes a question.
#pragma once

#include "forces/material.h"
#include "part/part.h"
#include "studies/machine_steps.h"
#include "tool/tool.h"

// What the user has told. Numbers that were not given are NaN.
typedef struct {
    Tool tool;
    double flutes, helix, flute_length;
    const Material *material; // may be NULL
    double allowance, depth, width, length;
    double speed, feed_per_tooth;
    double tool_life_min, speed_law[7]; // Cv Kv, q, m, x, y, u, p
    double force_law[4];                // Cp, x, y, q
    double deflection_um, stress_mpa, power_kw, efficiency;
    double max_rpm, max_feed;
    MachineSteps spindle_steps, feed_steps;
    const Part *part; // may be NULL
    double stepover, corner_angle, wall_allowance, rib;
} AdviceInput;

typedef struct {
    const char *key, *label, *unit;
    double value; // NaN if it cannot be told
    const char *rule;
} AdviceLine;

typedef struct {
    const char *option, *question;
} AdviceQuestion;

enum { MOST_ADVICE = 40 };

typedef struct {
    AdviceLine lines[MOST_ADVICE];
    AdviceQuestion questions[MOST_ADVICE];
    size_t line_count, question_count;
    const char *binding; // the name of the lowest limit on the feed, or NULL
} Advice;

bool advise(Task *task, const AdviceInput *input, Advice *advice);

// ---- Between the files of this folder

// Each returns its value. The second asks its question, once, if the value is NaN.
double advice_add(Advice *advice, const char *key, const char *label, const char *unit, double value,
                  const char *rule);
double advice_require(Advice *advice, double value, const char *option, const char *question);

// Gives the estimated length of a zigzag over the part, or NaN.
bool advise_on_cutter(Task *task, const AdviceInput *input, Advice *advice, double *zigzag_length);
