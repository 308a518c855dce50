// Material is what lies in the stock and in no swept body. Each body is convex, so a ray through the air hops
// from one body's far side to the next one's, until it lands at a point that no body holds.
#include "stock/solid.h"

SweptBody solid_make_body(const Surface *surface, const Tool *tool, size_t index) {
    const Move *move = surface_move(surface, index);
    Vec3 start = move_start_axis(surface->machining->path.items, index), end = move_axis(move),
         axis = vec3_unit(vec3_add(start, end));
    // Turning about the centre of the corner leaves a ball's cut exact, however coarsely the turn is divided.
    double pivot = tool->cutter.corner;
    Vec3 from = vec3_step(move->from, vec3_sub(start, axis), pivot),
         to = vec3_step(move->to, vec3_sub(end, axis), pivot);
    // Flutes of unstated length reach past the stock.
    Box3 box = surface->stock.box;
    Vec3 furthest = {axis.x > 0 ? box.max.x : box.min.x, axis.y > 0 ? box.max.y : box.min.y,
                     axis.z > 0 ? box.max.z : box.min.z};
    double clear = max(vec3_dot(vec3_sub(furthest, from), axis), vec3_dot(vec3_sub(furthest, to), axis)) +
                   STOCK_FLUTE_OVERRUN;
    double height = surface->bodies ? min(tool->flute_length, clear) : clear;
    return body_between(from, to, axis, max(height, 0));
}

SweptBody solid_body(const Surface *surface, size_t move) {
    return surface->bodies ? surface->bodies[move]
                           : solid_make_body(surface, surface_tool(surface, move), move);
}

double solid_skin_along(const Surface *surface, size_t move, const Ray *ray, double range) {
    SweptBody body = solid_body(surface, move);
    Span span = {-range, range};
    return body_span(&body, &surface_tool(surface, move)->cutter, ray, &span) ? span.low : range;
}

// Separates the two along the body's own axes. The tree has tried X, Y and Z.
static bool may_enter(const SweptBody *body, double radius, Box3 box) {
    Vec3 centre = vec3_sub(box3_centre(box), body->origin),
         half = vec3_scale(vec3_sub(box.max, box.min), 0.5);
    Vec3 ways[3] = {body->heading, vec3_cross(body->axis, body->heading), body->axis};
    Span extents[3] = {{-radius, body->length + radius}, {-radius, radius}, {0, body->rise + body->height}};
    bool enters = true;
    for (int k = 0; k < 3; k++) {
        double at = vec3_dot(centre, ways[k]),
               reach = half.x * fabs(ways[k].x) + half.y * fabs(ways[k].y) + half.z * fabs(ways[k].z);
        enters &= (at + reach >= extents[k].low) & (at - reach <= extents[k].high);
    }
    return enters;
}

typedef bool MoveVisitor(void *context, uint32_t move, const SweptBody *body, const Cutter *cutter);

static bool visit_operation(const Surface *surface, TreeWalk walk, Box3 box, MoveVisitor *visitor,
                            void *context) {
    const Cutter *cutter = &surface_tool(surface, walk.first)->cutter;
    // A heightfield's tree bounds the tips alone, and its cutters rise from them without end.
    Box2 plan = box2_grown(box3_xy(box), cutter->radius);
    Box3 within = {vec3_at(plan.min, surface->bodies ? box.min.z : -INFINITY), vec3_at(plan.max, box.max.z)};
    for (const Box3 *bounds = NULL; (bounds = tree_walk_box(&walk));) {
        if (!box3_meets(*bounds, within)) {
            tree_walk_skip(&walk);
            continue;
        }
        for (MoveRange moves = tree_walk_enter(&walk); moves.first < moves.end; moves.first++) {
            SweptBody body = solid_body(surface, moves.first);
            if (may_enter(&body, cutter->radius, box) &&
                !visitor(context, (uint32_t)moves.first, &body, cutter))
                return false;
        }
    }
    return true;
}

// False if the visitor stopped.
static bool visit_moves(const Surface *surface, size_t first, size_t end, Box3 box, MoveVisitor *visitor,
                        void *context) {
    while (first < min_size(end, surface->machining->path.count)) {
        TreeWalk walk = surface_walk(surface, first, end);
        if (!visit_operation(surface, walk, box, visitor, context))
            return false;
        first = walk.end;
    }
    return true;
}

static bool list_move(void *list, uint32_t move, const SweptBody *body, const Cutter *cutter) {
    (void)body, (void)cutter;
    return array_push((MoveList *)list, move);
}

bool solid_moves_near(const Surface *surface, size_t first, size_t end, Box3 box, MoveList *found) {
    found->count = 0;
    return visit_moves(surface, first, end, box, list_move, found);
}

typedef struct {
    Vec3 point;
    uint32_t move;
} ClearingSearch;

static bool try_clearing(void *context, uint32_t move, const SweptBody *body, const Cutter *cutter) {
    ClearingSearch *clearing = context;
    if (body_holds(body, cutter, clearing->point))
        clearing->move = move;
    return clearing->move == NO_MOVE;
}

uint32_t solid_cleared_by(const Surface *surface, size_t until, Vec3 point) {
    ClearingSearch clearing = {point, NO_MOVE};
    visit_moves(surface, 0, until, (Box3){point, point}, try_clearing, &clearing);
    return clearing.move;
}

typedef struct {
    const Ray *ray;
    double from, limit;
    Hit hit;
} RayCast;

static bool try_leaving(void *context, uint32_t move, const SweptBody *body, const Cutter *cutter) {
    RayCast *cast = context;
    Span span = {cast->from, cast->limit};
    // Only a body that holds both the start and the furthest point so far can lead further.
    if (body_holds(body, cutter, ray_point(cast->ray, max(cast->hit.t, cast->from))) &&
        body_holds(body, cutter, ray_point(cast->ray, cast->from)) &&
        body_span(body, cutter, cast->ray, &span))
        cast->hit = (Hit){span.high, move};
    return true;
}

Hit solid_cast(const Surface *surface, size_t until, const Ray *ray, double limit) {
    const Stock *stock = &surface->stock;
    Span span = {0, limit};
    if (!ray_within_box(ray, stock->box, &span))
        return (Hit){INFINITY, NO_MOVE};
    RayCast cast = {.ray = ray, .limit = span.high, .hit = {span.low, NO_MOVE}};
    while (cast.hit.t < span.high) {
        double before = cast.hit.t;
        cast.from = before + STOCK_EPSILON; // past the skin, to see what lies behind it
        Vec3 point = ray_point(ray, cast.from);
        double outside = stock->model ? -stock_model_depth(stock, point) : 0;
        if (outside > 0)
            cast.hit = (Hit){cast.from + max(outside, STOCK_EPSILON), NO_MOVE};
        else
            visit_moves(surface, 0, until, (Box3){point, point}, try_leaving, &cast);
        if (cast.hit.t <= before)
            return cast.hit;
    }
    return (Hit){INFINITY, NO_MOVE};
}
