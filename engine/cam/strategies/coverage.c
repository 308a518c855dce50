// Finds gaps between passes. Beside each place on a pass lies a point at which that pass just fails to reach
// the limit. If no other pass reaches it either, there is a gap. The test does not rely on the estimate that
// spaced the passes.
#include "cam/strategies/coverage.h"

#include "tool/envelope.h"

bool coverage_open(Coverage *coverage, const Planner *planner, const Grid *grid, const Sym2 *stepovers) {
    assert(!stepovers || grid);
    double cell = stepovers ? grid->cell : planner->spec.spacing.stepover;
    *coverage = (Coverage){planner, grid, stepovers, .bins = grid_over(planner->containment.box, cell)};
    coverage->heads = calloc(grid_count(&coverage->bins), sizeof(uint32_t));
    return coverage->heads != NULL;
}

void coverage_free(Coverage *coverage) {
    free(coverage->heads);
    array_free(&coverage->chords);
}

static size_t node_near(const Grid *grid, Vec2 spot) {
    return grid_index(grid, (int)clamp((spot.x - grid->origin.x) / grid->cell + 0.5, 0, grid->nx),
                      (int)clamp((spot.y - grid->origin.y) / grid->cell + 0.5, 0, grid->ny));
}

static uint32_t *head_for(const Coverage *coverage, const Chord *chord) {
    return &coverage->heads[node_near(&coverage->bins, vec3_xy(vec3_lerp(chord->from, chord->to, 0.5)))];
}

// Heads count from 1, so that a zero is NO_CHORD.
bool coverage_add(Coverage *coverage, Chord chord) {
    uint32_t *head = head_for(coverage, &chord);
    chord.next = *head - 1;
    if (!array_push(&coverage->chords, chord))
        return false;
    *head = (uint32_t)coverage->chords.count;
    coverage->longest = max(coverage->longest, vec2_distance(vec3_xy(chord.from), vec3_xy(chord.to)));
    return true;
}

void coverage_keep(Coverage *coverage, size_t count) {
    for (; coverage->chords.count > count; coverage->chords.count--)
        *head_for(coverage, &array_last(&coverage->chords)) = array_last(&coverage->chords).next + 1;
}

Sym2 coverage_stepover(const Coverage *coverage, Vec2 spot) {
    double fixed = square(coverage->planner->spec.spacing.stepover);
    return coverage->stepovers ? coverage->stepovers[node_near(coverage->grid, spot)]
                               : (Sym2){fixed, 0, fixed};
}

GapTarget coverage_target(const Coverage *coverage, Vec2 spot, double spacing) {
    if (!coverage->stepovers)
        return (GapTarget){vec3_at(spot, 0), vec3_at(spot, 0), VEC3_UP, spacing};
    Drop drop = planner_drop(coverage->planner, spot);
    Vec3 contact = drop.touches ? vec3_step(drop.contact, drop.normal, coverage->planner->spec.allowance)
                                : vec3_at(spot, drop.z);
    return (GapTarget){vec3_at(spot, drop.z), contact, drop.normal, spacing};
}

bool coverage_reaches(const Coverage *coverage, Vec3 from, Vec3 to, const GapTarget *target, double limit) {
    if (!coverage->stepovers) {
        Vec3 gap = vec3_sub(target->tip, vec3_lerp(from, to, nearest_fraction(from, to, target->tip)));
        return 4 * vec3_dot(gap, gap) <= limit * square(target->spacing);
    }
    Vec3 point = vec3_step(target->contact, target->normal,
                           limit * coverage->planner->spec.spacing.scallop_um / UM_PER_MM);
    Envelope envelope = envelope_between(from, to);
    return envelope_reach(&envelope, coverage->planner->cutter, vec3_xy(point)).z <= point.z;
}

uint32_t coverage_find(const Coverage *coverage, const GapTarget *target, ChordTest *test, void *context) {
    double around = GAP_SEARCH_RADIUS * target->spacing + coverage->longest / 2;
    size_t first = node_near(&coverage->bins, vec2_step(vec3_xy(target->tip), (Vec2){1, 1}, -around));
    size_t last = node_near(&coverage->bins, vec2_step(vec3_xy(target->tip), (Vec2){1, 1}, around));
    size_t nx = (size_t)coverage->bins.nx, width = last % nx - first % nx;
    for (size_t row = first; row <= last; row += nx)
        for (size_t bin = row; bin <= row + width; bin++)
            for (uint32_t at = coverage->heads[bin] - 1; at != NO_CHORD; at = coverage->chords.items[at].next)
                if (test(context, coverage, at, target))
                    return at;
    return NO_CHORD;
}

// ---- Probing beside a pass

typedef struct {
    double place; // on the pass, counted in chords
    bool is_gap;
    uint32_t reached_by; // or NO_CHORD
    GapTarget nominal;   // half a spacing out
} GapProbe;

static bool finishes(void *context, const Coverage *coverage, uint32_t index, const GapTarget *target) {
    (void)context;
    const Chord *chord = &coverage->chords.items[index];
    return coverage_reaches(coverage, chord->from, chord->to, target, GAP_LIMIT);
}

