// The worst scallop is often a peak where three passes meet, which lies between the lines that ridges
// were sampled on. Looking again round the highest samples, on ever finer grids, finds its true top.
#pragma once

#include "finish/scallop/ridges.h"

enum { MOST_PEAKS = 24 };

// Highest first. Zero it to start.
typedef struct {
    Tally items[MOST_PEAKS];
    int count;
} Peaks;

void peaks_offer(Peaks *peaks, const Tally *scallop);

// Raises the tallies to what lies within two cells of each peak.
bool peaks_refine(Task *task, const Peaks *peaks, const RidgeSearch *search, double cell);

void ridge_tallies_join(RidgeTallies *into, const RidgeTallies *other);
