#include "stock/stock.h"

static double model_top(const Stock *stock, Vec2 spot) {
    if (stock->allowance <= 0)
        return part_height(stock->model, spot);
    Cutter needle = cutter_round(0, 0);
    Drop drop = part_drop(stock->model, &needle, stock->allowance, spot);
    return drop.touches ? drop.z : -INFINITY;
}

double stock_top(const Stock *stock, Vec2 spot) {
    if (!box2_holds(box3_xy(stock->box), spot))
        return -INFINITY;
    return stock->model ? min(model_top(stock, spot), stock->box.max.z) : stock->box.max.z;
}

bool stock_holds(const Stock *stock, Vec3 point) {
    if (point.z > stock->box.max.z || stock_is_pierced(stock, point.z) ||
        !box2_holds(box3_xy(stock->box), vec3_xy(point)))
        return false;
    return !stock->model || part_nearest(stock->model, point).distance <= stock->allowance;
}

// Sphere tracing: steps by the distance to the skin, which can never carry the ray through it.
double stock_exit(const Stock *stock, Vec3 from, Vec3 direction) {
    double limit = stock_box_exit(stock, from, direction), travelled = 0;
    if (!stock->model)
        return limit;
    while (travelled < limit) {
        Nearest near = part_nearest(stock->model, vec3_step(from, direction, travelled));
        double inside = stock->allowance - near.distance, closing = vec3_dot(near.normal, direction);
        if (inside < STOCK_PLANAR_RANGE && closing > STOCK_LEAST_CLOSING)
            return clamp(travelled + inside / closing, 0, limit);
        if (inside <= 0)
            break;
        travelled += max(inside, STOCK_PLANAR_RANGE + travelled * STOCK_GRAZING_STEP);
    }
    return min(travelled, limit);
}