// The chords that follow the one that reached the last target are the likeliest.
static uint32_t finishing_chord(const Coverage *coverage, const GapTarget *target, uint32_t last) {
    for (uint32_t at = last; at < coverage->chords.count && at - last <= GAP_NEAR_CHORDS; at++)
        if (finishes(NULL, coverage, at, target))
            return at;
    return coverage_find(coverage, target, finishes, NULL);
}

// Moves the target out or in until the chord just fails to reach it. False if the chord always does.
static bool find_limit(const Coverage *coverage, Vec3 from, Vec3 to, Vec2 foot, GapTarget *target) {
    Vec2 way = vec2_sub(vec3_xy(target->tip), foot);
    GapTarget tried = *target;
    double out = 1, near = 0, far = INFINITY, factor = GAP_FIRST_FACTOR;
    for (int trial = 1;; trial++) {
        bool is_near = coverage_reaches(coverage, from, to, &tried, GAP_LIMIT);
        *(is_near ? &near : &far) = out;
        *target = is_near ? *target : tried;
        if (trial == GAP_TRIALS || (!is_near && coverage_reaches(coverage, from, to, &tried, GAP_OWN_LIMIT)))
            return isfinite(far);
        out = near > 0 && isfinite(far) ? (near + far) / 2 : is_near ? out * factor : out / factor;
        factor = min(square(factor), GAP_MOST_FACTOR);
        tried = coverage_target(coverage, vec2_step(foot, way, out), target->spacing);
    }
}

static GapProbe probe_right(const Coverage *coverage, const Pass *pass, double place, uint32_t last) {
    size_t chord = (size_t)min(place, (double)pass->points.count - 2);
    Vec3 from = pass_tip(pass, chord), to = pass_tip(pass, chord + 1);
    GapProbe probe = {.place = place, .reached_by = NO_CHORD};
    if (vec2_distance(vec3_xy(from), vec3_xy(to)) <
        max(GAP_LEAST_RUN * vec3_distance(from, to), coverage->planner->slack))
        return probe;
    Vec2 foot = vec3_xy(vec3_lerp(from, to, place - (double)chord)),
         right = vec2_left(heading_between(to, from));
    // What is square to the pass on the surface is askew in XY.
    Sym2 form = coverage_stepover(coverage, foot);
    Vec2 way = {sym2_product(form, (Vec2){1, 0}, right), sym2_product(form, (Vec2){0, 1}, right)};
    way = vec2_scale(way, 1 / spacing_across(form, right));
    GapTarget target = probe.nominal =
        coverage_target(coverage, vec2_step(foot, way, GAP_HALF_WAY), vec2_length(way));
    if (!find_limit(coverage, from, to, foot, &target) || target.normal.z < cos(radians(STEEPEST_FROM_ABOVE)))
        return probe;
    probe.reached_by = finishing_chord(coverage, &target, last);
    probe.is_gap = probe.reached_by == NO_CHORD &&
                   containment_depth(&coverage->planner->containment, vec3_xy(probe.nominal.tip)) > 0;
    return probe;
}

// A corner can hide a small gap between two probes, but one straight run of chords cannot.
static bool may_hide_gap(const Coverage *coverage, const GapProbe *a, const GapProbe *b) {
    if (a->reached_by == NO_CHORD || b->reached_by == NO_CHORD)
        return a->is_gap != b->is_gap;
    const Chord *first = &coverage->chords.items[a->reached_by],
                *second = &coverage->chords.items[b->reached_by];
    return labs(first - second) > GAP_NEAR_CHORDS ||
           vec2_dot(heading_between(first->from, first->to), heading_between(second->from, second->to)) <
               GAP_STRAIGHT_COSINE;
}

typedef struct {
    const Coverage *coverage;
    const Pass *pass;
    GapProbe last;
    Pass patch;
    Passes *made;
} GapWalk;

static bool walk_to(GapWalk *walk, GapProbe probe, int halvings) {
    if (halvings < GAP_HALVINGS && may_hide_gap(walk->coverage, &walk->last, &probe)) {
        GapProbe middle = probe_right(walk->coverage, walk->pass, (walk->last.place + probe.place) / 2,
                                      walk->last.reached_by);
        return walk_to(walk, middle, halvings + 1) && walk_to(walk, probe, halvings + 1);
    }
    walk->last = probe;
    if (!probe.is_gap)
        return true;
    // Short breaks are bridged, so that the two sides of a corner make one patch.
    Pass *patch = &walk->patch;
    double bridge = probe.nominal.spacing + walk->coverage->longest;
    if (patch->points.count > 0 && vec3_distance(pass_end(patch), probe.nominal.tip) > bridge &&
        !passes_take(walk->made, patch))
        return false;
    // A patch starts with its point twice, so that one point is still a pass.
    return (patch->points.count > 0 || pass_add(patch, probe.nominal.tip)) &&
           pass_add(patch, probe.nominal.tip);
}

bool coverage_gaps(const Coverage *coverage, const Pass *pass, Passes *patches) {
    GapWalk walk = {coverage, pass, {.reached_by = NO_CHORD}, {.reversible = true}, patches};
    double end = (double)pass->points.count - 1;
    bool ok = true;
    for (size_t k = 0; ok && k <= pass->points.count; k++)
        ok = walk_to(&walk, probe_right(coverage, pass, clamp((double)k - 0.5, 0, end), walk.last.reached_by),
                     0);
    return passes_take(patches, &walk.patch) && ok;
}
