// Stepping through text that input_decode has prepared: UTF-8, with LF line ends and one NUL, at its end.
//
// A Scanner walks a whole file and counts its lines. The take functions work within one line, on any pointer
// into it, such as `&scanner.at`. Blanks are spaces and tabs; white space is blanks and line ends.
#pragma once

#include "base/text.h"

typedef struct {
    Task *task;
    Where where;    // the file, and the line that `at` is in
    const char *at; // a format may move it too, and then counts the line ends that it passes
} Scanner;

static inline Scanner scanner_start(Task *task, const char *path, const char *text) {
    return (Scanner){task, {path, 1}, text};
}

// Refuses the input at the scanner's line, and is false.
#define scanner_fail(scanner, ...) fail_input((scanner)->task, (scanner)->where, __VA_ARGS__)

// Steps over white space, and returns the length of the word that starts there, without stepping over it.
// The word stops at the end of the text, or at any character of `ends`, which should include " \t\n".
size_t scanner_find_word(Scanner *scanner, const char *ends);

// Steps to the start of the next line. False, and at the end of the text, if no line end follows.
bool scanner_next_line(Scanner *scanner);

// The same, and gives the rest of this line as a string. `text` is what the scanner was started on: its line
// end is overwritten with a NUL.
bool scanner_cut_line(Scanner *scanner, char *text, char **line);

// ASCII only, whatever the locale.
static inline bool is_letter(char c) {
    return (unsigned)((c | ('a' - 'A')) - 'a') <= 'z' - 'a';
}
static inline bool is_name_part(char c) {
    return is_letter(c) || is_digit(c) || c == '_';
}
static inline char upper(char c) {
    return is_letter(c) ? (char)(c & ~('a' - 'A')) : c;
}

// Each take function steps over blanks and then over what it names. If that is not there, it returns false
// and leaves `*at` as it was.

// `text`, in any letter case. A space in it matches any number of blanks, or none.
static inline bool take(const char **at, const char *text) {
    const char *c = skip_blanks(*at);
    for (; *text; text++) {
        if (*text == ' ')
            c = skip_blanks(c);
        else if (*c == *text || upper(*c) == upper(*text))
            c++;
        else
            return false;
    }
    *at = c;
    return true;
}

// The same, unless a letter or an underscore follows.
bool take_word(const char **at, const char *word);

// A number without an exponent, since E is a word of its own in G-code.
bool take_number(const char **at, double *value);

// A number that may have an exponent, if the end of the text or a character of `ends` follows it.
bool take_number_before(const char **at, const char *ends, double *value);

// Letters, digits and underscores, copied in upper case. False if there are none, or more than fit.
bool take_name(const char **at, char *name, size_t size);
