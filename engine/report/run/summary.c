// The terminal summary of a run, and the tables that the HTML shares with it.
#include "report/report.h"

#include "report/format.h"

enum { OPERATIONS_ON_SCREEN = 4, LIMITS_ON_SCREEN = 3 };

void tabulate_limits(Table *table, const Outcome *outcome, bool full) {
    table_text(table, "Limit");
    table_number(table, "Found");
    table_number(table, "Allowed");
    table_text(table, "Result");
    table_end_row(table);
    for (size_t i = 0; i < outcome->limits.count; i++) {
        const LimitCheck *check = &outcome->limits.items[i];
        if (check->passed && !full && outcome->limits.count > LIMITS_ON_SCREEN)
            continue;
        table_text(table, "%s", check->name);
        table_number(table, "%s", against_limit(check->value, check->limit).text);
        table_number(table, "%g", check->limit);
        table_verdict(table, check->passed,
                      check->passed         ? "holds"
                      : isnan(check->value) ? "NOT MEASURED"
                                            : "EXCEEDED");
        table_end_row(table);
    }
}

static void add_operation(Table *table, const Operation *operation, const OperationFigures *measured,
                          bool full) {
    char cutter[96];
    tool_describe(&operation->tool, cutter, sizeof cutter);
    table_text(table, "%s", operation->name);
    table_text(table, "%s", cutter);
    table_number(table, "%s", duration(operation->travel.time_min).text);
    table_number(table, "%s m", numeral(operation->travel.cut_length / 1000, 3).text);
    table_number(table, isnan(measured->depth.max) ? "-" : "%s mm", quantity(measured->depth.max, "mm").text);
    table_number(table, "%s cm³", numeral(measured->removed_mm3 / 1000, 3).text);
    if (full) {
        table_number(table, "%s m", numeral(operation->travel.rapid_length / 1000, 3).text);
        table_number(table, "%zu", operation->travel.retracts);
        Milling milling = measured->milling;
        table_number(table, isnan(milling.climb) ? "-" : "%.0f / %.0f %%", 100 * milling.climb,
                     100 * milling.conventional);
        table_number(table, "%zu", operation->end - operation->first);
    }
    table_end_row(table);
}

void tabulate_operations(Table *table, const Job *job, const Measurement *measurement, bool full) {
    table_text(table, "Operation");
    table_text(table, "Cutter");
    table_number(table, "Time");
    table_number(table, "Cutting");
    table_number(table, "Deepest");
    table_number(table, "Removed");
    if (full) {
        table_number(table, "Rapids");
        table_number(table, "Retracts");
        table_number(table, "Climb / conventional");
        table_number(table, "Moves");
    }
    table_end_row(table);
    size_t count = measurement->operation_count,
           first = !full && count > OPERATIONS_ON_SCREEN ? count - OPERATIONS_ON_SCREEN + 1 : 0;
    if (first) {
        table_text(table, "(%zu earlier)", first);
        table_end_row(table);
    }
    for (size_t i = first; i < count; i++)
        add_operation(table, &job->machining.operations.items[i], &measurement->operations[i], full);
}

static void print_findings(const Job *job, const Outcome *outcome, Text *text) {
    Findings findings = findings_of(job, outcome);
    Table table = {0};
    for (size_t i = 0; i < findings.count; i++) {
        const Finding *finding = &findings.items[i];
        table_text(&table, "%s", finding->label);
        table_text(&table, "%s", finding->text.failed ? "" : finding->text.chars);
        table_end_row(&table);
        text->failed |= finding->text.failed;
    }
    table_print(&table, text);
    table_free(&table);
    findings_free(&findings);
}

static void print_block(Table *table, Text *text) {
    text_add(text, "\n");
    table_print(table, text);
    table_free(table);
}

void report_summary(const Job *job, const Outcome *outcome, Text *text) {
    describe_verdict(text, outcome);
    text_add(text, "\n");
    print_findings(job, outcome, text);
    Table table = {0};
    if (outcome->limits.count && (!outcome->passed || outcome->limits.count <= LIMITS_ON_SCREEN)) {
        tabulate_limits(&table, outcome, false);
        print_block(&table, text);
    }
    tabulate_operations(&table, job, &outcome->measurement, false);
    print_block(&table, text);
    text_add(text, "\n");
    if (depth_note(job, &outcome->measurement))
        text_addf(text, "%s\n", depth_note(job, &outcome->measurement));
    if (!job->part)
        text_add(text, NO_PART_NOTE "\n");
    const Grid *grid = &outcome->measurement.grid;
    text_addf(text, "Measured by the %s engine on %d × %d cells of %g mm.\n", engine_name(job), grid->nx,
              grid->ny, grid->cell);
}
