// A job whose last operations are replaced by the text of a program, and what its simulation shows.
#pragma once

#include "studies/optimize/optimize.h"

// The operations that the program stands for.
typedef struct {
    const Job *job;
    const Scene *scene;
    const char *name;
    size_t first_operation;
    bool generated;
} Subject;

typedef struct {
    Program program;
    Machining machining;
    Surface *surface;
    Loads *loads;                       // NULL without a material
    size_t first_move, first_operation; // of the program
} Trial;

// Free the trial even on failure.
bool trial_open(Task *task, const Subject *subject, const Text *bytes, Trial *trial);
void trial_free(Trial *trial);

bool trial_measure(Task *task, const Subject *subject, const Trial *trial, Figures *figures);

// What one move leaves of the finished surface, in plan.
typedef struct {
    double area, radius_area; // the second is weighted by the contact radius
} Share;

// One for each move, or NULL. Release it with free().
Share *trial_shares(Task *task, const Trial *trial, double cell);

// Fails unless both cut the same path and leave the same surface. Gives the greatest difference, in mm.
bool trials_agree(Task *task, const Trial *before, const Trial *after, double cell, double *difference);
