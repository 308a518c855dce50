// Beside each place on a pass lies a point at which that pass just fails to reach the limit. If no other
// pass reaches it either, there is a gap. The test does not rely on the estimate that spaced the passes.
#include "cam/strategies/coverage.h"

#include "tool/envelope.h"

#define OWN_LIMIT 1.08 // what the pass itself should reach, or the point is too far out
#define HALF_WAY 0.519 // of the spacing: between the two limits
#define STRAIGHT_COSINE 0.995

enum { MOST_TRIALS = 7, MOST_HALVINGS = 3, NEAR_CHORDS = 4 };

bool cover_open(Cover *cover, const Planner *planner, const Grid *grid, const Form *stepovers) {
    *cover = (Cover){planner, grid, stepovers,
                     .bins = grid_over(planner->zone.box, stepovers ? grid->cell : planner->spec.stepover)};
    cover->heads = calloc(grid_count(&cover->bins), sizeof(uint32_t));
    return cover->heads != NULL;
}

void cover_free(Cover *cover) {
    free(cover->heads);
    array_free(&cover->chords);
}

static size_t node_near(const Grid *grid, Vec2 spot) {
    return grid_index(grid, (int)clamp((spot.x - grid->origin.x) / grid->cell + 0.5, 0, grid->nx),
                      (int)clamp((spot.y - grid->origin.y) / grid->cell + 0.5, 0, grid->ny));
}

static uint32_t *head_for(const Cover *cover, const Chord *chord) {
    return &cover->heads[node_near(&cover->bins, vec3_xy(vec3_lerp(chord->from, chord->to, 0.5)))];
}

// Heads count from 1, so that a zero is NO_CHORD.
bool cover_add(Cover *cover, Chord chord) {
    uint32_t *head = head_for(cover, &chord);
    chord.next = *head - 1;
    if (!array_push(&cover->chords, chord))
        return false;
    *head = (uint32_t)cover->chords.count;
    cover->longest = max(cover->longest, vec2_distance(vec3_xy(chord.from), vec3_xy(chord.to)));
    return true;
}

void cover_keep(Cover *cover, size_t count) {
    for (; cover->chords.count > count; cover->chords.count--)
        *head_for(cover, &array_last(&cover->chords)) = array_last(&cover->chords).next + 1;
}

Form cover_stepover(const Cover *cover, Vec2 spot) {
    double fixed = square(cover->planner->spec.stepover);
    return cover->stepovers ? cover->stepovers[node_near(cover->grid, spot)] : (Form){fixed, 0, fixed};
}

Target cover_target(const Cover *cover, Vec2 spot, double spacing) {
    if (!cover->stepovers)
        return (Target){vec3_at(spot, 0), vec3_at(spot, 0), VEC3_UP, spacing};
    Drop drop = planner_drop(cover->planner, spot);
    Vec3 contact = drop.touches ? vec3_step(drop.contact, drop.normal, cover->planner->spec.allowance)
                                : vec3_at(spot, drop.z);
    return (Target){vec3_at(spot, drop.z), contact, drop.normal, spacing};
}

bool cover_reaches(const Cover *cover, Vec3 from, Vec3 to, const Target *target, double limit) {
    const OperationSpec *spec = &cover->planner->spec;
    if (!cover->stepovers) {
        Vec3 gap = vec3_sub(target->tip, vec3_lerp(from, to, nearest_fraction(from, to, target->tip)));
        return 4 * vec3_dot(gap, gap) <= limit * square(target->spacing);
    }
    Vec3 point = vec3_step(target->contact, target->normal, limit * spec->scallop_um / UM_PER_MM);
    Envelope envelope = envelope_between(from, to);
    return envelope_reach(&envelope, cover->planner->cutter, vec3_xy(point)).z <= point.z;
}

uint32_t cover_find(const Cover *cover, const Target *target, ChordTest *test, void *context) {
    double around = 1.1 * target->spacing + cover->longest / 2;
    size_t first = node_near(&cover->bins, vec2_step(vec3_xy(target->tip), (Vec2){1, 1}, -around));
    size_t last = node_near(&cover->bins, vec2_step(vec3_xy(target->tip), (Vec2){1, 1}, around));
    size_t nx = (size_t)cover->bins.nx, width = last % nx - first % nx;
    for (size_t row = first; row <= last; row += nx)
        for (size_t bin = row; bin <= row + width; bin++)
            for (uint32_t at = cover->heads[bin] - 1; at != NO_CHORD; at = cover->chords.items[at].next)
                if (test(context, cover, at, target))
                    return at;
    return NO_CHORD;
}

// ---- Looking beside a pass

typedef struct {
    double place; // on the pass, counted in chords
    bool is_gap;
    uint32_t reached_by; // or NO_CHORD
    Target nominal;      // half a spacing out
} Look;

static bool finishes(void *context, const Cover *cover, uint32_t chord, const Target *target) {
    (void)context;
    return cover_reaches(cover, cover->chords.items[chord].from, cover->chords.items[chord].to, target,
                         COVER_LIMIT);
}

