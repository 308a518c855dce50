#include "stock/surface.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "stock/levels.h"
#include "stock/solid.h"
#include "tool/tolerances.h"

enum { MOVES_PER_BATCH = 8192 };

// The way that a move runs, seen along the cutter's axis; zero for a plunge.
static Vec3 heading_of(const Surface *surface, size_t index) {
    const Move *move = surface_move(surface, index);
    // Bodies and envelopes are stored running uphill, which may be against the move.
    if (surface->bodies) {
        const SweptBody *body = &surface->bodies[index];
        int sense = vec3_dot(body->heading, vec3_sub(move->to, move->from)) < 0 ? -1 : 1;
        return vec3_scale(body->heading, body->length == 0 ? 0 : sense);
    }
    const Envelope *envelope = &surface->envelopes[index];
    int sense = move->to.z < move->from.z ? -1 : 1;
    return vec3_at(vec2_scale(envelope->heading, envelope->length == 0 ? 0 : sense), 0);
}

static Joint joint_of(const Surface *surface, size_t index) {
    const Move *move = surface_move(surface, index);
    if (index == 0 || surface->envelopes[index].length == 0 || !vec3_equal(move[-1].to, move->from))
        return JOINED_NOWHERE;
    return move->to.z < move->from.z ? JOINED_AT_END : JOINED_AT_START;
}

static bool make_envelopes(void *context, size_t batch, int thread) {
    (void)thread;
    Surface *surface = context;
    const Machining *machining = surface->machining;
    const Toolpath *path = &machining->path;
    for (size_t i = batch * MOVES_PER_BATCH; i < (batch + 1) * MOVES_PER_BATCH && i < path->count; i++) {
        surface->envelopes[i] = envelope_between(path->items[i].from, path->items[i].to);
        surface->places[i].travelled = move_length(&path->items[i]); // summed by place_moves
        surface->joints[i] = (uint8_t)joint_of(surface, i);
        if (surface->bodies)
            surface->bodies[i] = solid_make_body(surface, &machining_operation(machining, i)->tool, i);
    }
    return true;
}

static void place_moves(Surface *surface) {
    const Machining *machining = surface->machining;
    MovePlace place = {0};
    Vec3 course = {0, 0, 0};
    for (size_t i = 0; i < machining->path.count; i++) {
        bool new_operation = i == machining->operations.items[place.operation].end;
        place.operation += new_operation;
        if (new_operation)
            surface->joints[i] = JOINED_NOWHERE;
        Vec3 heading = heading_of(surface, i);
        // Within 45 degrees of the first, no two moves of a stretch differ by more than a right angle.
        if (new_operation || machining->path.items[i].flags & MOVE_BREAK ||
            vec3_dot(heading, course) < M_SQRT1_2) {
            place.stretch++;
            course = heading;
        }
        double length = surface->places[i].travelled;
        surface->places[i] = place;
        surface->lowest = min(surface->envelopes[i].start.z, surface->lowest);
        place.travelled += length;
    }
}

// Bounds the tip. For a volume it also bounds the axis up to the end of the flutes, and the rim in height.
static Box3 bounds_of_move(const void *context, size_t index) {
    const Surface *surface = context;
    const Move *move = surface_move(surface, index);
    Box3 box = box3_with((Box3){move->from, move->from}, move->to);
    if (!surface->bodies)
        return box;
    const SweptBody *body = &surface->bodies[index];
    Vec3 end = vec3_step(vec3_step(body->origin, body->heading, body->length), body->axis, body->rise);
    box = box3_with(box3_with(box, body->origin), vec3_step(body->origin, body->axis, body->height));
    box = box3_with(box3_with(box, end), vec3_step(end, body->axis, body->height));
    double rim =
        machining_operation(surface->machining, index)->tool.cutter.radius * vec2_length(vec3_xy(body->axis));
    box.min.z -= rim;
    box.max.z += rim;
    return box;
}

// The two halves run side by side, so neither may read what the other writes.
static bool index_moves(void *context, size_t half, int thread) {
    (void)thread;
    Surface *surface = context;
    if (half == 0)
        return move_tree_build(&surface->tree, surface->machining->path.count, bounds_of_move, surface);
    place_moves(surface);
    return true;
}

