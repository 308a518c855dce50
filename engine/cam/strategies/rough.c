// Roughing in levels. Each level is cleared by the stretches of a raster under which the part lies lower,
// and then by a waterline round its walls. The raster is projected once, and serves every level.
#include "cam/strategies/strategy.h"

typedef struct {
    CutLevels levels;
    Passes profiles;
    int ranks; // that one level takes
} RoughLevels;

static bool make_levels(Task *task, const Planner *planner, const DropMap *map, CutLevels *levels) {
    Box3 stock = planner->input->stock.box;
    double lowest = max(map->lowest, stock.min.z), step = planner->spec.spacing.stepdown;
    if (!planner_affords(task, planner, 0, (stock.max.z - lowest) / step))
        return false;
    bool ok = true;
    for (int level = 1; ok && stock.max.z - level * step >= lowest; level++)
        ok = array_push(levels, stock.max.z - level * step);
    if (!ok || !drop_map_add_flats(map, planner, levels))
        return fail_memory(task);
    size_t kept = 0;
    for (size_t i = 0; i < levels->count; i++)
        if (levels->items[i] >= lowest && levels->items[i] < stock.max.z)
            levels->items[kept++] = levels->items[i];
    levels->count = kept;
    return true;
}

static bool take_thinned(Passes *made, Pass *piece) {
    pass_thin(piece, LEVEL_THINNING);
    return passes_take(made, piece);
}

static bool slice(const void *context, size_t index, Passes *made) {
    const RoughLevels *rough = context;
    const Pass *profile = &rough->profiles.items[index % rough->profiles.count];
    size_t from_top = index / rough->profiles.count;
    double level = rough->levels.items[rough->levels.count - 1 - from_top];
    Pass piece = {.rank = (int)from_top * rough->ranks + profile->rank, .reversible = profile->reversible};
    bool ok = true;
    for (size_t i = 0; ok && i < profile->points.count; i++) {
        Vec3 before = pass_tip(profile, i ? i - 1 : 0), tip = pass_tip(profile, i);
        if ((before.z <= level) != (tip.z <= level)) {
            Vec3 crossing = vec3_lerp(before, tip, (level - before.z) / (tip.z - before.z));
            ok = pass_add(&piece, vec3_at(vec3_xy(crossing), level));
        }
        ok = ok &&
             (tip.z <= level ? pass_add(&piece, vec3_at(vec3_xy(tip), level)) : take_thinned(made, &piece));
    }
    piece.closed = profile->closed && piece.points.count == profile->points.count && made->count == 0 &&
                   pass_tip(profile, 0).z <= level;
    return take_thinned(made, &piece) && ok;
}

bool rough_passes(Task *task, const Planner *planner, const DropMap *map, Passes *passes) {
    RoughLevels rough = {0};
    Passes *profiles = &rough.profiles;
    bool ok =
        make_levels(task, planner, map, &rough.levels) &&
        raster_lines(task, planner, planner->spec.pattern.direction != DIRECTION_UNSTATED, profiles) &&
        (!boundary_is_given(planner->containment.boundary) ||
         outline_rings(task, planner, planner->spec.pattern.direction, passes_next_rank(profiles), profiles));
    rough.ranks = passes_next_rank(profiles) + 1;
    size_t count = rough.levels.count;
    double length = 0;
    EACH_ITEM(const Pass, profile, profiles)
        length += pass_length(profile);
    ok = ok &&
         planner_affords(task, planner, length * (double)count,
                         (double)count * (double)max_int(rough.ranks, (int)profiles->count) /
                             ROUGH_ROWS_DISCOUNT) &&
         project_passes(task, planner, profiles, false) &&
         waterline_at(task, planner, map, rough.levels, passes);
    for (size_t i = 0; ok && i < passes->count; i++)
        passes->items[i].rank = (passes->items[i].rank + 1) * rough.ranks - 1;
    ok = ok && passes_make(task, count * profiles->count, slice, &rough, passes);
    array_free(&rough.levels);
    passes_free(profiles);
    return ok;
}
