// Cuts the gaps that rings leave: a long one with a pass of its own, and a small one, as in a corner, with
// a spur from the pass that has least far to go.
#include "cam/strategies/coverage.h"
#include "cam/strategies/strategy.h"

#define SMALL_PATCH 3.5 // spacings long
#define SPUR_LIMIT 0.85 // times the scallop, for the sake of the ground between the targets

enum { MOST_ROUNDS = 4, MOST_TARGETS = 64, SPUR_STEPS = 8 };

typedef struct {
    uint32_t pass, station;
    Vec3 from, to;
} Spur;

typedef struct {
    Cover cover;
    const Passes *passes;
    size_t first_source, first_chord; // of this round
    int rank;
    Passes accepted;
    ARRAY(Spur) spurs;
} Filling;

static Target target_near(const Cover *cover, Vec2 spot) {
    return cover_target(cover, spot, sqrt(form_range(cover_stepover(cover, spot)).y));
}

// ---- Spurs

// A gap as points on its rim, and last its middle.
typedef struct {
    Target targets[MOST_TARGETS + 1];
    size_t count;
    uint32_t source; // the pass beside which it was found
    bool is_ringed;
    Spur best;
    double length; // of the best
} Gap;

// A spur that reaches the rim from across the gap reaches all that lies between. The rim is only known on the
// source's side, so the source itself can serve only if it goes right round.
static bool try_spur(void *context, const Cover *cover, uint32_t index, const Target *middle) {
    Gap *gap = context;
    const Chord *chord = &cover->chords.items[index];
    double distance = vec3_distance(chord->to, middle->tip);
    if (chord->pass == NO_PASS || (chord->pass == gap->source && !gap->is_ringed) ||
        vec2_distance(vec3_xy(chord->to), vec3_xy(middle->tip)) > middle->spacing)
        return false;
    for (int step = 1; step <= 3 * SPUR_STEPS / 2 && distance * step / SPUR_STEPS < gap->length; step++) {
        Vec3 end = vec3_lerp(chord->to, middle->tip, (double)step / SPUR_STEPS);
        size_t reached = 0;
        while (reached < gap->count &&
               cover_reaches(cover, chord->to, end, &gap->targets[reached], SPUR_LIMIT))
            reached++;
        if (reached == gap->count) {
            gap->best = (Spur){chord->pass, chord->station, chord->to, end};
            gap->length = distance * step / SPUR_STEPS;
        }
    }
    return false;
}

static bool find_spur(const Cover *cover, const Pass *patch, Spur *spur) {
    Gap gap = {.source = (uint32_t)patch->rank,
               .is_ringed = 2 * vec3_distance(pass_tip(patch, 0), pass_end(patch)) < pass_length(patch),
               .length = INFINITY};
    Vec2 sum = {0, 0};
    for (size_t k = 1; k < patch->stations.count; k += 1 + patch->stations.count / MOST_TARGETS) {
        gap.targets[gap.count++] = target_near(cover, pass_spot(patch, k));
        sum = vec2_add(sum, pass_spot(patch, k));
    }
    Target middle = target_near(cover, vec2_scale(sum, 1 / (double)gap.count));
    gap.targets[gap.count++] = middle;
    middle.spacing *= 1.3; // how far off a spur may start
    cover_find(cover, &middle, try_spur, &gap);
    *spur = gap.best;
    const Zone *zone = &cover->planner->zone;
    return isfinite(gap.length) && zone_depth(zone, vec3_xy(spur->to)) > 0 &&
           zone_depth(zone, vec3_xy(vec3_lerp(spur->from, spur->to, 0.5))) > 0;
}

static bool add_spur(const Cover *cover, const Spur *spur, Pass *pass) {
    Station ends[] = {{spur->from, VEC3_UP}, {spur->to, VEC3_UP}};
    size_t start = pass->stations.count - 1;
    if (!(cover->stepovers ? drape_curve(cover->planner, &(Pass){.stations = {ends, 2, 2}}, -INFINITY, pass)
                           : pass_add(pass, spur->to)))
        return false;
    for (size_t i = pass->stations.count - 1; i-- > start;) {
        Station back = pass->stations.items[i];
        if (!array_push(&pass->stations, back))
            return false;
    }
    return true;
}

static int along_the_passes(const void *left, const void *right) {
    const Spur *a = left, *b = right;
    if (a->pass != b->pass)
        return a->pass < b->pass ? -1 : 1;
    return a->station != b->station ? (a->station < b->station ? -1 : 1)
                                    : (a->to.x > b->to.x) - (a->to.x < b->to.x);
}

static bool splice_spurs(Filling *filling, Passes *passes) {
    if (filling->spurs.count == 0)
        return true;
    qsort(filling->spurs.items, filling->spurs.count, sizeof(Spur), along_the_passes);
    const Spur *spur = filling->spurs.items, *end = spur + filling->spurs.count;
    bool ok = true;
    while (ok && spur < end) {
        uint32_t index = spur->pass;
        Pass *pass = &passes->items[index], spliced = pass_like(pass);
        for (size_t k = 0; ok && k < pass->stations.count; k++) {
            ok = array_push(&spliced.stations, pass->stations.items[k]);
            for (; ok && spur < end && spur->pass == index && spur->station == k; spur++)
                ok = add_spur(&filling->cover, spur, &spliced);
        }
        array_free(&pass->stations);
        *pass = spliced;
    }
    return ok;
}

