#include "report/table.h"

#include "math/vec.h"
#include "report/html/markup.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { CELL_TEXT = 't', CELL_NUMBER = 'n', CELL_ALARM = 'a', ROW_END = '\n', COLUMN_LIMIT = 64 };

static void add_cell(Table *table, char kind, char *string) {
    if (!string) {
        table->cells.failed = true;
        return;
    }
    text_make_printable(string);
    text_add_bytes(&table->cells, &kind, 1);
    text_add_bytes(&table->cells, string, strlen(string) + 1);
    free(string);
}

void table_text(Table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *string = NULL;
    add_cell(table, CELL_TEXT, vasprintf(&string, format, arguments) < 0 ? NULL : string);
    va_end(arguments);
}

void table_number(Table *table, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *string = NULL;
    add_cell(table, CELL_NUMBER, vasprintf(&string, format, arguments) < 0 ? NULL : string);
    va_end(arguments);
}

void table_verdict(Table *table, bool passed, const char *words) {
    add_cell(table, passed ? CELL_TEXT : CELL_ALARM, strdup(words));
}

void table_end_row(Table *table) {
    text_add(&table->cells, "\n");
}

void table_free(Table *table) {
    text_free(&table->cells);
}

typedef struct {
    const char *string, *next;
    int row, column;
    bool is_number, is_alarm, is_last; // in its row
} TableCell;

// Start from a zeroed cell.
static bool next_cell(const Table *table, TableCell *cell) {
    const char *at = cell->next ? cell->next : table->cells.chars;
    if (!at || table->cells.failed || !*at)
        return false;
    cell->row += cell->is_last;
    cell->column = cell->next && !cell->is_last ? min_int(cell->column + 1, COLUMN_LIMIT - 1) : 0;
    cell->is_number = *at == CELL_NUMBER;
    cell->is_alarm = *at == CELL_ALARM;
    cell->string = at + 1;
    at += strlen(at) + 1;
    cell->is_last = *at == ROW_END;
    cell->next = at + cell->is_last;
    return true;
}

static int count_characters(const char *string) {
    int count = 0;
    for (; *string; string++)
        count += (*string & 0xC0) != 0x80;
    return count;
}

void table_print(const Table *table, Text *text) {
    int widths[COLUMN_LIMIT] = {0};
    for (TableCell cell = {0}; next_cell(table, &cell);)
        widths[cell.column] = max_int(widths[cell.column], count_characters(cell.string));
    int gap = 0; // owed spaces, so that no line ends in any
    for (TableCell cell = {0}; next_cell(table, &cell);) {
        int spare = widths[cell.column] - count_characters(cell.string);
        gap += 2 + (cell.is_number ? spare : 0);
        if (*cell.string) {
            text_addf(text, "%*s%s", gap, "", cell.string);
            gap = 0;
        }
        gap = cell.is_last ? 0 : gap + (cell.is_number ? 0 : spare);
        text_add(text, cell.is_last ? "\n" : "");
    }
    text->failed |= table->cells.failed;
}

void table_html(const Table *table, Text *html) {
    static const char *const tags[2][2] = {{"th", "th class=number"}, {"td", "td class=number"}};
    text_add(html, "<div class=table><table><thead>");
    for (TableCell cell = {0}; next_cell(table, &cell);) {
        text_add(html, cell.column ? "" : cell.row == 1 ? "<tbody><tr>" : "<tr>");
        html_element(html, cell.is_alarm ? "td class=alarm" : tags[cell.row > 0][cell.is_number],
                     cell.string);
        text_add(html, cell.is_last ? "</tr>\n" : "");
    }
    text_add(html, "</table></div>\n");
    html->failed |= table->cells.failed;
}
