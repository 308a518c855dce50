#include "finish/maps/depth.h"

// ---- Earlier operations

// Where the ray enters what the last move swept, if it does by `limit`; otherwise infinity.
static double entry_into_last(const DepthGauge *gauge, const Ray *ray, double limit) {
    Span span = {0, limit};
    return body_span(&gauge->last_body, &surface_tool(gauge->found.surface, gauge->last_move)->cutter, ray,
                     &span)
               ? span.low
               : INFINITY;
}

// Whether an earlier move had cleared the ray's point at `t`. If so it becomes the last move.
static bool is_cleared(DepthGauge *gauge, const Ray *ray, double t) {
    uint32_t move = workpiece_cleared_by(gauge->found, ray_point(ray, t));
    if (move == NO_MOVE)
        return false;
    gauge->last_move = move;
    gauge->last_body = solid_body(gauge->found.surface, move);
    return true;
}

// Some point of the ray that lies in an earlier cut, by steps that grow with the distance; or infinity.
static double first_clear(DepthGauge *gauge, const Ray *ray, double limit) {
    double t = 0;
    while (t < limit) {
        t = min(DEPTH_STEP_GROWTH * t + DEPTH_FIRST_STEP, limit);
        if (is_cleared(gauge, ray, t))
            return min(entry_into_last(gauge, ray, t), t);
    }
    return INFINITY;
}

static double into_earlier_cut(DepthGauge *gauge, const Ray *ray, double limit) {
    double depth = gauge->last_depth > 0
                       ? entry_into_last(gauge, ray,
                                         min(DEPTH_STEP_GROWTH * gauge->last_depth + DEPTH_FIRST_STEP, limit))
                       : INFINITY;
    if (isinf(depth))
        depth = first_clear(gauge, ray, limit);
    // Back out of cut after cut, until there is material just behind. Along a cut that the ray only grazes,
    // the steps grow.
    double step = DEPTH_TOLERANCE;
    while (isfinite(depth) && depth > step && is_cleared(gauge, ray, depth - step)) {
        double entry = entry_into_last(gauge, ray, depth), behind = depth - step;
        step = entry < behind ? DEPTH_TOLERANCE : DEPTH_STEP_GROWTH * step;
        depth = min(entry, behind);
    }
    gauge->last_depth = isinf(depth) ? 0 : depth;
    return min(depth, limit);
}

// ---- Earlier levels of the same operation
//
// Flat levels are told apart by their height. Any other ends with the last move that passed over the point:
// the ray enters its cut more because the cutter stood higher, along the ray, than because it stood aside. A
// neighbouring pass stands no higher. On a wall, that also finds a pass that stood further off.

typedef struct {
    const Surface *surface;
    const Cutter *cutter;
    const Ray *ray;
    size_t first, end; // the moves to try, from the last backward
    bool upright;
    bool over;     // stop at the first move that passed over the point; otherwise find the nearest entry
    double height; // along the ray, of the tip as it cut the point
    double above;  // only moves that stay above this Z count
    double depth;  // entries from here on are of no interest
    uint32_t move; // found
    Box3 near;     // a tip outside this cannot reach the ray before `depth`
} LevelSearch;

// The furthest entry that matters, for a cutter whose tip stands this high along the ray.
static double furthest_entry(const LevelSearch *search, double height) {
    double rise = height - search->height;
    if (!search->over)
        return search->depth - DEPTH_TOLERANCE;
    return rise > LEVEL_LEAST_RISE ? min(rise / LEVEL_RISE_SHARE, search->depth - DEPTH_TOLERANCE) : 0;
}

static void limit_search(LevelSearch *search, double depth) {
    const Ray *ray = search->ray;
    Box3 stretch = box3_with((Box3){ray->from, ray->from}, ray_point(ray, depth));
    Box2 plan = box2_grown(box3_xy(stretch), search->cutter->radius);
    search->depth = depth;
    search->near = (Box3){vec3_at(plan.min, search->above), vec3_at(plan.max, stretch.max.z)};
}

// Most boxes fail this test, which has no branch to mispredict.
static inline bool is_near(const Box3 *near, const Box3 *box) {
    return (box->min.x < near->max.x) & (box->max.x > near->min.x) & (box->min.y < near->max.y) &
           (box->max.y > near->min.y) & (box->min.z < near->max.z) & (box->max.z > near->min.z);
}

// `box` bounds some moves as the surface's tree does.
static bool may_enter_box(const LevelSearch *search, const Box3 *box) {
    const Ray *ray = search->ray;
    Vec3 way = ray->way, highest = {way.x > 0 ? box->max.x : box->min.x, way.y > 0 ? box->max.y : box->min.y,
                                    way.z > 0 ? box->max.z : box->min.z};
    double t = furthest_entry(search, vec3_dot(highest, way));
    if (t <= 0)
        return false;
    Box3 stretch = box3_with((Box3){ray->from, ray->from}, ray_point(ray, t));
    if (box->min.z >= stretch.max.z)
        return false;
    double aside = vec2_length((Vec2){max(max(box->min.x - stretch.max.x, stretch.min.x - box->max.x), 0),
                                      max(max(box->min.y - stretch.max.y, stretch.min.y - box->max.y), 0)});
    return aside < search->cutter->radius &&
           (!search->upright || box->min.z + cutter_height(search->cutter, aside) < stretch.max.z);
}

// Whether the ray, up to `end`, stays further from the body's axis than the cutter reaches anywhere on its
// move.
static bool passes_aside(const SweptBody *body, const Cutter *cutter, const Ray *ray, double end) {
    Vec3 from = vec3_cross(vec3_sub(ray->from, body->origin), body->axis),
         way = vec3_cross(ray->way, body->axis);
    Vec3 nearest = vec3_step(from, way, clamp(-vec3_dot(from, way) / vec3_dot(way, way), 0, end));
    return vec3_dot(nearest, nearest) > square(cutter->radius + body->length);
}

