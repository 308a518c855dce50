// Pencil passes run where the cutter touches the part twice. There the surface on which its tip moves has
// a hollow crease, or, at the foot of a wall, a step. Both are found on the map's edges by halving.
#include "cam/strategies/strategy.h"

#define NO_EDGE SIZE_MAX

typedef struct {
    Vec2 spot;
    Drop drop;
} DropSample;

// Edge 2n runs from node n toward +X, and edge 2n + 1 toward +Y.
typedef struct {
    const Planner *planner;
    const DropMap *map;
    Vec2 *crossings; // NaN on an edge with none
} Pencil;

static DropSample sample_at(const Planner *planner, Vec2 spot) {
    return (DropSample){spot, planner_drop(planner, spot)};
}

static double sharpness(const Planner *planner, const DropSample *a, const DropSample *b) {
    Vec2 run = vec2_sub(b->spot, a->spot);
    Vec3 turn = vec3_sub(b->drop.normal, a->drop.normal);
    double slope = max(drop_gradient(&a->drop), drop_gradient(&b->drop));
    double step = fabs(b->drop.z - a->drop.z) - slope * vec2_length(run);
    return max(vec2_dot(vec3_xy(turn), run) < 0 ? vec3_length(turn) : 0, 4 * step / planner->cutter->radius);
}

// The point is set a little to the lower side, so that chords between such points clear a wall.
static bool find_crease(const Planner *planner, DropSample a, DropSample b, Vec2 *found) {
    Vec2 way = vec2_unit(vec2_sub(b.spot, a.spot));
    while (sharpness(planner, &a, &b) > PENCIL_SHARPNESS) {
        if (vec2_distance(a.spot, b.spot) <= SEARCH_SHARE * planner->slack) {
            const DropSample *low = a.drop.z <= b.drop.z ? &a : &b;
            bool is_step = fabs(a.drop.z - b.drop.z) > PENCIL_LEAST_STEP * planner->slack;
            *found = vec2_step(low->spot, way,
                               is_step * (low == &a ? -PENCIL_STAND_OFF : PENCIL_STAND_OFF) * planner->slack);
            return low->drop.touches;
        }
        DropSample middle = sample_at(planner, vec2_lerp(a.spot, b.spot, 0.5));
        *(sharpness(planner, &a, &middle) > sharpness(planner, &middle, &b) ? &b : &a) = middle;
    }
    return false;
}

static void search_edges(const void *context, int i, int j, size_t node) {
    const Pencil *pencil = context;
    const Grid *grid = &pencil->map->grid;
    DropSample here = {grid_point(grid, i, j), pencil->map->drops[node]};
    for (int up = 0; up < 2; up++) {
        DropSample next = {grid_point(grid, i + !up, j + up), *drop_map_at(pencil->map, i + !up, j + up)};
        Vec2 *crossing = &pencil->crossings[2 * node + (size_t)up];
        if (!find_crease(pencil->planner, here, next, crossing))
            crossing->x = NAN;
    }
}

// ---- Chains

// Of the other edges of the two cells that share this one, the nearest with a crossing.
static size_t next_edge(const Pencil *pencil, size_t edge, Vec2 from) {
    const Grid *grid = &pencil->map->grid;
    int up = (int)(edge % 2), i = (int)(edge / 2 % (size_t)grid->nx), j = (int)(edge / 2 / (size_t)grid->nx);
    size_t best = NO_EDGE;
    double least = INFINITY;
    for (int k = 0; k < 8; k++) {
        int side = k / 4, vertical = k % 2, far = k / 2 % 2;
        size_t other =
            2 * grid_index(grid, i - side * up + far * vertical, j - side * !up + far * !vertical) +
            (size_t)vertical;
        double distance = vec2_distance(pencil->crossings[other], from);
        if (distance < least) {
            least = distance;
            best = other;
        }
    }
    return best;
}

