// Holding a path to its scallop: it is simulated, and detours cut away what stands too high.
#pragma once

#include "cam/planner.h"
#include "finish/scallop/high_ridges.h"

// `path` holds this operation's moves alone.
bool touch_up_path(Task *task, const Planner *planner, Toolpath *path);

// Appends detours for one list of high ridges, which it reorders. Each starts on the move that is its rank.
// False when memory runs out.
bool detours_make(const Planner *planner, HighRidges *samples, Passes *detours);
