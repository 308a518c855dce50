// Finds the ground that a set of rings leaves too high, and cuts it with extra passes.
//
// Beside each station lies a point at which its own pass just fails to reach the limit. If no other pass
// reaches it either, there is a gap, and a run of such points is a new pass. The test sweeps the real
// cutter along the real chords, so it does not rely on the estimate that spaced the rings.
#include "path/strategy.h"

#include "cutter/stroke.h"

#define LIMIT 1.04     // times the scallop: what some pass must reach
#define OWN_LIMIT 1.10 // and what the station's own pass should, or the point is too far out
#define HALF_WAY 0.517 // of the spacing: between the two
#define DAB_LENGTH 0.8 // of the spacing: a shorter patch shrinks to a point
#define NO_CHORD UINT32_MAX

enum { MOST_ROUNDS = 4, MOST_TRIALS = 7 };

typedef struct {
    Vec3 from, to;
    uint32_t next; // in the same bin
} Chord;

// Chords in bins, by their middles.
typedef struct {
    Grid grid;
    uint32_t *heads;
    ARRAY(Chord) chords;
    double longest;
} Index;

typedef struct {
    const Setup *setup;
    const Grid *grid;
    const Form *stepovers;
    Cutter cutter; // grown by the allowance
    Index index;
    const Pass *sources;
} Filling;

// A place to be finished, and where the cutter would stand for it.
typedef struct {
    Vec3 tip, contact, normal;
    double spacing;
} Target;

// ---- What a chord reaches

static size_t node_near(const Grid *grid, Vec2 spot, int *i, int *j) {
    *i = (int)clamp((spot.x - grid->origin.x) / grid->cell + 0.5, 0, grid->nx - 1);
    *j = (int)clamp((spot.y - grid->origin.y) / grid->cell + 0.5, 0, grid->ny - 1);
    return grid_index(grid, *i, *j);
}

static bool index_add(Index *index, const Pass *pass) {
    for (size_t k = 1; k < pass->stations.count; k++) {
        Chord chord = {pass_tip(pass, k - 1), pass_tip(pass, k), 0};
        int i = 0, j = 0;
        uint32_t *head =
            &index->heads[node_near(&index->grid, vec3_xy(vec3_lerp(chord.from, chord.to, 0.5)), &i, &j)];
        chord.next = *head - 1; // heads count from 1, so that they can start as zeros
        if (!array_push(&index->chords, chord))
            return false;
        *head = (uint32_t)index->chords.count;
        index->longest = greater(index->longest, vec2_distance(vec3_xy(chord.from), vec3_xy(chord.to)));
    }
    return true;
}

static bool reaches(const Filling *filling, Vec3 from, Vec3 to, const Target *target, double limit) {
    const Recipe *recipe = &filling->setup->recipe;
    if (!filling->stepovers) {
        Vec3 gap = vec3_sub(target->tip, vec3_lerp(from, to, nearest_fraction(from, to, target->tip)));
        return 4 * vec3_dot(gap, gap) <= limit * square(target->spacing);
    }
    Vec3 point = vec3_step(target->contact, target->normal, limit * recipe->scallop_um / UM_PER_MM);
    Stroke stroke = stroke_between(from, to);
    return stroke_reach(&stroke, &filling->cutter, vec3_xy(point)).z - recipe->allowance <= point.z;
}

// With a heading, only chords from `first` on that run against it count.
static bool bin_reaches(const Filling *filling, size_t bin, const Target *target, size_t first,
                        Vec2 heading) {
    const Index *index = &filling->index;
    for (uint32_t at = index->heads[bin] - 1; at != NO_CHORD && at >= first;
         at = index->chords.items[at].next) {
        const Chord *chord = &index->chords.items[at];
        if (first > 0 && vec2_dot(heading, vec2_unit(vec3_xy(vec3_sub(chord->to, chord->from)))) > -0.5)
            continue;
        if (reaches(filling, chord->from, chord->to, target, LIMIT))
            return true;
    }
    return false;
}

