// All that the viewer knows and shows. Input changes what is wanted; app_update sets work going to match.
#pragma once

#include "base/task.h"
#include "state/camera.h"
#include "state/lane.h"
#include "state/screen.h"
#include "state/settings.h"
#include "state/tint.h"
#include "state/watch.h"

typedef struct {
    bool is_operand;
    char option[64];
    const char *value;
} Given;

// What the command line asked for.
typedef struct {
    ARRAY(Given) job; // the operand and the options that go to the library
    const char *map, *screenshot, *folder;
    const char *threads, *memory; // these also hold for a file that is dropped
    bool failed;                  // memory ran out, so `job` is not whole
} Launch;

typedef struct {
    Study *study;    // NULL while the pane is empty
    Relief *whole;   // the stock
    Relief *detail;  // what is in view when zoomed in, or NULL
    double position; // in the job, that both show
    bool sharp;      // whether `whole` is more than a draft
    uint64_t view;   // the fingerprint of the view that `detail` is sharp for
    Lane sampling, measuring;
    bool measured; // or tried to be
} Pane;

// The exact values at a point.
typedef struct {
    bool set;
    PaneId pane;
    Vec3 from, way; // the ray that finds it
    Vec3 at;
    json_t *facts;
    char line[160]; // the text of the program line that cut it; for the pin alone
    uint64_t asked;
} Reading;

typedef struct {
    bool set;
    Vec3 from, to;
    cuspmap_result *samples; // NULL until the first come
    json_t *facts;
    uint64_t asked;
    Lane lane;
} Slice;

// The tooth marks at a spot, which take the place of the panes while `relief` is set.
typedef struct {
    Relief *relief;
    json_t *facts;
    Overlay overlay;
    Camera camera_before;
    bool fitted_before;
    Lane lane;
} Marks;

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
    Watch watch;
    double next_look;
    Lane opening, saving;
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
    Reading hover, pin;
    Slice slice;
    Marks marks;
    Playback playback;
    bool slicing; // the next drag draws the section line
    bool helping, wants_screenshot, quitting;
} App;

// Starts to open the job. `launch` must outlive the app.
void app_start(App *app, const Launch *launch, void (*wake)(void), Vec2 size, double density, double now);
void app_close(App *app);

// Collects finished work, moves playback on, and orders what is missing. True if the window must be redrawn.
bool app_update(App *app, double now);
// How long the window may sleep if nothing happens.
double app_seconds_to_wait(const App *app);
// Whether the picture is about to change again, so that it should be drawn fast rather than well.
bool app_is_restless(const App *app);
// Whether the picture is finished.
bool app_is_settled(const App *app);

void app_tell(App *app, const char *format, ...) PRINTF_LIKE(2);

static inline Study *app_study(const App *app) {
    return app->panes[PANE_B].study;
}

// ---- view.c: what is shown

// NULL with no result.
const Overlay *app_overlay(const App *app);
// The same range serves both panes.
Tint app_tint(const App *app, const Study *study);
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
    Box3 block;
    bool is_draft;
} Order;

Order order_draft(const Study *study, Box3 block);
// On a chore's thread. Fills `error` and returns NULL on failure.
Relief *order_fill(const Order *order, const Study *study, double position, Chore *chore,
                   cuspmap_error *error);
void app_order_samples(App *app, PaneId id);

// ---- asking.c: probes, sections and tooth marks

// Reads the surface under a point of the screen, or clears the reading if there is none.
void app_point(App *app, Reading *reading, Vec2 at);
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
    Chore chore;
    App *app;
    Study *study; // held until the chore is discarded; may be NULL
    cuspmap_error error;
} Errand;

// A zeroed struct of `size` bytes that starts with an Errand. NULL, with the app's error set, on failure.
void *errand_new(App *app, Study *study, size_t size, Chore kind);
void errand_free(Chore *chore);
// Blames memory unless the error says otherwise.
void error_or_memory(cuspmap_error *error);
