// Crossings in a volume. Wherever the surface runs across a square of the lattice from one pass to another,
// the two bodies are intersected in the plane that holds that run and the direction in which both face. As in
// a heightfield, a third move that undercuts the point splits the search in two.
#include "finish/scallop/crossing.h"

#include "math/roots.h"

#include <assert.h>

typedef struct {
    const Surface *surface;
    SurfacePoint ends[2];
    Vec3 up;
    double range; // heights are looked for this far either side of the line
} BodyPair;

SurfacePoint surface_below(Workpiece workpiece, const Ray *ray, double t, uint32_t move, double range) {
    const double least_stride = 10 * LEVEL_TOLERANCE;
    t = min(solid_skin_along(workpiece.surface, move, ray, range), t);
    // A turning axis leaves hundreds of bodies within a micrometre, so the stride grows while it meets air.
    for (double stride = least_stride; t > -range;) {
        uint32_t deeper = workpiece_cleared_by(workpiece, ray_point(ray, t - stride));
        if (deeper == NO_MOVE && stride == least_stride)
            return (SurfacePoint){ray_point(ray, t), move};
        if (deeper != NO_MOVE)
            t = min(solid_skin_along(workpiece.surface, move = deeper, ray, range), t - stride);
        stride = deeper == NO_MOVE ? least_stride : 2 * stride;
    }
    return (SurfacePoint){ray_point(ray, t), NO_MOVE};
}

static double height_of(const BodyPair *pair, int side, Vec3 at) {
    return solid_skin_along(pair->surface, pair->ends[side].move, &(Ray){at, pair->up}, pair->range);
}

// False if the two bodies do not meet between the ends.
static bool solve(const BodyPair *pair, Vec3 *ridge) {
    Vec3 from = pair->ends[0].point, to = pair->ends[1].point;
    // Each body's skin passes through its own end, and the other's lies further out in the air there.
    Bracket bracket = {0, -height_of(pair, 1, from), 1, height_of(pair, 0, to)};
    if (bracket.far_value > -LEVEL_TOLERANCE || bracket.near_value < LEVEL_TOLERANCE) {
        bool first = fabs(bracket.far_value) < fabs(bracket.near_value);
        *ridge = first ? from : to;
        return fabs(first ? bracket.far_value : bracket.near_value) < RAY_END_TOLERANCE;
    }
    for (int step = 0; step < MOST_ROOT_STEPS; step++) {
        double t = bracket_guess(&bracket);
        Vec3 at = vec3_lerp(from, to, t);
        double height = height_of(pair, 0, at), difference = height - height_of(pair, 1, at);
        *ridge = vec3_step(at, pair->up, height);
        if (fabs(difference) < LEVEL_TOLERANCE)
            return fabs(height) < pair->range;
        bracket_narrow(&bracket, t, difference);
    }
    return false;
}

static bool visit(const CrossingSearch *search, const BodyPair *pair, Vec3 ridge) {
    Touch touches[2] = {solid_touch(pair->surface, pair->ends[0].move, ridge),
                        solid_touch(pair->surface, pair->ends[1].move, ridge)};
    bool by_flanks = min(touches[0].flank, touches[1].flank) > LEAST_RISER;
    Crossing crossing = {.point = ridge, .riser = by_flanks ? 0 : max(touches[0].flank, touches[1].flank)};
    for (int side = 0; side < 2; side++) {
        uint32_t move = pair->ends[side].move;
        Vec3 tip = vec3_step(touches[side].tip, pair->surface->bodies[move].axis,
                             by_flanks ? touches[side].flank : 0);
        crossing.sides[side] = (Cut){move, {ridge.z, touches[side].distance, tip}};
        crossing.normals[side] = touches[side].normal;
    }
    return search->visitor(search->context, &crossing);
}

