// Judging the cases of a comparison, and their data as JSON and CSV.
#include "studies/compare.h"

#include "io/csv.h"
#include "studies/tolerances.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

enum { COMPARISON_FORMAT = 1 };

#define FIGURE(name)                                                                                         \
    { #name, offsetof(CaseFigures, name) }
static const struct {
    const char *name;
    size_t offset;
} figures[] = {FIGURE(time_min),   FIGURE(cut_length_mm),   FIGURE(retracts),
               FIGURE(scallop_um), FIGURE(scallop_mean_um), FIGURE(ra_um),
               FIGURE(gouge_um),   FIGURE(rest_mm),         FIGURE(ra_empirical_um)};

static double figure_of(const StudyCase *entry, size_t index) {
    return entry->failure ? NAN : *(const double *)((const char *)&entry->figures + figures[index].offset);
}

void case_free(StudyCase *entry) {
    for (size_t i = 0; i < entry->settings.count; i++) {
        free(entry->settings.items[i].key);
        free(entry->settings.items[i].value);
    }
    array_free(&entry->settings);
    json_decref(entry->report);
    free(entry->failure);
    free(entry->scallop);
    free(entry->state);
    *entry = (StudyCase){0};
}

bool case_add_setting(StudyCase *entry, const char *key, const char *value) {
    CaseSetting setting = {strdup(key), strdup(value)};
    if (setting.key && setting.value && array_push(&entry->settings, setting))
        return true;
    free(setting.key);
    free(setting.value);
    return false;
}

void comparison_free(Comparison *comparison) {
    for (size_t i = 0; i < comparison->cases.count; i++)
        case_free(&comparison->cases.items[i]);
    array_free(&comparison->cases);
}

// ---- Judging

static bool is_placed(const StudyCase *entry) {
    return !entry->failure && !isnan(entry->figures.time_min) && !isnan(entry->figures.scallop_um);
}

static bool is_below(double a, double b) {
    return a < b * (1 - CASE_TIE);
}

static double finish_of(const CaseFigures *a, double target) {
    return a->scallop_um >= CASE_ON_TARGET * target ? target : a->scallop_um;
}

static bool beats(const CaseFigures *a, const CaseFigures *b, double target) {
    double a_finish = finish_of(a, target), b_finish = finish_of(b, target);
    return (is_below(a->time_min, b->time_min) && !is_below(b_finish, a_finish)) ||
           (is_below(a_finish, b_finish) && !is_below(b->time_min, a->time_min));
}

static void make_label_unique(StudyCase *cases, size_t index) {
    char *label = cases[index].label;
    for (size_t i = 0; i < index; i++)
        if (strcmp(cases[i].label, label) == 0) {
            size_t end = strnlen(label, sizeof cases->label - 24);
            snprintf(label + end, sizeof cases->label - end, " #%zu", index + 1);
            text_make_printable(label);
            return;
        }
}

void comparison_judge(Comparison *comparison) {
    StudyCase *cases = comparison->cases.items;
    for (size_t i = 0; i < comparison->cases.count; i++) {
        StudyCase *entry = &cases[i];
        make_label_unique(cases, i);
        entry->pareto = is_placed(entry);
        entry->rank = entry->pareto && !isnan(comparison->target_scallop_um);
        for (size_t j = 0; j < comparison->cases.count; j++) {
            if (!is_placed(&cases[j]))
                continue;
            entry->pareto =
                entry->pareto && !beats(&cases[j].figures, &entry->figures, comparison->target_scallop_um);
            entry->rank += entry->rank && is_below(cases[j].figures.time_min, entry->figures.time_min);
        }
    }
}

// ---- JSON

static json_t *settings_json(const StudyCase *entry, bool as_typed) {
    json_t *settings = json_object();

    EACH_ITEM(const CaseSetting, setting, &entry->settings) {
        double number = 0;
        bool is_number = !as_typed && parse_number(setting->value, &number);
        json_put(&settings, setting->key, is_number ? json_real(number) : json_text(setting->value));
    }
    return settings;
}

json_t *case_json(const StudyCase *entry, bool as_typed) {
    json_t *tuned = *entry->tuned_key
                        ? json_pack("{ss sf}", "key", entry->tuned_key, "value", entry->tuned_value)
                        : json_null();
    json_t *json = json_pack("{so so sb so sb so so}", "label", json_text(entry->label), "settings",
                             settings_json(entry, as_typed), "pareto", entry->pareto, "rank",
                             entry->rank ? json_integer(entry->rank) : json_null(), "passed", entry->passed,
                             "tuned", tuned, "failure", json_text(entry->failure));

    for (size_t i = 0; i < COUNT_OF(figures); i++)
        json_put(&json, figures[i].name, json_measure(figure_of(entry, i)));
    json_put(&json, "report", entry->report ? json_incref(entry->report) : json_null());
    return json;
}

bool case_from_json(json_t *json, StudyCase *entry) {
    const char *label = NULL, *key = "";
    json_t *settings = NULL, *tuned = NULL, *failure = NULL, *report = NULL, *value = NULL;
    int passed = 0;
    if (json_unpack(json, "{ss so sb so so so}", "label", &label, "settings", &settings, "passed", &passed,
                    "tuned", &tuned, "failure", &failure, "report", &report) != 0 ||
        (!json_is_null(tuned) &&
         json_unpack(tuned, "{ss sF}", "key", &key, "value", &entry->tuned_value) != 0))
        return false;
    snprintf(entry->label, sizeof entry->label, "%s", label);
    snprintf(entry->tuned_key, sizeof entry->tuned_key, "%s", key);
    entry->passed = passed;
    entry->failure = json_is_string(failure) ? strdup(json_string_value(failure)) : NULL;
    entry->report = json_is_object(report) ? json_incref(report) : NULL;
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        *(double *)((char *)&entry->figures + figures[i].offset) =
            json_measure_value(json_object_get(json, figures[i].name));
    json_object_foreach(settings, key, value) {
        if (!json_is_string(value) || !case_add_setting(entry, key, json_string_value(value)))
            return false;
    }
    return entry->failure || entry->report;
}

json_t *comparison_json(const Comparison *comparison) {
    json_t *cases = json_array();
    for (size_t i = 0; i < comparison->cases.count; i++)
        json_push(&cases, case_json(&comparison->cases.items[i], false));
    return json_pack("{si so so}", "format", COMPARISON_FORMAT, "target_scallop_um",
                     json_measure(comparison->target_scallop_um), "cases", cases);
}

// ---- CSV

static void add_number(Text *csv, double value) {
    if (isfinite(value))
        text_addf(csv, ",%.9g", value + 0.0);
    else
        text_add(csv, ",");
}

static void add_cell(Text *csv, const char *cell) {
    double number = 0;
    text_add(csv, ",");
    if (parse_number(cell, &number))
        text_addf(csv, "%.15g", number);
    else
        csv_add_text(csv, cell);
}

static void add_row(Text *csv, const StudyCase *entry, size_t index, bool tuned) {
    text_addf(csv, "%zu", index + 1);
    for (size_t i = 0; i < entry->settings.count; i++)
        add_cell(csv, entry->settings.items[i].value);
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        add_number(csv, figure_of(entry, i));
    text_addf(csv, ",%s,%s", entry->pareto ? "true" : "false", entry->passed ? "true" : "false");
    if (tuned) {
        add_number(csv, entry->rank ? (double)entry->rank : NAN);
        add_cell(csv, entry->tuned_key);
        add_number(csv, *entry->tuned_key ? entry->tuned_value : NAN);
        add_cell(csv, entry->failure ? entry->failure : "");
    }
    text_add(csv, "\n");
}

void comparison_csv(const Comparison *comparison, Text *csv) {
    assert(comparison->cases.count > 0);
    const StudyCase *cases = comparison->cases.items;
    bool tuned = !isnan(comparison->target_scallop_um);
    text_add(csv, "case");
    for (size_t i = 0; i < cases->settings.count; i++)
        add_cell(csv, cases->settings.items[i].key);
    for (size_t i = 0; i < COUNT_OF(figures); i++)
        add_cell(csv, figures[i].name);
    text_addf(csv, ",pareto,passed%s\n", tuned ? ",rank,tuned_key,tuned_value,failure" : "");
    for (size_t i = 0; i < comparison->cases.count; i++)
        add_row(csv, &cases[i], i, tuned);
}
