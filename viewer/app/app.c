// The viewer's life: its start, each turn of its loop, and its end.
#include "app/app.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void error_or_memory(cuspmap_error *error) {
    if (error->status == CUSPMAP_OK)
        *error = (cuspmap_error){CUSPMAP_SYSTEM_FAILURE, 0, "", "out of memory; close other programs"};
}

void *errand_new(App *app, JobModel *model, size_t size, WorkItem kind) {
    Errand *errand = calloc(1, size);
    if (!errand) {
        error_or_memory(&app->error);
        return NULL;
    }
    errand->item = kind;
    errand->item.wake = app->wake;
    errand->app = app;
    errand->model = model_hold(model);
    return errand;
}

void errand_free(WorkItem *item) {
    model_release(((Errand *)item)->model);
    free(item);
}

void app_tell(App *app, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(app->notice, sizeof app->notice, format, arguments);
    va_end(arguments);
    app->notice_until = app->now + 6;
}

static void arrange(App *app) {
    bool plain = app->marks.mesh != NULL;
    bool charted = app_model(app) && json_array_size(json_object_get(app_model(app)->json, "series"));
    app->screen = screen_divide(
        app->size, (ScreenOptions){app->panes[PANE_A].model && !plain, app->section.set && !plain, charted});
    if (app->fitted)
        app_fit(app);
}

void app_start(App *app, const Launch *launch, void (*wake)(void), Vec2 size, double density, double now) {
    *app =
        (App){.launch = launch, .wake = wake, .now = now, .size = size, .density = density, .fitted = true};
    snprintf(app->map, sizeof app->map, "%s", launch->map ? launch->map : "scallop");
    app->camera.scale = 1;
    app->camera.pitch = PI / 4;
    app->camera.yaw = PI / 7; // so that neither the passes nor the stock's edges line up with the pixels
    arrange(app);
    app_simulate(app, NULL);
}

enum { LANE_COUNT = 4 + 2 * PANE_COUNT };

#define LANES_OF(app)                                                                                        \
    {                                                                                                        \
        &(app)->opening, &(app)->saving, &(app)->section.worker, &(app)->marks.worker,                       \
            &(app)->panes[PANE_B].sampling, &(app)->panes[PANE_B].measuring, &(app)->panes[PANE_A].sampling, \
            &(app)->panes[PANE_A].measuring                                                                  \
    }

void app_close(App *app) {
    // A file that the user has asked for is still written.
    while (app->saving.running && !worker_collect(&app->saving))
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    Worker *workers[LANE_COUNT] = LANES_OF(app);
    for (int i = 0; i < LANE_COUNT; i++)
        worker_submit(workers[i], NULL);
    for (int i = 0; i < LANE_COUNT; i++)
        worker_close(workers[i]);
    for (PaneId id = 0; id < PANE_COUNT; id++)
        pane_close(&app->panes[id]);
    app_close_slice(app);
    stock_mesh_free(app->marks.mesh);
    json_decref(app->marks.json);
    json_decref(app->hover.json);
    json_decref(app->pin.json);
    settings_free(&app->settings);
    watch_free(&app->watch);
    array_free(&app->ranges);
    free(app->dropped);
}

static bool is_working(const App *app) {
    const Worker *workers[LANE_COUNT] = LANES_OF(app);
    for (int i = 0; i < LANE_COUNT; i++)
        if (workers[i]->running)
            return true;
    return false;
}

static void play(App *app, double seconds) {
    const JobModel *model = app_model(app);
    Playback *playback = &app->playback;
    playback->position =
        model_position_at(model, model_seconds_at(model, playback->position) + seconds * playback->speed);
    playback->playing = playback->position < (double)model->moves;
}

static bool reload_if_changed(App *app) {
    if (app->now < app->next_look)
        return false;
    app->next_look = app->now + WATCH_SECONDS;
    if (!watch_look(&app->watch))
        return false;
    app->stale = true;
    app_simulate(app, NULL);
    return true;
}

static void tint_reliefs(App *app) {
    for (PaneId id = 0; id < PANE_COUNT; id++) {
        Pane *pane = &app->panes[id];
        if (!pane->model || app->marks.mesh)
            continue;
        Colouring colouring = app_tint(app, pane->model);
        colouring_apply(pane->whole, &colouring);
        if (pane->detail)
            colouring_apply(pane->detail, &colouring);
    }
    Colouring colouring = app_tint(app, NULL);
    if (app->marks.mesh)
        colouring_apply(app->marks.mesh, &colouring);
}

bool app_update(App *app, double now) {
    bool was_restless = app_is_moving(app), changed = false;
    double elapsed = now - app->now;
    app->now = now;
    Worker *workers[LANE_COUNT] = LANES_OF(app);
    for (int i = 0; i < LANE_COUNT; i++)
        changed = worker_collect(workers[i]) || changed;
    changed = reload_if_changed(app) || changed;
    if (app->playback.playing)
        play(app, elapsed);
    if (*app->notice && now >= app->notice_until) {
        *app->notice = '\0';
        changed = true;
    }
    arrange(app);
    for (PaneId id = 0; id < PANE_COUNT; id++) {
        app_order_samples(app, id);
        app_order_measurement(app, &app->panes[id]);
    }
    app_refresh_answers(app);
    tint_reliefs(app);
    // While it works, each turn moves the progress bar.
    return changed || is_working(app) || was_restless != app_is_moving(app);
}

double app_seconds_to_wait(const App *app) {
    double until = app->playback.playing ? app->now + 0.04 : app->next_look;
    return (app->restless_until > app->now ? fmin(until, app->restless_until) : until) - app->now;
}

bool app_is_moving(const App *app) {
    return app->dragging || app->playback.playing || app->now < app->restless_until;
}

bool app_is_settled(const App *app) {
    return !is_working(app) && !app_is_moving(app);
}
