// Puts the leaning cutter in the upright ball's place, and halves each move until that holds between the
// poses too. Where it would gouge, it first stands more upright and then draws back along its axis, which is
// always clear: the cutter is taken to be endless.
#include "cam/lean.h"

#include "tool/swept_body.h"

typedef struct {
    Vec3 centre;  // of the ball
    Vec3 heading; // unit
    Vec3 normal;  // of the part, toward the centre
    ToolPose pose;
} LeanPlace;

typedef struct {
    const OperationSpec *spec;
    const Part *part;
    const Cutter *cutter;
    double slack, stride;
    ToolPoses *poses;
} LeanFollower;

// Keeps it at least LOWEST_AXIS above the level.
static Vec3 raised(Vec3 axis) {
    double least = radians(LOWEST_AXIS);
    if (axis.z >= sin(least))
        return axis;
    Vec2 bearing = vec2_unit(vec3_xy(axis));
    return vec3_unit(vec3_at(vec2_scale(bearing, cos(least)), sin(least)));
}

static Vec3 wanted_axis(const LeanSpec *lean, Vec3 normal, Vec3 heading) {
    if (!isnan(lean->axis.x))
        return vec3_unit(lean->axis);
    Vec3 ahead = vec3_unit(vec3_step(heading, normal, -vec3_dot(heading, normal)));
    Vec3 led = vec3_step(vec3_scale(normal, cos(radians(lean->lead))), ahead, sin(radians(lean->lead)));
    return raised(vec3_unit(vec3_step(vec3_scale(led, cos(radians(lean->tilt))), vec3_cross(normal, ahead),
                                      sin(radians(lean->tilt)))));
}

// From the tip to the point of the cutter that lies furthest against the normal. When the end is all but flat
// on the part, that would leap from rim to rim, so it slides to the middle instead.
static Vec3 contact_offset(const Cutter *cutter, Vec3 axis, Vec3 normal) {
    double cosine = vec3_dot(normal, axis);
    if (cosine < 0)
        normal = vec3_unit(vec3_step(normal, axis, -cosine));
    Cutter narrowed = *cutter;
    narrowed.flat *= min(vec3_length(vec3_cross(normal, axis)) / sin(radians(LEAN_FLAT_ANGLE)), 1);
    return cutter_contact_along(&narrowed, axis, normal);
}

static Vec3 tip_for(const LeanFollower *follower, const LeanPlace *place, Vec3 axis) {
    const Cutter *cutter = follower->cutter;
    if (cutter->flat == 0)
        return vec3_step(place->centre, axis, -cutter->radius);
    return vec3_sub(vec3_step(place->centre, place->normal, -cutter->radius),
                    contact_offset(cutter, axis, place->normal));
}

// A cutter's side that lies along a wall would be lifted far for the least overlap, so it is tried a slack
// thinner all round, and may sink in by that much.
static double lift_of(const LeanFollower *follower, Vec3 tip, Vec3 axis) {
    const Cutter *cutter = follower->cutter;
    double allowance = follower->spec->allowance, slack = follower->slack;
    Cutter slim =
        cutter_round(cutter->radius + allowance - slack, max(cutter->corner + allowance - slack, 0));
    return part_lift(follower->part, &slim, 0, vec3_step(tip, axis, slack - allowance), axis, INFINITY);
}

static Vec3 between(Vec3 a, Vec3 b, double share) {
    Vec3 blend = vec3_lerp(a, b, share);
    return vec3_length(blend) > LEAN_OPPOSED ? vec3_unit(blend)
                                             : vec3_unit(vec3_at(vec2_left(vec3_xy(a)), fabs(a.z)));
}

// The axis nearest to `wanted`, on the way from upright, at which the cutter fits.
static Vec3 swung_clear(const LeanFollower *follower, const LeanPlace *place, Vec3 wanted) {
    double fits = 0, gouges = 1;
    for (int step = 0; step < LEAN_SWING_STEPS; step++) {
        double share = (fits + gouges) / 2;
        Vec3 axis = between(VEC3_UP, wanted, share);
        *(lift_of(follower, tip_for(follower, place, axis), axis) <= 0 ? &fits : &gouges) = share;
    }
    return between(VEC3_UP, wanted, fits);
}

// A lift of more than the radius means that the side is in the way, and not the heel.
static void set_pose(const LeanFollower *follower, LeanPlace *place, Vec3 axis, bool may_swing) {
    double lift = lift_of(follower, tip_for(follower, place, axis), axis);
    if (may_swing && lift > (follower->cutter->flat == 0 ? follower->slack : follower->cutter->radius)) {
        axis = swung_clear(follower, place, axis);
        lift = lift_of(follower, tip_for(follower, place, axis), axis);
    }
    place->pose.tip = vec3_step(tip_for(follower, place, axis), axis, max(lift, 0));
    place->pose.axis = axis;
    place->pose.lifted = lift > follower->spec->tolerance;
}

