#include "stock/surface.h"

#include "base/memory.h"
#include "base/parallel.h"

enum { STROKE_BATCH = 8192 };

// The way that a move runs in XY; zero for a plunge.
static Vec2 heading_of(const Surface *surface, size_t index) {
    const Stroke *stroke = &surface->strokes[index];
    const Move *move = surface_move(surface, index);
    return vec2_scale(stroke->heading, stroke->length == 0 ? 0 : move->to.z < move->from.z ? -1 : 1);
}

static bool make_strokes(void *context, size_t batch, int thread) {
    (void)thread;
    Surface *surface = context;
    const Path *path = &surface->machining->path;
    for (size_t i = batch * STROKE_BATCH; i < (batch + 1) * STROKE_BATCH && i < path->count; i++) {
        surface->strokes[i] = stroke_between(path->items[i].from, path->items[i].to);
        surface->places[i].travelled = move_length(&path->items[i]); // summed by place_moves
    }
    return true;
}

static void place_moves(Surface *surface) {
    const Machining *machining = surface->machining;
    MovePlace place = {0};
    Vec2 course = {0, 0};
    for (size_t i = 0; i < machining->path.count; i++) {
        bool new_operation = i == machining->operations.items[place.operation].end;
        place.operation += new_operation;
        Vec2 heading = heading_of(surface, i);
        // Within 45 degrees of the first, no two moves of a stretch differ by more than a right angle.
        if (new_operation || machining->path.items[i].flags & MOVE_BREAK ||
            vec2_dot(heading, course) < M_SQRT1_2) {
            place.stretch++;
            course = heading;
        }
        double length = surface->places[i].travelled;
        surface->places[i] = place;
        place.travelled += length;
    }
}

static bool index_moves(void *context, size_t half, int thread) {
    (void)thread;
    Surface *surface = context;
    if (half == 0)
        return move_tree_build(&surface->tree, &surface->machining->path);
    place_moves(surface);
    return true;
}

Surface *surface_new(Task *task, const Machining *machining) {
    size_t count = machining->path.count;
    Surface *surface = calloc(1, sizeof *surface);
    if (surface)
        *surface = (Surface){.machining = machining,
                             .strokes = memory_block(count, sizeof(Stroke)),
                             .places = memory_block(count, sizeof(MovePlace))};
    if (((surface && surface->strokes && surface->places) || fail_memory(task)) &&
        parallel_for(task, "index", count / STROKE_BATCH + 1, make_strokes, surface) &&
        parallel_for(task, "index", 2, index_moves, surface))
        return surface;
    surface_free(surface);
    return NULL;
}

void surface_free(Surface *surface) {
    if (!surface)
        return;
    move_tree_free(&surface->tree);
    free(surface->strokes);
    free(surface->places);
    free(surface);
}

// One pass gets from the first move to the second almost directly, turning by little more than a right angle.
bool surface_same_pass(const Surface *surface, uint32_t a, uint32_t b) {
    uint32_t first = a < b ? a : b, second = a < b ? b : a;
    const MovePlace *places = surface->places;
    if (places[first].stretch == places[second].stretch)
        return true;
    if (places[first].operation != places[second].operation)
        return false;
    double between = places[second].travelled - places[first + 1].travelled - 1e-6;
    Vec3 gap = vec3_sub(surface_move(surface, second)->from, surface_move(surface, first)->to);
    if (between > 0 && square(between) > square(1.25) * vec3_dot(gap, gap))
        return false;
    // A gap that the path does not travel is an unknown position.
    return square(between + 2e-6) >= 0.99 * vec3_dot(gap, gap) &&
           vec2_dot(heading_of(surface, first), heading_of(surface, second)) > -0.1;
}

static bool may_cut_below(const TreeBox *box, const Cutter *cutter, Vec2 spot, double z) {
    Vec2 nearest = {clamp(spot.x, box->plan.min.x, box->plan.max.x),
                    clamp(spot.y, box->plan.min.y, box->plan.max.y)};
    Vec2 gap = vec2_sub(spot, nearest);
    return box->floor < z && vec2_dot(gap, gap) <= square(cutter->radius) &&
           box->floor + cutter_height(cutter, vec2_length(gap)) < z + 1e-6;
}

Cut surface_cut_below(const Surface *surface, size_t until, Vec2 spot, double ceiling) {
    Cut cut = {NO_MOVE, {.z = ceiling}};
    const Machining *machining = surface->machining;
    for (size_t k = 0; k < machining->operations.count && machining->operations.items[k].first < until; k++) {
        const Operation *operation = &machining->operations.items[k];
        TreeWalk walk =
            tree_walk(&surface->tree, operation->first, until < operation->end ? until : operation->end);
        for (const TreeBox *box = NULL; (box = tree_walk_box(&walk));) {
            if (!may_cut_below(box, &operation->tool.cutter, spot, cut.reach.z)) {
                tree_walk_skip(&walk);
                continue;
            }
            for (MoveRange moves = tree_walk_enter(&walk); moves.first < moves.end; moves.first++)
                cut_lower(&cut, surface, &operation->tool.cutter, (uint32_t)moves.first, spot);
        }
    }
    return cut;
}

Cut surface_at(const Surface *surface, size_t until, Vec2 spot) {
    PartHint hint = {0};
    return surface_cut_below(surface, until, spot, stock_top(&surface->machining->stock, spot, &hint));
}

// Separates the line from the area along the line's own two axes. The tree has tried X and Y.
static bool passes_over(const Stroke *stroke, double radius, Vec2 centre, Vec2 half) {
    Vec2 offset = vec2_sub(centre, vec3_xy(stroke->start)), way = stroke->heading;
    double along = fabs(vec2_dot(offset, way) - stroke->length / 2) - stroke->length / 2;
    return (along <= radius + half.x * fabs(way.x) + half.y * fabs(way.y)) &
           (fabs(vec2_cross(way, offset)) <= radius + half.x * fabs(way.y) + half.y * fabs(way.x));
}

static bool add_moves_near(const Surface *surface, TreeWalk walk, double radius, Box2 area, MoveList *found) {
    double top = surface->machining->stock.box.max.z;
    Box2 within = box2_grown(area, radius);
    Vec2 centre = box2_centre(area), half = vec2_scale(box2_size(area), 0.5);
    for (const TreeBox *box = NULL; (box = tree_walk_box(&walk));) {
        if (box->floor >= top || !box2_meets(box->plan, within)) {
            tree_walk_skip(&walk);
            continue;
        }
        if (!array_reserve(found, found->count + TREE_FAN))
            return false;
        for (MoveRange moves = tree_walk_enter(&walk); moves.first < moves.end; moves.first++) {
            const Stroke *stroke = &surface->strokes[moves.first];
            found->items[found->count] = (uint32_t)moves.first;
            found->count += stroke->start.z < top && passes_over(stroke, radius, centre, half);
        }
    }
    return true;
}

bool surface_moves_near(const Surface *surface, size_t first, size_t end, Box2 area, MoveList *found) {
    const Machining *machining = surface->machining;
    found->count = 0;
    end = end < machining->path.count ? end : machining->path.count;
    while (first < end) {
        const Operation *operation = &machining->operations.items[surface->places[first].operation];
        TreeWalk walk = tree_walk(&surface->tree, first, end < operation->end ? end : operation->end);
        if (!add_moves_near(surface, walk, operation->tool.cutter.radius + 1e-9, area, found))
            return false;
        first = operation->end;
    }
    return true;
}
