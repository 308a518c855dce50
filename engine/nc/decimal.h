// Numbers as programs are written: fixed decimals, the same in any locale.
#pragma once

#include <stddef.h>
#include <stdint.h>

enum { DECIMAL_SIZE = 24 };

// `value` rounded to a count of its last decimal. `decimals` is from 0 to 8.
int64_t decimal_units(double value, int decimals);

// Writes such a count as a string, and returns its length. Zeroes after the point are dropped from its end.
// The point stays unless `decimals` is 0, since some controls read a number without one as microns.
size_t decimal_format(char text[DECIMAL_SIZE], int64_t units, int decimals);

// The same, without a point that no digit follows.
size_t decimal_format_bare(char text[DECIMAL_SIZE], int64_t units, int decimals);