static LeanPlace place_at(const LeanFollower *follower, Vec3 centre, Vec3 heading, uint32_t move) {
    LeanPlace place = {centre, heading, part_nearest(follower->part, centre).normal, {.move = move}};
    set_pose(follower, &place, wanted_axis(&follower->spec->lean, place.normal, heading),
             isnan(follower->spec->lean.axis.x));
    return place;
}

// Where the ball has all but stopped, as in a crease, only the axis and the normal still move.
static LeanPlace place_between(const LeanFollower *follower, const LeanPlace *a, const LeanPlace *b) {
    Vec3 centre = vec3_lerp(a->centre, b->centre, 0.5), heading = between(a->heading, b->heading, 0.5);
    if (vec3_distance(a->centre, b->centre) > follower->slack)
        return place_at(follower, centre, heading, b->pose.move);
    LeanPlace place = {centre, heading, between(a->normal, b->normal, 0.5), {.move = b->pose.move}};
    set_pose(follower, &place, between(a->pose.axis, b->pose.axis, 0.5), false);
    return place;
}

static double height_on(const LeanFollower *follower, Vec3 normal, Vec3 tip, Vec3 axis) {
    return vec3_dot(vec3_add(tip, contact_offset(follower->cutter, axis, normal)), normal);
}

static bool move_fits(const LeanFollower *follower, const LeanPlace *a, const LeanPlace *middle,
                      const LeanPlace *b) {
    Vec3 tip = vec3_lerp(a->pose.tip, b->pose.tip, 0.5), axis = between(a->pose.axis, b->pose.axis, 0.5);
    double turn = vec3_distance(a->pose.axis, b->pose.axis), radius = follower->cutter->radius;
    Vec3 run = vec3_sub(b->pose.tip, a->pose.tip);
    if (vec3_length(vec3_cross(run, axis)) + 4 * radius * turn <= follower->slack) // no more than a draw back
        return vec3_distance(a->centre, b->centre) <= follower->stride;
    if (vec3_length(run) > follower->stride || turn > radians(LEAN_MOST_TURN))
        return false;
    double stray = height_on(follower, middle->normal, tip, axis) -
                   height_on(follower, middle->normal, middle->pose.tip, middle->pose.axis);
    return fabs(stray) <= follower->slack / 2 && lift_of(follower, tip, axis) <= follower->slack;
}

static bool refine_to(const LeanFollower *follower, const LeanPlace *from, const LeanPlace *to,
                      int halvings) {
    LeanPlace middle = place_between(follower, from, to);
    if (halvings == CHORD_HALVINGS || move_fits(follower, from, &middle, to))
        return array_push(follower->poses, to->pose);
    return refine_to(follower, from, &middle, halvings + 1) && refine_to(follower, &middle, to, halvings + 1);
}

// Drops the poses from `first` on that lie on a straight move with one axis, such as all those of a plane.
static void drop_straight(ToolPoses *poses, size_t first) {
    size_t kept = first;
    for (size_t i = first + 1; i < poses->count; i++) {
        const ToolPose *last = &poses->items[kept], *pose = &poses->items[i], *next = pose + 1;
        bool idle =
            i + 1 < poses->count && pose->move == next->move &&
            vec3_distance(last->axis, pose->axis) + vec3_distance(pose->axis, next->axis) < NO_MOTION &&
            vec3_distance(vec3_unit(vec3_sub(pose->tip, last->tip)),
                          vec3_unit(vec3_sub(next->tip, pose->tip))) < NO_MOTION;
        if (!idle)
            poses->items[++kept] = *pose;
    }
    poses->count = kept + 1;
}

bool lean_follow(const OperationSpec *spec, const CamInput *input, const Move *moves, size_t first,
                 size_t end, ToolPoses *poses) {
    assert(first < end && input->cutter->taper == 0);
    double radius = input->cutter->radius, slack = min(SAMPLING_SHARE * spec->tolerance, radius / 4);
    LeanFollower follower = {
        spec, input->part, input->cutter, slack, min(2 * sqrt(8 * radius * slack), radius / 2), poses};
    Vec3 rise = {0, 0, radius};
    LeanPlace here = place_at(&follower, vec3_add(moves[first].from, rise), move_direction(&moves[first]),
                              (uint32_t)first);
    size_t start = poses->count;
    bool ok = array_push(poses, here.pose);
    for (size_t i = first; ok && i < end; i++) {
        Vec3 heading = move_direction(&moves[i]), next = move_direction(&moves[i + 1 < end ? i + 1 : i]);
        bool sharp = vec3_dot(heading, next) < cos(radians(LEAN_SHARP_TURN));
        LeanPlace there = place_at(&follower, vec3_add(moves[i].to, rise),
                                   sharp ? heading : between(heading, next, 0.5), (uint32_t)i);
        ok = refine_to(&follower, &here, &there, 0);
        here = sharp ? place_at(&follower, there.centre, next, (uint32_t)i) : there;
        ok = ok && (!sharp || refine_to(&follower, &there, &here, 0));
    }
    if (ok)
        drop_straight(poses, start);
    return ok;
}
