// How much of an operation is climb milling, and how much conventional.
#pragma once

#include "stock/surface.h"

// Shares of the length along which the cutter meets stock; NaN if it meets none. A slot counts half to
// each. They are estimated from samples, and good to a few per cent.
typedef struct {
    double climb, conventional;
} Milling;

bool milling_shares(Task *task, const Surface *surface, const Operation *operation, Milling *milling);
