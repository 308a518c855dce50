// Sweeping trials over the whole stock: which move finishes what, and whether two leave the same surface.
#include "studies/optimize/trial.h"

#include "base/parallel.h"
#include "stock/heightfield/heightfield.h"

#define MOST_CELLS 16e6
#define SAME_SURFACE 0.003 // mm: the rounding of an extra point in inches, and the chords of an arc
#define SAME_POINT 1e-5
#define REFUSAL ", so nothing was written; report this as a fault"

// One row of tiles at a time.
typedef struct {
    Heightfield field;
    SweepScratch *scratch; // for each thread
    int threads;
} Sweeper;

static bool sweeper_open(Task *task, Sweeper *sweeper, const Trial *trial, double cell) {
    Box2 box = box3_xy(trial->surface->stock.box);
    Vec2 size = box2_size(box);
    cell = max(cell, sqrt(size.x * size.y / MOST_CELLS));
    Grid lattice = {vec2_step(box.min, (Vec2){cell, cell}, 0.5), cell, max_int((int)lround(size.x / cell), 1),
                    max_int((int)lround(size.y / cell), 1)};
    *sweeper = (Sweeper){.threads = parallel_threads(task)};
    sweeper->scratch = calloc((size_t)sweeper->threads, sizeof *sweeper->scratch);
    return (sweeper->scratch && heightfield_init(&sweeper->field, trial->surface, SIZE_MAX, lattice, 1)) ||
           fail_memory(task);
}

static void sweeper_free(Sweeper *sweeper) {
    for (int i = 0; sweeper->scratch && i < sweeper->threads; i++)
        sweep_scratch_free(&sweeper->scratch[i]);
    free(sweeper->scratch);
    heightfield_free(&sweeper->field);
}

static bool sweep_one(void *context, size_t tile, int thread) {
    Sweeper *sweeper = context;
    heightfield_fill(&sweeper->field, tile);
    for (size_t k = 0; k < sweeper->field.operations; k++)
        if (!heightfield_sweep(&sweeper->field, tile, k, &sweeper->scratch[thread]))
            return false;
    return true;
}

static bool sweep_row(Task *task, Sweeper *sweeper, int row) {
    heightfield_show(&sweeper->field, row, 1);
    return parallel_for(task, "sweep", heightfield_tiles(&sweeper->field), sweep_one, sweeper);
}

static void add_shares(const Tile *tile, const Stock *stock, Share *shares) {
    const TileCells *cells = tile->cells;
    double area = square(tile->grid.cell);
    for (int j = 0; j < tile->grid.ny; j++)
        for (int cell = j * TILE_SIDE; cell < j * TILE_SIDE + tile->grid.nx; cell++)
            if (cells->owner[cell] != NO_MOVE && !stock_is_pierced(stock, cells->z[cell])) {
                shares[cells->owner[cell]].area += area;
                shares[cells->owner[cell]].radius_area += area * cells->distance[cell];
            }
}

Share *trial_shares(Task *task, const Trial *trial, double cell) {
    Share *shares = calloc(trial->machining.path.count + 1, sizeof *shares);
    Sweeper sweeper;
    bool ok = sweeper_open(task, &sweeper, trial, cell) && (shares || fail_memory(task));
    for (int row = 0; ok && row < tiles_for(sweeper.field.lattice.ny); row++) {
        ok = sweep_row(task, &sweeper, row);
        for (int column = 0; ok && column < sweeper.field.columns; column++)
            add_shares(&sweeper.field.tiles[column], &trial->surface->stock, shares);
    }
    sweeper_free(&sweeper);
    if (!ok)
        free(shares);
    return ok ? shares : NULL;
}

// ---- Comparing

// On a wall a hair's shift is a great height, so this finds how far aside the surface reaches `z`.
static double distance_to(const Surface *surface, Vec2 spot, double z) {
    double here = surface_at(surface, SIZE_MAX, spot).reach.z;
    for (int halvings = 5; halvings >= 0; halvings--) {
        double aside = ldexp(SAME_SURFACE, -halvings);
        for (int k = 0; k < 8; k++) {
            double there = surface_at(surface, SIZE_MAX,
                                      vec2_step(spot, (Vec2){cos(k * PI / 4), sin(k * PI / 4)}, aside))
                               .reach.z;
            if (z >= min(here, there) - aside && z <= max(here, there) + aside)
                return aside;
        }
    }
    return fabs(z - here);
}

static bool tiles_agree(Task *task, const Surface *surface, const Tile *before, const Tile *after,
                        double *difference) {
    for (int j = 0; j < before->grid.ny; j++)
        for (int i = 0; i < before->grid.nx; i++) {
            double z = after->cells->z[j * TILE_SIDE + i],
                   apart = fabs(z - before->cells->z[j * TILE_SIDE + i]);
            Vec2 spot = grid_point(&before->grid, i, j);
            if (apart > SAME_SURFACE)
                apart = distance_to(surface, spot, z);
            if (apart > SAME_SURFACE)
                return fail_system(
                    task, NOWHERE,
                    "the rewritten program's surface differs by %.3f mm at X%.3f Y%.3f" REFUSAL, apart,
                    spot.x, spot.y);
            *difference = max(apart, *difference);
        }
    return true;
}

// What later moves cut away leaves no trace on the surface, so each line's end is looked for too.
static bool paths_agree(Task *task, const Toolpath *before, const Toolpath *after) {
    size_t k = 0;
    for (size_t i = 0; i < before->count; i++) {
        const Move *move = &before->items[i];
        if (move->flags & MOVE_ARC && i + 1 < before->count && move[1].line == move->line)
            continue;
        while (k < after->count && !move_is_rapid(&after->items[k]) &&
               vec3_distance(after->items[k].to, move->to) > SAME_POINT)
            k++;
        if (k == after->count || vec3_distance(after->items[k].to, move->to) > SAME_POINT ||
            move_is_rapid(&after->items[k++]) != move_is_rapid(move))
            return fail_system(task, NOWHERE, "the rewritten program misses the end of line %u" REFUSAL,
                               move->line);
    }
    return true;
}

bool trials_agree(Task *task, const Trial *before, const Trial *after, double cell, double *difference) {
    Sweeper old = {0}, new = {0};
    *difference = 0;
    bool ok = paths_agree(task, &before->program.path, &after->program.path) &&
              sweeper_open(task, &old, before, cell) && sweeper_open(task, &new, after, cell);
    for (int row = 0; ok && row < tiles_for(old.field.lattice.ny); row++) {
        ok = sweep_row(task, &old, row) && sweep_row(task, &new, row);
        for (int column = 0; ok && column < old.field.columns; column++)
            ok = tiles_agree(task, before->surface, &old.field.tiles[column], &new.field.tiles[column],
                             difference);
    }
    sweeper_free(&old);
    sweeper_free(&new);
    return ok;
}
