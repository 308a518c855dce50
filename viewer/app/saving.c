#include "app/saving.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

SavePath unused_path(const char *folder, const JobModel *model, const char *what, const char *suffix) {
    const char *title = model ? field_text(model->json, "title") : "cuspmap";
    const char *dot = strrchr(title, '.');
    char stem[200];
    snprintf(stem, sizeof stem, "%.*s-%s", (int)(dot ? (size_t)(dot - title) : strlen(title)), title, what);
    for (char *c = stem; *c; c++)
        *c = *c == '/' || isspace((unsigned char)*c) ? '-' : *c;
    SavePath path;
    int number = 0;
    do
        snprintf(path.text, sizeof path.text, "%.2000s/%s-%d.%s", folder, stem, ++number, suffix);
    while (access(path.text, F_OK) == 0);
    return path;
}

typedef struct {
    WorkItem item;
    const char *map;
    bool has_range;
    double range[2];
    SavePath path;
} HeatmapWork;

static void draw(void *argument) {
    HeatmapWork *work = argument;
    cuspmap_save_map(work->item.model->result, work->map, work->has_range ? work->range : NULL,
                     work->path.text, &work->item.error);
}

static void deliver(void *argument) {
    HeatmapWork *work = argument;
    notify_saved(work->item.messages, work->path.text, &work->item.error);
}

void save_heatmap(Worker *worker, const Viewport *view, const char *folder) {
    JobModel *model = live_model(view);
    const Overlay *overlay = model_overlay(model, view->map);
    if (!overlay || view->marks.mesh || worker->running) {
        notify(view->messages,
               worker->running ? "The last heatmap is still being drawn" : "No map is showing");
        return;
    }
    Colouring shown = viewport_colouring(view, model);
    bool has_range = (viewport_has_own_range(view) || view->panes[PANE_A].model) && shown.low < shown.high;
    WorkItem item = {draw, deliver, .model = model, .messages = view->messages};
    SavePath path = unused_path(folder, model, overlay->name, "png");
    HeatmapWork work = {item, overlay->name, has_range, {shown.low, shown.high}, path};
    worker_submit(worker, &work.item, sizeof work);
}
