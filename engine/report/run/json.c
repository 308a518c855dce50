// The report of one run, as JSON. Jansson's setters take a failed allocation as a missing member.
#include "report/report.h"

#include "metrology/fitting/power_law.h"
#include "report/loads/loads_report.h"
#include "report/maps.h"
#include "report/wording.h"

enum { REPORT_FORMAT = 1 };

static void set_number(json_t *object, const char *key, double value) {
    json_object_set_new(object, key, json_measure(value));
}

static void set_count(json_t *object, const char *key, size_t count) {
    json_object_set_new(object, key, json_integer((json_int_t)count));
}

void report_add_site(json_t *object, const Machining *machining, Site site) {
    bool cut = isfinite(site.at.x) && site.move < machining->path.count;
    uint32_t line = cut ? machining->path.items[site.move].line : 0;
    const char *operation = cut ? machining_operation(machining, site.move)->name : NULL;
    json_object_set_new(object, "at", isfinite(site.at.x) ? json_point(site.at) : json_null());
    json_object_set_new(object, "line", line ? json_integer(line) : json_null());
    json_object_set_new(object, "operation", json_text(operation));
}

static json_t *statistic_json(const Machining *machining, const Statistic *statistic) {
    if (isnan(statistic->max))
        return json_null();
    json_t *object = json_object();
    set_number(object, "min", statistic->min);
    set_number(object, "mean", statistic->mean);
    set_number(object, "p95", statistic->p95);
    set_number(object, "max", statistic->max);
    report_add_site(object, machining, statistic->highest);
    return object;
}

static json_t *rest_json(const Machining *machining, const Measurement *measurement) {
    json_t *rest = json_object();
    set_number(rest, "area_mm2", measurement->rest.area_mm2);
    set_number(rest, "max_mm", measurement->rest.max_mm);
    Site none = {{NAN, NAN, NAN}, NO_MOVE};
    report_add_site(rest, machining, measurement->rest.area_mm2 > 0 ? measurement->rest.highest : none);
    return rest;
}

static json_t *surface_json(const Job *job, const Measurement *measurement) {
    const Machining *machining = &job->machining;
    json_t *surface = json_object();
    for (MapId map = 0; map < MAP_COUNT; map++)
        json_object_set_new(surface, map_key(map).text,
                            statistic_json(machining, &measurement->statistics[map]));
    json_object_set_new(surface, "step_mm", statistic_json(machining, &measurement->step_mm));
    json_object_set_new(surface, "gouge_um", statistic_json(machining, &measurement->gouge_um));
    json_object_set_new(surface, "rest", rest_json(machining, measurement));
    set_number(surface, "cut_area_mm2", measurement->cut_area_mm2);
    set_number(surface, "uncut_area_mm2", measurement->uncut_area_mm2);
    set_number(surface, "wall_area_mm2", measurement->wall_area_mm2);
    set_number(surface, "rubbing_area_mm2",
               isnan(measurement->statistics[MAP_SPEED].max) ? NAN : measurement->rubbing_area_mm2);
    set_number(surface, "unfitted_area_mm2",
               job_specimen(job).roughness ? measurement->unfitted_area_mm2 : NAN);
    return surface;
}

static json_t *operation_json(const Job *job, const Measurement *measurement, size_t index) {
    const Machining *machining = &job->machining;
    const Operation *operation = &machining->operations.items[index];
    const OperationFigures *measured =
        index < measurement->operation_count ? &measurement->operations[index] : NULL;
    char cutter[96];
    tool_describe(&operation->tool, cutter, sizeof cutter);
    json_t *object = json_object();
    json_object_set_new(object, "name", json_text(operation->name));
    json_object_set_new(object, "tool", json_text(operation->tool.name));
    json_object_set_new(object, "cutter", json_text(cutter));
    json_object_set_new(object, "program", json_text(operation->program));
    set_count(object, "moves", operation->end - operation->first);
    set_number(object, "cut_length_mm", operation->travel.cut_length);
    set_number(object, "rapid_length_mm", operation->travel.rapid_length);
    set_count(object, "retracts", operation->travel.retracts);
    set_number(object, "climb_share", measured ? measured->milling.climb : NAN);
    set_number(object, "conventional_share", measured ? measured->milling.conventional : NAN);
    set_number(object, "time_min", operation->travel.time_min);
    set_number(object, "removed_mm3", measured ? measured->removed_mm3 : NAN);
    json_object_set_new(object, "depth_mm",
                        measured ? statistic_json(machining, &measured->depth) : json_null());
    for (LoadQuantity k = 0; k < LOAD_QUANTITIES; k++)
        json_object_set_new(object, quantity_key(&load_infos[k]).text,
                            job->loads ? statistic_json(machining, &job->loads->statistics[index][k])
                                       : json_null());
    return object;
}