// `kept_up` is NULL, or stands in for the direction in which both ends face.
static bool search_line(CrossingSearch *search, SurfacePoint from, SurfacePoint to, const Vec3 *kept_up,
                        int depth) {
    const Surface *surface = search->workpiece.surface;
    if (!crossing_is_wanted(surface, from.move, to.move, search->first_operation))
        return true;
    Vec3 facing = vec3_add(solid_touch(surface, from.move, from.point).normal,
                           solid_touch(surface, to.move, to.point).normal);
    if (vec3_length(facing) < FIN_NORMALS)
        return true;
    double length = vec3_distance(from.point, to.point);
    BodyPair pair = {
        surface, {from, to}, kept_up ? *kept_up : vec3_unit(facing), length / FIN_NORMALS + TOUCHING};
    Ray ray = {vec3_lerp(from.point, to.point, 0.5), pair.up};
    Vec3 run = vec3_sub(to.point, from.point);
    if (vec3_length(vec3_cross(run, pair.up)) < RAY_END_TOLERANCE) // they meet, or a riser parts them
        return visit(search, &pair, vec3_dot(run, pair.up) > 0 ? to.point : from.point);
    // Where the two do not meet, other passes lie between them, and the line is halved.
    Vec3 ridge;
    bool solved = solve(&pair, &ridge);
    ray.from = solved ? ridge : ray.from;
    double heights[2] = {solved ? 0 : height_of(&pair, 0, ray.from),
                         solved ? 0 : height_of(&pair, 1, ray.from)};
    int lower = heights[1] < heights[0];
    SurfacePoint middle =
        surface_below(search->workpiece, &ray, heights[lower], pair.ends[lower].move, pair.range);
    if (solved && (middle.move == from.move || middle.move == to.move))
        return visit(search, &pair, ridge);
    if (middle.move == NO_MOVE || (!solved && vec3_distance(middle.point, ray.from) >= pair.range))
        return true; // there is air between the ends, or uncut stock, and so no ridge
    // Beside a fin, a direction that turns with the ends may lead them apart for ever. Seen along one that
    // stays, each half is half as long.
    bool grows =
        max(vec3_distance(from.point, middle.point), vec3_distance(middle.point, to.point)) >= length;
    kept_up = !solved && (grows || kept_up) ? &pair.up : NULL;
    if (depth < DEEPEST_RIDGE_SPLIT && ++search->splits < MOST_RIDGE_SPLITS)
        return search_line(search, from, middle, kept_up, depth + 1) &&
               search_line(search, middle, to, kept_up, depth + 1);
    tally_count(search->unresolved, (Site){middle.point, middle.move});
    return true;
}

static SurfacePoint end_of(const Volume *volume, const RayEndRef *end) {
    return (SurfacePoint){volume_end_point(volume, end->slot.brick, end->end),
                          end->end->made_up ? NO_MOVE : end->end->move};
}

static bool search_brick(CrossingSearch *search, const PaddedBrick *padded) {
    const Volume *volume = search->workpiece.volume;
    for (int square = 0; square < 3 * BRICK_SIDE * BRICK_SIDE * BRICK_SIDE; square++) {
        SquareSegment segments[2];
        int count = march_square(padded, (Node3){{square & 3, square >> 2 & 3, square >> 4 & 3}}, square >> 6,
                                 segments);
        for (int k = 0; k < count; k++) {
            search->splits = 0;
            if (segments[k].from->end->move != segments[k].to->end->move &&
                !search_line(search, end_of(volume, segments[k].from), end_of(volume, segments[k].to), NULL,
                             0))
                return false;
        }
    }
    return true;
}

bool crossings_visit_chunk(CrossingSearch *search, size_t chunk) {
    const Volume *volume = search->workpiece.volume;
    assert(volume);
    const ChunkDetail *detail = volume->chunks[chunk].detail;
    PaddedBrick padded;
    for (size_t k = 0; detail && k < detail->bricks.count; k++) {
        const Brick *brick = &detail->bricks.items[k];
        if (brick->move_count > 1 && volume_padded_brick(volume, brick->corner, &padded) &&
            !search_brick(search, &padded))
            return false;
    }
    return true;
}