static bool find_style(void *context, size_t index, int thread) {
    (void)thread;
    Surface *surface = context;
    surface->styles[index] = operation_style(surface, &surface->machining->operations.items[index]);
    return true;
}

// In one block, which wastes less of its last huge page than three would.
static bool allocate(Surface *surface, size_t count, bool voxel) {
    surface->envelopes = memory_block(count, sizeof(Envelope) + sizeof(MovePlace) + 1);
    surface->styles = calloc(surface->machining->operations.count + 1, sizeof *surface->styles);
    if (!surface->envelopes || !surface->styles)
        return false;
    surface->places = (MovePlace *)(surface->envelopes + count);
    surface->joints = (uint8_t *)(surface->places + count);
    return !voxel || (surface->bodies = memory_block(count, sizeof(SweptBody)));
}

Surface *surface_new(Task *task, const Machining *machining, Stock stock, bool voxel) {
    size_t count = machining->path.count;
    Surface *surface = calloc(1, sizeof *surface);
    if (surface)
        *surface = (Surface){.machining = machining, .stock = stock, .lowest = INFINITY};
    if (((surface && allocate(surface, count, voxel)) || fail_memory(task)) &&
        parallel_for(task, "index", count / MOVES_PER_BATCH + 1, make_envelopes, surface) &&
        parallel_for(task, "index", 2, index_moves, surface) &&
        parallel_for(task, "index", machining->operations.count, find_style, surface))
        return surface;
    surface_free(surface);
    return NULL;
}

void surface_free(Surface *surface) {
    if (!surface)
        return;
    move_tree_free(&surface->tree);
    free(surface->envelopes);
    free(surface->bodies);
    free(surface->styles);
    free(surface);
}

// One pass gets from the first move to the second almost directly, turning by little more than a right angle.
// It goes onward: the way back to the start of a raster's next pass is almost direct too.
bool surface_same_pass(const Surface *surface, uint32_t a, uint32_t b) {
    uint32_t first = a < b ? a : b, second = a < b ? b : a;
    const MovePlace *places = surface->places;
    if (places[first].stretch == places[second].stretch)
        return true;
    if (places[first].operation != places[second].operation)
        return false;
    double between = places[second].travelled - places[first + 1].travelled - STOCK_EPSILON;
    Vec3 gap = vec3_sub(surface_move(surface, second)->from, surface_move(surface, first)->to);
    if (between > 0 && square(between) > square(PASS_MOST_DETOUR) * vec3_dot(gap, gap))
        return false;
    Vec3 before = heading_of(surface, first), after = heading_of(surface, second);
    return square(between + 2 * STOCK_EPSILON) >= PASS_LEAST_DETOUR_SQUARED * vec3_dot(gap, gap) &&
           vec3_dot(before, after) > PASS_LEAST_COSINE &&
           vec3_dot(gap, vec3_add(before, after)) > -STOCK_EPSILON;
}

static bool may_cut_below(const Box3 *box, const Cutter *cutter, Vec2 spot, double z) {
    Vec2 nearest = {clamp(spot.x, box->min.x, box->max.x), clamp(spot.y, box->min.y, box->max.y)};
    Vec2 gap = vec2_sub(spot, nearest);
    return box->min.z < z && vec2_dot(gap, gap) <= square(cutter->radius) &&
           box->min.z + cutter_height(cutter, vec2_length(gap)) < z + STOCK_EPSILON;
}

Cut surface_cut_below(const Surface *surface, size_t until, Vec2 spot, double ceiling) {
    Cut cut = {NO_MOVE, {.z = ceiling}};
    for (size_t first = 0; first < min_size(until, surface->machining->path.count);) {
        const Cutter *cutter = &surface_tool(surface, first)->cutter;
        TreeWalk walk = surface_walk(surface, first, until);
        first = walk.end;
        for (const Box3 *box = NULL; (box = tree_walk_box(&walk));) {
            if (!may_cut_below(box, cutter, spot, cut.reach.z)) {
                tree_walk_skip(&walk);
                continue;
            }
            for (MoveRange moves = tree_walk_enter(&walk); moves.first < moves.end; moves.first++) {
                const Envelope *envelope = &surface->envelopes[moves.first];
                if (envelope->start.z >= cut.reach.z)
                    continue;
                Reach reach = envelope_reach(envelope, cutter, spot);
                if (reach.z < cut.reach.z)
                    cut = (Cut){(uint32_t)moves.first, reach};
            }
        }
    }
    return cut;
}

