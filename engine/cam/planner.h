// What the strategies share while an operation's path is made.
//
// A strategy lays out passes. Common stages then clip them, drape them over the part, order them, and
// join them with entries and links.
#pragma once

#include "toolpath/pass.h"
#include "cam/operation_spec.h"

// Half of the tolerance goes to sampling the part, and most of the rest to thinning the samples.
#define SAMPLING_SHARE 0.5
#define THINNING_SHARE 0.4

typedef struct {
    Recipe recipe; // with every default filled in
    const Workpiece *workpiece;
    const Cutter *cutter;
    Zone zone;
    double slack; // the error that sampling may make
    // The longest chord between samples. Nothing can reach further than `slack` into the gap between two
    // positions of the cutter's rim that are this close.
    double stride;
} Setup;

Area setup_area(const Setup *setup);

// By default passes turn just before they would fall off a mesh's outer walls. This zone goes round them.
Setup setup_round_walls(const Setup *setup);

static inline Drop setup_drop(const Setup *setup, Vec2 spot) {
    return part_drop(setup->workpiece->part, setup->cutter, setup->recipe.allowance, spot);
}

// These refuse absurd work before it starts: a length of passes, and a number of lines, rings or levels.
bool setup_affords(Task *task, const Setup *setup, double length);
bool setup_affords_rows(Task *task, const Setup *setup, double count);

// Makes room for `count` moves in all.
bool setup_reserve_moves(Task *task, const Setup *setup, Path *path, size_t count);

// ---- Draping

// The cutter lowered over a spot, but no further than `floor`.
Station drape_spot(const Setup *setup, Vec2 spot, double floor);

// Appends the stations that follow the part along `curve`.
bool drape_curve(const Setup *setup, const Pass *curve, double floor, Pass *draped);

// Drapes each curve, and thins it to `thinning`.
bool drape_passes(Task *task, const Setup *setup, Passes *passes, double thinning);

// Chords show in the scallop too, so a stated scallop keeps them well below itself.
static inline double setup_thinning(const Setup *setup) {
    return lesser(0.025 * setup->recipe.scallop_um / UM_PER_MM, THINNING_SHARE * setup->recipe.tolerance);
}

// ---- Ordering and linking

// Puts the passes in the order of cutting, each running from the end or point where it is best begun.
bool order_passes(Task *task, const Setup *setup, Passes *passes);

// The way down to the start of `pass` through `depth` of stock. It is left empty for a plunge.
bool entry_lay(const Setup *setup, const Pass *pass, double depth, Pass *entry);

bool link_passes(Task *task, const Setup *setup, const Passes *passes, Path *path);