static bool any_reaches(const Filling *filling, const Target *target, size_t first, Vec2 heading) {
    const Grid *grid = &filling->index.grid;
    double around = 1.1 * target->spacing + filling->index.longest / 2;
    int i0 = 0, j0 = 0, i1 = 0, j1 = 0;
    node_near(grid, vec2_step(vec3_xy(target->tip), (Vec2){1, 1}, -around), &i0, &j0);
    node_near(grid, vec2_step(vec3_xy(target->tip), (Vec2){1, 1}, around), &i1, &j1);
    for (int j = j0; j <= j1; j++)
        for (int i = i0; i <= i1; i++)
            if (bin_reaches(filling, grid_index(grid, i, j), target, first, heading))
                return true;
    return false;
}

// ---- Looking beside a pass

static Target target_at(const Filling *filling, Vec2 spot, double spacing) {
    if (!filling->stepovers)
        return (Target){vec3_at(spot, 0), vec3_at(spot, 0), VEC3_UP, spacing};
    Drop drop = setup_drop(filling->setup, spot, &(PartHint){0});
    Vec3 contact = drop.touches ? drop.contact : vec3_at(spot, drop.z - filling->setup->recipe.allowance);
    return (Target){vec3_at(spot, drop.z), contact, drop.normal, spacing};
}

// Looks right from the middle of a chord. `nominal` is half a spacing out, where a patch would go.
static bool finds_gap(const Filling *filling, Vec3 from, Vec3 to, Target *nominal) {
    Vec2 middle = vec3_xy(vec3_lerp(from, to, 0.5)),
         right = vec2_unit(vec2_left(vec3_xy(vec3_sub(from, to))));
    double spacing = filling->setup->recipe.stepover, near = 0, far = INFINITY, factor = 1.04;
    int i = 0, j = 0;
    Vec2 way = right;
    if (filling->stepovers) { // square to the pass on the surface, which is askew in XY
        Form form = filling->stepovers[node_near(filling->grid, middle, &i, &j)];
        spacing = spacing_across(form, right);
        way = vec2_scale(
            (Vec2){form_between(form, (Vec2){1, 0}, right), form_between(form, (Vec2){0, 1}, right)},
            1 / square(spacing));
    }
    double out = HALF_WAY * spacing;
    Target target = *nominal = target_at(filling, vec2_step(middle, way, out), spacing), failed = target;
    for (int trial = 1;; trial++) {
        bool is_near = reaches(filling, from, to, &target, LIMIT);
        *(is_near ? &near : &far) = out;
        failed = is_near ? failed : target;
        if (trial == MOST_TRIALS || (!is_near && reaches(filling, from, to, &target, OWN_LIMIT)))
            break;
        out = near > 0 && isfinite(far) ? (near + far) / 2 : is_near ? out * factor : out / factor;
        factor = lesser(square(factor), 1.3);
        target = target_at(filling, vec2_step(middle, way, out), spacing);
    }
    return isfinite(far) && failed.normal.z > cos(radians(STEEPEST_FROM_ABOVE)) &&
           zone_depth(&filling->setup->zone, vec3_xy(nominal->tip)) > 0 &&
           !any_reaches(filling, &failed, 0, right);
}

static bool find_gaps(const void *context, size_t source, Passes *made) {
    const Filling *filling = context;
    const Pass *pass = &filling->sources[source];
    Pass patch = {.reversible = true};
    bool ok = true;
    for (size_t k = 1; ok && k < pass->stations.count; k++) {
        Vec3 from = pass_tip(pass, k - 1), to = pass_tip(pass, k);
        Target target = {0};
        if (vec2_distance(vec3_xy(from), vec3_xy(to)) <
            greater(0.2 * vec3_distance(from, to), filling->setup->slack))
            continue;
        if (!finds_gap(filling, from, to, &target)) {
            ok = passes_take(made, &patch);
            continue;
        }
        if (patch.stations.count > 0 &&
            vec3_distance(pass_end(&patch), target.tip) > 2 * (target.spacing + filling->index.longest))
            ok = passes_take(made, &patch);
        if (patch.stations.count == 0) // a patch of one point is still a pass
            ok = ok && array_push(&patch.stations, (Station){target.tip, target.normal});
        ok = ok && array_push(&patch.stations, (Station){target.tip, target.normal});
    }
    return passes_take(made, &patch) && ok;
}

