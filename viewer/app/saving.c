// Saving the scene and the heatmap. No file is ever replaced.
#include "app/app.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

void app_fresh_path(const App *app, const char *what, const char *suffix, char *path, size_t size) {
    const char *title = app_model(app) ? field_text(app_model(app)->json, "title") : "cuspmap";
    const char *dot = strrchr(title, '.');
    char stem[200];
    snprintf(stem, sizeof stem, "%.*s-%s", (int)(dot ? (size_t)(dot - title) : strlen(title)), title, what);
    for (char *c = stem; *c; c++)
        *c = *c == '/' || isspace((unsigned char)*c) ? '-' : *c;
    int number = 0;
    do
        snprintf(path, size, "%.2000s/%s-%d.%s", app->launch->folder, stem, ++number, suffix);
    while (access(path, F_OK) == 0);
}

static void tell_outcome(App *app, const char *path, const cuspmap_error *error) {
    if (error->status == CUSPMAP_OK)
        app_tell(app, "Saved %s", path);
    else
        app->error = *error;
}

void app_save_scene(App *app) {
    if (!app_model(app))
        return;
    if (worker_awaited(&app->opening)) {
        app_tell(app, "The newest change is not simulated yet; save when it shows");
        return;
    }
    char path[PATH_SIZE];
    cuspmap_error error;
    app_fresh_path(app, "scene", "yaml", path, sizeof path);
    cuspmap_save_scene(app_model(app)->result, path, &error);
    tell_outcome(app, path, &error);
}

typedef struct {
    Errand errand;
    const char *map;
    double range[2];
    char path[PATH_SIZE];
} Saving;

static void draw_heatmap(WorkItem *item) {
    Saving *saving = (Saving *)item;
    cuspmap_save_map(saving->errand.model->result, saving->map,
                     saving->range[0] < saving->range[1] ? saving->range : NULL, saving->path,
                     &saving->errand.error);
}

static void deliver_heatmap(WorkItem *item) {
    Saving *saving = (Saving *)item;
    tell_outcome(saving->errand.app, saving->path, &saving->errand.error);
}

void app_save_heatmap(App *app) {
    JobModel *model = app_model(app);
    const Overlay *overlay = model_overlay(model, app->map);
    if (!overlay || app->marks.mesh || app->saving.running) {
        app_tell(app, app->saving.running ? "The last heatmap is still being drawn" : "No map is showing");
        return;
    }
    Saving *saving =
        errand_new(app, model, sizeof *saving,
                   (WorkItem){.run = draw_heatmap, .deliver = deliver_heatmap, .discard = errand_free});
    if (!saving)
        return;
    saving->map = overlay->name;
    Colouring colouring = app_tint(app, model);
    if (app_has_own_range(app) || app->panes[PANE_A].model) {
        saving->range[0] = colouring.low;
        saving->range[1] = colouring.high;
    }
    app_fresh_path(app, overlay->name, "png", saving->path, sizeof saving->path);
    worker_submit(&app->saving, &saving->errand.item);
}
