// All that the viewer knows and shows. InputEvent changes what is wanted; app_update sets work going to
// match.
#pragma once

#include "base/task.h"
#include "model/colouring.h"
#include "model/settings.h"
#include "model/watch.h"
#include "model/worker.h"
#include "view/camera.h"
#include "view/screen.h"

typedef struct {
    bool is_operand;
    char option[64];
    const char *value;
} LaunchArgument;

// What the command line asked for.
typedef struct {
    ARRAY(LaunchArgument) job; // the operand and the options that go to the library
    const char *map, *screenshot, *folder;
    const char *threads, *memory; // these also hold for a file that is dropped
    bool failed;                  // memory ran out, so `job` is not whole
} Launch;

typedef struct {
    JobModel *model;   // NULL while the pane is empty
    StockMesh *whole;  // the stock
    StockMesh *detail; // what is in view when zoomed in, or NULL
    double position;   // in the job, that both show
    bool sharp;        // whether `whole` is more than a draft
    uint64_t view;     // the fingerprint of the view that `detail` is sharp for
    Worker sampling, measuring;
    bool measured; // or tried to be
} Pane;

// The exact values at a point.
typedef struct {
    bool set;
    PaneId pane;
    Vec3 from, way; // the ray that finds it
    Vec3 at;
    json_t *json;
    char line[160]; // the text of the program line that cut it; for the pin alone
    uint64_t asked;
} PointProbe;

typedef struct {
    bool set;
    Vec3 from, to;
    cuspmap_result *samples; // NULL until the first come
    json_t *json;
    uint64_t asked;
    Worker worker;
} SectionLine;

// The tooth marks at a spot, which take the place of the panes while `relief` is set.
typedef struct {
    StockMesh *mesh;
    json_t *json;
    Overlay overlay;
    Camera camera_before;
    bool fitted_before;
    Worker worker;
} ToothMarks;

typedef struct {
    double position; // in the job, that is wanted
    double speed;    // machining seconds per second
    bool playing;
    size_t series; // the load that the timeline charts
} Playback;

typedef struct {
    char map[128];
    double low, high;
} ChosenRange;

typedef enum { LAYER_FEEDS, LAYER_RAPIDS, LAYER_CUTTER, LAYER_PART, LAYER_COUNT } LayerId;

typedef struct {
    const Launch *launch;
    void (*wake)(void); // called from other threads when app_update has something to collect
    double now;         // seconds
    Vec2 size;          // of the window, in points
    double density;     // pixels per point
    Screen screen;

    char *dropped; // the file that has replaced the command line's job, or NULL
    Settings settings;
    FileWatch watch;
    double next_look;
    Worker opening, saving;
    bool stale;  // the files have changed since pane B read them
    int results; // how many have been shown
    cuspmap_error error;
    char notice[1200];
    double notice_until;

    Pane panes[PANE_COUNT];
    Camera camera;
    bool fitted; // the camera keeps the stock fitted as the window changes, until the user moves it
    bool dragging;
    double restless_until;
    char map[128];
    Shading shading;
    ARRAY(ChosenRange) ranges;
    bool layers[LAYER_COUNT];
    PointProbe hover, pin;
    SectionLine section;
    ToothMarks marks;
    Playback playback;
    bool slicing; // the next drag draws the section line
    bool help_shown, wants_screenshot, quitting;
} App;

// Starts to open the job. `launch` must outlive the app.
void app_start(App *app, const Launch *launch, void (*wake)(void), Vec2 size, double density, double now);
void app_close(App *app);

// Collects finished work, moves playback on, and orders what is missing. True if the window must be redrawn.
bool app_update(App *app, double now);
// How long the window may sleep if nothing happens.
double app_seconds_to_wait(const App *app);
// Whether the picture is about to change again, so that it should be drawn fast rather than well.
bool app_is_moving(const App *app);
// Whether the picture is finished.
bool app_is_settled(const App *app);

void app_tell(App *app, const char *format, ...) PRINTF_LIKE(2);

static inline JobModel *app_model(const App *app) {
    return app->panes[PANE_B].model;
}

// ---- view.c: what is shown

// NULL with no result.
const Overlay *app_overlay(const App *app);
// The same range serves both panes.
Colouring app_tint(const App *app, const JobModel *model);
void app_choose_map(App *app, const char *name);
// NaN returns to the range of the PNG.
void app_set_range(App *app, double low, double high);
bool app_has_own_range(const App *app);

// Bounds what is drawn.
Box3 app_block(const App *app);
void app_fit(App *app);
// Tells that the user has moved the camera.
void app_stir(App *app);
void app_zoom(App *app, Vec2 at, double factor);
PaneId app_pane_at(const App *app, Vec2 at);
// The point of the surface under a point of the screen.
bool app_pick(const App *app, Vec2 at, Vec3 *hit);
void app_seek(App *app, double position);

// ---- opening.c: simulating

// Runs the job again with the present settings, or with `dropped` that file in its place.
void app_simulate(App *app, const char *dropped);
void app_order_measurement(App *app, Pane *pane);
// Keeps the result as A, or lets A go.
void app_toggle_comparison(App *app);
void pane_close(Pane *pane);

// ---- sampling.c: the surface at the screen's resolution

// A relief that is to be made; none if its grid is empty.
typedef struct {
    cuspmap_grid grid;
    Box3 bounds;
    bool is_draft;
} MeshPlan;

MeshPlan mesh_plan_draft(const JobModel *model, Box3 bounds);
// On a chore's thread. Fills `error` and returns NULL on failure.
StockMesh *mesh_plan_sample(const MeshPlan *plan, const JobModel *model, double position, WorkItem *item,
                            cuspmap_error *error);
void app_order_samples(App *app, PaneId id);

// ---- asking.c: probes, sections and tooth marks

// Reads the surface under a point of the screen, or clears the reading if there is none.
void app_point(App *app, PointProbe *probe, Vec2 at);
void app_go_to_worst(App *app);
void app_refresh_answers(App *app);
void app_toggle_marks(App *app);
void app_close_slice(App *app);

// ---- saving.c

enum { PATH_SIZE = 2400 };

// A name in the output folder that no file has yet.
void app_fresh_path(const App *app, const char *what, const char *suffix, char *path, size_t size);
void app_save_scene(App *app);
void app_save_heatmap(App *app);

// ---- Chores

// What every chore of the app starts with.
typedef struct {
    WorkItem item;
    App *app;
    JobModel *model; // held until the chore is discarded; may be NULL
    cuspmap_error error;
} Errand;

// A zeroed struct of `size` bytes that starts with an Errand. NULL, with the app's error set, on failure.
void *errand_new(App *app, JobModel *model, size_t size, WorkItem kind);
void errand_free(WorkItem *item);
// Blames memory unless the error says otherwise.
void error_or_memory(cuspmap_error *error);
