// A comparison in words and as a table.
#include "report/comparison/comparison.h"

#include "report/format.h"
#include "report/report.h"

#include <string.h>

typedef struct {
    const char *heading, *unit;
    size_t offset;
    bool minor; // shown only in the full table
} CaseColumn;

#define FIGURE(name) offsetof(CaseFigures, name)

static const CaseColumn columns[] = {
    {"Scallop µm", "µm", FIGURE(scallop_um), false}, {"Mean µm", "µm", FIGURE(scallop_mean_um), true},
    {"Geom. Ra µm", "µm", FIGURE(ra_um), false},     {"Emp. Ra µm", "µm", FIGURE(ra_empirical_um), false},
    {"Gouge µm", "µm", FIGURE(gouge_um), false},     {"Rest mm", "mm", FIGURE(rest_mm), false},
};

static double figure_of(const StudyCase *entry, const CaseColumn *column) {
    double value;
    memcpy(&value, (const char *)&entry->figures + column->offset, sizeof value);
    return entry->failure ? NAN : value;
}

// Which of the columns that may be empty are not.
typedef struct {
    bool figures[COUNT_OF(columns)], tuned, full;
} ShownColumns;

static ShownColumns choose_columns(const Comparison *comparison, bool full) {
    ShownColumns shown = {.figures = {true}, .tuned = !isnan(comparison->target_scallop_um), .full = full};
    for (size_t i = 0; i < comparison->cases.count; i++)
        for (size_t k = 0; k < COUNT_OF(columns); k++)
            shown.figures[k] |=
                figure_of(&comparison->cases.items[i], &columns[k]) > 0 && (full || !columns[k].minor);
    return shown;
}

static void add_heading(Table *table, const ShownColumns *shown) {
    table_text(table, "Case");
    if (shown->tuned)
        table_labels(table, ">Rank|Tuned to");
    table_labels(table, ">Time|>Path m");
    if (shown->full)
        table_number(table, "Retracts");
    for (size_t k = 0; k < COUNT_OF(columns); k++)
        if (shown->figures[k])
            table_number(table, "%s", columns[k].heading);
    table_text(table, "%s", "");
    table_end_row(table);
}

static void add_case(Table *table, const StudyCase *entry, const ShownColumns *shown) {
    table_text(table, "%s", entry->label);
    if (entry->failure) {
        table_number(table, "none");
        table_end_row(table);
        return;
    }
    if (shown->tuned) {
        table_number(table, "%d", entry->rank);
        table_text(table, "%s %s", entry->tuned_key,
                   *entry->tuned_key ? numeral(entry->tuned_value, 4).text : "");
    }
    table_number(table, "%s", duration(entry->figures.time_min).text);
    table_number(table, "%s", numeral(entry->figures.cut_length_mm / 1000, 3).text);
    if (shown->full)
        table_number(table, "%s", numeral(entry->figures.retracts, 0).text);
    for (size_t k = 0; k < COUNT_OF(columns); k++)
        if (shown->figures[k])
            table_number(table, "%s", quantity(figure_of(entry, &columns[k]), columns[k].unit).text);
    bool pareto = entry->pareto && !shown->tuned; // the rank says more
    static const char *const verdicts[2][2] = {{"FAILS", ""}, {"Pareto, FAILS", "Pareto"}};
    table_cell(table, entry->passed ? TABLE_TEXT : TABLE_ALARM, "%s", verdicts[pareto][entry->passed]);
    table_end_row(table);
}

void tabulate_cases(Table *table, const Comparison *comparison, bool full) {
    ShownColumns shown = choose_columns(comparison, full);
    add_heading(table, &shown);
    for (size_t i = 0; i < comparison->cases.count; i++)
        add_case(table, &comparison->cases.items[i], &shown);
}

// The case with the least of a figure, or NULL if none has it.
static const StudyCase *best_by(const Comparison *comparison, size_t offset, bool must_pass) {
    const CaseColumn column = {.offset = offset};
    const StudyCase *best = NULL;
    EACH_ITEM(const StudyCase, entry, &comparison->cases) {
        double value = figure_of(entry, &column), bar = best ? figure_of(best, &column) : INFINITY;
        if ((entry->passed || !must_pass) &&
            (value < bar || (value == bar && entry->pareto && best && !best->pareto)))
            best = entry;
    }
    return best;
}

static void add_winner(Text *text, const StudyCase *entry) {
    ShortText label = textf("%s", entry->label);
    text_make_printable(label.text);
    text_addf(text, ": %s (%s, %s µm).", label.text, duration(entry->figures.time_min).text,
              quantity(entry->figures.scallop_um, "µm").text);
}

static bool has_limits(const Comparison *comparison) {
    for (size_t i = 0; i < comparison->cases.count; i++)
        if (json_array_size(json_object_get(comparison->cases.items[i].report, "limits")))
            return true;
    return false;
}

void describe_winner(Text *text, const Comparison *comparison) {
    const StudyCase *passing = best_by(comparison, FIGURE(time_min), true);
    const StudyCase *any = best_by(comparison, FIGURE(time_min), false);
    const StudyCase *finest = best_by(comparison, FIGURE(scallop_um), false);
    bool tuned = !isnan(comparison->target_scallop_um);
    if (any) {
        text_add(text, passing ? "Fastest" : "No case holds its limits. Fastest");
        if (tuned)
            text_addf(text, " to a scallop of %g µm", comparison->target_scallop_um);
        text_add(text, passing && has_limits(comparison) ? " within the limits" : "");
        add_winner(text, passing ? passing : any);
    }
    if (finest && (!tuned || !any)) {
        text_add(text, any ? " Finest" : "Finest");
        add_winner(text, finest);
    }
    if (!any && !finest)
        text_add(text, "No case has a time or a scallop to compare.");
}

bool lacks_a_part(const Comparison *comparison) {
    for (size_t i = 0; i < comparison->cases.count; i++) {
        const json_t *models = json_object_get(comparison->cases.items[i].report, "models");
        const char *reference = json_string_value(json_object_get(models, "reference"));
        if (reference && strcmp(reference, "part") != 0)
            return true;
    }
    return false;
}

void report_comparison_summary(const Comparison *comparison, Text *text) {
    describe_winner(text, comparison);
    text_add(text, "\n\n");
    Table table = {0};
    tabulate_cases(&table, comparison, false);
    table_print(&table, text);
    text_add(text, "\n" CASES_NOTE "\n");
    if (isnan(comparison->target_scallop_um))
        text_add(text, PARETO_NOTE "\n");
    if (lacks_a_part(comparison))
        text_add(text, CORNER_NOTE "\n");
    EACH_ITEM(const StudyCase, entry, &comparison->cases) {
        if (entry->failure) {
            table_text(&table, "%s: %s", entry->label, entry->failure);
            table_end_row(&table);
        }
    }
    table_print(&table, text);
}
