// Tables of numbers as spreadsheets and instruments save them: any of the usual separators, decimal
// commas, quoted cells, titles above the header, and empty rows.
#pragma once

#include "base/text.h"

enum { CSV_NO_COLUMN = -1 };

typedef struct {
    long line;
    size_t first, count; // its cells, without the empty ones at its end
} CsvRow;

typedef struct {
    const char *path;
    ARRAY(CsvRow) rows;     // of data; never empty
    ARRAY(CsvRow) headings; // what stands above the data: titles, the header, a row of units
    ARRAY(const char *) cells;
    char *chars;
    char separator;
    bool decimal_points, decimal_commas; // which marks the data shows beyond doubt
} Csv;

// The data starts at the first row with two numbers. Free the table even on failure.
bool csv_read(Task *task, const char *path, Csv *csv);
// The same for text that is already decoded.
bool csv_parse(Task *task, const char *path, const char *text, Csv *csv);
void csv_free(Csv *csv);

// "" where the row has no such cell.
const char *csv_cell(const Csv *csv, const CsvRow *row, int column);

static inline Where csv_where(const Csv *csv, const CsvRow *row) {
    return (Where){csv->path, row->line};
}

// A column's heading with any unit under it, reduced to lower-case letters and digits: "Ra [µm]" and
// "ra_um" both give "raum". It is "" if the table has no header.
typedef struct {
    char chars[96];
} CsvKey;

CsvKey csv_key(const Csv *csv, int column);

// The row that names the columns, or NULL.
const CsvRow *csv_header(const Csv *csv);

// Finds the column whose key is one of `keys`, which end with NULL, or gives CSV_NO_COLUMN. Fails if
// there are two.
bool csv_column(Task *task, const Csv *csv, const char *const *keys, int *column);

// Fails, naming the line and the column, unless the cell is one finite number.
bool csv_number(Task *task, const Csv *csv, const CsvRow *row, int column, double *value);

// Whether the cell is empty, or holds a word for a missing value such as NaN or #N/A.
bool csv_is_missing(const Csv *csv, const CsvRow *row, int column);

// Adds users' text as one cell that no spreadsheet will split, or run as a formula.
void csv_add_text(Text *text, const char *cell);
