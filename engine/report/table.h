// A table of text, shown in a terminal or in HTML.
#pragma once

#include "base/text.h"

// Row 0 is the heading. Running out of memory sets `cells.failed`, which passes on to the output.
typedef struct {
    Text cells; // each is a byte for its kind, its text and a NUL; a row ends with a newline
} Table;

// A number, perhaps with a unit, is set flush right. An alarm stands out.
typedef enum { TABLE_TEXT = 't', TABLE_NUMBER = 'n', TABLE_ALARM = 'a' } TableCellKind;

// Users' text is safe here: control characters are replaced, and each output escapes the rest.
void table_cell(Table *table, TableCellKind kind, const char *format, ...) PRINTF_LIKE(3);
#define table_text(table, ...) table_cell(table, TABLE_TEXT, __VA_ARGS__)
#define table_number(table, ...) table_cell(table, TABLE_NUMBER, __VA_ARGS__)
// Several cells of fixed text, such as "Tool|>Time". Those that start with > are set as numbers are.
void table_labels(Table *table, const char *labels);
void table_end_row(Table *table);

// Each writes the table out and frees it. The last is for rows of a term and its description.
void table_print(Table *table, Text *text);
void table_html(Table *table, Text *html);
void table_html_list(Table *table, Text *html);
