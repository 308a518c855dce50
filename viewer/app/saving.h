// Saving into the output folder. No file is ever replaced.
#pragma once

#include "view/viewport.h"

typedef struct {
    char text[2400];
} SavePath;

// FOLDER/TITLE-WHAT-N.SUFFIX, with the first number that no file has. `model` may be NULL.
SavePath unused_path(const char *folder, const JobModel *model, const char *what, const char *suffix);

// Draws the map on show as `run` would, on `worker`.
void save_heatmap(Worker *worker, const Viewport *view, const char *folder);