// True when the search is over.
static bool try_move(LevelSearch *search, size_t index) {
    const Move *move = surface_move(search->surface, index);
    const Ray *ray = search->ray;
    Box3 tips = box3_with((Box3){move->from, move->from}, move->to);
    Span span = {0,
                 furthest_entry(search, max(vec3_dot(move->from, ray->way), vec3_dot(move->to, ray->way)))};
    if (span.high <= 0 || tips.min.z <= search->above || (search->upright && !may_enter_box(search, &tips)))
        return false;
    SweptBody body = solid_body(search->surface, index);
    if (passes_aside(&body, search->cutter, ray, span.high) || !body_span(&body, search->cutter, ray, &span))
        return false;
    if (search->over) {
        Vec3 tip = body_touch(&body, search->cutter, ray_point(ray, span.low)).tip;
        if (span.low >= furthest_entry(search, vec3_dot(tip, ray->way)))
            return false;
    }
    limit_search(search, span.low);
    search->move = (uint32_t)index;
    return search->over;
}

// Tries the moves under one box of the tree. True when the search is over.
static bool try_box(LevelSearch *search, int level, size_t box) {
    if (!may_enter_box(search, &search->surface->tree.levels[level][box]))
        return false;
    int shift = TREE_FAN_BITS * level;
    size_t first = max_size(box * TREE_FAN, search->first >> shift),
           end = min_size((box + 1) * TREE_FAN, ((search->end - 1) >> shift) + 1);
    unsigned near = 0;
    for (size_t k = first; k < end; k++)
        near |= (unsigned)(level == 0 || is_near(&search->near, &search->surface->tree.levels[level - 1][k]))
                << (k - first);
    while (near) {
        int last = 31 - __builtin_clz(near);
        near ^= 1U << last;
        if (level > 0 ? try_box(search, level - 1, first + last) : try_move(search, first + last))
            return true;
    }
    return false;
}

static bool try_moves(LevelSearch *search) {
    limit_search(search, search->depth);
    return search->first < search->end && try_box(search, search->surface->tree.height - 1, 0);
}

static void find_nearest(DepthGauge *gauge, LevelSearch *search) {
    if (gauge->level_move >= search->first && gauge->level_move < search->end)
        try_move(search, gauge->level_move);
    try_moves(search);
    gauge->level_move = search->move;
}

static double into_earlier_level(DepthGauge *gauge, const Ray *ray, uint32_t move, double limit) {
    const Surface *surface = gauge->found.surface;
    OperationStyle style = surface->styles[gauge->found.operations];
    const Cutter *cutter = &surface_tool(surface, move)->cutter;
    SweptBody body = solid_body(surface, move);
    Touch touch = body_touch(&body, cutter, ray->from);
    // A ray that runs up a riser would only graze the levels above, so it is moved off into the air.
    Vec3 aside = vec3_step(touch.normal, ray->way, -vec3_dot(touch.normal, ray->way));
    Ray clear = {vec3_step(ray->from, aside, RAY_END_TOLERANCE), ray->way};
    LevelSearch search = {surface,
                          cutter,
                          &clear,
                          .first = gauge->found.until,
                          .end = move,
                          .upright = style.upright,
                          .height = vec3_dot(touch.tip, ray->way),
                          .depth = limit};
    if (style.flat_levels && body.rise < STOCK_EPSILON) {
        search.above = touch.tip.z + LEVEL_LEAST_RISE;
        find_nearest(gauge, &search);
        if (ray->way.z >= WALL_NORMAL_Z)
            return search.depth;
    }
    search.above = -INFINITY;
    search.over = true;
    if (try_moves(&search)) {
        search.over = false;
        search.end = search.move;
        find_nearest(gauge, &search);
    }
    return search.depth;
}

// ---- The whole

// A ray leaves the cutter when it has gone a diameter sideways. One that crosses both the cutter and the
// stock on the slant is held to the greater of the diameter and the stock's thickness.
static double most_met(const Surface *surface, uint32_t move, Vec3 way, double diameter) {
    Vec3 axis = surface->bodies ? surface->bodies[move].axis : VEC3_UP,
         size = vec3_sub(surface->stock.box.max, surface->stock.box.min);
    double thickness = vec3_dot(size, (Vec3){fabs(axis.x), fabs(axis.y), fabs(axis.z)});
    return min(diameter / vec3_length(vec3_cross(way, axis)), max(diameter, thickness));
}

double depth_at(DepthGauge *gauge, const Ray *ray, uint32_t move, double deviation) {
    const Surface *surface = gauge->found.surface;
    const Stock *stock = &surface->stock;
    size_t operation = gauge->found.operations;
    assert(surface->places[move].operation == operation);
    double depth = stock_box_exit(stock, ray->from, ray->way),
           diameter = 2 * surface->machining->operations.items[operation].tool.cutter.radius;
    if (stock->model) // an allowance is measured along the same normal, so it needs no ray
        depth = stock->model == gauge->part ? clamp(stock->allowance - deviation, 0, depth)
                                            : stock_exit(stock, ray->from, ray->way);
    if (depth > diameter)
        depth = min(depth, most_met(surface, move, ray->way, diameter));
    if (operation > 0 && depth > 0)
        depth = into_earlier_cut(gauge, ray, depth);
    return surface->styles[operation].in_levels && depth > 0 ? into_earlier_level(gauge, ray, move, depth)
                                                             : depth;
}
