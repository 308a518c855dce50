// Simulating in two steps: the paths with a draft of the surface, and later the job's own grid and its
// report.
#include "state/app.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Errand errand; // its study is the one to take unchanged stages from
    cuspmap_request *request;
    char *dropped;
    Order detail;
    Study *opened;
    Relief *whole, *close;
} Opening;

static void open_job(Chore *chore) {
    Opening *opening = (Opening *)chore;
    cuspmap_error *error = &opening->errand.error;
    cuspmap_request_watch(opening->request, lane_progress, chore);
    const Study *earlier = opening->errand.study;
    Study *study = opening->opened =
        study_new(cuspmap_open(opening->request, earlier ? earlier->result : NULL, error));
    if (!study)
        return;
    Order whole = order_draft(study, study->stock);
    opening->whole = order_fill(&whole, study, (double)study->moves, chore, error);
    if (!opening->whole)
        return;
    // The view that was zoomed in on comes with it, if the stock is still the same.
    if (earlier &&
        json_equal(json_object_get(earlier->facts, "stock"), json_object_get(study->facts, "stock")))
        opening->close = order_fill(&opening->detail, study, (double)study->moves, chore, error);
}

void pane_close(Pane *pane) {
    lane_submit(&pane->sampling, NULL);
    lane_submit(&pane->measuring, NULL);
    relief_free(pane->whole);
    relief_free(pane->detail);
    study_release(pane->study);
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
static void check_map(App *app, const Study *study) {
    if (study_overlay(study, app->map))
        return;
    if (app->results == 0 && app->launch->map) {
        cuspmap_error *error = &app->error;
        *error = (cuspmap_error){.status = CUSPMAP_BAD_INPUT};
        size_t size = sizeof error->message;
        size_t end =
            (size_t)snprintf(error->message, size, "this job has no map \"%s\"; choose from", app->map);
        for (int i = 0; i < study->overlay_count && end < size; i++)
            end += (size_t)snprintf(error->message + end, size - end, "%s %s", i ? "," : "",
                                    study->overlays[i].name);
    }
    snprintf(app->map, sizeof app->map, "scallop");
}

static void show_job(App *app, Opening *opening) {
    Study *study = study_hold(opening->opened);
    Pane *pane = &app->panes[PANE_B];
    pane_close(pane);
    pane->study = study;
    pane->whole = opening->whole;
    pane->detail = opening->close;
    opening->whole = opening->close = NULL;
    app->playback.position = pane->position = (double)study->moves;
    app->playback.playing = false;
    if (app->playback.speed == 0) // the whole job in about half a minute
        app->playback.speed = round_step(fmax(study->starts[study->moves] / 45, 1));
    const json_t *files = json_object_get(study->facts, "files");
    for (size_t i = 0; i < json_array_size(files); i++)
        watch_add(&app->watch, json_string_value(json_array_get(files, i)));
    settings_adopt(&app->settings, json_object_get(study->facts, "last_operation"));
    check_map(app, study);
    app->camera.lowest_pitch = study->voxel ? -PI / 2 : 0; // a heightfield has no underside
    app->camera.pitch = fmax(app->camera.pitch, app->camera.lowest_pitch);
    if (app->stale && app->results > 0)
        app_tell(app, "Reloaded, since a file changed");
    app->stale = false;
    app->results++;
}

static void deliver_job(Chore *chore) {
    Opening *opening = (Opening *)chore;
    App *app = opening->errand.app;
    // A dropped file that cannot be read does not displace a job that can.
    if (opening->dropped && (opening->whole || !app_study(app)))
        leave_job(app, &opening->dropped);
    app->error = (cuspmap_error){0};
    if (opening->whole) {
        if (app->marks.relief)
            app_toggle_marks(app);
        lane_submit(&app->marks.lane, NULL);
        show_job(app, opening);
        return;
    }
    app->error = opening->errand.error;
    error_or_memory(&app->error);
    if (!opening->dropped)
        watch_add(&app->watch, app->error.file);
}

static void discard_job(Chore *chore) {
    Opening *opening = (Opening *)chore;
    cuspmap_request_free(opening->request);
    free(opening->dropped);
    relief_free(opening->whole);
    relief_free(opening->close);
    study_release(opening->opened);
    errand_free(chore);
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
    const Given *given = launch->job.items;
    for (size_t i = 0; !file && i < launch->job.count; i++) {
        cuspmap_request_add(request, given[i].is_operand ? NULL : given[i].option, given[i].value);
        if (given[i].is_operand)
            watch_add(&app->watch, given[i].value);
    }
    return request;
}

void app_simulate(App *app, const char *dropped) {
    Pane *pane = &app->panes[PANE_B];
    Study *earlier = dropped || app->stale ? NULL : pane->study;
    Opening *opening = errand_new(app, earlier, sizeof *opening,
                                  (Chore){.run = open_job, .deliver = deliver_job, .discard = discard_job});
    if (!opening)
        return;
    opening->dropped = dropped ? strdup(dropped) : NULL;
    if (!dropped || opening->dropped) // with no request, the library reports that memory ran out
        opening->request = request_for(app, dropped ? dropped : app->dropped);
    if (!dropped)
        settings_apply(&app->settings, opening->request);
    if (pane->detail)
        opening->detail = order_draft(pane->study, pane->detail->block);
    // The cores go to the new job. If that fails, these are ordered again.
    lane_submit(&pane->sampling, NULL);
    lane_submit(&pane->measuring, NULL);
    lane_submit(&app->opening, &opening->errand.chore);
}

void app_toggle_comparison(App *app) {
    Pane *kept = &app->panes[PANE_A];
    if (kept->study) {
        pane_close(kept);
        app->pin.pane = app->hover.pane = PANE_B;
        return;
    }
    const Pane *live = &app->panes[PANE_B];
    if (!live->study)
        return;
    // A draft is quick, and the pane then has something to show from its first frame.
    Order order = order_draft(live->study, live->study->stock);
    cuspmap_error error = {0};
    kept->position = (double)live->study->moves;
    kept->whole = order_fill(&order, live->study, kept->position, &(Chore){0}, &error);
    if (kept->whole)
        kept->study = study_hold(live->study);
    else
        app->error = error;
}

// ---- Measuring

typedef struct {
    Errand errand;
    Pane *pane;
    json_t *report;
} Measuring;

static void measure(Chore *chore) {
    Measuring *measuring = (Measuring *)chore;
    Errand *errand = &measuring->errand;
    cuspmap_result *result = cuspmap_measure(errand->study->result, lane_progress, chore, &errand->error);
    measuring->report = facts_of(result);
    cuspmap_result_free(result);
}

static void deliver_report(Chore *chore) {
    Measuring *measuring = (Measuring *)chore;
    Errand *errand = &measuring->errand;
    measuring->pane->measured = true;
    if (!measuring->report) {
        errand->app->error = errand->error;
        error_or_memory(&errand->app->error);
    } else if (!errand->study->report) {
        study_take_report(errand->study, measuring->report);
    }
}

static void discard_report(Chore *chore) {
    json_decref(((Measuring *)chore)->report);
    errand_free(chore);
}

void app_order_measurement(App *app, Pane *pane) {
    if (!pane->study || pane->study->report || pane->measured || lane_awaited(&pane->measuring) ||
        lane_awaited(&app->opening) || (lane_awaited(&pane->sampling) && !app->playback.playing))
        return;
    Measuring *measuring =
        errand_new(app, pane->study, sizeof *measuring,
                   (Chore){.run = measure, .deliver = deliver_report, .discard = discard_report});
    if (!measuring)
        return;
    measuring->pane = pane;
    lane_submit(&pane->measuring, &measuring->errand.chore);
}
