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
    return planner->spec.spacing.scallop_um / UM_PER_MM;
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
} DetourEnd;

static bool try_end(const Planner *planner, const HighRidge *sample, Vec2 spot, DetourEnd *best) {
    if (containment_depth(&planner->containment, spot) < 0)
        return false;
    Vec3 tip = project_spot(planner, spot, -INFINITY).tip;
    // On an edge every position touches the foot, so it is a point above it that must be deep in the cutter.
    double above = scallop_of(planner) / 2;
    Vec3 point = vec3_step(sample->foot, sample->normal, planner->spec.allowance + above);
    double gap = cutter_distance(planner->cutter, vec3_sub(point, tip)) + above;
    if (gap >= best->gap)
        return false;
    *best = (DetourEnd){tip, gap};
    return true;
}

// Where the cutter touches the part under the flaw. If it does not fit there, a compass search finds how
// near it can get.
static DetourEnd find_end(const Planner *planner, const HighRidge *sample) {
    Vec3 touch = vec3_step(sample->foot, sample->normal, planner->spec.allowance + scallop_of(planner) / 100);
    Vec2 ideal = vec3_xy(vec3_sub(touch, cutter_contact(planner->cutter, sample->normal)));
    Vec2 a = vec3_xy(sample->tips[0]), b = vec3_xy(sample->tips[1]);
    Vec2 starts[] = {vec2_lerp(a, b, 0.5), ideal, a, b};
    DetourEnd best = {.gap = INFINITY};
    double enough = NEAR_ENOUGH * scallop_of(planner);
    for (size_t k = 0; k < COUNT_OF(starts) && best.gap > enough; k++)
        try_end(planner, sample, starts[k], &best);
    // On level ground any point of the flat may do the touching.
    for (int side = 0; side < FLAT_SIDES && planner->cutter->flat > 0 && best.gap > enough; side++)
        try_end(planner, sample,
                vec2_step(vec3_xy(touch), heading_at(360.0 * side / FLAT_SIDES), planner->cutter->flat),
                &best);
    Vec2 way = vec2_sub(ideal, vec3_xy(best.tip));
    double step = max(vec2_length(way), vec2_distance(a, b)) / 2;
    way = vec2_length(way) > 0 ? vec2_unit(way) : (Vec2){1, 0};
    for (int trial = 0, failures = 0;
         trial < MOST_TRIALS && isfinite(best.gap) && best.gap > enough && step > planner->slack / 4;
         trial++) {
        if (try_end(planner, sample, vec2_step(vec3_xy(best.tip), way, step), &best)) {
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
} DetourBuilder;

static bool pass_cuts(const Planner *planner, const Pass *pass, Vec3 point) {
    for (size_t k = pass->points.count; k-- > 1;)
        if (cuts(planner, pass_tip(pass, k - 1), pass_tip(pass, k), point))
            return true;
    return false;
}

static bool needs_cutting(const DetourBuilder *builder, const HighRidge *sample) {
    const Planner *planner = builder->planner;

    Vec3 point =
        vec3_step(sample->point, sample->normal, CUT_DOWN_TO * scallop_of(planner) - sample->scallop);
    if (pass_cuts(planner, &builder->detour, point))
        return false;
    for (size_t i = builder->made->count; i-- > 0;)
        if (pass_cuts(planner, &builder->made->items[i], point))
            return false;
    // Earlier operations may have cut it, or have left less than the `rest` that is asked for.
    if (!isnan(planner->spec.rest))
        point = vec3_step(sample->foot, sample->normal, planner->spec.allowance + planner->spec.rest);
    return planner_stock_height(planner, vec3_xy(point)) > point.z;
}

static bool end_detour(DetourBuilder *builder) {
    pass_thin(&builder->detour, planner_thinning(builder->planner));
    return passes_take(builder->made, &builder->detour);
}

static bool stays_in_containment(const Planner *planner, const Pass *pass, size_t first) {
    for (size_t k = first; k < pass->points.count; k++)
        if (containment_depth(&planner->containment, pass_spot(pass, k)) < -planner->spec.tolerance)
            return false;
    return true;
}

static bool go_to(DetourBuilder *builder, Vec3 tip) {
    Pass *detour = &builder->detour;
    size_t count = detour->points.count;
    CutterLocation ends[] = {array_last(&detour->points), {tip, VEC3_UP}};
    if (!project_curve(builder->planner, &(Pass){.points = {ends, 2, 2}}, -INFINITY, detour))
        return false;
    if (!stays_in_containment(builder->planner, detour, count))
        detour->points.count = count;
    return true;
}

static bool cut_sample(DetourBuilder *builder, const HighRidge *sample) {
    const Planner *planner = builder->planner;
    if (!needs_cutting(builder, sample))
        return true;
    DetourEnd end = find_end(planner, sample);
    if (isinf(end.gap) || cutter_distance(planner->cutter, vec3_sub(sample->point, end.tip)) >
                              -LEAST_GAIN * scallop_of(planner))
        return true;
    Pass *detour = &builder->detour;
    double afresh = vec3_distance(sample->tips[0], end.tip);
    if (detour->points.count > 0 &&
        vec3_distance(pass_end(detour), end.tip) > 2 * afresh + planner->cutter->radius / 4 &&
        !end_detour(builder))
        return false;
    if (detour->points.count == 0) {
        detour->rank = (int)sample->move;
        if (!pass_add(detour, sample->tips[0]))
            return false;
    }
    return go_to(builder, end.tip);
}

// A run of samples on one ridge.
typedef struct {
    const HighRidge *first, *worst, *end;
} RidgeRun;

// From its highest point, which is often all that needs cutting, and then each way.
static bool cut_ridge(DetourBuilder *builder, const RidgeRun *ridge) {
    bool ok = true;
    for (const HighRidge *sample = ridge->worst; ok && sample < ridge->end; sample++)
        ok = cut_sample(builder, sample);
    ok = ok && end_detour(builder);
    for (const HighRidge *sample = ridge->worst; ok && sample > ridge->first; sample--)
        ok = cut_sample(builder, sample - 1);
    return ok && end_detour(builder);
}

static int order_of(double a, double b) {
    return (a > b) - (a < b);
}

static int along_ridges(const void *left, const void *right) {
    const HighRidge *a = left, *b = right;
    if (a->ridge != b->ridge)
        return a->ridge < b->ridge ? -1 : 1;
    return a->travelled != b->travelled ? order_of(a->travelled, b->travelled)
                                        : order_of(a->scallop, b->scallop);
}

static int worst_first(const void *left, const void *right) {
    const RidgeRun *a = left, *b = right;
    return a->worst->scallop != b->worst->scallop ? order_of(b->worst->scallop, a->worst->scallop)
                                                  : (a->first > b->first) - (a->first < b->first);
}

bool detours_make(const Planner *planner, HighRidges *samples, Passes *detours) {
    qsort(samples->items, samples->count, sizeof(HighRidge), along_ridges);
    RidgeRun *ridges = calloc(samples->count, sizeof *ridges);
    if (!ridges)
        return false;
    size_t count = 0;
    for (const HighRidge *sample = samples->items; sample < samples->items + samples->count; sample++) {
        if (count == 0 || sample->ridge != sample[-1].ridge)
            ridges[count++] = (RidgeRun){sample, sample, sample};
        RidgeRun *ridge = &ridges[count - 1];
        ridge->worst = sample->scallop > ridge->worst->scallop ? sample : ridge->worst;
        ridge->end++;
    }
    qsort(ridges, count, sizeof *ridges, worst_first);
    DetourBuilder builder = {planner, .made = detours};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = cut_ridge(&builder, &ridges[i]);
    array_free(&builder.detour.points);
    free(ridges);
    return ok;
}
