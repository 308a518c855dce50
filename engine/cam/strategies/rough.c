// Roughing in levels. Each level is cleared by the stretches of a raster under which the part lies lower,
// and then by a waterline round its walls. The raster is draped once, and serves every level.
#include "cam/strategies/strategy.h"

typedef struct {
    Levels levels;
    Passes profiles;
    int ranks; // that one level takes
} Slicing;

static bool lay_levels(Task *task, const Planner *planner, const Chart *chart, Levels *levels) {
    Box3 stock = planner->input->stock;
    double lowest = INFINITY, step = planner->spec.stepdown;
    for (size_t node = 0; node < grid_count(&chart->grid); node++)
        lowest = min(lowest, chart->drops[node].z);
    lowest = max(lowest, stock.min.z);
    if (!planner_affords_rows(task, planner, (stock.max.z - lowest) / step))
        return false;
    bool ok = true;
    for (int level = 1; ok && stock.max.z - level * step >= lowest; level++)
        ok = array_push(levels, stock.max.z - level * step);
    if (!ok || !chart_add_flats(chart, planner, levels))
        return fail_memory(task);
    size_t kept = 0;
    for (size_t i = 0; i < levels->count; i++)
        if (levels->items[i] >= lowest && levels->items[i] < stock.max.z)
            levels->items[kept++] = levels->items[i];
    levels->count = kept;
    return true;
}

static bool take_thinned(Passes *made, Pass *piece) {
    pass_thin(piece, 1e-7);
    return passes_take(made, piece);
}

static bool slice(const void *context, size_t index, Passes *made) {
    const Slicing *slicing = context;
    const Pass *profile = &slicing->profiles.items[index % slicing->profiles.count];
    size_t from_top = index / slicing->profiles.count;
    double level = slicing->levels.items[slicing->levels.count - 1 - from_top];
    Pass piece = {.rank = (int)from_top * slicing->ranks + profile->rank, .reversible = profile->reversible};
    bool ok = true;
    for (size_t i = 0; ok && i < profile->stations.count; i++) {
        Vec3 before = pass_tip(profile, i ? i - 1 : 0), tip = pass_tip(profile, i);
        if ((before.z <= level) != (tip.z <= level))
            ok = pass_add(
                &piece,
                vec3_at(vec3_xy(vec3_lerp(before, tip, (level - before.z) / (tip.z - before.z))), level));
        ok = ok &&
             (tip.z <= level ? pass_add(&piece, vec3_at(vec3_xy(tip), level)) : take_thinned(made, &piece));
    }
    piece.closed = profile->closed && piece.stations.count == profile->stations.count && made->count == 0 &&
                   pass_tip(profile, 0).z <= level;
    return take_thinned(made, &piece) && ok;
}

static double total_length(const Passes *passes) {
    double length = 0;
    for (size_t i = 0; i < passes->count; i++)
        length += pass_length(&passes->items[i]);
    return length;
}

bool rough_passes(Task *task, const Planner *planner, const Chart *chart, Passes *passes) {
    Slicing slicing = {0};
    Passes *profiles = &slicing.profiles;
    bool ok = lay_levels(task, planner, chart, &slicing.levels) &&
              raster_lines(task, planner, planner->spec.direction != DIRECTION_UNSTATED, profiles) &&
              (!boundary_is_given(planner->zone.boundary) ||
               outline_rings(task, planner, passes_next_rank(profiles), profiles));
    slicing.ranks = passes_next_rank(profiles) + 1;
    size_t count = slicing.levels.count;
    ok = ok && planner_affords(task, planner, total_length(profiles) * (double)count) &&
         planner_affords_rows(task, planner,
                              (double)count * (double)max_int(slicing.ranks, (int)profiles->count) / 10) &&
         drape_passes(task, planner, profiles, 0) &&
         waterline_at(task, planner, chart, slicing.levels, passes);
    for (size_t i = 0; ok && i < passes->count; i++)
        passes->items[i].rank = (passes->items[i].rank + 1) * slicing.ranks - 1;
    ok = ok && passes_make(task, count * profiles->count, slice, &slicing, passes);
    array_free(&slicing.levels);
    passes_free(profiles);
    return ok;
}
