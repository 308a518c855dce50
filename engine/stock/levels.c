// A plane through the cutter's axis shows the earlier passes as points. Those of the same level lie to one
// side of the tip, however steep or hollow the surface. Those of an earlier level lie over it, or to both
// sides:
//
//     one level        o                   two levels     o     o     o
//                         o                                  o     *
//                            *
#include "stock/levels.h"

#include "stock/solid.h"

typedef struct {
    Vec3 tip;
    Frame frame; // the plane holds x and z, which is the cutter's axis
    double reach, top;
    Vec2 nearest[2];        // to the left and the right, as (sideways, up) from the tip
    bool overhead, abreast; // some pass lies right over the tip; or beside it, at its height
} PathSection;

static bool section_meets(const PathSection *section, Box3 box) {
    Vec3 centre = vec3_sub(box3_centre(box), section->tip), size = vec3_sub(box.max, box.min);
    Vec3 x = section->frame.x, y = section->frame.y;
    return 2 * fabs(vec3_dot(centre, y)) <= vec3_dot(size, (Vec3){fabs(y.x), fabs(y.y), fabs(y.z)}) &&
           2 * (fabs(vec3_dot(centre, x)) - section->reach) <=
               vec3_dot(size, (Vec3){fabs(x.x), fabs(x.y), fabs(x.z)});
}

static void section_add(PathSection *section, const Move *move) {
    Vec3 from = frame_into(&section->frame, vec3_sub(move->from, section->tip)),
         to = frame_into(&section->frame, vec3_sub(move->to, section->tip));
    if (move_is_rapid(move) || from.y * to.y > 0 || fabs(from.y - to.y) < STOCK_EPSILON)
        return;
    double share = from.y / (from.y - to.y);
    Vec2 at = {lerp(from.x, to.x, share), lerp(from.z, to.z, share)};
    if (fabs(at.x) > section->reach || lerp(move->from.z, move->to.z, share) >= section->top)
        return;
    section->overhead |= fabs(at.x) < LEVEL_SAME_TRACK && at.y > LEVEL_LEAST_RISE;
    section->abreast |= fabs(at.x) >= LEVEL_SAME_TRACK && fabs(at.y) < STOCK_EPSILON;
    if (fabs(at.x) < fabs(section->nearest[at.x > 0].x))
        section->nearest[at.x > 0] = at;
}

static PathSection section_of_path(const Surface *surface, size_t first, size_t move, Vec3 tip, Frame frame) {
    PathSection section = {tip,
                           frame,
                           2 * surface_tool(surface, move)->cutter.radius,
                           surface->stock.box.max.z,
                           {{-INFINITY, 0}, {INFINITY, 0}},
                           false,
                           false};
    TreeWalk walk = tree_walk(&surface->tree, first, move);
    for (const Box3 *box = NULL; (box = tree_walk_box(&walk));) {
        if (!section_meets(&section, *box)) {
            tree_walk_skip(&walk);
            continue;
        }
        for (MoveRange moves = tree_walk_enter(&walk); moves.first < moves.end; moves.first++)
            section_add(&section, surface_move(surface, moves.first));
    }
    return section;
}

static bool runs_beneath(const PathSection *section) {
    Vec2 left = section->nearest[0], right = section->nearest[1];
    // A pass between two others in a hollow also sags below them: by this much where the path's radius is the
    // cutter's diameter.
    double sag = -left.x * right.x / (2 * section->reach);
    return section->overhead || (isfinite(right.x - left.x) &&
                                 lerp(left.y, right.y, left.x / (left.x - right.x)) > LEVEL_LEAST_RISE + sag);
}

// The move under way when the path has come this far.
static size_t move_after(const Surface *surface, const Operation *operation, double travelled) {
    size_t low = operation->first, high = operation->end;
    while (high - low > 1)
        *(surface->places[(low + high) / 2].travelled <= travelled ? &low : &high) = (low + high) / 2;
    return low;
}

static bool stays_upright(const Surface *surface, const Operation *operation) {
    for (size_t i = operation->first; surface->bodies && i < operation->end; i++)
        if (!vec3_equal(surface->bodies[i].axis, VEC3_UP))
            return false;
    return true;
}

OperationStyle operation_style(const Surface *surface, const Operation *operation) {
    double start = surface->places[operation->first].travelled,
           end = surface->places[operation->end - 1].travelled +
                 move_length(surface_move(surface, operation->end - 1));
    int sampled = 0, beneath = 0, level = 0, abreast = 0, turning = 0;
    for (int k = 1; k <= LEVEL_MOST_DRAWS && sampled < LEVEL_SAMPLES; k++) {
        double travelled = lerp(start, end, fmod(k * GOLDEN_SECTION, 1));
        size_t index = move_after(surface, operation, travelled);
        const Move *move = surface_move(surface, index);
        SweptBody body = solid_body(surface, index);
        if (move_is_rapid(move) || body.rise >= body.length)
            continue;
        Vec3 tip = vec3_lerp(move->from, move->to,
                             (travelled - surface->places[index].travelled) / move_length(move));
        Frame frame = body_frame(&body);
        PathSection along = section_of_path(surface, operation->first, index, tip, frame),
                    across = section_of_path(surface, operation->first, index, tip,
                                             frame_from_xz(frame.y, frame.z));
        sampled++;
        beneath += runs_beneath(&across) || runs_beneath(&along);
        level += body.rise < STOCK_EPSILON;
        abreast += across.abreast;
        turning += !vec3_equal(move_start_axis(surface->machining->path.items, index), move_axis(move));
    }
    // Where the axis turns all the way, the flank of each pass lies over the last, and no pass is a level of
    // its own.
    OperationStyle style = {stays_upright(surface, operation),
                            beneath >= LEVEL_LEAST_SAMPLES && 2 * turning < sampled, false};
    style.flat_levels = style.upright && style.in_levels && level >= LEVEL_FLAT_SHARE * sampled &&
                        abreast >= LEVEL_ABREAST_SHARE * sampled;
    return style;
}
