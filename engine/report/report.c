// Which files a run writes, and in what order.
#include "report/report.h"

#include "io/input.h"
#include "io/output.h"
#include "report/export/export.h"
#include "report/loads/loads_report.h"
#include "report/origin_tag.h"
#include "report/run/pictures.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { PICTURE_MAP_CELLS = 6 << 20 };

// In the order of Export's bits.
static const char *const export_names[] = {"npy", "csv", "stl", "gsf", "sdf", "x3p"};

static bool fail_export(Task *task, const char *name, size_t length, unsigned offered) {
    char choices[64] = "";
    for (size_t i = 0, end = 0; i < COUNT_OF(export_names); i++)
        if (offered >> i & 1)
            end += (size_t)snprintf(choices + end, sizeof choices - end, "%s%s", end ? "," : "",
                                    export_names[i]);
    return fail_input(task, NOWHERE, "--export has no format \"%.*s\" here; choose from %s", (int)length,
                      name, choices);
}

bool exports_parse(Task *task, const char *list, unsigned offered, unsigned *exports) {
    for (const char *at = list;; at++) {
        at += strspn(at, " ");
        size_t length = strcspn(at, ", ");
        unsigned found = 0;
        for (size_t i = 0; i < COUNT_OF(export_names); i++)
            if (length == strlen(export_names[i]) && strncasecmp(at, export_names[i], length) == 0)
                found = 1U << i;
        if (!(found & offered))
            return fail_export(task, at, length, offered);
        *exports |= found;
        at += length;
        if (!*at)
            return true;
    }
}

size_t report_map_cells(const ReportPlan *plan) {
    // Several cells to a pixel, so that the pictures' own filter is what keeps moiré out.
    return plan->exports ? SIZE_MAX : plan->images ? PICTURE_MAP_CELLS : 0;
}

static ShortText export_name(const ReportMap *map, size_t format) {
    return textf("%s.%s", 1U << format == EXPORT_STL ? "machined" : map->name, export_names[format]);
}

// The surface formats are for the height alone.
static bool suits(const ReportMap *map, size_t format) {
    return map->id == MAP_HEIGHT || 1U << format & (EXPORT_NPY | EXPORT_CSV);
}

static bool export_map(Task *task, const Job *job, const Measurement *measurement, const ReportMap *map,
                       size_t format, const char *folder) {
    ShortText name = export_name(map, format);
    const Grid *grid = &measurement->map_grid;
    HeightMap heights = {*grid, map->values, 1};
    switch (1U << format) {
    case EXPORT_NPY:
        return npy_write(task, folder, name.text, grid, map->values);
    case EXPORT_CSV:
        return csv_write_map(task, folder, name.text, grid, map->values,
                             strcmp(map_infos[map->id].unit, "mm") == 0 ? 6 : 3);
    case EXPORT_STL:
        return job->voxel ? stl_write_skin(task, folder, name.text, &measurement->skin)
                          : stl_write_solid(task, folder, name.text, &heights, job->stock.box.min.z);
    case EXPORT_GSF:
        return gsf_write(task, folder, name.text, &heights);
    case EXPORT_SDF:
        return sdf_write(task, folder, name.text, &heights);
    default:
        return x3p_write(task, folder, name.text, &heights);
    }
}

static bool write_maps(Task *task, const Job *job, const Outcome *outcome, const ReportPlan *plan) {
    ReportMaps maps = {0};
    bool ok = report_maps_list(task, job, outcome, &maps);
    for (size_t i = 0; i < maps.count; i++)
        for (size_t format = 0; ok && format < COUNT_OF(export_names); format++)
            if (plan->exports >> format & 1 && suits(&maps.items[i], format))
                ok = export_map(task, job, &outcome->measurement, &maps.items[i], format, plan->folder);
    if (ok && plan->exports & EXPORT_CSV && job->loads)
        ok = loads_write_csv(task, job, plan->folder);
    ok = ok && (!plan->images || run_pictures_write(task, job, outcome, &maps, plan->folder));
    array_free(&maps);
    return ok;
}

static bool write_json(Task *task, const char *folder, json_t **report, double seconds) {
    json_t *files = json_array(), *timing = json_incref(json_object_get(*report, "timing_s"));
    for (size_t i = 0; i < task->outputs.count; i++)
        json_push(&files, json_text(file_name(task->outputs.items[i].path)));
    json_put(&timing, "write", json_real(seconds));
    json_put(report, "timing_s", timing);
    json_put(report, "files", files);
    Text content = {0};
    json_print(&content, *report);
    text_add(&content, "\n");
    bool ok = output_write(task, folder, "report.json", &content);
    text_free(&content);
    return ok;
}

// Exports are the user's data, so those of an earlier run are named rather than deleted.
static void describe_files(const Task *task, const ReportPlan *plan, Text *text) {
    const char *folder = plan->folder && *plan->folder ? plan->folder : ".";
    const char *slash = has_suffix(folder, "/") ? "" : "/";
    text_addf(text, "Report: %s%s%s", folder, slash, plan->images ? "report.html" : "report.json");
    text_add(text, plan->images    ? (plan->exports ? ", with pictures and exports beside it.\n"
                                                    : ", with the pictures beside it.\n")
                   : plan->exports ? ", with the exports beside it.\n"
                                   : "\n");
    const char *lead = "Exports left there by an earlier run:";
    for (size_t format = 0; format < COUNT_OF(export_names); format++) {
        ShortText name = export_name(&(ReportMap){.name = "height"}, format);
        Text path = {0};
        text_addf(&path, "%s/%s", folder, name.text);
        if (!path.failed && !task_writes(task, name.text) && access(path.chars, F_OK) == 0) {
            text_addf(text, "%s %s", lead, export_names[format]);
            lead = ",";
        }
        text_free(&path);
    }
    text_add(text, *lead == ',' ? ".\n" : "");
}

json_t *report_write(Task *task, const Job *job, const Outcome *outcome, const ReportPlan *plan, Text *text) {
    double start = clock_seconds();
    json_t *report = write_maps(task, job, outcome, plan) ? report_json(task, job, outcome) : NULL;
    if (!report || !write_json(task, plan->folder, &report, clock_seconds() - start) ||
        !tagged_retire_others(task, "run", plan->folder)) {
        json_decref(report);
        return NULL;
    }
    report_summary(job, outcome, text);
    describe_files(task, plan, text);
    return report;
}
