#include "finish/scallop/peaks.h"

#include "base/parallel.h"

enum { ZOOM = 8, ZOOM_SIDE = 4 * ZOOM };

#define FINEST_CELL 2e-4

void peaks_offer(Peaks *peaks, const Tally *scallop) {
    if (!(scallop->max > 0) ||
        (peaks->count == MOST_PEAKS && scallop->max <= peaks->items[MOST_PEAKS - 1].max))
        return;
    int place = peaks->count < MOST_PEAKS ? peaks->count++ : MOST_PEAKS - 1;
    for (; place > 0 && scallop->max > peaks->items[place - 1].max; place--)
        peaks->items[place] = peaks->items[place - 1];
    peaks->items[place] = *scallop;
}

void ridge_tallies_join(RidgeTallies *into, const RidgeTallies *other) {
    tally_join(&into->scallop, &other->scallop);
    tally_join(&into->ra, &other->ra);
    tally_join(&into->rz, &other->rz);
    tally_join(&into->deviation, &other->deviation);
    tally_join(&into->gouge, &other->gouge);
    tally_join(&into->rest, &other->rest);
    tally_join(&into->step, &other->step);
}

typedef struct {
    const Peaks *peaks;
    const RidgeSearch *search;
    double cell;
    RidgeTallies found[MOST_PEAKS];
} Refinement;

static bool refine(void *context, size_t index, int thread) {
    (void)thread;
    Refinement *refinement = context;
    RidgeTallies *found = &refinement->found[index];
    *found = ridge_tallies_empty();
    found->scallop = refinement->peaks->items[index];
    RidgeSearch search = *refinement->search;
    search.tallies = found;
    search.steps = NULL;
    StockScratch scratch = {0};
    Ridges ridges = {0};
    bool ok = true, rising = true;
    // A ridge that a closer look does not raise is level, and no peak.
    for (double cell = refinement->cell / ZOOM; ok && rising && cell > FINEST_CELL / ZOOM; cell /= ZOOM) {
        double before = found->scallop.max;
        ok = ridges_find_round(&search, found->scallop.highest.at, cell * (ZOOM_SIDE - 1), ZOOM_SIDE,
                               &scratch, &ridges);
        rising = found->scallop.max > 1.0002 * before;
    }
    array_free(&ridges);
    stock_scratch_free(&scratch);
    return ok;
}

bool peaks_refine(Task *task, const Peaks *peaks, const RidgeSearch *search, double cell) {
    Refinement refinement = {.peaks = peaks, .search = search, .cell = cell};
    if (!parallel_for(task, "measure", (size_t)peaks->count, refine, &refinement))
        return false;
    for (int k = 0; k < peaks->count; k++)
        ridge_tallies_join(search->tallies, &refinement.found[k]);
    return true;
}
