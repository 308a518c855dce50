// The load on the cutter all along a path. Each move is divided into one or more pieces.
#pragma once

#include "forces/material.h"
#include "forces/tolerances.h"
#include "stock/surface.h"

typedef enum { CUT_AIR, CUT_CLIMB, CUT_CONVENTIONAL, CUT_SLOT, CUT_PLUNGE } CutKind;

extern const char *const cut_kind_names[];

// The load in the middle of a piece; all zero in the air, and for a rapid. What depends on the feed per
// tooth is NaN if the program states no feed or spindle speed.
typedef struct {
    float end;      // of the piece, as a share of its move
    float time_min; // at its end, from the start of the job
    float feed;     // that the machine really reaches
    CutKind kind;
    bool unresolved; // as in Engagement
    float axial_depth, radial_width;
    float section_mm2;        // of the cut, square to the feed
    float chip;               // the greatest thickness
    float force_n, rubbing_n; // as in Forces
    float torque_nm, power_kw;
    float deflection_um[3];
    float contact[3]; // the middle of the engagement, from the tip
} Load;

typedef enum { LOAD_FORCE, LOAD_POWER, LOAD_TORQUE, LOAD_DEFLECTION, LOAD_QUANTITIES } LoadQuantity;

// Its name and unit make its key in reports, as for a map.
extern const QuantityInfo load_infos[LOAD_QUANTITIES];

double load_value(const Load *load, LoadQuantity quantity);

typedef struct Loads {
    const Material *material;
    Load *pieces;
    size_t *firsts; // the first piece of each move, and then the number of pieces
    // For each operation, over the length that it cuts within the region.
    Statistic (*statistics)[LOAD_QUANTITIES];
    size_t operations;
    Tally peaks[LOAD_QUANTITIES]; // anywhere on the path, since a cutter breaks outside the region too
    Tally unresolved;             // counts the pieces that are
} Loads;

// `material` must outlive the loads. NULL on failure.
Loads *loads_new(Task *task, const Surface *surface, const Material *material, Box2 region);
void loads_free(Loads *loads);

// The piece at a share of the way along a move.
const Load *loads_at(const Loads *loads, size_t move, double share);

// Where a piece of this move starts, as a share of it.
static inline double loads_start(const Loads *loads, size_t move, size_t piece) {
    return piece == loads->firsts[move] ? 0 : loads->pieces[piece - 1].end;
}

// NaN if nothing cuts with a known load, or `loads` is NULL.
static inline double loads_peak(const Loads *loads, LoadQuantity quantity) {
    return loads && loads->peaks[quantity].max >= 0 ? loads->peaks[quantity].max : NAN;
}

typedef struct {
    double force_n, deflection_um;
    double form_error_um; // the deflection along the surface's normal
} SpotLoad;

// The load while `move` cut `point`, where the surface has this normal. All NaN if it was a rapid.
SpotLoad loads_at_spot(const Loads *loads, const Surface *surface, uint32_t move, Vec3 point, Vec3 normal);

// ---- Between the files of this folder

// Allocates the pieces, and fills in their ends, times and feeds.
bool loads_divide(Task *task, const Surface *surface, Loads *loads);
bool loads_summarise(Task *task, const Machining *machining, Box2 region, Loads *loads);

// The longest piece.
static inline double loads_spacing(const Cutter *cutter) {
    return cutter->radius * LOAD_PIECE_RADII;
}
