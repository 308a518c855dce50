// Stepping through words, lines and numbers.
#include "io/scanner.h"
#include "support/support.h"

Test(scanner, counts_the_lines_that_it_passes) {
    char text[] = "a = 1\n\n \t12.5*\nlast", *line = NULL;
    Scanner scanner = scanner_start(NULL, "file", text);
    cr_assert(scanner_cut_line(&scanner, text, &line) && scanner.where.line == 2);
    cr_assert_str_eq(line, "a = 1");
    cr_assert(scanner_find_word(&scanner, " \t\n*") == 4 && scanner.where.line == 3);
    cr_assert(scanner_next_line(&scanner) && !scanner_cut_line(&scanner, text, &line));
    cr_assert_str_eq(line, "last");
    cr_assert(scanner.where.line == 4 && !*scanner.at);
}

Test(scanner, moves_only_over_what_matches) {
    const char *text = " Tool  CALL 1e2/", *at = text;
    double value = 0;
    cr_assert(!take_word(&at, "TOO") && !take(&at, "TOOL DEF") && at == text);
    cr_assert(take_word(&at, "tool call") && !take_number_before(&at, " ", &value));
    cr_assert(take_number_before(&at, "/", &value) && value == 100 && *at == '/');
}