// Uses up the crossings that follow on from the chain's end.
static bool extend(const Pencil *pencil, size_t edge, Pass *chain) {
    while ((edge = next_edge(pencil, edge, vec3_xy(pass_end(chain)))) != NO_EDGE) {
        if (!pass_add(chain, vec3_at(pencil->crossings[edge], 0)))
            return false;
        pencil->crossings[edge].x = NAN;
    }
    return true;
}

static bool follow_chain(const Pencil *pencil, size_t edge, Passes *chains) {
    Pass chain = {.reversible = true};
    bool ok = pass_add(&chain, vec3_at(pencil->crossings[edge], 0));
    pencil->crossings[edge].x = NAN;
    ok = ok && extend(pencil, edge, &chain);
    pass_reverse(&chain);
    ok = ok && extend(pencil, edge, &chain);
    double cell = pencil->map->grid.cell;
    if (ok && chain.points.count > 3 &&
        vec3_distance(pass_tip(&chain, 0), pass_end(&chain)) < PENCIL_CLOSING * cell) {
        chain.closed = true;
        ok = pass_add(&chain, pass_tip(&chain, 0));
    }
    if (pass_length(&chain) < cell)
        chain.points.count = 0;
    return passes_take(chains, &chain) && ok;
}

// ---- Refining

// Moves a spot onto the crease, square to `along`, if that is within `reach`.
static bool snap_to_crease(const Planner *planner, Vec2 *spot, Vec2 along, double reach) {
    Vec2 side = vec2_unit(vec2_left(along)), found = *spot;
    if (!find_crease(planner, sample_at(planner, vec2_step(*spot, side, -reach)),
                     sample_at(planner, vec2_step(*spot, side, reach)), &found))
        return false;
    *spot = found;
    return true;
}

static bool refine_to(const Planner *planner, Vec2 to, int halvings, Pass *curve) {
    Vec2 from = vec3_xy(pass_end(curve)), chord = vec2_sub(to, from), middle = vec2_lerp(from, to, 0.5),
         snapped = middle;
    double length = vec2_length(chord);
    if (halvings == PENCIL_HALVINGS || length < PENCIL_DETAIL * planner->slack ||
        !snap_to_crease(planner, &snapped, chord, PENCIL_SEARCH * length))
        return pass_add(curve, vec3_at(to, 0));
    if (vec2_distance(snapped, middle) <= 2 * planner->slack)
        return pass_add(curve, vec3_at(snapped, 0)) && pass_add(curve, vec3_at(to, 0));
    return refine_to(planner, snapped, halvings + 1, curve) && refine_to(planner, to, halvings + 1, curve);
}

static bool refine(const void *context, Pass *chain, Passes *made) {
    const Planner *planner = context;
    Pass curve = pass_like(chain);
    size_t last = chain->points.count - 1;
    bool ok = true;
    for (size_t i = 0; ok && i <= last; i++) {
        Vec2 spot = pass_spot(chain, i),
             along = vec2_sub(pass_spot(chain, i < last ? i + 1 : i), pass_spot(chain, i ? i - 1 : 0));
        if (i > 0 && i == last && chain->closed)
            spot = pass_spot(&curve, 0);
        else
            snap_to_crease(planner, &spot, along, PENCIL_DETAIL * planner->slack);
        ok = i == 0 ? pass_add(&curve, vec3_at(spot, 0)) : refine_to(planner, spot, 0, &curve);
    }
    return passes_take(made, &curve) && ok;
}

bool pencil_passes(Task *task, const Planner *planner, const DropMap *map, Passes *passes) {
    size_t edges = 2 * grid_count(&map->grid);
    Pencil pencil = {planner, map, task_allocate(task, edges, sizeof(Vec2))};
    bool ok = pencil.crossings && grid_visit(task, &map->grid, search_edges, &pencil);
    for (size_t edge = 0; ok && edge < edges; edge++)
        if (!isnan(pencil.crossings[edge].x))
            ok = follow_chain(&pencil, edge, passes) || fail_memory(task);
    free(pencil.crossings);
    return ok && passes_change(task, passes, refine, planner) &&
           passes_clip(task, passes, planner_area(planner)) && project_passes(task, planner, passes, true);
}
