// Detours that cut high ridges away. Each leaves the later of a ridge's two passes, so that the stock on both
// sides is gone already, and follows the ridge for as long as that is too high.
#include "cam/touch_up.h"

#include "cam/strategies/strategy.h"
#include "tool/envelope.h"

static bool cuts(const Planner *planner, Vec3 from, Vec3 to, Vec3 point) {
    if (vec2_distance(vec3_xy(to), vec3_xy(point)) >
        planner->cutter->radius + vec2_distance(vec3_xy(from), vec3_xy(to)))
        return false;
    Envelope envelope = envelope_between(from, to);
    return envelope_reach(&envelope, planner->cutter, vec3_xy(point)).z < point.z - DETOUR_LEAST_CUT;
}

// ---- Where a detour goes

typedef struct {
    Vec3 tip;
    double gap; // between the cutter and the sample's foot
} DetourEnd;

static bool try_end(const Planner *planner, const HighRidge *sample, Vec2 spot, DetourEnd *best) {
    if (containment_depth(&planner->containment, spot) < 0)
        return false;
    Vec3 tip = project_spot(planner, spot, -INFINITY).tip;
    // On an edge every position touches the foot, so it is a point above it that must be deep in the cutter.
    double above = planner->scallop / 2;
    Vec3 point = vec3_step(sample->foot, sample->normal, planner->spec.allowance + above);
    double gap = cutter_distance(planner->cutter, vec3_sub(point, tip)) + above;
    if (gap >= best->gap)
        return false;
    *best = (DetourEnd){tip, gap};
    return true;
}

// Where the cutter touches the part under the sample. If it does not fit there, a compass search finds how
// near it can get.
static DetourEnd find_end(const Planner *planner, const HighRidge *sample) {
    Vec3 touch = vec3_step(sample->foot, sample->normal,
                           planner->spec.allowance + planner->scallop / DETOUR_AIM_PARTS);
    Vec2 ideal = vec3_xy(vec3_sub(touch, cutter_contact(planner->cutter, sample->normal)));
    Vec2 a = vec3_xy(sample->tips[0]), b = vec3_xy(sample->tips[1]);
    Vec2 starts[] = {vec2_lerp(a, b, 0.5), ideal, a, b};
    DetourEnd best = {.gap = INFINITY};
    double enough = DETOUR_NEAR_ENOUGH * planner->scallop;
    for (size_t k = 0; k < COUNT_OF(starts) && best.gap > enough; k++)
        try_end(planner, sample, starts[k], &best);
    // On a level area any point of the flat may do the touching.
    for (int side = 0; side < DETOUR_FLAT_SIDES && planner->cutter->flat > 0 && best.gap > enough; side++)
        try_end(
            planner, sample,
            vec2_step(vec3_xy(touch), heading_at(360.0 * side / DETOUR_FLAT_SIDES), planner->cutter->flat),
            &best);
    Vec2 way = vec2_sub(ideal, vec3_xy(best.tip));
    double step = max(vec2_length(way), vec2_distance(a, b)) / 2;
    way = vec2_length(way) > 0 ? vec2_unit(way) : (Vec2){1, 0};
    for (int trial = 0, failures = 0; trial < DETOUR_TRIALS && isfinite(best.gap) && best.gap > enough &&
                                      step > SEARCH_SHARE * planner->slack;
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
        vec3_step(sample->point, sample->normal, DETOUR_CUT_DOWN_TO * planner->scallop - sample->scallop);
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

// Goes on to `tip`, unless the way there leaves the containment.
static bool go_to(DetourBuilder *builder, Vec3 tip) {
    const Planner *planner = builder->planner;
    Pass *detour = &builder->detour;
    size_t count = detour->points.count;
    if (!project_line(planner, pass_end(detour), tip, detour))
        return false;
    for (size_t k = count; k < detour->points.count; k++)
        if (containment_depth(&planner->containment, pass_spot(detour, k)) < -planner->spec.tolerance)
            detour->points.count = count;
    return true;
}

static bool cut_sample(DetourBuilder *builder, const HighRidge *sample) {
    const Planner *planner = builder->planner;
    if (!needs_cutting(builder, sample))
        return true;
    DetourEnd end = find_end(planner, sample);
    if (isinf(end.gap) || cutter_distance(planner->cutter, vec3_sub(sample->point, end.tip)) >
                              -DETOUR_LEAST_GAIN * planner->scallop)
        return true;
    Pass *detour = &builder->detour;
    double afresh = vec3_distance(sample->tips[0], end.tip);
    if (detour->points.count > 0 &&
        vec3_distance(pass_end(detour), end.tip) > 2 * afresh + DETOUR_BRIDGE * planner->cutter->radius &&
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

static int along_ridges(const void *left, const void *right) {
    const HighRidge *a = left, *b = right;
    if (a->ridge != b->ridge)
        return a->ridge < b->ridge ? -1 : 1;
    return a->travelled != b->travelled ? three_way(a->travelled, b->travelled)
                                        : three_way(a->scallop, b->scallop);
}

static int worst_first(const void *left, const void *right) {
    const RidgeRun *a = left, *b = right;
    return a->worst->scallop != b->worst->scallop ? three_way(b->worst->scallop, a->worst->scallop)
                                                  : (a->first > b->first) - (a->first < b->first);
}

bool detours_make(const Planner *planner, HighRidges *samples, Passes *detours) {
    assert(samples->count > 0);
    array_sort(samples, along_ridges);
    RidgeRun *ridges = calloc(samples->count, sizeof *ridges);
    if (!ridges)
        return false;
    size_t count = 0;
    EACH_ITEM(const HighRidge, sample, samples) {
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
