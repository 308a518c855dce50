// Questions about the whole job: its report, and its scene and maps as files.
#include "api/view/view.h"

#include "io/input.h"
#include "io/output.h"
#include "plot/png.h"
#include "report/report.h"

#include <string.h>

// Free the outcome and the maps even on failure.
static bool simulate(Task *task, const View *view, Outcome *outcome, ReportMaps *maps) {
    size_t map_cells = report_map_cells(&(ReportPlan){.images = true});
    return job_simulate(task, view->job, map_cells, view->memory, outcome) &&
           report_maps_list(task, view->job, outcome, maps);
}

// The mark of the PNG; on the deviation map a gouge goes first if it breaks a limit or is the larger.
static json_t *describe_worst(const Job *job, const Measurement *measurement, const ReportMap *map,
                              const MapFigure *figure) {
    bool gouged = *figure->gouge.label && (-measurement->gouge_um.max < map->limits.lower ||
                                           measurement->gouge_um.max > map->statistic->max);
    const MapMarker *mark = gouged ? &figure->gouge : &figure->worst;
    double value = gouged                     ? measurement->gouge_um.max
                   : map_style(map->id).least ? figure->scale.least
                                              : map->statistic->max;
    json_t *facts =
        json_pack("{so}", "range", json_measures((double[]){figure->scale.low, figure->scale.high}, 2));
    if (*mark->label && isfinite(mark->at.x)) {
        Vec3 at =
            vec3_at(mark->at, job->voxel ? mark->z : surface_at(job->surface, SIZE_MAX, mark->at).reach.z);
        json_merge(&facts, json_pack("{so so ss%}", "worst", json_measure(value), "worst_at", json_point(at),
                                     "worst_word", mark->label, strcspn(mark->label, " ")));
    }
    return facts;
}

static bool measure(Task *task, const View *view, const void *asked, Answer *answer) {
    const Task *opening = &((const Question *)asked)->job->task;
    for (size_t i = 0; i < opening->warnings.count; i++)
        task_warn(task, NOWHERE, "%s", opening->warnings.items[i]);
    Outcome outcome;
    ReportMaps maps = {0};
    bool ok = simulate(task, view, &outcome, &maps);
    json_t *worst = json_object();
    for (size_t i = 0; ok && i < maps.count; i++) {
        const ReportMap *map = &maps.items[i];
        MapFigure figure;
        ok = (map_figure_prepare(&outcome.measurement, map, &figure) || fail_memory(task)) &&
             task_progress(task, "measure", (double)i / (double)maps.count);
        if (ok)
            json_put(&worst, map->name, describe_worst(view->job, &outcome.measurement, map, &figure));
        map_figure_free(&figure);
    }
    answer->passed = outcome.passed;
    answer->json = ok ? report_json(task, view->job, &outcome) : NULL;
    json_put(&answer->json, "maps", worst);
    array_free(&maps);
    outcome_free(&outcome);
    return ok;
}

cuspmap_result *cuspmap_measure(const cuspmap_result *job, cuspmap_progress *progress, void *user,
                                cuspmap_error *error) {
    return view_ask(&(Question){job, measure}, progress, user, error);
}

// ---- Files

typedef struct {
    Question question;
    const char *path, *map;
    const double *range;
} Save;

// The job's inputs were read in the task that opened it, so this one has to be told of them.
static bool spare_inputs(Task *task, const cuspmap_result *job) {
    for (size_t i = 0; job && i < job->task.inputs.count; i++) {
        InputFile input = job->task.inputs.items[i];
        input.path = NULL;
        if (!array_push(&task->inputs, input))
            return fail_memory(task);
    }
    return true;
}

static bool succeeded(cuspmap_result *result) {
    bool ok = result != NULL;
    cuspmap_result_free(result);
    return ok;
}

