// How near a cutter came to the part, and so what allowance a pass or an operation keeps.
#pragma once

#include "finish/excess/excess.h"

// The cutter's point of least deviation.
typedef struct {
    double clearance; // that deviation
    Vec3 point;
    Vec3 normal; // of the part there
} LowestPoint;

// For the cutter with its tip at `tip`. `normal` is that of the part somewhere near, as a first guess.
LowestPoint lowest_point(const CutterAccess *access, Vec3 tip, Vec3 normal);

typedef struct {
    double allowance; // at least 0
    bool roughs;      // a later operation keeps a smaller one
} OperationRole;

// Which operations finish the part. What the others leave is stock that the job has not cut.
typedef struct {
    OperationRole *roles; // for each operation; NULL with no part
    uint32_t finisher;    // a move of the longest that finishes
} Finishing;

// For the first `operations`. `part` may be NULL. False when memory runs out; release `roles` with free().
bool finishing_find(const Surface *surface, const Part *part, size_t operations, Finishing *finishing);
