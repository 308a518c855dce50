// Sampling the stock at the screen's resolution, and measuring the job, on the panes' workers.
#pragma once

#include "view/viewport.h"

// A mesh that is to be made; none if its grid is empty.
typedef struct {
    cuspmap_grid grid;
    Box3 bounds;
    bool is_draft;
} MeshPlan;

MeshPlan mesh_plan_draft(const JobModel *model, Box3 bounds);
// May run on any thread. NULL for an empty plan, and on failure, which fills the item's error.
StockMesh *mesh_plan_sample(const MeshPlan *plan, const JobModel *model, double position, WorkItem *item);

// Starts what sampling the pane needs to show the job at `position`. While `moving`, drafts will do.
void pane_update_meshes(Viewport *view, PaneId id, double position, bool moving);
// Starts to make the report on the job's own grid, unless that has been done.
void pane_measure(Pane *pane, Messages *messages);
