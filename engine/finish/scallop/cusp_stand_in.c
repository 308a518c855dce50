// A ridge's scallop when there is no part.
//
// Had the cutter gone everywhere between the two passes it would have left a smooth surface, and that
// stands in for the part. To first order it is the plane that touches both cutters. The next pass on
// either side gives its curvature.
#include "finish/scallop/cusp.h"

// The two passes seen in section. A cutter's hub is on its axis, level with the centre of its corner.
typedef struct {
    Vec3 hubs[2], chord; // from the first hub to the second
    Vec3 along, across;  // `across` is the part of the chord that is square to the passes
    Vec3 normal;
} PassPair;

Vec3 crossing_direction(const Surface *surface, const Crossing *crossing) {
    Vec3 ways[2];
    for (int side = 0; side < 2; side++) {
        const Move *move = surface_move(surface, crossing->sides[side].move);
        ways[side] = vec3_unit(vec3_sub(move->to, move->from));
    }
    return vec3_unit(vec3_step(ways[0], ways[1], vec3_dot(ways[0], ways[1]) < 0 ? -1 : 1));
}

// On a level pass the flat cuts equally deep from many positions. The one abreast of the ridge is meant.
static Vec3 tip_abreast(const Surface *surface, const Cut *cut, Vec2 spot) {
    Vec3 tip = cut->reach.tip;
    const Toolpath *path = &surface->machining->path;
    for (size_t k = cut->move; k < path->count && k < cut->move + 4096; k++) {
        const Envelope *envelope = surface_envelope(surface, k);
        if (envelope->rise > 1e-9 || fabs(envelope->start.z - tip.z) > 1e-9)
            break;
        double along = vec2_dot(vec2_sub(spot, vec3_xy(envelope->start)), envelope->heading);
        Vec2 nearest =
            vec2_step(vec3_xy(envelope->start), envelope->heading, clamp(along, 0, envelope->length));
        if (vec2_distance(nearest, spot) > vec2_distance(vec3_xy(tip), spot))
            break;
        tip = vec3_at(nearest, tip.z);
        if (along < envelope->length)
            break;
    }
    return tip;
}

static Vec3 hub_of(const Surface *surface, const Cutter *cutter, const Cut *cut, Vec3 point) {
    Vec3 axis = surface->bodies ? surface->bodies[cut->move].axis : VEC3_UP;
    bool slides = cutter->flat > 0 && axis.z == 1 &&
                  cut->reach.tip.z <= surface_envelope(surface, cut->move)->start.z + 1e-9;
    return vec3_step(slides ? tip_abreast(surface, cut, vec3_xy(point)) : cut->reach.tip, axis,
                     cutter->corner);
}

static Vec3 mean_normal(const Surface *surface, const Cutter *cutter, const Crossing *crossing) {
    if (surface->bodies)
        return crossing->facing;
    Vec3 sum = {0, 0, 0};
    for (int side = 0; side < 2; side++) {
        const Cut *cut = &crossing->sides[side];
        sum = vec3_add(sum, envelope_normal(surface_envelope(surface, cut->move), cutter,
                                            vec3_xy(crossing->point), &cut->reach));
    }
    return sum;
}

static bool pair_of(const Surface *surface, const Cutter *cutter, const Crossing *crossing, PassPair *pair) {
    for (int side = 0; side < 2; side++)
        pair->hubs[side] = hub_of(surface, cutter, &crossing->sides[side], crossing->point);
    Vec3 chord = pair->across = pair->chord = vec3_sub(pair->hubs[1], pair->hubs[0]);
    double length_squared = vec3_dot(chord, chord);
    if (length_squared < square(1e-4)) // one pass run twice
        return false;
    // The plane is square to the line from the ridge to halfway between two balls' centres.
    Vec3 normal = vec3_sub(vec3_step(pair->hubs[0], chord, 0.5), crossing->point);
    pair->along = vec3_unit(vec3_cross(normal, chord));
    if (cutter_kind(cutter) != CUTTER_BALL || crossing->by_flanks || crossing->riser > 0) {
        normal = mean_normal(surface, cutter, crossing);
        pair->along =
            crossing->by_flanks ? crossing_axis(surface, crossing, 0) : crossing_direction(surface, crossing);
        Vec3 square_to_both = vec3_cross(pair->along, chord);
        // Where passes meet end to end, the mean of their normals has to do.
        if (vec3_dot(square_to_both, square_to_both) > square(0.05) * length_squared) {
            normal = vec3_scale(square_to_both, vec3_dot(square_to_both, normal) < 0 ? -1 : 1);
            pair->across = vec3_step(chord, pair->along, -vec3_dot(chord, pair->along));
        }
    }
    normal = vec3_step(normal, chord, -vec3_dot(normal, chord) / length_squared);
    pair->normal = vec3_unit(normal);
    return vec3_dot(normal, normal) > 1e-18;
}

// In a volume, the cut under a point that is as high as the ridge.
static Cut cut_under(Workpiece workpiece, const Crossing *crossing, Vec3 point, Vec3 normal, double range) {
    const Surface *surface = workpiece.surface;
    Ray ray = {point, normal};
    Cut cut = {NO_MOVE, {.z = INFINITY}};
    double height = range / 2;
    for (int round = 0; round < 4; round++) {
        uint32_t move = workpiece_cleared_by(workpiece, ray_point(&ray, height - 1e-6));
        if (move == NO_MOVE || height <= -range)
            break;
        height = solid_skin_along(surface, cut.move = move, &ray, range);
    }
    if (cut.move == NO_MOVE)
        return cut;
    const SweptBody *body = &surface->bodies[cut.move];
    Touch touch = body_touch(body, &surface_tool(surface, cut.move)->cutter, ray_point(&ray, height));
    cut.reach.tip = vec3_step(touch.tip, body->axis, crossing->by_flanks ? touch.flank : 0);
    return cut;
}

