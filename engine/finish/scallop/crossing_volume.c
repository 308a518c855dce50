// Crossings in a volume. Wherever the surface runs across a square of the lattice from one pass to another,
// the two bodies are compared along the direction that both face.
#include "finish/scallop/crossing.h"

#include "math/roots.h"

#define END_TOLERANCE 1e-4 // mm: an end this near to the other body is the ridge

enum { MOST_SPLITS = 256, DEEPEST_SPLIT = 24 };

typedef struct {
    Workpiece workpiece;
    size_t first_operation;
    CrossingVisitor *visitor;
    void *context;
    int splits;
} Search;

// A point on a body's skin.
typedef struct {
    Vec3 point;
    uint32_t move;
} End;

typedef struct {
    const Surface *surface;
    End ends[2];
    Vec3 up;
    double range; // heights are looked for this far either side of the line
} Contest;

static double height_of(const Contest *contest, int side, Vec3 at) {
    return solid_skin_along(contest->surface, contest->ends[side].move, &(Ray){at, contest->up},
                            contest->range);
}

// False if the two bodies do not meet between the ends.
static bool solve(const Contest *contest, Vec3 *ridge) {
    Vec3 from = contest->ends[0].point, to = contest->ends[1].point;
    // Each body's skin passes through its own end, and the other's lies further out in the air there.
    Bracket bracket = {0, -height_of(contest, 1, from), 1, height_of(contest, 0, to)};
    if (bracket.far_value > -LEVEL_TOLERANCE || bracket.near_value < LEVEL_TOLERANCE) {
        bool first = fabs(bracket.far_value) < fabs(bracket.near_value);
        *ridge = first ? from : to;
        return fabs(first ? bracket.far_value : bracket.near_value) < END_TOLERANCE;
    }
    for (int step = 0; step < 40; step++) {
        double t = bracket_guess(&bracket);
        Vec3 at = vec3_lerp(from, to, t);
        double height = height_of(contest, 0, at), difference = height - height_of(contest, 1, at);
        *ridge = vec3_step(at, contest->up, height);
        if (fabs(difference) < LEVEL_TOLERANCE)
            return fabs(height) < contest->range;
        bracket_narrow(&bracket, t, difference);
    }
    return false;
}

static Touch touch_at(const Surface *surface, uint32_t move, Vec3 point) {
    return body_touch(&surface->bodies[move], &surface_tool(surface, move)->cutter, point);
}

static Crossing crossing_at(const Contest *contest, Vec3 ridge) {
    Crossing crossing = {.point = ridge};
    Touch touches[2];
    for (int side = 0; side < 2; side++)
        touches[side] = touch_at(contest->surface, contest->ends[side].move, ridge);
    crossing.by_flanks = touches[0].flank > 1e-6 && touches[1].flank > 1e-6;
    crossing.riser = crossing.by_flanks ? 0 : max(touches[0].flank, touches[1].flank);
    for (int side = 0; side < 2; side++) {
        uint32_t move = contest->ends[side].move;
        Vec3 tip = vec3_step(touches[side].tip, contest->surface->bodies[move].axis,
                             crossing.by_flanks ? touches[side].flank : 0);
        crossing.sides[side] = (Cut){move, {ridge.z, touches[side].distance, tip}};
        crossing.facing = vec3_add(crossing.facing, touches[side].normal);
    }
    crossing.facing = vec3_unit(crossing.facing);
    return crossing;
}

// A third move that has cleared the ridge. One of the two may hold a ridge that was found at an end, and
// would hide it, so the point is then taken further down.
static uint32_t intruder_at(Workpiece workpiece, const Contest *contest, Vec3 ridge) {
    const double depths[] = {10 * LEVEL_TOLERANCE, 2 * END_TOLERANCE};
    for (size_t k = 0; k < COUNT_OF(depths); k++) {
        uint32_t move = workpiece_cleared_by(workpiece, vec3_step(ridge, contest->up, -depths[k]));
        if (move != contest->ends[0].move && move != contest->ends[1].move)
            return move;
    }
    return NO_MOVE;
}

static bool search_line(Search *search, End from, End to, int depth) {
    const Surface *surface = search->workpiece.surface;
    if (depth > DEEPEST_SPLIT || !crossing_is_wanted(surface, from.move, to.move, search->first_operation))
        return true;
    Vec3 facing = vec3_add(touch_at(surface, from.move, from.point).normal,
                           touch_at(surface, to.move, to.point).normal);
    if (vec3_length(facing) < 0.3) // the two faces of a thin wall
        return true;
    Contest contest = {
        surface, {from, to}, vec3_unit(facing), 3 * vec3_distance(from.point, to.point) + 1e-3};
    Vec3 ridge;
    if (!solve(&contest, &ridge))
        return true;
    uint32_t intruder = intruder_at(search->workpiece, &contest, ridge);
    if (intruder == NO_MOVE) {
        Crossing crossing = crossing_at(&contest, ridge);
        return search->visitor(search->context, &crossing);
    }
    Ray ray = {ridge, contest.up};
    double below = solid_skin_along(surface, intruder, &ray, contest.range);
    End middle = {ray_point(&ray, below), intruder};
    return fabs(below) >= contest.range || ++search->splits > MOST_SPLITS ||
           (search_line(search, from, middle, depth + 1) && search_line(search, middle, to, depth + 1));
}

static End end_of(const Volume *volume, const RayEndRef *end) {
    return (End){volume_end_point(volume, end->slot.brick, end->end),
                 end->end->made_up ? NO_MOVE : end->end->move};
}

static bool search_brick(Search *search, const PaddedBrick *padded) {
    const Volume *volume = search->workpiece.volume;
    for (int square = 0; square < 3 * BRICK_SIDE * BRICK_SIDE * BRICK_SIDE; square++) {
        SquareSegment segments[2];
        int count = march_square(padded, (Node3){{square & 3, square >> 2 & 3, square >> 4 & 3}}, square >> 6,
                                 segments);
        for (int k = 0; k < count; k++) {
            search->splits = 0;
            if (segments[k].from->end->move != segments[k].to->end->move &&
                !search_line(search, end_of(volume, segments[k].from), end_of(volume, segments[k].to), 0))
                return false;
        }
    }
    return true;
}

bool crossings_visit_chunk(Workpiece workpiece, size_t chunk, size_t first_operation,
                           CrossingVisitor *visitor, void *context) {
    Search search = {workpiece, first_operation, visitor, context, 0};
    const ChunkDetail *detail = workpiece.volume->chunks[chunk].detail;
    PaddedBrick padded;
    for (size_t k = 0; detail && k < detail->bricks.count; k++) {
        const Brick *brick = &detail->bricks.items[k];
        if (brick->move_count > 1 && volume_padded_brick(workpiece.volume, brick->corner, &padded) &&
            !search_brick(&search, &padded))
            return false;
    }
    return true;
}
