// An ISO program's own bytes, taken line by line and word by word, and copied out with changes.
#pragma once

#include "nc/program.h"

typedef struct {
    Text bytes;
    char *chars;            // one for each code unit: itself if it is ASCII
    size_t count;           // of code units
    size_t width, low_byte; // the bytes in a code unit, and which of them holds ASCII
} Source;

// Takes over `bytes`. False when memory runs out; free the source even then.
bool source_open(Source *source, Text *bytes);
void source_free(Source *source);

// Positions are in code units.
typedef struct {
    size_t start, end; // of its number
    double value;
} SourceWord;

typedef struct {
    size_t start, end, next; // its text, and where the line after it starts
    size_t words_end;        // after its last word
    uint32_t letters;        // the word_bit of each
    SourceWord words[26];
    bool spaced;
    bool has_other_text; // it holds something other than comments and plain words
    bool sets_modes;     // it has a G code that does more than move or set the plane, G90 or G91
    bool may_use_rates;  // it has a G or M code that may start the spindle, feed, or run other lines
    bool sets_frame;     // it states the plane, G90 or G91
    bool starts_spindle, stops_spindle, ends_program;
} SourceLine;

// Where the first line starts.
size_t source_start(const Source *source);
void source_scan(const Source *source, size_t start, SourceLine *line);

void source_copy(const Source *source, size_t from, size_t to, Text *out);
// Adds ASCII in the source's encoding.
void source_add(const Source *source, const char *ascii, Text *out);
