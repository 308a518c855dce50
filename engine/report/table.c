#include "report/table.h"

#include "math/vec.h"
#include "report/html/markup.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { ROW_END = '\n', COLUMN_LIMIT = 64 };

void table_cell(Table *table, TableCellKind kind, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *string = NULL;
    int length = vasprintf(&string, format, arguments);
    va_end(arguments);
    table->cells.failed |= length < 0;
    if (length < 0)
        return;
    text_make_printable(string);
    text_add_bytes(&table->cells, &(char){(char)kind}, 1);
    text_add_bytes(&table->cells, string, strlen(string) + 1);
    free(string);
}

void table_labels(Table *table, const char *labels) {
    do {
        bool is_number = *labels == '>';
        int length = (int)strcspn(labels, "|");
        table_cell(table, is_number ? TABLE_NUMBER : TABLE_TEXT, "%.*s", length - is_number,
                   labels + is_number);
        labels += length;
    } while (*labels++);
}

void table_end_row(Table *table) {
    text_add(&table->cells, "\n");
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
    cell->is_number = *at == TABLE_NUMBER;
    cell->is_alarm = *at == TABLE_ALARM;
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

void table_print(Table *table, Text *text) {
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
    text_free(&table->cells);
}

void table_html(Table *table, Text *html) {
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
    text_free(&table->cells);
}

void table_html_list(Table *table, Text *html) {
    text_add(html, "<dl>");
    for (TableCell cell = {0}; next_cell(table, &cell);)
        html_element(html, cell.column ? "dd" : "dt", cell.string);
    text_add(html, "</dl>\n");
    html->failed |= table->cells.failed;
    text_free(&table->cells);
}
