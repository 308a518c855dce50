// A table of text, shown in a terminal or in HTML.
#pragma once

#include "base/text.h"

// Row 0 is the heading. Running out of memory sets `cells.failed`, which passes on to the output.
typedef struct {
    Text cells; // each is a byte for its kind, its text and a NUL; a row ends with a newline
} Table;

// Users' text is safe here: control characters are replaced, and each output escapes the rest.
void table_text(Table *table, const char *format, ...) PRINTF_LIKE(2);
// A number, perhaps with a unit, or the heading over such, which is set flush right.
void table_number(Table *table, const char *format, ...) PRINTF_LIKE(2);
// Stands out unless it passed.
void table_verdict(Table *table, bool passed, const char *words);
void table_end_row(Table *table);
void table_free(Table *table);

void table_print(const Table *table, Text *text);
void table_html(const Table *table, Text *html);
