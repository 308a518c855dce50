// Which files a run writes, and in what order.
#include "report/report.h"

#include "base/output.h"
#include "report/export/export.h"

#include <string.h>
#include <strings.h>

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
    // Pictures are filtered from every cell, since skipping cells makes moiré, as far as memory is cheap.
    return plan->exports ? SIZE_MAX : plan->images ? (size_t)16 << 20 : 0;
}

static bool write_npy(Task *task, const Survey *survey, const char *folder) {
    for (MapId map = 0; map < MAP_COUNT; map++) {
        char name[128];
        snprintf(name, sizeof name, "%s.npy", map_infos[map].name);
        if (!survey->maps[map])
            continue;
        FILE *file = output_open(task, folder, name);
        if (!file)
            return false;
        export_npy(file, &survey->map_grid, survey->maps[map]);
        if (!output_close(task, file))
            return false;
    }
    return true;
}

static bool write_json(Task *task, const char *folder, const json_t *report) {
    char *printed = json_print(report);
    Text content = {.failed = !printed};
    text_addf(&content, "%s\n", printed ? printed : "");
    free(printed);
    bool ok = output_write(task, folder, "report.json", &content);
    text_free(&content);
    return ok;
}

json_t *report_write(Task *task, const Job *job, const Outcome *outcome, const ReportPlan *plan, Text *text) {
    double start = clock_seconds();
    if (plan->exports & EXPORT_NPY && !write_npy(task, &outcome->survey, plan->folder))
        return NULL;
    json_t *report = report_json(task, job, outcome);
    json_object_set_new(json_object_get(report, "timing_s"), "write", json_real(clock_seconds() - start));
    if (!report || !write_json(task, plan->folder, report)) {
        json_decref(report);
        return NULL;
    }
    report_summary(job, outcome, text);
    return report;
}
