// A scene with its job and its outcome. `run` keeps one in its answer, and studies make many.
#pragma once

#include "job/scene.h"

typedef struct {
    Scene *scene;
    Job *job;
    Outcome outcome;
} Simulation;

// As job_simulate takes them.
typedef struct {
    size_t map_cells, memory;
} Budget;

// Takes over the tree, which may be NULL after a failure. Reuses what it can of `earlier`, or NULL.
Simulation *simulation_run(Task *task, Tree *tree, const Simulation *earlier, Budget budget);
void simulation_free(Simulation *simulation);
