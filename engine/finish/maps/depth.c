#include "finish/maps/depth.h"

#define DEPTH_TOLERANCE 1e-5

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
        t = min(1.5 * t + 0.02, limit);
        if (is_cleared(gauge, ray, t))
            return min(entry_into_last(gauge, ray, t), t);
    }
    return INFINITY;
}

static double into_earlier_cut(DepthGauge *gauge, const Ray *ray, double limit) {
    double depth = gauge->last_depth > 0
                       ? entry_into_last(gauge, ray, min(1.5 * gauge->last_depth + 0.02, limit))
                       : INFINITY;
    if (isinf(depth))
        depth = first_clear(gauge, ray, limit);
    // Back out of cut after cut, until there is material just behind.
    for (int round = 0; round < 64 && isfinite(depth) && depth > DEPTH_TOLERANCE &&
                        is_cleared(gauge, ray, depth - DEPTH_TOLERANCE);
         round++)
        depth = min(entry_into_last(gauge, ray, depth), depth - DEPTH_TOLERANCE);
    gauge->last_depth = isinf(depth) ? 0 : depth;
    return min(depth, limit);
}

double depth_at(DepthGauge *gauge, Vec3 point, Vec3 normal, double deviation) {
    const Stock *stock = &gauge->found.surface->stock;
    // An allowance is measured along the same normal, so no ray is needed.
    double limit = stock->model && stock->model == gauge->part
                       ? clamp(stock->allowance - deviation, 0, stock_box_exit(stock, point, normal))
                       : stock_exit(stock, point, normal);
    if (gauge->found.operations == 0 || limit == 0)
        return limit;
    return into_earlier_cut(gauge, &(Ray){point, normal}, limit);
}
