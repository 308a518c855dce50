// What the strategies share while an operation's path is made.
//
// A strategy lays out passes. Common stages then clip them, drape them over the part, order them, and
// join them with entries and links.
#pragma once

#include "cam/generate.h"
#include "cam/tolerances.h"
#include "toolpath/pass.h"

// Half of the tolerance goes to sampling the part, and most of the rest to thinning the samples.
#define SAMPLING_SHARE 0.5
#define THINNING_SHARE 0.4

typedef struct {
    OperationSpec spec; // with every default filled in
    const CamInput *input;
    const Cutter *cutter;
    Containment containment;
    double slack; // the error that sampling may make
    // The longest chord between samples. Nothing can reach further than `slack` into the gap between two
    // positions of the cutter's rim that are this close.
    double stride;
} Planner;

ClipArea planner_area(const Planner *planner);

// By default passes turn just before they would fall off a mesh's outer walls. This zone goes round them.
Planner planner_round_walls(const Planner *planner);

static inline Drop planner_drop(const Planner *planner, Vec2 spot) {
    return part_drop(planner->input->part, planner->cutter, planner->spec.allowance, spot);
}

// The height of the stock that earlier operations left, or -INFINITY beside it.
double planner_stock_height(const Planner *planner, Vec2 spot);

// These refuse absurd work before it starts: a length of passes, and a number of lines, rings or levels.
bool planner_affords(Task *task, const Planner *planner, double length);
bool planner_affords_rows(Task *task, const Planner *planner, double count);

// Makes room for `count` moves in all.
bool planner_reserve_moves(Task *task, const Planner *planner, Toolpath *path, size_t count);

// ---- Draping

// The cutter lowered over a spot, but no further than `floor`.
CutterLocation project_spot(const Planner *planner, Vec2 spot, double floor);

// Appends the stations that follow the part along `curve`.
bool project_curve(const Planner *planner, const Pass *curve, double floor, Pass *projected);

// Drapes each curve, and thins it to `thinning`.
bool project_passes(Task *task, const Planner *planner, Passes *passes, double thinning);

// Chords show in the scallop too, so a stated scallop keeps them well below itself.
static inline double planner_thinning(const Planner *planner) {
    return min(0.025 * planner->spec.spacing.scallop_um / UM_PER_MM,
               THINNING_SHARE * planner->spec.tolerance);
}

// ---- Ordering and linking

// Puts the passes in the order of cutting, each running from the end or point where it is best begun.
bool order_passes(Task *task, const Planner *planner, Passes *passes);

// The way down to the start of `pass` through `depth` of stock. It is left empty for a plunge.
bool entry_make(const Planner *planner, const Pass *pass, double depth, Pass *entry);

bool link_passes(Task *task, const Planner *planner, const Passes *passes, Toolpath *path);
