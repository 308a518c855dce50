// The 3D view: its panes, the camera that they share, and what they show. The user's input changes what is
// wanted here, and sampling.h makes the meshes to match.
#pragma once

#include "model/colouring.h"
#include "model/worker.h"
#include "view/camera.h"
#include "view/screen.h"

// A job's stock at one moment.
typedef struct {
    JobModel *model;   // NULL while the pane is empty
    StockMesh *whole;  // set if `model` is
    StockMesh *detail; // what is in view when zoomed in, or NULL
    double position;   // in the job, that both show
    bool sharp;        // whether `whole` is more than a draft
    uint64_t view;     // the view_hash that `detail` is sharp for
    Worker sampler, measurer;
    bool measured; // or tried to be
} Pane;

// The tooth marks at a spot, which take the place of the panes while `mesh` is set.
typedef struct {
    StockMesh *mesh;
    json_t *json;
    Overlay overlay;
    Camera camera_before;
    bool fitted_before;
    Worker worker;
} ToothMarks;

// A colour range that the user has set. The tooth marks' has no name.
typedef struct {
    char map[128];
    double low, high;
} ChosenRange;

typedef enum { LAYER_FEEDS, LAYER_RAPIDS, LAYER_CUTTER, LAYER_PART, LAYER_COUNT } LayerId;

typedef struct {
    Messages *messages;
    Screen screen;
    double density; // pixels per point
    Pane panes[PANE_COUNT];
    ToothMarks marks;

    Camera camera;
    bool fitted; // the camera keeps the stock fitted as the window changes, until the user moves it
    bool dragging;
    double moving_seconds; // until the view counts as at rest

    char map[128];
    Shading shading;
    ARRAY(ChosenRange) ranges;
    bool layers[LAYER_COUNT];
} Viewport;

// The job as it now stands; NULL until one has been loaded.
static inline JobModel *live_model(const Viewport *view) {
    return view->panes[PANE_B].model;
}

// Fills an empty pane with the end of a job. Takes over `draft`.
void pane_open(Pane *pane, JobModel *model, StockMesh *draft);
// Cancels its work and empties it.
void pane_close(Pane *pane);

// ---- Colours

// The same range serves both panes. `model` may be NULL.
Colouring viewport_colouring(const Viewport *view, const JobModel *model);
// Brings the colours of the meshes on show up to date.
void viewport_colour_meshes(Viewport *view);
void viewport_choose_map(Viewport *view, const char *name);
// NaN returns to the range of the PNG.
void viewport_set_range(Viewport *view, double low, double high);
bool viewport_has_own_range(const Viewport *view);

// ---- The camera. `at` is a point of the screen.

Box3 viewport_bounds(const Viewport *view);
void viewport_fit(Viewport *view);
// Notes that the user has moved the camera.
void viewport_moved(Viewport *view);
void viewport_zoom(Viewport *view, Vec2 at, double factor);
PaneId viewport_pane_at(const Viewport *view, Vec2 at);
// The point of the surface under `at`.
bool viewport_pick(const Viewport *view, Vec2 at, Vec3 *hit);
// Whether other material stands in front of a point of the surface that shows at `at`.
bool viewport_hides(const Viewport *view, Vec2 at, Vec3 point);
// Changes with the camera and with the size of the panes, which are alike.
uint64_t view_hash(const Viewport *view);

// ---- tooth_marks.c

// Starts to simulate them at `spot`; they show when that is done.
void tooth_marks_open(Viewport *view, JobModel *model, Vec2 spot);
// Returns to the panes, if the tooth marks show.
void tooth_marks_close(Viewport *view);