// The file is opened first, since that makes the folder from which its scene names other files.
static bool save_scene(Task *task, const View *view, const void *asked, Answer *answer) {
    const Save *what = asked;
    const char *path = what->path;
    answer->json = json_object();
    if (!spare_inputs(task, what->question.job))
        return false;
    char *folder = strndup(path, (size_t)(file_name(path) - path));
    FILE *file = folder ? output_open(task, NULL, path) : NULL;
    Text yaml = {0};
    if (file)
        scene_write(view->scene, folder, &yaml);
    if (file && !yaml.failed)
        fwrite(yaml.chars, 1, yaml.length, file);
    bool ok = (file && output_close(task, file) && !yaml.failed) || fail_memory(task);
    text_free(&yaml);
    free(folder);
    return ok;
}

bool cuspmap_save_scene(const cuspmap_result *job, const char *path, cuspmap_error *error) {
    Save what = {{job, save_scene}, path, NULL, NULL};
    return succeeded(view_ask(&what.question, NULL, NULL, error));
}

static bool draw_map(Task *task, const Job *job, const Measurement *measurement, const ReportMap *map,
                     const Save *what) {
    MapFigure figure;
    Canvas canvas = {0};
    Basemap *basemap =
        map_figure_prepare(measurement, map, &figure) ? measurement_basemap(measurement) : NULL;
    if (what->range) {
        figure.scale.low = what->range[0];
        figure.scale.high = what->range[1];
    }
    bool ok =
        ((basemap && map_figure_draw(job, map, &figure, basemap, &canvas, NULL)) || fail_memory(task)) &&
        canvas_write(task, &canvas, NULL, what->path);
    canvas_free(&canvas);
    basemap_free(basemap);
    map_figure_free(&figure);
    return ok;
}

static const ReportMap *map_named(const ReportMaps *maps, const char *name) {
    for (size_t i = 0; i < maps->count; i++)
        if (strcmp(maps->items[i].name, name) == 0)
            return &maps->items[i];
    return NULL;
}

static bool save_map(Task *task, const View *view, const void *asked, Answer *answer) {
    const Save *what = asked;
    answer->json = json_object();
    if (what->range && !(what->range[0] < what->range[1] && isfinite(what->range[1] - what->range[0])))
        return fail_input(task, NOWHERE, "the colour range is empty; give its low end, then its high end");
    Outcome outcome;
    ReportMaps maps = {0};
    bool ok = simulate(task, view, &outcome, &maps) && spare_inputs(task, what->question.job);
    const ReportMap *map = ok ? map_named(&maps, what->map) : NULL;
    ok = map ? draw_map(task, view->job, &outcome.measurement, map, what)
             : fail_input(task, NOWHERE, "this job has no map \"%s\"; choose one that it lists", what->map);
    array_free(&maps);
    outcome_free(&outcome);
    return ok;
}

bool cuspmap_save_map(const cuspmap_result *job, const char *map, const double *range, const char *path,
                      cuspmap_error *error) {
    Save what = {{job, save_map}, path, map, range};
    return succeeded(view_ask(&what.question, NULL, NULL, error));
}

typedef struct {
    const cuspmap_result *job;
    const void *rgb;
    int width, height;
    const char *path;
} Picture;

static bool save_picture(Task *task, const void *asked, Answer *answer) {
    const Picture *picture = asked;
    answer->json = json_object();
    Text png = {0};
    png.chars = (char *)png_encode(picture->rgb, picture->width, picture->height, &png.length);
    png.failed = !png.chars;
    bool ok = spare_inputs(task, picture->job) && output_write(task, NULL, picture->path, &png);
    text_free(&png);
    return ok;
}

bool cuspmap_save_picture(const cuspmap_result *job, const void *rgb, int width, int height, const char *path,
                          cuspmap_error *error) {
    Picture picture = {job, rgb, width, height, path};
    return succeeded(result_of((Task){0}, save_picture, rgb ? &picture : NULL, error));
}