// The chords that follow the one that reached the last target are the likeliest.
static uint32_t finishing_chord(const Cover *cover, const Target *target, uint32_t last) {
    for (uint32_t at = last; at < cover->chords.count && at - last <= NEAR_CHORDS; at++)
        if (finishes(NULL, cover, at, target))
            return at;
    return cover_find(cover, target, finishes, NULL);
}

// Moves the target out or in until the chord just fails to reach it. False if the chord always does.
static bool find_limit(const Cover *cover, Vec3 from, Vec3 to, Vec2 foot, Target *target) {
    Vec2 way = vec2_sub(vec3_xy(target->tip), foot);
    Target tried = *target;
    double out = 1, near = 0, far = INFINITY, factor = 1.025;
    for (int trial = 1;; trial++) {
        bool is_near = cover_reaches(cover, from, to, &tried, COVER_LIMIT);
        *(is_near ? &near : &far) = out;
        *target = is_near ? *target : tried;
        if (trial == MOST_TRIALS || (!is_near && cover_reaches(cover, from, to, &tried, OWN_LIMIT)))
            return isfinite(far);
        out = near > 0 && isfinite(far) ? (near + far) / 2 : is_near ? out * factor : out / factor;
        factor = min(square(factor), 1.3);
        tried = cover_target(cover, vec2_step(foot, way, out), target->spacing);
    }
}

static Look look_right(const Cover *cover, const Pass *pass, double place, uint32_t last) {
    size_t chord = (size_t)min(place, (double)pass->stations.count - 2);
    Vec3 from = pass_tip(pass, chord), to = pass_tip(pass, chord + 1);
    Look look = {.place = place, .reached_by = NO_CHORD};
    if (vec2_distance(vec3_xy(from), vec3_xy(to)) < max(0.2 * vec3_distance(from, to), cover->planner->slack))
        return look;
    Vec2 foot = vec3_xy(vec3_lerp(from, to, place - (double)chord)),
         right = vec2_left(heading_between(to, from));
    // What is square to the pass on the surface is askew in XY.
    Form form = cover_stepover(cover, foot);
    Vec2 way = {form_between(form, (Vec2){1, 0}, right), form_between(form, (Vec2){0, 1}, right)};
    way = vec2_scale(way, 1 / spacing_across(form, right));
    Target target = look.nominal = cover_target(cover, vec2_step(foot, way, HALF_WAY), vec2_length(way));
    if (!find_limit(cover, from, to, foot, &target) || target.normal.z < cos(radians(STEEPEST_FROM_ABOVE)))
        return look;
    look.reached_by = finishing_chord(cover, &target, last);
    look.is_gap =
        look.reached_by == NO_CHORD && zone_depth(&cover->planner->zone, vec3_xy(look.nominal.tip)) > 0;
    return look;
}

// A corner can hide a small gap between two looks, but one straight run of chords cannot.
static bool may_hide_gap(const Cover *cover, const Look *a, const Look *b) {
    if (a->reached_by == NO_CHORD || b->reached_by == NO_CHORD)
        return a->is_gap != b->is_gap;
    const Chord *first = &cover->chords.items[a->reached_by], *second = &cover->chords.items[b->reached_by];
    return labs(first - second) > NEAR_CHORDS ||
           vec2_dot(heading_between(first->from, first->to), heading_between(second->from, second->to)) <
               STRAIGHT_COSINE;
}

typedef struct {
    const Cover *cover;
    const Pass *pass;
    Look last;
    Pass patch;
    Passes *made;
} Walk;

static bool walk_to(Walk *walk, Look look, int halvings) {
    if (halvings < MOST_HALVINGS && may_hide_gap(walk->cover, &walk->last, &look)) {
        Look middle =
            look_right(walk->cover, walk->pass, (walk->last.place + look.place) / 2, walk->last.reached_by);
        return walk_to(walk, middle, halvings + 1) && walk_to(walk, look, halvings + 1);
    }
    walk->last = look;
    if (!look.is_gap)
        return true;
    // Short breaks are bridged, so that the two sides of a corner make one patch.
    Pass *patch = &walk->patch;
    double bridge = look.nominal.spacing + walk->cover->longest;
    if (patch->stations.count > 0 && vec3_distance(pass_end(patch), look.nominal.tip) > bridge &&
        !passes_take(walk->made, patch))
        return false;
    // A patch starts with its point twice, so that one point is still a pass.
    return (patch->stations.count > 0 || pass_add(patch, look.nominal.tip)) &&
           pass_add(patch, look.nominal.tip);
}

bool cover_gaps(const Cover *cover, const Pass *pass, Passes *patches) {
    Walk walk = {cover, pass, {.reached_by = NO_CHORD}, {.reversible = true}, patches};
    double end = (double)pass->stations.count - 1;
    bool ok = true;
    for (size_t k = 0; ok && k <= pass->stations.count; k++)
        ok = walk_to(&walk, look_right(cover, pass, clamp((double)k - 0.5, 0, end), walk.last.reached_by), 0);
    return passes_take(patches, &walk.patch) && ok;
}