// ---- Patches

static bool is_small(const Cover *cover, const Pass *patch) {
    return pass_length(patch) < SMALL_PATCH * sqrt(form_range(cover_stepover(cover, pass_spot(patch, 0))).y);
}

static bool accept(Filling *filling, Pass *patch) {
    const Cover *cover = &filling->cover;
    if (patch->stations.count < 2)
        return true;
    Spur spur;
    if (is_small(cover, patch) && find_spur(cover, patch, &spur)) {
        patch->stations.count = 0;
        return array_push(&filling->spurs, spur);
    }
    if (pass_length(patch) < cover->planner->slack) // a dab
        array_last(&patch->stations).tip.x += cover->planner->slack;
    Pass whole = *patch;
    *patch = pass_like(patch);
    whole.rank = filling->rank;
    return passes_take(&filling->accepted, &whole);
}

typedef struct {
    size_t first_chord;
    Vec2 heading;
} Rival;

// Only a patch that runs the other way counts, since one would otherwise make itself needless.
static bool is_rival(void *context, const Cover *cover, uint32_t index, const Target *target) {
    const Rival *rival = context;
    const Chord *chord = &cover->chords.items[index];
    return index >= rival->first_chord &&
           vec2_dot(rival->heading, heading_between(chord->from, chord->to)) < -0.9 &&
           cover_reaches(cover, chord->from, chord->to, target, COVER_LIMIT);
}

// A narrow gap is found from both of its sides, and one pass along it will do.
static bool sift(Filling *filling, Pass *patch) {
    if (is_small(&filling->cover, patch))
        return accept(filling, patch);
    Pass kept = pass_like(patch);
    bool ok = true;
    for (size_t k = 2; ok && k < patch->stations.count; k++) { // its first point is there twice
        Vec3 from = pass_tip(patch, k - 1), to = pass_tip(patch, k);
        Target target = target_near(&filling->cover, vec3_xy(to));
        Rival rival = {filling->first_chord, heading_between(from, to)};
        if (cover_find(&filling->cover, &target, is_rival, &rival) != NO_CHORD)
            ok = accept(filling, &kept);
        else
            ok = (kept.stations.count > 0 || pass_add(&kept, from)) && pass_add(&kept, to) &&
                 cover_add(&filling->cover, (Chord){from, to, .pass = NO_PASS});
    }
    ok = ok && accept(filling, &kept);
    array_free(&kept.stations);
    return ok;
}

// Until a patch is accepted, its rank is the index of its source.
static bool find_gaps(const void *context, size_t index, Passes *made) {
    const Filling *filling = context;
    size_t source = filling->first_source + index;
    bool ok = cover_gaps(&filling->cover, &filling->passes->items[source], made);
    for (size_t i = 0; i < made->count; i++)
        made->items[i].rank = (int)source;
    return ok;
}

// Looks beside the passes from `first` on, and appends patches.
static bool fill_round(Task *task, Filling *filling, Passes *passes, size_t first) {
    Cover *cover = &filling->cover;
    for (size_t i = first; i < passes->count; i++)
        for (size_t k = 1; k < passes->items[i].stations.count; k++)
            if (!cover_add(cover, (Chord){pass_tip(&passes->items[i], k - 1), pass_tip(&passes->items[i], k),
                                          0, (uint32_t)i, (uint32_t)k}))
                return fail_memory(task);
    Passes found = {0};
    filling->first_chord = cover->chords.count;
    filling->first_source = first;
    bool ok = passes_make(task, passes->count - first, find_gaps, filling, &found);
    for (size_t i = 0; ok && i < found.count; i++) {

        ok = (sift(filling, &found.items[i]) || fail_memory(task)) &&
             task_progress(task, "path", (double)i / (double)found.count);
    }
    passes_free(&found);
    cover_keep(cover, filling->first_chord); // what was only planned must not hide a gap from the next round
    ok = ok && passes_clip(task, &filling->accepted, planner_area(cover->planner)) &&
         (!cover->stepovers || drape_passes(task, cover->planner, &filling->accepted, 0));
    return (passes_append(passes, &filling->accepted) || fail_memory(task)) && ok;
}

bool gaps_fill(Task *task, const Planner *planner, const Grid *grid, const Form *stepovers, Passes *passes) {
    Filling filling = {.passes = passes, .rank = passes_next_rank(passes)};
    bool ok = cover_open(&filling.cover, planner, grid, stepovers) || fail_memory(task);

    for (size_t round = 0, done = 0; ok && round < MOST_ROUNDS && done < passes->count; round++) {
        size_t first = done;
        done = passes->count;
        ok = fill_round(task, &filling, passes, first);
    }
    ok = ok && (splice_spurs(&filling, passes) || fail_memory(task));
    cover_free(&filling.cover);
    array_free(&filling.spurs);
    return ok;
}
