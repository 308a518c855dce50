// Rays run up the tool's axis from rings of points on the end of each piece, at stations along the move. Only
// material that a ray really meets raises an alarm, but a fin thinner than their spacing may be missed.
#include "stock/collision_solid.h"

#include "stock/solid.h"

enum { RINGS = 3, RAYS_PER_RING = 8, STATIONS_PER_RADIUS = 4 }; // ring n has n times as many rays

typedef struct {
    const Surface *surface;
    const Cutter *shape;
    SweptBody body;
    double bottom, top; // up the axis from the tip
    size_t until;
    Collision *worst;
} Fan;

static void cast_ray(const Fan *fan, Vec3 tip, double distance, double angle) {
    const SweptBody *body = &fan->body;
    double start = fan->bottom + cutter_height(fan->shape, distance);
    Vec3 out =
        vec3_step(vec3_scale(body->heading, cos(angle)), vec3_cross(body->axis, body->heading), sin(angle));
    Ray ray = {vec3_step(vec3_step(tip, out, distance), body->axis, start), body->axis};
    Hit hit = start < fan->top ? solid_cast(fan->surface, fan->until, &ray, fan->top - start)
                               : (Hit){INFINITY, NO_MOVE};
    if (isinf(hit.t))
        return;
    Vec3 at = ray_point(&ray, hit.t);
    double depth = stock_exit(&fan->surface->stock, at, body->axis);
    depth = max(min(depth, fan->top - start - hit.t), 1e-6);
    if (depth > fan->worst->depth) {
        fan->worst->depth = depth;
        fan->worst->at = at;
    }
}

static void cast_rings(const Fan *fan, Vec3 tip) {
    double lowest = tip.z + min(fan->bottom * fan->body.axis.z, fan->top * fan->body.axis.z);
    if (lowest - fan->shape->radius * vec2_length(vec3_xy(fan->body.axis)) > fan->surface->stock.box.max.z)
        return;
    cast_ray(fan, tip, 0, 0);
    for (int ring = 1; ring <= RINGS; ring++)
        for (int i = 0; i < ring * RAYS_PER_RING; i++)
            cast_ray(fan, tip, fan->shape->radius * ring / RINGS, 2 * PI * i / (ring * RAYS_PER_RING));
}

// Stations lie at even steps along the whole path, so that many short moves cost no more than one long one,
// and also wherever the path turns.
static void cast_along(const Fan *fan, size_t index) {
    const Surface *surface = fan->surface;
    const Move *move = surface_move(surface, index);
    const MovePlace *place = &surface->places[index];
    double pitch = fan->shape->radius / STATIONS_PER_RADIUS, length = move_length(move);
    double first = pitch - fmod(place->travelled, pitch);
    for (size_t station = 0; first + (double)station * pitch < length; station++)
        cast_rings(fan, vec3_lerp(move->from, move->to, (first + (double)station * pitch) / length));
    if (move_is_rapid(move) || length > pitch || index + 1 == surface->machining->path.count ||
        place[1].stretch != place->stretch)
        cast_rings(fan, move->to);
}

void collision_in_solid(const Surface *surface, const Cutter *shape, double bottom, Collision *worst) {
    size_t index = worst->move;
    const Move *move = surface_move(surface, index);
    const Tool *tool = surface_tool(surface, index);
    Box3 box = surface->stock.box;
    SweptBody body = solid_body(surface, index);
    double beyond = vec3_distance(move->to, box.min) + move_length(move) + vec3_distance(box.min, box.max);
    bool is_flutes = worst->kind == COLLISION_RAPID;
    double top = is_flutes ? body.height - bottom : worst->kind == COLLISION_SHANK ? tool->stickout : NAN;
    // What the flutes clear in this very move is gone before the shank gets there.
    Fan fan = {surface, shape, body, bottom, min(top, beyond), index + !is_flutes, worst};
    if (body.length > COLLISION_CLEARANCE / 4) {
        cast_along(&fan, index);
        return;
    }
    bool retracts = index > 0 && vec3_equal(move[-1].to, move->from) && vec3_equal(body.origin, move->from) &&
                    body.rise > 0;
    fan.top += body.rise;
    if (!retracts)
        cast_rings(&fan, body.origin);
}