// ---- Accepting patches

static double spacing_near(const Filling *filling, Vec2 spot) {
    int i = 0, j = 0;
    if (!filling->stepovers)
        return filling->setup->recipe.stepover;
    return sqrt(form_range(filling->stepovers[node_near(filling->grid, spot, &i, &j)]).x);
}

// Without a scallop to hold, corners need a dab only if they could leave a pillar.
static bool accept(Filling *filling, Pass *patch, Passes *accepted) {
    const Setup *setup = filling->setup;
    if (patch->stations.count > 1 &&
        pass_length(patch) < DAB_LENGTH * spacing_near(filling, pass_spot(patch, 0))) {
        Vec3 middle = pass_tip(patch, patch->stations.count / 2);
        patch->stations.items[0].tip = middle;
        patch->stations.items[1].tip = vec3_step(middle, (Vec3){1, 0, 0}, setup->slack / 100);
        patch->stations.count = filling->stepovers || setup->recipe.stepover > setup->cutter->radius ? 2 : 0;
    }
    return passes_take(accepted, patch);
}

// A narrow gap is found from both of its sides, and one pass along it will do.
static bool sift(Filling *filling, const Pass *patch, size_t first, Passes *accepted) {
    Pass kept = pass_like(patch);
    bool ok = true;
    for (size_t k = 1; ok && k < patch->stations.count; k++) {
        Station ends[] = {patch->stations.items[k - 1], patch->stations.items[k]};
        Vec2 spot = vec3_xy(ends[1].tip), heading = vec2_unit(vec2_sub(spot, vec3_xy(ends[0].tip)));
        Target target = target_at(filling, spot, spacing_near(filling, spot));
        if (any_reaches(filling, &target, first, heading)) {
            ok = accept(filling, &kept, accepted);
            continue;
        }
        ok = (kept.stations.count > 0 || array_push(&kept.stations, ends[0])) &&
             array_push(&kept.stations, ends[1]) &&
             index_add(&filling->index, &(Pass){.stations = {ends, 2, 2}});
    }
    return accept(filling, &kept, accepted) && ok;
}

static bool fill_round(Task *task, Filling *filling, Passes *passes, size_t first_source, int rank) {
    Passes found = {0}, accepted = {0};
    size_t first_chord = filling->index.chords.count;
    filling->sources = passes->items + first_source;
    bool ok = passes_make(task, passes->count - first_source, find_gaps, filling, &found);
    for (size_t i = 0; ok && i < found.count; i++) {
        found.items[i].rank = rank;
        ok = sift(filling, &found.items[i], first_chord, &accepted) || fail_memory(task);
    }
    passes_free(&found);
    ok = ok && passes_clip(task, &accepted, setup_area(filling->setup));
    ok = ok && (!filling->stepovers || drape_passes(task, filling->setup, &accepted, 0));
    return (passes_append(passes, &accepted) || fail_memory(task)) && ok;
}

bool gaps_fill(Task *task, const Setup *setup, const Grid *grid, const Form *stepovers, Passes *passes) {
    double bin = stepovers ? grid->cell : setup->recipe.stepover;
    Filling filling = {setup, grid, stepovers, cutter_grown(setup->cutter, setup->recipe.allowance),
                       .index.grid = grid_over(setup->zone.box, bin)};
    filling.index.heads = calloc(grid_count(&filling.index.grid), sizeof(uint32_t));
    bool ok = filling.index.heads || fail_memory(task);
    for (size_t i = 0; ok && i < passes->count; i++)
        ok = index_add(&filling.index, &passes->items[i]) || fail_memory(task);
    int rank = passes_next_rank(passes);
    for (size_t round = 0, done = 0; ok && round < MOST_ROUNDS && done < passes->count; round++) {
        size_t first = done;
        done = passes->count;
        ok = fill_round(task, &filling, passes, first, rank);
    }
    free(filling.index.heads);
    array_free(&filling.index.chords);
    return ok;
}