static json_t *operations_json(const Job *job, const Measurement *measurement) {
    const Machining *machining = &job->machining;
    json_t *list = json_array();
    for (size_t i = 0; i < machining->operations.count; i++)
        json_array_append_new(list, operation_json(job, measurement, i));
    return list;
}

static json_t *limits_json(const Outcome *outcome) {
    json_t *list = json_array();
    for (size_t i = 0; i < outcome->limits.count; i++) {
        const LimitCheck *check = &outcome->limits.items[i];
        json_array_append_new(list, json_pack("{s:s, s:o, s:o, s:b}", "name", check->name, "limit",
                                              json_measure(check->limit), "value", json_measure(check->value),
                                              "passed", check->passed));
    }
    return list;
}

static json_t *collisions_json(const Machining *machining, const Collisions *collisions) {
    json_t *list = json_array();
    for (size_t i = 0; i < collisions->count; i++) {
        const Collision *collision = &collisions->items[i];
        json_t *object = json_pack("{s:s}", "kind", collision_name(collision->kind));
        report_add_site(object, machining, (Site){collision->at, collision->move});
        set_number(object, "depth_mm", collision->depth);
        json_array_append_new(list, object);
    }
    return list;
}

static json_t *grid_json(const Grid *grid) {
    return json_pack("{s:o, s:f, s:[i, i]}", "origin",
                     json_measures((double[]){grid->origin.x, grid->origin.y}, 2), "cell", grid->cell, "size",
                     grid->nx, grid->ny);
}

static json_t *timing_json(const Timing *timing) {
    return json_pack("{s:f, s:f, s:f, s:f, s:f}", "read", timing->read, "path", timing->path, "sweep",
                     timing->sweep, "measure", timing->measure, "write", timing->write);
}

static json_t *models_json(const Job *job) {
    char law[128];
    if (job_specimen(job).roughness)
        power_law_describe(job_specimen(job).roughness, law, sizeof law);
    return json_pack("{ss ss so so}", "reference", job->part ? "part" : "passes", "roughness", "geometric",
                     "empirical", json_text(job_specimen(job).roughness ? law : NULL), "material",
                     job->loads ? material_json(job->loads->material) : json_null());
}

json_t *report_json(Task *task, const Job *job, const Outcome *outcome) {
    const Machining *machining = &job->machining;
    const Measurement *measurement = &outcome->measurement;
    // clang-format off
    json_t *report = json_pack("{s:i, s:o, s:b, s:o, s:o, s:s, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}",
        "format", REPORT_FORMAT,
        "title", json_text(job->title),
        "passed", outcome->passed,
        "warnings", json_warnings(task),
        "limits", limits_json(outcome),
        "engine", engine_name(job),
        "grid", grid_json(&measurement->grid),
        "models", models_json(job),
        "surface", surface_json(job, measurement),
        "operations", operations_json(job, measurement),
        "time_min", json_measure(total_travel(machining).time_min),
        "collisions", collisions_json(machining, &outcome->collisions),
        "possible_collisions", collisions_json(machining, &outcome->possible_collisions),
        "timing_s", timing_json(&outcome->timing));
    // clang-format on
    if (!report)
        (void)fail_memory(task);
    return report;
}