// The cut at a spot, or at least a cut there by the same pass. A sample nearby is quicker than a search.
static Cut cut_near(Workpiece workpiece, const Tile *tile, Vec2 spot, double within) {
    const Grid *grid = &tile->grid;
    Vec2 at = vec2_scale(vec2_sub(spot, grid_point(grid, -0.5, -0.5)), 1 / grid->cell);
    if (grid->cell > within || !(at.x >= 0 && at.y >= 0 && at.x < grid->nx && at.y < grid->ny))
        return workpiece_cut_below(workpiece, spot, INFINITY);
    const Surface *surface = workpiece.surface;
    uint32_t move = tile->cells->owner[(int)at.y * TILE_SIDE + (int)at.x];
    if (move == NO_MOVE)
        return (Cut){NO_MOVE, {.z = INFINITY}};
    Reach reach = envelope_reach(surface_envelope(surface, move), &surface_tool(surface, move)->cutter, spot);
    return (Cut){isfinite(reach.z) ? move : NO_MOVE, reach};
}

// What the next pass beyond one side tells.
typedef struct {
    double bend; // k in height = k x (x - 1), where x runs from 0 to 1 along the chord; NaN if unknown
    double rise; // to or from that pass, in the chord's direction
} Neighbour;

static Neighbour neighbour_of(Workpiece workpiece, const Tile *tile, const Crossing *crossing,
                              const PassPair *pair, int side) {
    const Surface *surface = workpiece.surface;
    Vec3 point = vec3_step(crossing->point, pair->across, side ? 1.5 : -1.5);
    Cut cut =
        tile ? cut_near(workpiece, tile, vec3_xy(point), (fabs(pair->across.x) + fabs(pair->across.y)) / 4)
             : cut_under(workpiece, crossing, point, pair->normal,
                         crossing->riser + vec3_length(pair->across) / 4);
    uint32_t inner = crossing->sides[side].move;
    if (!crossing_is_wanted(surface, cut.move, inner, 0))
        return (Neighbour){NAN, 0};
    Vec3 out =
        vec3_sub(hub_of(surface, &surface_tool(surface, inner)->cutter, &cut, point), pair->hubs[side]);
    double rise = vec3_dot(out, crossing_axis(surface, crossing, side));
    double width_squared = vec3_dot(pair->across, pair->across);
    double x = vec3_dot(out, pair->across) / width_squared * (side ? 1 : -1);
    // Positions that are far apart along the passes would mix in the curvature along them.
    bool in_section =
        square(vec3_dot(out, pair->along)) + square(vec3_dot(pair->chord, pair->along)) < width_squared / 4;
    return (Neighbour){in_section && x > 0.25 ? vec3_dot(out, pair->normal) / (x * (x + 1)) : NAN,
                       side ? rise : -rise};
}

// The harmonic mean follows the gentler side, so that a corner nearby does not bend the surface here.
static double agreed_bend(double a, double b, double height) {
    if (isnan(a) || isnan(b))
        return isnan(a) && isnan(b) ? 0 : clamp(isnan(a) ? b : a, -2 * height, 2 * height);
    return a * b > 0 ? min(2 * a * b / (a + b), 16 * height) : 0;
}

bool cusp_on_stand_in(Workpiece workpiece, const Tile *tile, const Crossing *crossing, Cusp *cusp) {
    const Surface *surface = workpiece.surface;
    const Cutter *cutter = &surface_tool(surface, crossing->sides[0].move)->cutter;
    PassPair pair;
    if (!pair_of(surface, cutter, crossing, &pair))
        return false;
    *cusp = (Cusp){.normal = pair.normal};
    for (int side = 0; side < 2; side++) {
        Vec3 axis = crossing_axis(surface, crossing, side);
        Vec3 contact =
            cutter_kind(cutter) == CUTTER_BALL
                ? vec3_scale(pair.normal, -cutter->radius)
                : vec3_step(cutter_contact_along(cutter, axis, pair.normal), axis, -cutter->corner);
        cusp->lowest[side] = vec3_add(pair.hubs[side], contact);
    }
    Vec3 up = vec3_sub(crossing->point, vec3_lerp(cusp->lowest[0], cusp->lowest[1], 0.5));
    double height = vec3_dot(up, pair.normal);
    if (height < 1e-9)
        return true;
    Neighbour before = neighbour_of(workpiece, tile, crossing, &pair, 0),
              after = neighbour_of(workpiece, tile, crossing, &pair, 1);
    // A riser is a step of a staircase only if the passes go on climbing. Between two levels it is a wall,
    // and so is anything that stands higher than the cutter is wide.
    double climb = vec3_dot(pair.chord, crossing_axis(surface, crossing, 0));
    bool stairs = climb == 0 || max(before.rise * climb, after.rise * climb) >= 0.02 * square(climb);
    cusp->wall =
        (crossing->riser > 0 && !stairs) || crossing->riser > 2 * cutter->radius || height > cutter->radius;
    double x = clamp(0.5 + vec3_dot(up, pair.chord) / vec3_dot(pair.chord, pair.chord), 0, 1);
    cusp->scallop = max(height + agreed_bend(before.bend, after.bend, height) * x * (1 - x), 0);
    return true;
}
