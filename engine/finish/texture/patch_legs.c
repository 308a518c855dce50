// Times the moves near a patch: the spindle turns steadily while the feed rises and falls.
#include "finish/texture/patch.h"
#include "stock/solid.h"

#define SECONDS_PER_MINUTE 60.0

typedef struct {
    const Machining *machining;
    const TexturePatch *patch;
    Legs *legs;
    const Tool *tool;
    double phase;  // of the spindle, at the start of the next move
    bool borrowed; // a cutting move had no feed or speed of its own
} Timeline;

typedef struct {
    Pace pace;
    double spin; // radians per minute
} Timing;

static Timing timing_of(const Timeline *timeline, size_t index) {
    const Move *moves = timeline->machining->path.items, *own = &moves[timeline->patch->move];
    Pace pace = timeline->machining->paces[index];
    if (!(pace.peak > 0))
        pace = (Pace){own->feed, own->feed, own->feed};
    // Teeth much closer than the samples leave nothing that shows, and would take without end.
    double feed = moves[index].feed > 0 && !move_is_rapid(&moves[index]) ? moves[index].feed : own->feed;
    double fastest = feed / (timeline->patch->pitch * timeline->tool->flutes);
    return (Timing){pace, 2 * PI * min(moves[index].rpm > 0 ? moves[index].rpm : own->rpm, fastest)};
}

// Seen from above, M3 turns clockwise.
static Frame spindle_frame(const TexturePatch *patch, Vec3 axis, bool reverse) {
    Vec3 x = vec3_perpendicular(axis);
    Vec3 y = reverse ? vec3_cross(axis, x) : vec3_cross(x, axis);
    return (Frame){frame_into(&patch->frame, x), frame_into(&patch->frame, y),
                   frame_into(&patch->frame, axis)};
}

// Up to three legs: speeding up, steady, and slowing down.
static bool add_move(Timeline *timeline, const Move *move, Vec3 axis, Timing timing) {
    const TexturePatch *patch = timeline->patch;
    double acceleration = timeline->machining->machine.acceleration * square(SECONDS_PER_MINUTE);
    double feeds[] = {timing.pace.entry, timing.pace.peak, timing.pace.peak, timing.pace.exit};
    double rising = max(square(feeds[1]) - square(feeds[0]), 0) / (2 * acceleration);
    double falling = max(square(feeds[2]) - square(feeds[3]), 0) / (2 * acceleration);
    double length = move_length(move), marks[] = {0, min(rising, length), 0, length};
    marks[2] = max(length - falling, marks[1]);
    Vec3 start = frame_into(&patch->frame, vec3_sub(move->from, patch->centre));
    Leg leg = {.edges = edges_of(timeline->tool),
               .spindle = spindle_frame(patch, axis, move->flags & MOVE_REVERSE),
               .heading = frame_into(&patch->frame, vec3_unit(vec3_sub(move->to, move->from))),
               .phase = timeline->phase};
    for (int k = 0; k < 3; k++) {
        if (!(marks[k + 1] > marks[k]))
            continue;
        leg.start = vec3_step(start, leg.heading, marks[k]);
        leg.turn = timing.spin * 2 * (marks[k + 1] - marks[k]) / (feeds[k] + feeds[k + 1]);
        leg.advance = feeds[k] / timing.spin;
        leg.gain = (feeds[k + 1] - feeds[k]) / timing.spin / (2 * leg.turn);
        if (!array_push(timeline->legs, leg))
            return false;
        leg.phase = fmod(leg.phase + leg.turn, 2 * PI);
    }
    timeline->phase = leg.phase;
    timeline->borrowed |= !move_is_rapid(move) && !(move->feed > 0 && move->rpm > 0);
    return true;
}

// A spindle is not geared to the feed, so after any time away its angle is a matter of chance. The same
// move always gets the same angle.
static double chance_angle(uint32_t move) {
    uint64_t bits = (move + 1ULL) * 0x9E3779B97F4A7C15ULL;
    for (int round = 0; round < 2; round++)
        bits = (bits ^ bits >> 31) * 0xBF58476D1CE4E5B9ULL;
    return 2 * PI * (double)(bits >> 40) / (1 << 24);
}

static Box3 bounds_of(const TexturePatch *patch) {
    Box3 bounds = BOX3_EMPTY;
    for (int corner = 0; corner < 8; corner++) {
        Vec3 offset = {(corner & 1 ? 0.5 : -0.5) * patch->size, (corner & 2 ? 0.5 : -0.5) * patch->size,
                       (corner & 4 ? 1 : -1) * patch_depth(patch)};
        bounds = box3_with(bounds, vec3_add(patch->centre, frame_out_of(&patch->frame, offset)));
    }
    return bounds;
}

bool patch_legs(Task *task, const Surface *surface, const TexturePatch *patch, Legs *legs) {
    const Machining *machining = surface->machining;
    Timeline timeline = {.machining = machining, .patch = patch, .legs = legs};
    MoveList near = {0};
    bool ok = solid_moves_near(surface, 0, machining->path.count, bounds_of(patch), &near);
    for (size_t i = 0; ok && i < near.count; i++) {
        uint32_t index = near.items[i];
        const Move *move = &machining->path.items[index];
        if (i == 0 || near.items[i - 1] + 1 != index || move->flags & MOVE_BREAK)
            timeline.phase = chance_angle(index);
        timeline.tool = &machining->operations.items[machining_operation_of(machining, index)].tool;
        ok = add_move(&timeline, move, solid_body(surface, index).axis, timing_of(&timeline, index));
    }
    array_free(&near);
    if (timeline.borrowed)
        task_warn(task, NOWHERE,
                  "some moves near the patch have no feed or spindle speed; they take the centre's");
    return ok || fail_memory(task);
}
