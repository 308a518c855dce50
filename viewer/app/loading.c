// Simulating in two steps: the paths with a draft of the surface, and later the job's own grid and its
// report.
#include "app/app.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Errand errand; // its study is the one to take unchanged stages from
    cuspmap_request *request;
    char *dropped;
    MeshPlan detail;
    JobModel *opened;
    StockMesh *whole, *close;
} Opening;

static void open_job(WorkItem *item) {
    Opening *opening = (Opening *)item;
    cuspmap_error *error = &opening->errand.error;
    cuspmap_request_watch(opening->request, worker_progress, item);
    const JobModel *earlier = opening->errand.model;
    JobModel *model = opening->opened =
        model_new(cuspmap_open(opening->request, earlier ? earlier->result : NULL, error));
    if (!model)
        return;
    MeshPlan whole = mesh_plan_draft(model, model->stock);
    opening->whole = mesh_plan_sample(&whole, model, (double)model->moves, item, error);
    if (!opening->whole)
        return;
    // The view that was zoomed in on comes with it, if the stock is still the same.
    if (earlier && json_equal(json_object_get(earlier->json, "stock"), json_object_get(model->json, "stock")))
        opening->close = mesh_plan_sample(&opening->detail, model, (double)model->moves, item, error);
}

void pane_close(Pane *pane) {
    worker_submit(&pane->sampling, NULL);
    worker_submit(&pane->measuring, NULL);
    stock_mesh_free(pane->whole);
    stock_mesh_free(pane->detail);
    model_release(pane->model);
    *pane = (Pane){.sampling = pane->sampling, .measuring = pane->measuring};
}

static void leave_job(App *app, char **dropped) {
    free(app->dropped);
    app->dropped = *dropped;
    *dropped = NULL;
    settings_reset(&app->settings);
    watch_free(&app->watch);
    watch_add(&app->watch, app->dropped);
    app->ranges.count = 0;
    app_close_slice(app);
    app->pin.set = app->hover.set = false;
    app->playback.speed = 0;
    app->fitted = true;
}

// --map is refused if the job lacks it. Later, a job that lacks the map in use shows another.
static void check_map(App *app, const JobModel *model) {
    if (model_overlay(model, app->map))
        return;
    if (app->results == 0 && app->launch->map) {
        cuspmap_error *error = &app->error;
        *error = (cuspmap_error){.status = CUSPMAP_BAD_INPUT};
        size_t size = sizeof error->message;
        size_t end =
            (size_t)snprintf(error->message, size, "this job has no map \"%s\"; choose from", app->map);
        for (int i = 0; i < model->overlay_count && end < size; i++)
            end += (size_t)snprintf(error->message + end, size - end, "%s %s", i ? "," : "",
                                    model->overlays[i].name);
    }
    snprintf(app->map, sizeof app->map, "scallop");
}

static void show_job(App *app, Opening *opening) {
    JobModel *model = model_hold(opening->opened);
    Pane *pane = &app->panes[PANE_B];
    pane_close(pane);
    pane->model = model;
    pane->whole = opening->whole;
    pane->detail = opening->close;
    opening->whole = opening->close = NULL;
    app->playback.position = pane->position = (double)model->moves;
    app->playback.playing = false;
    if (app->playback.speed == 0) // the whole job in about half a minute
        app->playback.speed = round_step(fmax(model->starts[model->moves] / 45, 1));
    const json_t *files = json_object_get(model->json, "files");
    for (size_t i = 0; i < json_array_size(files); i++)
        watch_add(&app->watch, json_string_value(json_array_get(files, i)));
    settings_adopt(&app->settings, json_object_get(model->json, "last_operation"));
    check_map(app, model);
    app->camera.lowest_pitch = model->voxel ? -PI / 2 : 0; // a heightfield has no underside
    app->camera.pitch = fmax(app->camera.pitch, app->camera.lowest_pitch);
    if (app->stale && app->results > 0)
        app_tell(app, "Reloaded, since a file changed");
    app->stale = false;
    app->results++;
}

