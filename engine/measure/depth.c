#include "measure/depth.h"

#include "base/bracket.h"

#define DEPTH_TOLERANCE 1e-5

// How far the ray at `t` lies below a move's swept surface.
static double depth_under(const Stroke *stroke, const Cutter *cutter, const Ray *ray, double t) {
    Vec3 point = vec3_step(ray->from, ray->way, t);
    return stroke_reach(stroke, cutter, vec3_xy(point)).z - point.z;
}

// Where the ray enters the space that a move swept, if it is inside that by `limit`; otherwise infinity.
static double entry_into(const Surface *surface, uint32_t move, const Ray *ray, double limit) {
    const Stroke *stroke = surface_stroke(surface, move);
    const Cutter *cutter = &surface_tool(surface, move)->cutter;
    Span span = {0, limit};
    if (!stroke_covers(stroke, cutter, vec3_xy(ray->from), vec3_xy(ray->way), &span))
        return INFINITY;
    Bracket bracket = {span.high, depth_under(stroke, cutter, ray, span.high), span.low,
                       depth_under(stroke, cutter, ray, span.low)};
    if (bracket.near_value <= 0) // through the cutter's side
        return span.low;
    if (!(bracket.far_value < 0) || isinf(bracket.near_value))
        return INFINITY;
    for (int step = 0; step < 40 && fabs(bracket.near_value) > DEPTH_TOLERANCE / 100; step++) {
        double t = bracket_guess(&bracket);
        bracket_narrow(&bracket, t, depth_under(stroke, cutter, ray, t));
    }
    return bracket.near;
}

// The earlier move that had cleared the ray's point at `t`, if any.
static uint32_t cleared_by(const DepthGauge *gauge, const Ray *ray, double t) {
    Vec3 point = vec3_step(ray->from, ray->way, t);
    return layer_cut_below(gauge->found, vec3_xy(point), point.z).move;
}

// Some point of the ray that lies in an earlier cut, by steps that grow with the distance; or `limit`.
static double first_clear(DepthGauge *gauge, const Ray *ray, double limit) {
    double t = 0;
    while (t < limit) {
        t = lesser(1.5 * t + 0.02, limit);
        gauge->last_move = cleared_by(gauge, ray, t);
        if (gauge->last_move != NO_MOVE)
            return lesser(entry_into(gauge->found.field->surface, gauge->last_move, ray, t), t);
    }
    return limit;
}

static double into_earlier_cut(DepthGauge *gauge, const Ray *ray, double limit) {
    const Surface *surface = gauge->found.field->surface;
    double depth = INFINITY;
    if (gauge->last_depth > 0)
        depth = entry_into(surface, gauge->last_move, ray, lesser(1.5 * gauge->last_depth + 0.02, limit));
    if (isinf(depth))
        depth = first_clear(gauge, ray, limit);
    // Back out of cut after cut, until there is material just behind.
    for (int round = 0; round < 64 && depth > DEPTH_TOLERANCE && gauge->last_move != NO_MOVE; round++) {
        double behind = depth - DEPTH_TOLERANCE;
        uint32_t move = cleared_by(gauge, ray, behind);
        if (move == NO_MOVE)
            break;
        gauge->last_move = move;
        depth = lesser(entry_into(surface, move, ray, behind), behind);
    }
    gauge->last_depth = gauge->last_move == NO_MOVE ? 0 : depth;
    return depth;
}

double depth_at(DepthGauge *gauge, Vec3 point, Vec3 normal, double deviation) {
    const Machining *machining = gauge->found.field->surface->machining;
    const Stock *stock = &machining->stock;
    // An allowance is measured along the same normal, so no ray is needed.
    double limit = stock->model && stock->model == machining->part
                       ? clamp(stock->allowance - deviation, 0, stock_box_exit(stock, point, normal))
                       : stock_exit(stock, point, normal, &gauge->hint);
    if (gauge->found.operations == 0 || limit == 0)
        return limit;
    return into_earlier_cut(gauge, &(Ray){point, normal}, limit);
}
