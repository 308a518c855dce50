// Detours only ever lower the surface, so each round need look again only where the last one found flaws.
#include "cam/touch_up.h"

#include "cam/spacing.h"

#define FLAW_LIMIT 1.07 // times the scallop, which leaves room below 1.1 for what lies between samples

enum { MOST_ROUNDS = 40 };

// ---- Splicing

typedef struct {
    const Pass *pass;
    double along; // its move
} Detour;

static int along_the_path(const void *left, const void *right) {
    const Detour *a = left, *b = right;
    if (a->pass->rank != b->pass->rank)
        return a->pass->rank < b->pass->rank ? -1 : 1;
    return a->along != b->along ? (a->along < b->along ? -1 : 1) : (a->pass > b->pass) - (a->pass < b->pass);
}

// Adds a move like `pen`, which then starts at its end. The path has room.
static void draw(Toolpath *path, Move *pen, Vec3 to) {
    if (vec3_distance(pen->from, to) < 1e-9)
        return;
    pen->to = to;
    path->items[path->count++] = *pen;
    pen->from = to;
    pen->flags &= ~(uint32_t)MOVE_BREAK;
}

static void go_and_return(const Planner *planner, const Pass *detour, Move *pen, Toolpath *path) {
    draw(path, pen, pass_tip(detour, 0));
    Move aside = {.from = pen->from, .feed = (float)planner->spec.feeds.feed, .rpm = pen->rpm};
    for (size_t k = 1; k < detour->points.count; k++)
        draw(path, &aside, pass_tip(detour, k));
    for (size_t k = detour->points.count - 1; k-- > 1;)
        draw(path, &aside, pass_tip(detour, k));
    draw(path, &aside, pen->from);
}

static bool splice(Task *task, const Planner *planner, const Passes *passes, Toolpath *path) {
    size_t most = path->count;
    for (size_t i = 0; i < passes->count; i++)
        most += 2 * passes->items[i].points.count;
    Toolpath spliced = {0};
    if (!planner_reserve_moves(task, planner, &spliced, most))
        return false;
    Detour *detours = calloc(passes->count + 1, sizeof *detours), *next = detours;
    if (!detours) {
        array_free(&spliced);
        return fail_memory(task);
    }
    for (size_t i = 0; i < passes->count; i++) {
        const Pass *pass = &passes->items[i];
        detours[i] = (Detour){pass, vec3_distance(path->items[pass->rank].from, pass_tip(pass, 0))};
    }
    qsort(detours, passes->count, sizeof *detours, along_the_path);
    for (size_t i = 0; i < path->count; i++) {
        Move pen = path->items[i];
        pen.from = spliced.count > 0 ? array_last(&spliced).to : pen.from;
        for (; next->pass && (size_t)next->pass->rank == i; next++)
            go_and_return(planner, next->pass, &pen, &spliced);
        draw(&spliced, &pen, path->items[i].to);
    }
    free(detours);
    array_free(path);
    *path = spliced;
    return true;
}

// ---- Rounds

typedef struct {
    const Planner *planner;
    HighRidgeLists samples; // those that the last round worked on
    bool has_cut;           // whether it cut any
} TouchUp;

// A list that gets no detour is emptied, since another look would show the same.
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
    return (HighRidgeQuery){input->part,
                            planner->cutter,
                            input->stock.box,
                            path,
                            box2_common(region, box2_grown(planner->containment.box, radius)),
                            clamp(spacing_on_plane(planner, PI / 4) / 4.5, radius / 60, radius / 25),
                            .limit = FLAW_LIMIT * planner->spec.spacing.scallop_um / UM_PER_MM};
}

static bool touch_up_round(Task *task, TouchUp *touch_up, bool everywhere, Toolpath *path) {
    const Planner *planner = touch_up->planner;
    HighRidgeLists before = touch_up->samples;
    HighRidgeQuery query = query_for(planner, path);
    query.near = everywhere ? NULL : &before;
    touch_up->samples = (HighRidgeLists){0};
    Passes detours = {0};
    bool ok = box2_is_empty(query.region) ||
              (high_ridges_find(task, &query, &touch_up->samples) &&
               passes_make(task, touch_up->samples.count, make_detours, touch_up, &detours) &&
               (detours.count == 0 || splice(task, planner, &detours, path)));
    touch_up->has_cut = detours.count > 0;
    passes_free(&detours);
    high_ridge_lists_free(&before);
    return ok;
}

bool touch_up_path(Task *task, const Planner *planner, Toolpath *path) {
    TouchUp touch_up = {.planner = planner};
    bool ok = touch_up_round(task, &touch_up, true, path);
    for (int round = 1; ok && touch_up.has_cut && round < MOST_ROUNDS; round++)
        ok = touch_up_round(task, &touch_up, false, path);
    if (ok && touch_up.has_cut)
        task_warn(
            task, planner->spec.where,
            "a few ridges may still stand above scallop_um; check the worst scallop with `cuspmap run`");
    high_ridge_lists_free(&touch_up.samples);
    return ok;
}
