// From measured samples to sums over the true area.
#pragma once

#include "finish/maps/samples.h"

// Areas are counted in whole units, so that their sums do not depend on the order.
enum { UNITS_PER_CELL = 4096 };

// Tallies and histograms are indexed by MapId, and then by these.
enum { TALLY_GOUGE = MAP_COUNT, TALLY_STEP, TALLY_COUNT };

typedef struct {
    Histogram *of[TALLY_COUNT];
} Histograms;

typedef struct {
    Tally tallies[TALLY_COUNT];
    Tally rest;  // its maximum is in mm, and its count is an area
    Tally uncut; // the same, of the deviation of uncut stock
    Tally left;  // its maximum is in mm
    Tally unresolved;
    size_t cut, rubbing, unfitted; // areas
} Totals;

Totals totals_empty(void);
void totals_join(Totals *into, const Totals *other);
void totals_add(Totals *totals, const Histograms *histograms, const Sampler *sampler, const Samples *samples);