static void deliver_job(WorkItem *item) {
    Opening *opening = (Opening *)item;
    App *app = opening->errand.app;
    // A dropped file that cannot be read does not displace a job that can.
    if (opening->dropped && (opening->whole || !app_model(app)))
        leave_job(app, &opening->dropped);
    app->error = (cuspmap_error){0};
    if (opening->whole) {
        if (app->marks.mesh)
            app_toggle_marks(app);
        worker_submit(&app->marks.worker, NULL);
        show_job(app, opening);
        return;
    }
    app->error = opening->errand.error;
    error_or_memory(&app->error);
    if (!opening->dropped)
        watch_add(&app->watch, app->error.file);
}

static void discard_job(WorkItem *item) {
    Opening *opening = (Opening *)item;
    cuspmap_request_free(opening->request);
    free(opening->dropped);
    stock_mesh_free(opening->whole);
    stock_mesh_free(opening->close);
    model_release(opening->opened);
    errand_free(item);
}

static cuspmap_request *request_for(App *app, const char *file) {
    const Launch *launch = app->launch;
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
            watch_add(&app->watch, given[i].value);
    }
    return request;
}

void app_simulate(App *app, const char *dropped) {
    Pane *pane = &app->panes[PANE_B];
    JobModel *earlier = dropped || app->stale ? NULL : pane->model;
    Opening *opening =
        errand_new(app, earlier, sizeof *opening,
                   (WorkItem){.run = open_job, .deliver = deliver_job, .discard = discard_job});
    if (!opening)
        return;
    opening->dropped = dropped ? strdup(dropped) : NULL;
    if (!dropped || opening->dropped) // with no request, the library reports that memory ran out
        opening->request = request_for(app, dropped ? dropped : app->dropped);
    if (!dropped)
        settings_apply(&app->settings, opening->request);
    if (pane->detail)
        opening->detail = mesh_plan_draft(pane->model, pane->detail->bounds);
    // The cores go to the new job. If that fails, these are ordered again.
    worker_submit(&pane->sampling, NULL);
    worker_submit(&pane->measuring, NULL);
    worker_submit(&app->opening, &opening->errand.item);
}

void app_toggle_comparison(App *app) {
    Pane *cached = &app->panes[PANE_A];
    if (cached->model) {
        pane_close(cached);
        app->pin.pane = app->hover.pane = PANE_B;
        return;
    }
    const Pane *live = &app->panes[PANE_B];
    if (!live->model)
        return;
    // A draft is quick, and the pane then has something to show from its first frame.
    MeshPlan plan = mesh_plan_draft(live->model, live->model->stock);
    cuspmap_error error = {0};
    cached->position = (double)live->model->moves;
    cached->whole = mesh_plan_sample(&plan, live->model, cached->position, &(WorkItem){0}, &error);
    if (cached->whole)
        cached->model = model_hold(live->model);
    else
        app->error = error;
}

// ---- Measuring

typedef struct {
    Errand errand;
    Pane *pane;
    json_t *report;
} Measuring;

static void measure(WorkItem *item) {
    Measuring *measuring = (Measuring *)item;
    Errand *errand = &measuring->errand;
    cuspmap_result *result = cuspmap_measure(errand->model->result, worker_progress, item, &errand->error);
    measuring->report = parse_result(result);
    cuspmap_result_free(result);
}

static void deliver_report(WorkItem *item) {
    Measuring *measuring = (Measuring *)item;
    Errand *errand = &measuring->errand;
    measuring->pane->measured = true;
    if (!measuring->report) {
        errand->app->error = errand->error;
        error_or_memory(&errand->app->error);
    } else if (!errand->model->report) {
        model_take_report(errand->model, measuring->report);
    }
}

static void discard_report(WorkItem *item) {
    json_decref(((Measuring *)item)->report);
    errand_free(item);
}

void app_order_measurement(App *app, Pane *pane) {
    if (!pane->model || pane->model->report || pane->measured || worker_awaited(&pane->measuring) ||
        worker_awaited(&app->opening) || (worker_awaited(&pane->sampling) && !app->playback.playing))
        return;
    Measuring *measuring =
        errand_new(app, pane->model, sizeof *measuring,
                   (WorkItem){.run = measure, .deliver = deliver_report, .discard = discard_report});
    if (!measuring)
        return;
    measuring->pane = pane;
    worker_submit(&pane->measuring, &measuring->errand.item);
}
