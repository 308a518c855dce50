// Measures the ends of a volume's rays, which are to it what cells are to a heightfield.
#include "finish/maps/measure_volume.h"

enum { MOST_NEAR_GROUPS = 96 };

// The groups of ridges that come within `radius` of a place. They serve the ends round it.
typedef struct {
    Vec3 centre;
    double radius;
    int count;
    uint32_t groups[MOST_NEAR_GROUPS];
} Neighbourhood;

typedef struct {
    const VolumeRun *run;
    Totals *totals;
    Histograms *histograms;
    DepthGauge gauge;
    const Ridge *last_ridge;
    Neighbourhood near;
} Gauger;

static double squared_distance_to(const Box3 *box, Vec3 point) {
    return square(point.x - clamp(point.x, box->min.x, box->max.x)) +
           square(point.y - clamp(point.y, box->min.y, box->max.y)) +
           square(point.z - clamp(point.z, box->min.z, box->max.z));
}

static void gather_near(const VolumeRun *run, Vec3 centre, double radius, Neighbourhood *near) {
    near->centre = centre;
    near->radius = radius;
    near->count = 0;
    TreeWalk walk = tree_walk(&run->ridge_tree, 0, run->ridges.count);
    for (const Box3 *box = NULL; near->radius > 0 && (box = tree_walk_box(&walk));) {
        if (squared_distance_to(box, centre) > square(radius)) {
            tree_walk_skip(&walk);
            continue;
        }
        MoveRange range = tree_walk_enter(&walk);
        if (range.first < range.end && near->count == MOST_NEAR_GROUPS)
            near->radius = 0;
        else if (range.first < range.end)
            near->groups[near->count++] = (uint32_t)(range.first / TREE_FAN);
    }
}

// False if a nearer ridge might lie outside the neighbourhood.
static bool match_near(const VolumeRun *run, const Neighbourhood *near, Vec3 at, size_t operation,
                       Vec3 facing, RidgeMatch *match) {
    for (int k = 0; k < near->count; k++) {
        size_t group = near->groups[k];
        if (squared_distance_to(&run->ridge_tree.levels[0][group], at) >= match->distance_squared)
            continue;
        for (size_t n = group * TREE_FAN; n < (group + 1) * TREE_FAN && n < run->ridges.count; n++)
            ridge_match(match, &run->ridges.items[n], at, operation, facing);
    }
    return sqrt(match->distance_squared) + vec3_distance(at, near->centre) < near->radius;
}

// The last end's ridge is nearly always close, and rules out most of the tree.
static const Ridge *nearest_ridge(Gauger *gauger, Vec3 point, uint32_t move, Vec3 facing) {
    const VolumeRun *run = gauger->run;
    const Surface *surface = run->workpiece.surface;
    size_t operation = surface->places[move].operation;
    Vec3 at = vec3_sub(point, run->lattice.origin);
    RidgeMatch match = {NULL, square(ridge_reach(&surface_tool(surface, move)->cutter))};
    if (gauger->last_ridge)
        ridge_match(&match, gauger->last_ridge, at, operation, facing);
    if (match_near(run, &gauger->near, at, operation, facing, &match))
        return gauger->last_ridge = match.ridge;
    TreeWalk walk = tree_walk(&run->ridge_tree, 0, run->ridges.count);
    for (const Box3 *box = NULL; (box = tree_walk_box(&walk));) {
        if (squared_distance_to(box, at) >= match.distance_squared) {
            tree_walk_skip(&walk);
            continue;
        }
        for (MoveRange range = tree_walk_enter(&walk); range.first < range.end; range.first++)
            ridge_match(&match, &run->ridges.items[range.first], at, operation, facing);
    }
    if (match.ridge && match.distance_squared < square(2 * BRICK_SIDE * run->lattice.cell))
        gather_near(run, at, sqrt(match.distance_squared) + 2 * BRICK_SIDE * run->lattice.cell,
                    &gauger->near);
    return gauger->last_ridge = match.ridge;
}

