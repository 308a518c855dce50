// The nearest face is not always the one that a gouge came through:
//
//      ______     ______        The floor of the slot is nearest to the plate's underside, but the cutter
//     |      |___|      |       came through the top.
//     |_________________|
//
// A face counts if it has been cut away, and if the cutter could see it. Where the nearest fails that test,
// the gouge is the shortest of some ways out: up the cutter, on a slant, and sideways toward its axis.
#include "finish/excess/deviation.h"

#include "finish/tolerances.h"

typedef struct {
    const Inspection *inspection;
    CutterAccess access;
    Vec3 point;
} Gouge;

// An upright cutter has come through all that lies above a point, so an overhang's shadow counts as part.
static bool is_in_part(const Gouge *gouge, Vec3 point) {
    const Part *part = gouge->access.part;
    return gouge->access.from_above ? point.z < part_height(part, vec3_xy(point))
                                    : part_nearest_solid(part, point).distance < 0;
}

// `way` leads from the point out through the face.
static bool came_through(const Gouge *gouge, Vec3 face, Vec3 way) {
    Vec3 axis = gouge->access.axis;
    // A face may end on the cut's very floor, so look a little above it.
    Vec3 beyond = vec3_step(vec3_step(face, way, RAY_END_TOLERANCE), axis, RAY_END_TOLERANCE / 2);
    return vec3_dot(way, axis) > -WALL_NORMAL_Z && !is_in_part(gouge, beyond) &&
           workpiece_cleared_by(gouge->inspection->workpiece, beyond) != NO_MOVE;
}

// How far the ray runs in the part, if that is less than `limit`; otherwise infinity.
static double way_out(const Gouge *gouge, Vec3 way, double limit) {
    enum { STRIDES = 4 };
    double inside = 0, outside = INFINITY;
    for (int k = 1; k <= STRIDES && isinf(outside); k++) {
        double t = limit * k / STRIDES;
        *(is_in_part(gouge, vec3_step(gouge->point, way, t)) ? &inside : &outside) = t;
    }
    while (isfinite(outside) && outside - inside > max(EXCESS_SHARE * outside, EXCESS_TOLERANCE)) {
        double t = (inside + outside) / 2;
        *(is_in_part(gouge, vec3_step(gouge->point, way, t)) ? &inside : &outside) = t;
    }
    return outside;
}

// Takes `face` as the way out, if it is shorter and the cutter came through it.
static void try_face(const Gouge *gouge, Vec3 face, Vec3 *best) {
    if (vec3_distance(gouge->point, face) < vec3_distance(gouge->point, *best) &&
        came_through(gouge, face, vec3_unit(vec3_sub(face, gouge->point))))
        *best = face;
}

// Near is tried before far, so that a gap in the part is not stepped over.
static Vec3 face_up_a_leaning_cutter(const Gouge *gouge) {
    const Part *part = gouge->access.part;
    double limit = box3_diagonal(part_bounds(part)), out = INFINITY;
    for (int halvings = 6; halvings >= 0 && isinf(out); halvings -= 2)
        out = way_out(gouge, gouge->access.axis, ldexp(limit, -halvings));
    Vec3 best = vec3_step(gouge->point, gouge->access.axis, min(out, limit));
    Nearest face = part_nearest_solid(part, best);
    double depth = vec3_dot(vec3_sub(face.point, gouge->point), face.normal);
    try_face(gouge, vec3_step(gouge->point, face.normal, depth), &best);
    return best;
}

static Vec3 face_up_the_cutter(const Gouge *gouge) {
    const Part *part = gouge->access.part;
    Vec3 point = gouge->point;
    if (!gouge->access.from_above)
        return face_up_a_leaning_cutter(gouge);
    // On a slope, the way along the face's normal is shorter than straight up.
    Cutter needle = cutter_round(0, 0);
    Drop top = part_drop(part, &needle, 0, vec3_xy(point));
    Vec3 best = vec3_at(vec3_xy(point), top.z);
    Vec2 foot = vec2_step(vec3_xy(point), vec3_xy(top.normal), (top.z - point.z) * top.normal.z);
    try_face(gouge, vec3_at(foot, max(part_height(part, foot), point.z)), &best);
    return best;
}

