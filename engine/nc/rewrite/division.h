// Extra points on a line or an arc, so that its feed can change along it. They go before the line itself,
// which keeps its end.
#pragma once

#include "nc/decimal.h"
#include "nc/rewrite/source.h"

// The words to set on a line, as they are to be written; empty for those to leave alone.
typedef struct {
    char numbers[26][DECIMAL_SIZE];
} WordEdits;

// Rounds to `decimals` and drops the last zeroes, but keeps the point unless `decimals` is 0.
void words_set(WordEdits *words, char letter, double value, int decimals);

// A line that is being divided, in the program's own coordinates.
typedef struct {
    const SourceLine *line;
    const LineState *state;
    Vec3 start, end, reached;
} LineDivision;

// False if extra points cannot go before this line. `before` gives the modes then in force, or is NULL.
bool division_start(LineDivision *division, const SourceLine *line, const LineState *state,
                    const LineState *before, Vec3 from, Vec3 to);
// The words of an extra line that ends at a simulated position.
void division_add(LineDivision *division, Vec3 point, WordEdits *words);
// The words of the line itself that must change, now that it starts further on.
void division_finish(const LineDivision *division, WordEdits *words);