static void tally_end(Gauger *gauger, const Probe *probe, Site site, uint32_t counts) {
    Totals *totals = gauger->totals;
    Histogram **histograms = gauger->histograms->of;
    for (int map = 0; map < MAP_COUNT; map++)
        if (!isnan(probe->values[map]) && (gauger->run->last || map == MAP_DEPTH))
            tally_add(&totals->tallies[map], histograms[map], probe->values[map], counts, site);
    if (!gauger->run->last || probe->state == STATE_OUTSIDE)
        return;
    double deviation = probe->values[MAP_DEVIATION];
    if (!isnan(deviation))
        tally_add(&totals->tallies[TALLY_GOUGE], histograms[TALLY_GOUGE], max(-deviation, 0), counts, site);
    totals->cut += counts;
    totals->rubbing += probe->doubts & DOUBT_RUBS ? counts : 0;
    totals->unfitted += probe->doubts & DOUBT_UNFITTED ? counts : 0;
    if (probe->state == STATE_REST) {
        totals->rest.count += counts;
        tally_raise(&totals->rest, deviation / UM_PER_MM, site);
    }
}

// Notes the normal of the surface itself in `facing`.
static Probe measure_end(Gauger *gauger, const RayEnd *end, Vec3 point, Vec3 *facing) {
    const VolumeRun *run = gauger->run;
    const Surface *surface = run->workpiece.surface;
    bool counted = !end->made_up && box2_holds(run->plan->region, vec3_xy(point));
    *facing = vec3_scale(axis_direction(end->axis), end->faces_up ? 1 : -1);
    if (end->move == NO_MOVE) {
        const Stock *stock = &surface->stock;
        if (stock->model && run->first_vertex && fabs(stock_model_depth(stock, point)) < 1e-3)
            *facing = part_nearest(stock->model, point).normal;
        gauger->totals->uncut += counted && end->axis == 2 && end->faces_up ? COUNTS_PER_CELL : 0;
        return spot_blank(point, NO_MOVE, STATE_UNCUT);
    }
    Touch touch = body_touch(&surface->bodies[end->move], &surface_tool(surface, end->move)->cutter, point);
    bool is_latest = surface->places[end->move].operation == run->operation;
    Probe probe = spot_measure(run->accumulator->specimen, run->workpiece, point, end->move, &touch,
                               nearest_ridge(gauger, point, end->move, touch.normal),
                               is_latest ? &gauger->gauge : NULL);
    if (counted)
        tally_end(gauger, &probe, (Site){point, end->move},
                  (uint32_t)(COUNTS_PER_CELL * fabs(vec3_dot(touch.normal, *facing)) + 0.5));
    *facing = touch.normal;
    return probe;
}

static void keep_vertex(Measurement *kept, size_t vertex, const Probe *probe, Vec3 point, Vec3 facing) {
    kept->skin.vertices.items[vertex] = (SkinVertex){{(float)point.x, (float)point.y, (float)point.z},
                                                     {(float)facing.x, (float)facing.y, (float)facing.z},
                                                     probe->move,
                                                     (uint8_t)probe->state,
                                                     (uint8_t)probe->doubts};
    for (int map = 0; map < MAP_COUNT; map++)
        if (kept->skin_maps[map])
            kept->skin_maps[map][vertex] = (float)probe->values[map];
}

bool volume_run_measure(void *context, size_t index, int thread) {
    const VolumeRun *run = context;
    const Surface *surface = run->workpiece.surface;
    size_t chunk = run->chunks.items[index];
    const ChunkDetail *detail = run->volume.chunks[chunk].detail;
    Gauger gauger = {.run = run,
                     .totals = &run->findings[index].totals,
                     .histograms = &run->accumulator->threads[thread],
                     .gauge = {.found = workpiece_of(surface, run->before.until),
                               .part = run->accumulator->specimen->part}};
    gauger.gauge.found.volume = &run->before;
    for (const Brick *brick = detail->bricks.items;
         brick && brick < detail->bricks.items + detail->bricks.count; brick++)
        for (uint32_t k = brick->first_end; k < brick->first_end + brick->end_count; k++) {
            const RayEnd *end = &detail->ends.items[k];
            if (!run->last &&
                (end->move == NO_MOVE || surface->places[end->move].operation != run->operation))
                continue;
            Vec3 point = volume_end_point(&run->volume, brick, end), facing;
            Probe probe = measure_end(&gauger, end, point, &facing);
            if (run->first_vertex)
                keep_vertex(run->accumulator->measurement, run->first_vertex[chunk] + k, &probe, point,
                            facing);
        }
    return true;
}
