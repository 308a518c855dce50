// Simulates the path, splices in a detour for each ridge that stands too high, and repeats. Detours only ever
// lower the surface, so each round need search only where the last one found such ridges.
#include "cam/touch_up.h"

#include "cam/linking/link.h"
#include "cam/spacing.h"

// ---- Splicing

typedef struct {
    const Pass *pass;
    double along; // its move
} Detour;

static int along_the_path(const void *left, const void *right) {
    const Detour *a = left, *b = right;
    if (a->pass->rank != b->pass->rank)
        return three_way(a->pass->rank, b->pass->rank);
    return a->along != b->along ? three_way(a->along, b->along) : (a->pass > b->pass) - (a->pass < b->pass);
}

// Out along the detour, and back the same way.
static void write_detour(const Pass *detour, double feed, MoveWriter *writer) {
    Vec3 start = writer->tip;
    for (size_t k = 1; k < detour->points.count; k++)
        writer_move(writer, pass_tip(detour, k), VEC3_UP, feed, 0);
    for (size_t k = detour->points.count - 1; k-- > 0;)
        writer_move(writer, k > 0 ? pass_tip(detour, k) : start, VEC3_UP, feed, 0);
}

static bool splice(Task *task, const OperationSpec *spec, const Passes *passes, Toolpath *path) {
    Detour *detours = calloc(passes->count + 1, sizeof *detours), *next = detours; // the last has no pass
    if (!detours)
        return fail_memory(task);
    size_t most = path->count;
    for (size_t i = 0; i < passes->count; i++) {
        const Pass *pass = &passes->items[i];
        assert(pass->rank >= 0 && (size_t)pass->rank < path->count);
        detours[i] = (Detour){pass, vec3_distance(path->items[pass->rank].from, pass_tip(pass, 0))};
        most += 2 * pass->points.count;
    }
    qsort(detours, passes->count, sizeof *detours, along_the_path);
    Toolpath old = *path;
    *path = (Toolpath){0};
    MoveWriter writer = {path, old.items[0].from, VEC3_UP, (float)spec->feeds.rpm};
    bool ok = writer_reserve(task, spec->where, &writer, most);
    for (size_t i = 0; ok && i < old.count; i++) {
        uint32_t flags = old.items[i].flags & ~(uint32_t)MOVE_BREAK;
        for (; next->pass && (size_t)next->pass->rank == i; next++) {
            writer_move(&writer, pass_tip(next->pass, 0), VEC3_UP, old.items[i].feed, flags);
            write_detour(next->pass, spec->feeds.feed, &writer);
        }
        writer_move(&writer, old.items[i].to, VEC3_UP, old.items[i].feed, flags);
    }
    free(detours);
    array_free(&old);
    return ok;
}

// ---- Rounds

typedef struct {
    const Planner *planner;
    HighRidgeLists samples; // those that the last round worked on
    bool has_cut;           // whether it cut any
} TouchUp;

// A list that gets no detour is emptied, since another search would show the same.
static bool make_detours(const void *context, size_t index, Passes *made) {
    const TouchUp *touch_up = context;
    HighRidges *samples = &touch_up->samples.items[index];
    if (!detours_make(touch_up->planner, samples, made))
        return false;
    samples->count = made->count > 0 ? samples->count : 0;
    return true;
}

// Several samples to a scallop, unless passes are so close that a grid could not follow them.
static HighRidgeQuery query_for(const Planner *planner, const Toolpath *path) {
    const CamInput *input = planner->input;
    double radius = planner->cutter->radius;
    Box2 region = box2_common(box3_xy(part_bounds(input->part)), box3_xy(input->stock.box));
    double cell = clamp(spacing_on_plane(planner, PI / 4) / TOUCH_UP_SAMPLES, radius / TOUCH_UP_MOST_CELLS,
                        radius / TOUCH_UP_FEWEST_CELLS);
    region = box2_common(region, box2_grown(planner->containment.box, radius));
    return (HighRidgeQuery){input->part,
                            planner->cutter,
                            input->stock.box,
                            path,
                            region,
                            cell,
                            .limit = TOUCH_UP_LIMIT * planner->spec.spacing.scallop_um / UM_PER_MM};
}

static bool touch_up_round(Task *task, TouchUp *touch_up, Toolpath *path) {
    const Planner *planner = touch_up->planner;
    HighRidgeLists before = touch_up->samples;
    HighRidgeQuery query = query_for(planner, path);
    query.near = touch_up->has_cut ? &before : NULL;
    touch_up->samples = (HighRidgeLists){0};
    Passes detours = {0};
    bool ok = box2_is_empty(query.region) ||
              (high_ridges_find(task, &query, &touch_up->samples) &&
               passes_make(task, touch_up->samples.count, make_detours, touch_up, &detours) &&
               (detours.count == 0 || splice(task, &planner->spec, &detours, path)));
    touch_up->has_cut = detours.count > 0;
    passes_free(&detours);
    high_ridge_lists_free(&before);
    return ok;
}

bool touch_up_path(Task *task, const Planner *planner, Toolpath *path) {
    TouchUp touch_up = {.planner = planner};
    bool ok = touch_up_round(task, &touch_up, path);
    for (int round = 1; ok && touch_up.has_cut && round < TOUCH_UP_ROUNDS; round++)
        ok = touch_up_round(task, &touch_up, path);
    if (ok && touch_up.has_cut)
        task_warn(
            task, planner->spec.where,
            "a few ridges may still stand above scallop_um; check the worst scallop with `cuspmap run`");
    high_ridge_lists_free(&touch_up.samples);
    return ok;
}
