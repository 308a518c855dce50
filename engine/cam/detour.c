// Detours that cut flaws away. Each leaves the later of a ridge's two passes, so that the stock on both
// sides is gone already, and follows the ridge for as long as that is too high.
#include "cam/touch_up.h"

#include "cam/strategies/strategy.h"
#include "tool/envelope.h"

#define CUT_DOWN_TO 0.75 // of the scallop: a flaw that another detour leaves this low needs none
#define LEAST_GAIN 0.02  // of the scallop: what a detour must take off
#define NEAR_ENOUGH 0.05 // of the scallop: a cutter this close to the part need get no closer

enum { MOST_TRIALS = 200, FLAT_SIDES = 16 };

static double scallop_of(const Planner *planner) {
    return planner->spec.scallop_um / UM_PER_MM;
}

static bool cuts(const Planner *planner, Vec3 from, Vec3 to, Vec3 point) {
    if (vec2_distance(vec3_xy(to), vec3_xy(point)) >
        planner->cutter->radius + vec2_distance(vec3_xy(from), vec3_xy(to)))
        return false;
    Envelope envelope = envelope_between(from, to);
    return envelope_reach(&envelope, planner->cutter, vec3_xy(point)).z < point.z - 1e-6;
}

// ---- Where to stand

typedef struct {
    Vec3 tip;
    double gap; // between the cutter and the flaw's foot
} Stand;

static bool try_stand(const Planner *planner, const Flaw *flaw, Vec2 spot, Stand *best) {
    if (zone_depth(&planner->zone, spot) < 0)
        return false;
    Vec3 tip = drape_spot(planner, spot, -INFINITY).tip;
    // On an edge every position touches the foot, so it is a point above it that must be deep in the cutter.
    double above = scallop_of(planner) / 2;
    Vec3 point = vec3_step(flaw->foot, flaw->normal, planner->spec.allowance + above);
    double gap = cutter_distance(planner->cutter, vec3_sub(point, tip)) + above;
    if (gap >= best->gap)
        return false;
    *best = (Stand){tip, gap};
    return true;
}

// Where the cutter touches the part under the flaw. If it does not fit there, a compass search finds how
// near it can get.
static Stand stand_for(const Planner *planner, const Flaw *flaw) {
    Vec3 touch = vec3_step(flaw->foot, flaw->normal, planner->spec.allowance + scallop_of(planner) / 100);
    Vec2 ideal = vec3_xy(vec3_sub(touch, cutter_contact(planner->cutter, flaw->normal)));
    Vec2 a = vec3_xy(flaw->tips[0]), b = vec3_xy(flaw->tips[1]);
    Vec2 starts[] = {vec2_lerp(a, b, 0.5), ideal, a, b};
    Stand best = {.gap = INFINITY};
    double enough = NEAR_ENOUGH * scallop_of(planner);
    for (size_t k = 0; k < COUNT_OF(starts) && best.gap > enough; k++)
        try_stand(planner, flaw, starts[k], &best);
    // On level ground any point of the flat may do the touching.
    for (int side = 0; side < FLAT_SIDES && planner->cutter->flat > 0 && best.gap > enough; side++)
        try_stand(planner, flaw,
                  vec2_step(vec3_xy(touch), heading_at(360.0 * side / FLAT_SIDES), planner->cutter->flat),
                  &best);
    Vec2 way = vec2_sub(ideal, vec3_xy(best.tip));
    double step = max(vec2_length(way), vec2_distance(a, b)) / 2;
    way = vec2_length(way) > 0 ? vec2_unit(way) : (Vec2){1, 0};
    for (int trial = 0, failures = 0;
         trial < MOST_TRIALS && isfinite(best.gap) && best.gap > enough && step > planner->slack / 4;
         trial++) {
        if (try_stand(planner, flaw, vec2_step(vec3_xy(best.tip), way, step), &best)) {
            failures = 0;
            continue;
        }
        way = vec2_unit(vec2_add(way, vec2_left(way))); // an eighth of a turn
        step /= ++failures % 8 == 0 ? 3 : 1;
    }
    return best;
}

// ---- Following ridges

typedef struct {
    const Planner *planner;
    Pass detour; // in hand
    Passes *made;
} Mender;

static bool pass_cuts(const Planner *planner, const Pass *pass, Vec3 point) {
    for (size_t k = pass->stations.count; k-- > 1;)
        if (cuts(planner, pass_tip(pass, k - 1), pass_tip(pass, k), point))
            return true;
    return false;
}

