// Finds the columns of a table of test cuts, and reads them.
#include "metrology/fitting/test_cuts.h"

#include <string.h>

typedef enum { RA_UM, SPEED, FEED_PER_TOOTH, FEED, DEPTH, RPM, FLUTES, DIAMETER, COLUMN_COUNT } TestCutColumn;

// As csv_key spells them. Each column's first is its name in the manual.
static const char *const keys[COLUMN_COUNT][12] = {
    [RA_UM] = {"raum", "ra", "roughnessum", "roughnessraum", "measuredraum"},
    [SPEED] = {"speedmmin", "cuttingspeedmmin", "cuttingspeed", "speed", "vmmin", "vcmmin", "v", "vc"},
    [FEED_PER_TOOTH] = {"feedpertoothmm", "feedpertooth", "feedmmtooth", "feedpertoothmmtooth", "fzmm", "fz",
                        "fzmmtooth", "feedmmpertooth", "feedmmz", "fzmmz"},
    [FEED] = {"feedmmmin", "feedratemmmin", "vfmmmin", "fmmmin", "vf"},
    [DEPTH] = {"depthmm", "depth", "depthofcutmm", "depthofcut", "apmm", "ap", "amm", "a"},
    [RPM] = {"rpm", "spindlerpm", "spindlespeedrpm", "nrpm", "n1min"},
    [FLUTES] = {"flutes", "teeth"},
    [DIAMETER] = {"diametermm", "diameter"},
};

#define COLUMNS_WANTED                                                                                       \
    "name the columns ra_um and any of speed_m_min, feed_per_tooth_mm or feed_mm_min, and depth_mm"

// A column of cutting data in other units must not be passed over as if it were a comment.
static bool check_unused(Task *task, const Csv *csv, const int *columns, int column) {
    static const char *const stems[] = {"speed", "feed", "depth", "fz", "vc"};
    for (TestCutColumn known = 0; known < COLUMN_COUNT; known++)
        if (columns[known] == column)
            return true;
    const char *heading = csv_cell(csv, csv_header(csv), column);
    CsvKey key = csv_key(csv, column);
    for (size_t i = 0; i < COUNT_OF(stems); i++)
        if (strstr(key.chars, stems[i]))
            return fail_input(task, csv_where(csv, csv_header(csv)),
                              "the meaning or the unit of \"%.40s\" is unclear; " COLUMNS_WANTED, heading);
    if (*heading)
        task_warn(task, csv_where(csv, csv_header(csv)), "the column \"%.40s\" takes no part in the fit",
                  heading);
    return true;
}

static bool find_columns(Task *task, const Csv *csv, int *columns) {
    const CsvRow *header = csv_header(csv);
    if (!header)
        return fail_input(task, csv_where(csv, csv->rows.items), "the table has no header; " COLUMNS_WANTED);
    for (TestCutColumn column = 0; column < COLUMN_COUNT; column++)
        if (!csv_column(task, csv, keys[column], &columns[column]))
            return false;
    if (columns[RA_UM] == CSV_NO_COLUMN)
        return fail_input(task, csv_where(csv, header), "no column holds Ra in µm; " COLUMNS_WANTED);
    for (int column = 0; (size_t)column < header->count; column++)
        if (!check_unused(task, csv, columns, column))
            return false;
    return true;
}

// NaN for a column that the table lacks.
static bool read_row(Task *task, const Csv *csv, const CsvRow *row, const int *columns, double *values) {
    for (TestCutColumn column = 0; column < COLUMN_COUNT; column++) {
        values[column] = NAN;
        if (columns[column] != CSV_NO_COLUMN && !csv_number(task, csv, row, columns[column], &values[column]))
            return false;
        if (values[column] < 1e-6 || values[column] > 1e6)
            return fail_input(task, csv_where(csv, row),
                              "%.40s is %g, and a power law needs values from 1e-6 to 1e6; correct the row",
                              csv_cell(csv, csv_header(csv), columns[column]), values[column]);
    }
    return true;
}

bool test_cuts_from_table(Task *task, const Csv *csv, TestCuts *cuts) {
    *cuts = (TestCuts){0};
    int columns[COLUMN_COUNT];
    if (!find_columns(task, csv, columns))
        return false;
    for (const CsvRow *row = csv->rows.items; row < csv->rows.items + csv->rows.count; row++) {
        double values[COLUMN_COUNT];
        if (!read_row(task, csv, row, columns, values))
            return false;
        double round_m = PI * values[DIAMETER] / 1000;
        double speed = given_or(values[SPEED], round_m * values[RPM]),
               rpm = given_or(values[RPM], speed / round_m);
        double per_tooth = given_or(values[FEED_PER_TOOTH], values[FEED] / (rpm * values[FLUTES]));
        cuts->feed_per_minute = isnan(per_tooth) && !isnan(values[FEED]);
        TestCut cut = {{speed, given_or(per_tooth, values[FEED]), values[DEPTH]}, values[RA_UM], row->line};
        if (isnan(speed) && isnan(cut.factors[FACTOR_FEED]) && isnan(values[DEPTH]))
            return fail_input(task, csv_where(csv, csv_header(csv)),
                              "no column holds cutting data; " COLUMNS_WANTED);
        if (!array_push(&cuts->cuts, cut))
            return fail_memory(task);
    }
    return cuts->cuts.count >= 2 ||
           fail_input(task, csv_where(csv, csv->rows.items), "one test cut determines nothing; add more");
}
