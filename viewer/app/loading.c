// Loading a job: its paths, and a draft of the surface to show at once. Sharper meshes and the report follow
// from app_update.
#include "app/app.h"
#include "view/sampling.h"

#include <stdio.h>
#include <string.h>

enum { PLAYBACK_SECONDS = 45 }; // the most that the whole job takes at the first speed

typedef struct {
    WorkItem item; // its model is the one to take unchanged stages from
    App *app;
    cuspmap_request *request;
    char *dropped;
    MeshPlan detail_plan;
    JobModel *model;
    StockMesh *whole, *detail;
} LoadWork;

static void load(void *argument) {
    LoadWork *work = argument;
    const JobModel *earlier = work->item.model;
    cuspmap_request_watch(work->request, worker_progress, work);
    JobModel *model = work->model =
        model_new(cuspmap_open(work->request, earlier ? earlier->result : NULL, &work->item.error));
    if (!model)
        return;
    MeshPlan whole = mesh_plan_draft(model, model->stock);
    work->whole = mesh_plan_sample(&whole, model, (double)model->moves, &work->item);
    // The view that was zoomed in on comes with it, if the stock is still the same.
    if (work->whole && earlier &&
        json_equal(json_object_get(earlier->json, "stock"), json_object_get(model->json, "stock")))
        work->detail = mesh_plan_sample(&work->detail_plan, model, (double)model->moves, &work->item);
}

// Takes over `*dropped`, and forgets what belonged to the last job.
static void switch_job(App *app, char **dropped) {
    JobSource *source = &app->source;
    free(source->dropped);
    source->dropped = *dropped;
    *dropped = NULL;
    settings_reset(&source->settings);
    watch_free(&source->watch);
    watch_add(&source->watch, source->dropped);
    section_close(&app->inspector.section);
    app->inspector.pin.set = app->inspector.hover.set = false;
    app->playback.speed = 0;
    app->view.ranges.count = 0;
    app->view.fitted = true;
}

static cuspmap_error unknown_map(const JobModel *model, const char *map) {
    cuspmap_error error = {.status = CUSPMAP_BAD_INPUT};
    size_t size = sizeof error.message;
    size_t end = (size_t)snprintf(error.message, size, "this job has no map \"%s\"; choose from", map);
    for (int i = 0; i < model->overlay_count && end < size; i++)
        end +=
            (size_t)snprintf(error.message + end, size - end, "%s %s", i ? "," : "", model->overlays[i].name);
    return error;
}

// A job that lacks the map in use shows another. That is an error if --map has asked for it.
static void show_job(Viewport *view, LoadWork *work, bool map_was_asked) {
    JobModel *model = work->model;
    Pane *pane = &view->panes[PANE_B];
    tooth_marks_close(view);
    worker_cancel(&view->marks.worker);
    pane_close(pane);
    pane_open(pane, model, work->whole);
    pane->detail = work->detail;
    work->whole = work->detail = NULL;
    view->camera.lowest_pitch = model->voxel ? -PI / 2 : 0; // a heightfield has no underside
    view->camera.pitch = fmax(view->camera.pitch, view->camera.lowest_pitch);
    if (model_overlay(model, view->map))
        return;
    if (map_was_asked)
        view->messages->error = unknown_map(model, view->map);
    snprintf(view->map, sizeof view->map, "scallop");
}

static void note_loaded(JobSource *source, const JobModel *model, Messages *messages) {
    const json_t *files = json_object_get(model->json, "files");
    for (size_t i = 0; i < json_array_size(files); i++)
        watch_add(&source->watch, json_string_value(json_array_get(files, i)));
    settings_adopt(&source->settings, json_object_get(model->json, "last_operation"));
    if (source->stale && source->results > 0)
        notify(messages, "Reloaded, since a file changed");
    source->stale = false;
    source->results++;
}

static void deliver(void *argument) {
    LoadWork *work = argument;
    App *app = work->app;
    // A dropped file that cannot be read does not displace a job that can.
    if (work->dropped && (work->whole || !live_model(&app->view)))
        switch_job(app, &work->dropped);
    app->messages.error = work->whole ? (cuspmap_error){0} : work->item.error;
    if (!work->whole) {
        error_or_memory(&app->messages.error);
        if (!work->dropped)
            watch_add(&app->source.watch, app->messages.error.file);
        return;
    }
    show_job(&app->view, work, app->source.results == 0 && app->source.launch->map);
    note_loaded(&app->source, work->model, &app->messages);
    app->playback.position = (double)work->model->moves;
    app->playback.playing = false;
    if (app->playback.speed == 0)
        app->playback.speed = round_step(fmax(model_seconds(work->model) / PLAYBACK_SECONDS, 1));
}

static void discard(void *argument) {
    LoadWork *work = argument;
    cuspmap_request_free(work->request);
    free(work->dropped);
    stock_mesh_free(work->whole);
    stock_mesh_free(work->detail);
    model_release(work->model);
}

// For `file`, or with NULL for the command line's job, whose operand is then watched.
static cuspmap_request *request_for(JobSource *source, const char *file) {
    const Launch *launch = source->launch;
    cuspmap_request *request = cuspmap_request_new("view");
    if (launch->threads)
        cuspmap_request_add(request, "threads", launch->threads);
    if (launch->memory)
        cuspmap_request_add(request, "memory", launch->memory);
    if (file)
        cuspmap_request_add(request, NULL, file);
    const LaunchArgument *given = launch->job.items;
    for (size_t i = 0; !file && i < launch->job.count; i++) {
        cuspmap_request_add(request, given[i].is_operand ? NULL : given[i].option, given[i].value);
        if (given[i].is_operand)
            watch_add(&source->watch, given[i].value);
    }
    return request;
}

void app_load(App *app, const char *dropped) {
    JobSource *source = &app->source;
    Pane *pane = &app->view.panes[PANE_B];
    JobModel *earlier = dropped || source->stale ? NULL : pane->model;
    LoadWork work = {{load, deliver, discard, earlier, .messages = &app->messages}, .app = app};
    work.dropped = dropped ? strdup(dropped) : NULL;
    if (!dropped || work.dropped) // with no request, the library reports that memory ran out
        work.request = request_for(source, dropped ? dropped : source->dropped);
    if (!dropped)
        settings_apply(&source->settings, work.request);
    if (pane->detail)
        work.detail_plan = mesh_plan_draft(pane->model, pane->detail->bounds);
    // The cores go to the new job. If that fails, these are started again.
    worker_cancel(&pane->sampler);
    worker_cancel(&pane->measurer);
    worker_submit(&source->loader, &work.item, sizeof work);
}