static bool needs_cutting(const Mender *mender, const Flaw *flaw) {
    const Planner *planner = mender->planner;
    const CamInput *input = planner->input;
    Vec3 point = vec3_step(flaw->point, flaw->normal, CUT_DOWN_TO * scallop_of(planner) - flaw->scallop);
    if (pass_cuts(planner, &mender->detour, point))
        return false;
    for (size_t i = mender->made->count; i-- > 0;)
        if (pass_cuts(planner, &mender->made->items[i], point))
            return false;
    // Earlier operations may have cut it, or have left less than the `rest` that is asked for.
    if (!isnan(planner->spec.rest))
        point = vec3_step(flaw->foot, flaw->normal, planner->spec.allowance + planner->spec.rest);
    return !input->stock_height || input->stock_height(input->context, vec3_xy(point)) > point.z;
}

static bool end_detour(Mender *mender) {
    pass_thin(&mender->detour, planner_thinning(mender->planner));
    return passes_take(mender->made, &mender->detour);
}

static bool stays_in_zone(const Planner *planner, const Pass *pass, size_t first) {
    for (size_t k = first; k < pass->stations.count; k++)
        if (zone_depth(&planner->zone, pass_spot(pass, k)) < -planner->spec.tolerance)
            return false;
    return true;
}

static bool go_to(Mender *mender, Vec3 tip) {
    Pass *detour = &mender->detour;
    size_t count = detour->stations.count;
    Station ends[] = {array_last(&detour->stations), {tip, VEC3_UP}};
    if (!drape_curve(mender->planner, &(Pass){.stations = {ends, 2, 2}}, -INFINITY, detour))
        return false;
    if (!stays_in_zone(mender->planner, detour, count))
        detour->stations.count = count;
    return true;
}

static bool cut_flaw(Mender *mender, const Flaw *flaw) {
    const Planner *planner = mender->planner;
    if (!needs_cutting(mender, flaw))
        return true;
    Stand stand = stand_for(planner, flaw);
    if (isinf(stand.gap) || cutter_distance(planner->cutter, vec3_sub(flaw->point, stand.tip)) >
                                -LEAST_GAIN * scallop_of(planner))
        return true;
    Pass *detour = &mender->detour;
    double afresh = vec3_distance(flaw->tips[0], stand.tip);
    if (detour->stations.count > 0 &&
        vec3_distance(pass_end(detour), stand.tip) > 2 * afresh + planner->cutter->radius / 4 &&
        !end_detour(mender))
        return false;
    if (detour->stations.count == 0) {
        detour->rank = (int)flaw->move;
        if (!pass_add(detour, flaw->tips[0]))
            return false;
    }
    return go_to(mender, stand.tip);
}

// A run of samples on one ridge.
typedef struct {
    const Flaw *first, *worst, *end;
} Ridge;

// From its highest point, which is often all that needs cutting, and then each way.
static bool cut_ridge(Mender *mender, const Ridge *ridge) {
    bool ok = true;
    for (const Flaw *flaw = ridge->worst; ok && flaw < ridge->end; flaw++)
        ok = cut_flaw(mender, flaw);
    ok = ok && end_detour(mender);
    for (const Flaw *flaw = ridge->worst; ok && flaw > ridge->first; flaw--)
        ok = cut_flaw(mender, flaw - 1);
    return ok && end_detour(mender);
}

static int order_of(double a, double b) {
    return (a > b) - (a < b);
}

static int along_ridges(const void *left, const void *right) {
    const Flaw *a = left, *b = right;
    if (a->ridge != b->ridge)
        return a->ridge < b->ridge ? -1 : 1;
    return a->travelled != b->travelled ? order_of(a->travelled, b->travelled)
                                        : order_of(a->scallop, b->scallop);
}

static int worst_first(const void *left, const void *right) {
    const Ridge *a = left, *b = right;
    return a->worst->scallop != b->worst->scallop ? order_of(b->worst->scallop, a->worst->scallop)
                                                  : (a->first > b->first) - (a->first < b->first);
}

bool detours_lay(const Planner *planner, Flaws *flaws, Passes *detours) {
    qsort(flaws->items, flaws->count, sizeof(Flaw), along_ridges);
    Ridge *ridges = calloc(flaws->count, sizeof *ridges);
    if (!ridges)
        return false;
    size_t count = 0;
    for (const Flaw *flaw = flaws->items; flaw < flaws->items + flaws->count; flaw++) {
        if (count == 0 || flaw->ridge != flaw[-1].ridge)
            ridges[count++] = (Ridge){flaw, flaw, flaw};
        Ridge *ridge = &ridges[count - 1];
        ridge->worst = flaw->scallop > ridge->worst->scallop ? flaw : ridge->worst;
        ridge->end++;
    }
    qsort(ridges, count, sizeof *ridges, worst_first);
    Mender mender = {planner, .made = detours};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = cut_ridge(&mender, &ridges[i]);
    array_free(&mender.detour.stations);
    free(ridges);
    return ok;
}