static Cut cut_from_above(const Surface *surface, size_t until, Vec2 spot, double top) {
    Ray ray = {vec3_at(spot, top), {0, 0, -1}};
    Hit hit = isinf(top) ? (Hit){INFINITY, NO_MOVE} : solid_cast(surface, until, &ray, INFINITY);
    Cut cut = {hit.move, {.z = top - hit.t}};
    if (hit.move != NO_MOVE) {
        Touch touch = solid_touch(surface, hit.move, ray_point(&ray, hit.t));
        cut.reach = (Reach){cut.reach.z, touch.distance, touch.tip};
    }
    return cut;
}

Cut surface_at(const Surface *surface, size_t until, Vec2 spot) {
    double top = stock_top(&surface->stock, spot);
    return surface->bodies ? cut_from_above(surface, until, spot, top)
                           : surface_cut_below(surface, until, spot, top);
}

// Separates the line from the area along the line's own two axes. The tree has tried X and Y.
static bool passes_over(const Envelope *envelope, double radius, Vec2 centre, Vec2 half) {
    Vec2 offset = vec2_sub(centre, vec3_xy(envelope->start)), way = envelope->heading;
    double along = fabs(vec2_dot(offset, way) - envelope->length / 2) - envelope->length / 2;
    return (along <= radius + half.x * fabs(way.x) + half.y * fabs(way.y)) &
           (fabs(vec2_cross(way, offset)) <= radius + half.x * fabs(way.y) + half.y * fabs(way.x));
}

// The walk's next moves whose box is near enough to `area`; none once it ends.
static MoveRange next_moves_near(const Surface *surface, TreeWalk *walk, Box2 area, double radius) {
    Box2 within = box2_grown(area, radius);
    for (const Box3 *box = NULL; (box = tree_walk_box(walk));) {
        MoveRange moves = {0};
        if (box->min.z < surface->stock.box.max.z && box2_meets(box3_xy(*box), within))
            moves = tree_walk_enter(walk);
        else
            tree_walk_skip(walk);
        if (moves.first < moves.end)
            return moves;
    }
    return (MoveRange){0};
}

static bool add_moves_near(const Surface *surface, TreeWalk walk, Box2 area, MoveList *found) {
    double top = surface->stock.box.max.z,
           radius = surface_tool(surface, walk.first)->cutter.radius + TOOL_ROUNDING;
    Vec2 centre = box2_centre(area), half = vec2_scale(box2_size(area), 0.5);
    for (MoveRange moves; (moves = next_moves_near(surface, &walk, area, radius)).end;) {
        if (!array_reserve(found, found->count + TREE_FAN))
            return false;
        for (; moves.first < moves.end; moves.first++) {
            const Envelope *envelope = &surface->envelopes[moves.first];
            found->items[found->count] = (uint32_t)moves.first;
            found->count += envelope->start.z < top && passes_over(envelope, radius, centre, half);
        }
    }
    return true;
}

bool surface_moves_near(const Surface *surface, size_t first, size_t end, Box2 area, MoveList *found) {
    found->count = 0;
    while (first < min_size(end, surface->machining->path.count)) {
        TreeWalk walk = surface_walk(surface, first, end);
        if (!add_moves_near(surface, walk, area, found))
            return false;
        first = walk.end;
    }
    return true;
}

bool surface_is_reached(const Surface *surface, size_t until, Box2 area) {
    Vec2 centre = box2_centre(area), half = vec2_scale(box2_size(area), 0.5);
    for (size_t first = 0; first < min_size(until, surface->machining->path.count);) {
        double radius = surface_tool(surface, first)->cutter.radius + TOOL_ROUNDING;
        TreeWalk walk = surface_walk(surface, first, until);
        first = walk.end;
        for (MoveRange moves; (moves = next_moves_near(surface, &walk, area, radius)).end;)
            for (; moves.first < moves.end; moves.first++)
                if (surface->envelopes[moves.first].start.z < surface->stock.box.max.z &&
                    passes_over(&surface->envelopes[moves.first], radius, centre, half))
                    return true;
    }
    return false;
}
