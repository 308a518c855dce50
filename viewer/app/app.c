#include "app/app.h"

#include "tolerances.h"
#include "view/sampling.h"

#include <time.h>

#define PLAYBACK_FRAME_SECONDS 0.04

// An initialiser for an array of them all.
#define WORKERS_OF(app)                                                                                      \
    {                                                                                                        \
        &(app)->source.loader, &(app)->saver, &(app)->inspector.section.worker, &(app)->view.marks.worker,   \
            &(app)->view.panes[PANE_B].sampler, &(app)->view.panes[PANE_B].measurer,                         \
            &(app)->view.panes[PANE_A].sampler, &(app)->view.panes[PANE_A].measurer                          \
    }

static void lay_out(Viewport *view, Vec2 size, bool has_section) {
    bool has_panes = !view->marks.mesh;
    bool has_chart = live_model(view) && json_array_size(json_object_get(live_model(view)->json, "series"));
    view->screen = screen_divide(
        size, (ScreenOptions){has_panes && view->panes[PANE_A].model, has_panes && has_section, has_chart});
    if (view->fitted)
        viewport_fit(view);
}

void app_start(App *app, const Launch *launch, Vec2 size, double density, double now) {
    // At this yaw neither the passes nor the stock's edges line up with the pixels.
    Camera camera = {.yaw = PI / 7, .pitch = PI / 4, .scale = 1};
    *app = (App){.source.launch = launch, .now = now, .size = size};
    app->view = (Viewport){&app->messages, .density = density, .camera = camera, .fitted = true};
    viewport_choose_map(&app->view, launch->map ? launch->map : "scallop");
    lay_out(&app->view, size, false);
    app_load(app, NULL);
}

void app_close(App *app) {
    // A file that the user has asked for is still written.
    while (app->saver.running && !worker_collect(&app->saver))
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    Worker *workers[] = WORKERS_OF(app);
    for (size_t i = 0; i < COUNT_OF(workers); i++) // all at once, before any is waited for
        worker_cancel(workers[i]);
    for (size_t i = 0; i < COUNT_OF(workers); i++)
        worker_close(workers[i]);
    for (PaneId id = 0; id < PANE_COUNT; id++)
        pane_close(&app->view.panes[id]);
    tooth_marks_close(&app->view);
    array_free(&app->view.ranges);
    section_close(&app->inspector.section);
    json_decref(app->inspector.hover.json);
    json_decref(app->inspector.pin.json);
    json_decref(app->source.settings.operation);
    watch_free(&app->source.watch);
    free(app->source.dropped);
}

static bool is_working(const App *app) {
    const Worker *workers[] = WORKERS_OF(app);
    for (size_t i = 0; i < COUNT_OF(workers); i++)
        if (workers[i]->running)
            return true;
    return false;
}

static void play(Playback *playback, const JobModel *model, double seconds) {
    playback->position =
        model_position_at(model, model_seconds_at(model, playback->position) + seconds * playback->speed);
    playback->playing = playback->position < (double)model->moves;
}

// The picture goes before the report, except in playback, where it is never finished.
static void update_pane(Viewport *view, PaneId id, const Playback *playback, bool moving) {
    Pane *pane = &view->panes[id];
    if (!view->marks.mesh)
        pane_update_meshes(view, id, id == PANE_B ? playback->position : (double)pane->model->moves, moving);
    if (playback->playing || !worker_awaited(&pane->sampler))
        pane_measure(pane, view->messages);
}

bool app_update(App *app, double now) {
    Viewport *view = &app->view;
    double elapsed = now - app->now;
    bool was_moving = app_is_moving(app);
    app->now = now;
    view->moving_seconds -= elapsed;
    app->messages.notice_seconds -= elapsed;
    bool changed = *app->messages.notice && app->messages.notice_seconds <= 0;
    if (changed)
        *app->messages.notice = '\0';
    Worker *workers[] = WORKERS_OF(app);
    for (size_t i = 0; i < COUNT_OF(workers); i++)
        changed = worker_collect(workers[i]) || changed;
    if (watch_poll(&app->source.watch, now)) {
        app->source.stale = changed = true;
        app_load(app, NULL);
    }
    if (view->marks.mesh) // the panes are hidden
        app->inspector.hover.set = app->inspector.drawing_section = app->playback.playing = false;
    if (app->playback.playing)
        play(&app->playback, live_model(view), elapsed);
    lay_out(view, app->size, app->inspector.section.set);
    for (PaneId id = 0; id < PANE_COUNT; id++)
        if (view->panes[id].model && !worker_awaited(&app->source.loader))
            update_pane(view, id, &app->playback, app_is_moving(app));
    inspector_update(&app->inspector, view, app->source.results, app->playback.playing);
    viewport_colour_meshes(view);
    // While it works, each update moves the progress bar.
    return changed || is_working(app) || was_moving != app_is_moving(app);
}

double app_seconds_to_wait(const App *app) {
    double seconds = app->playback.playing ? PLAYBACK_FRAME_SECONDS : app->source.watch.next_poll - app->now;
    return app->view.moving_seconds > 0 ? fmin(seconds, app->view.moving_seconds) : seconds;
}

bool app_is_moving(const App *app) {
    return app->view.dragging || app->playback.playing || app->view.moving_seconds > 0;
}

bool app_is_settled(const App *app) {
    return !is_working(app) && !app_is_moving(app);
}

void app_seek(App *app, double position) {
    if (!live_model(&app->view))
        return;
    tooth_marks_close(&app->view);
    double end = (double)live_model(&app->view)->moves;
    if (app->playback.position == end && position < end)
        app->view.layers[LAYER_CUTTER] = true;
    app->playback.position = clamp(position, 0, end);
    app->view.moving_seconds = SETTLING_SECONDS;
}
