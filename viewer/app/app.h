// The viewer without its window: the job's source, the 3D view, the readings and playback, kept in step.
#pragma once

#include "model/settings.h"
#include "model/watch.h"
#include "view/inspector.h"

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

// Where the live job comes from.
typedef struct {
    const Launch *launch;
    char *dropped;     // the file that has replaced the command line's job, or NULL
    Settings settings; // the user's changes to it
    FileWatch watch;
    bool stale;  // its files have changed since they were read
    int results; // how many times it has been loaded
    Worker loader;
} JobSource;

typedef struct {
    double position; // in the job; the live pane follows it
    double speed;    // machining seconds per second
    bool playing;
    size_t series; // the load that the timeline charts
} Playback;

// Its parts point at its messages, so it must not be moved once started.
typedef struct {
    JobSource source;
    Viewport view;
    Inspector inspector;
    Playback playback;
    Messages messages;
    Worker saver;
    double now; // seconds
    Vec2 size;  // of the window, in points
    bool help_shown, wants_screenshot, quitting;
} App;

// Starts to load the job. `launch` must outlive the app.
void app_start(App *app, const Launch *launch, Vec2 size, double density, double now);
void app_close(App *app);

// Collects finished work, moves playback on, and starts what is missing. True if the window must be redrawn.
bool app_update(App *app, double now);
// How long the window may sleep if nothing happens.
double app_seconds_to_wait(const App *app);
// Whether the picture is about to change again, so that it should be drawn fast rather than well.
bool app_is_moving(const App *app);
// Whether the picture is finished.
bool app_is_settled(const App *app);

// Moves the playhead.
void app_seek(App *app, double position);
// Loads the job again with the present settings, or with `dropped` that file in its place. In loading.c.
void app_load(App *app, const char *dropped);