// The part that was cut away may end nearer on a slant, as at a wall that still stands lower down.
static void try_slanting_ways(const Gouge *gouge, Vec3 *best) {
    enum { WAYS = 24 };
    const double golden_angle = 2.399963229728653; // spreads them evenly over the upper half of a sphere
    for (int k = 0; k < WAYS; k++) {
        double z = (k + 0.5) / WAYS, limit = (1 - MAP_EXCESS_SHARE) * vec3_distance(gouge->point, *best);
        Vec2 heading = {cos(golden_angle * k), sin(golden_angle * k)};
        Vec3 way = vec3_at(vec2_scale(heading, sqrt(1 - square(z))), z);
        if (!is_in_part(gouge, vec3_step(gouge->point, way, limit)))
            try_face(gouge, vec3_step(gouge->point, way, way_out(gouge, way, limit)), best);
    }
}

// From a point toward the line of the move, square to the cutter's axis.
static Vec3 way_to_axis(const Move *move, Vec3 axis, Vec3 point) {
    Vec3 run = vec3_sub(move->to, move->from), offset = vec3_sub(move->from, point);
    run = vec3_step(run, axis, -vec3_dot(run, axis));
    offset = vec3_step(offset, axis, -vec3_dot(offset, axis));
    double share = clamp(-vec3_dot(offset, run) / vec3_dot(run, run), 0, 1); // 0 for a plunge
    return vec3_unit(vec3_step(offset, run, share));
}

void deviation_of_gouge(const Inspection *inspection, Vec3 point, uint32_t move, Nearest *near) {
    const Surface *surface = inspection->workpiece.surface;
    const Part *part = inspection->specimen->part;
    if (!part_is_mesh(part) || move == NO_MOVE || signbit(near->distance) == 0)
        return;
    // A shallow gouge is a chord of the path, unless it only seems shallow because it ends at the underside.
    if (near->distance > -SLIGHT_GOUGE && !(point.z < part_height(part, vec3_xy(point)) - REST_GAP))
        return;
    Gouge gouge = {inspection, access_of_move(surface, part, move, 0), point};
    Vec3 face = near->point;
    if (!is_in_part(&gouge, point))
        return;
    if (!came_through(&gouge, face, near->normal)) {
        face = face_up_the_cutter(&gouge);
        if (gouge.access.from_above)
            try_slanting_ways(&gouge, &face);
    }
    Vec3 inward = way_to_axis(surface_move(surface, move), gouge.access.axis, point);
    double sideways = way_out(&gouge, inward, (1 - MAP_EXCESS_SHARE) * vec3_distance(point, face));
    if (isfinite(sideways))
        try_face(&gouge, vec3_step(point, inward, sideways), &face);
    if (!vec3_equal(face, near->point))
        *near = (Nearest){-vec3_distance(point, face), face, vec3_unit(vec3_sub(face, point)), near->over};
}

Nearest deviation_at(const Inspection *inspection, Vec3 point, uint32_t move, Vec3 facing) {
    const Surface *surface = inspection->workpiece.surface;
    const Part *part = inspection->specimen->part;
    if (move == NO_MOVE)
        return part_nearest(part, point);
    CutterAccess access = access_of_move(surface, part, move, 0);
    Nearest near = (access.from_above ? part_nearest : part_nearest_solid)(part, point);
    bool is_undercut = access.from_above && near.normal.z < -ABREAST_SINE;
    near.over |= fabs(near.normal.z) < WALL_NORMAL_Z && !is_undercut &&
                 vec3_dot(near.normal, facing) > M_SQRT1_2 && near.distance < access.cutter->radius;
    deviation_of_gouge(inspection, point, move, &near);
    return near;
}
