// Rays run up the tool's axis from rings of points on the end of each section, at stations along the move.
// Only material that a ray really meets raises an alarm, but a fin thinner than their spacing may be missed.
#include "stock/collision.h"

#include "stock/solid.h"

enum { RINGS = 3, RAYS_PER_RING = 8, STATIONS_PER_RADIUS = 4 }; // ring n has n times as many rays

typedef struct {
    const Surface *surface;
    const Cutter *shape;
    Frame frame;        // z is the tool's axis
    double bottom, top; // up the axis from the tip
    size_t until;
    Collision *worst;
} RayBundle;

static void cast_ray(const RayBundle *bundle, Vec3 tip, double distance, double angle) {

    double start = bundle->bottom + cutter_height(bundle->shape, distance);
    Vec3 axis = bundle->frame.z, out = frame_out_of_xy(&bundle->frame, (Vec2){cos(angle), sin(angle)});
    Ray ray = {vec3_step(vec3_step(tip, out, distance), axis, start), axis};
    if (!(start < bundle->top))
        return;
    Hit hit = solid_cast(bundle->surface, bundle->until, &ray, bundle->top - start);
    if (isinf(hit.t))
        return;
    Vec3 at = ray_point(&ray, hit.t);
    double depth = stock_exit(&bundle->surface->stock, at, axis);
    depth = max(min(depth, bundle->top - start - hit.t), STOCK_EPSILON);
    if (depth > bundle->worst->depth) {
        bundle->worst->depth = depth;
        bundle->worst->at = at;
    }
}

static void cast_rings(const RayBundle *bundle, Vec3 tip) {
    Vec3 axis = bundle->frame.z;
    double lowest = tip.z + min(bundle->bottom * axis.z, bundle->top * axis.z);
    if (lowest - bundle->shape->radius * vec2_length(vec3_xy(axis)) > bundle->surface->stock.box.max.z)
        return;
    cast_ray(bundle, tip, 0, 0);
    for (int ring = 1; ring <= RINGS; ring++)
        for (int i = 0; i < ring * RAYS_PER_RING; i++)
            cast_ray(bundle, tip, bundle->shape->radius * ring / RINGS, 2 * PI * i / (ring * RAYS_PER_RING));
}

// Stations lie at even steps along the whole path, so that many short moves cost no more than one long one,
// and also wherever the path turns.
static void cast_along(const RayBundle *bundle, size_t index) {
    const Surface *surface = bundle->surface;
    const Move *move = surface_move(surface, index);
    const MovePlace *place = &surface->places[index];
    double pitch = bundle->shape->radius / STATIONS_PER_RADIUS, length = move_length(move);
    double first = pitch - fmod(place->travelled, pitch);
    for (size_t station = 0; first + (double)station * pitch < length; station++)
        cast_rings(bundle, vec3_lerp(move->from, move->to, (first + (double)station * pitch) / length));
    if (move_is_rapid(move) || length > pitch || index + 1 == surface->machining->path.count ||
        place[1].stretch != place->stretch)
        cast_rings(bundle, move->to);
}

void collision_in_solid(const Surface *surface, const Cutter *shape, double bottom, Collision *worst) {
    size_t index = worst->move;
    const Move *move = surface_move(surface, index);
    const Tool *tool = surface_tool(surface, index);
    Box3 box = surface->stock.box;
    SweptBody body = solid_body(surface, index);
    double beyond = vec3_distance(move->to, box.min) + move_length(move) + box3_diagonal(box);
    bool is_flutes = worst->kind == COLLISION_RAPID;
    double top = is_flutes ? body.height - bottom : worst->kind == COLLISION_SHANK ? tool->stickout : NAN;
    // What the flutes clear in this very move is gone before the shank gets there.
    RayBundle bundle = {surface, shape, body_frame(&body), bottom, min(top, beyond), index + !is_flutes,
                        worst};
    // A move along the axis needs only one set of rays, made longer.
    if (body.length > COLLISION_CLEARANCE / 4) {
        cast_along(&bundle, index);
        return;
    }
    bool retracts = index > 0 && vec3_equal(move[-1].to, move->from) && vec3_equal(body.origin, move->from) &&
                    body.rise > 0;
    bundle.top += body.rise;
    if (!retracts)
        cast_rings(&bundle, body.origin);
}
