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
} RewriteScope;

typedef struct {
    Program program;
    Machining machining;
    Surface *surface;
    Loads *loads;                       // NULL without a material
    size_t first_move, first_operation; // of the program
} Replay;

// Free the replay even on failure.
bool replay_open(Task *task, const RewriteScope *scope, const Text *bytes, Replay *replay);
void replay_free(Replay *replay);

bool replay_measure(Task *task, const RewriteScope *scope, const Replay *replay, ProgramFigures *figures);

// What one move leaves of the finished surface, in plan.
typedef struct {
    double area, radius_area; // the second is weighted by the contact radius
} FinishedArea;

// One for each move, or NULL. Release it with free().
FinishedArea *replay_finished_areas(Task *task, const Replay *replay, double cell);

// Fails unless both cut the same path and leave the same surface. Gives the greatest difference, in mm.
bool replays_agree(Task *task, const Replay *before, const Replay *after, double cell, double *difference);
