// Seeded programs in LinuxCNC's dialect. Each starts with a rapid to X0 Y0 Z20.
#pragma once

#include "support/support.h"

// Lines, arcs, offsets, units, cycles, expressions, loops and calls.
void write_random_program(Random *random, Text *text);

// Contours of lines and arcs under compensation. Some have a corner that the cutter does not fit.
void write_random_contour(Random *random, Text *text);
