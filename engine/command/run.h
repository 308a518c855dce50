// What `run` keeps in its answer, for questions to the result.
#pragma once

#include "job/scene.h"

typedef struct {
    Scene *scene;
    Job *job;
    Outcome outcome;
} Simulation;
