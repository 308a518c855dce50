// Building strings, and the reading of numbers and words that the viewer needs too. Files are stepped through
// with io/scanner.h.
#pragma once

#include "base/task.h"

#include <stdarg.h>
#include <stdio.h>

// A growing string, always terminated once written to. Running out of memory sets `failed` and
// makes later additions do nothing, so one check at the end is enough.
typedef struct {
    char *chars;
    size_t length, capacity;
    bool failed;
} Text;

void text_add(Text *text, const char *string);
void text_add_bytes(Text *text, const void *bytes, size_t count);
void text_addf(Text *text, const char *format, ...) PRINTF_LIKE(2);
void text_free(Text *text);

// Text that is returned by value, so that it can stand in an argument list. It lasts until the end of the
// full expression, or of its variable. What does not fit is cut off.
typedef struct {
    char text[512];
} ShortText;

ShortText textf(const char *format, ...) PRINTF_LIKE(1);

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
static inline const char *skip_blanks(const char *at) {
    while (*at == ' ' || *at == '\t')
        at++;
    return at;
}

// Cuts the white space off its end, and returns what follows that at its start.
char *trimmed(char *string);

// The part of `path` after its last slash.
const char *file_name(const char *path);

// Whether `word` is one of those between the spaces of `list`.
bool is_among(const char *word, const char *list);

// The place of `word` among `words`, in any letter case. Else that of the NULL which ends them.
int word_index(const char *const *words, const char *word);

// The length of the well-formed UTF-8 character at `at`, or 0.
size_t text_character_length(const char *at);

// The code point of a character of that length. For a length of 0 it is the byte itself.
unsigned text_character(const char *at, size_t length);

// Replaces control characters and broken UTF-8 with '?', so that users' text is safe to show.
void text_make_printable(char *string);

// Reads a finite decimal number, whatever the locale, and returns its end; NULL if there is none.
// scan_plain_number reads no exponent, since E is a word of its own in G-code.
const char *scan_number(const char *at, double *value);
const char *scan_plain_number(const char *at, double *value);

// True if the whole of `string`, but for spaces around it, is one finite number.
bool parse_number(const char *string, double *value);

// Edits needed to turn one word into the other, ignoring case: for "did you mean".
int edit_distance(const char *a, const char *b);

// Prints the arguments after `format`, in a function that takes `...`, into an array of characters.
#define print_arguments(buffer, format)                                                                      \
    do {                                                                                                     \
        va_list arguments_;                                                                                  \
        va_start(arguments_, format);                                                                        \
        vsnprintf(buffer, sizeof(buffer), format, arguments_);                                               \
        va_end(arguments_);                                                                                  \
    } while (0)
