#include "io/scanner.h"

#include <assert.h>
#include <string.h>

size_t scanner_find_word(Scanner *scanner, const char *ends) {
    for (; *(scanner->at = skip_blanks(scanner->at)) == '\n'; scanner->at++)
        scanner->where.line++;
    return strcspn(scanner->at, ends);
}

bool scanner_next_line(Scanner *scanner) {
    const char *end = strchrnul(scanner->at, '\n');
    bool more = *end == '\n';
    scanner->at = end + more;
    scanner->where.line += more;
    return more;
}

bool scanner_cut_line(Scanner *scanner, char *text, char **line) {
    *line = text + (scanner->at - text);
    if (!scanner_next_line(scanner))
        return false;
    (*line)[scanner->at - *line - 1] = '\0';
    return true;
}

bool take_word(const char **at, const char *word) {
    const char *c = *at;
    if (!take(&c, word) || is_letter(*c) || *c == '_')
        return false;
    *at = c;
    return true;
}

bool take_number(const char **at, double *value) {
    const char *end = scan_plain_number(skip_blanks(*at), value);
    if (end)
        *at = end;
    return end != NULL;
}

bool take_number_before(const char **at, const char *ends, double *value) {
    const char *end = scan_number(skip_blanks(*at), value);
    if (!end || !strchr(ends, *end))
        return false;
    *at = end;
    return true;
}

bool take_name(const char **at, char *name, size_t size) {
    const char *c = skip_blanks(*at);
    assert(size > 0);
    size_t length = 0;
    while (is_name_part(*c) && length + 1 < size)
        name[length++] = upper(*c++);
    name[length] = '\0';
    if (length == 0 || is_name_part(*c))
        return false;
    *at = c;
    return true;
}
