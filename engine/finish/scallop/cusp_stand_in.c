// The scallop when there is no part. The surface that the cutter would leave if it also went everywhere
// between the two passes stands in for it.
//
//      (  o   ) (   o  )      Sliding from one position to the other, the cutter leaves the plane that
//      touches
//       `.___.'^`.___.'       both. Its normal is the blend of the two sides' normals that is square to the
//      - - - - - - - - -      slide. The next pass on either side then tells how that plane should bend.
#include "finish/scallop/cusp.h"

#include <float.h>

// The bend is a guess from passes further off, good where they are close for the cutter's size. It fades out
// as the scallop grows from the first of these shares of the radius to the second.
#define CLOSE_PASS_SCALLOP 0.02
#define FAR_PASS_SCALLOP 0.04
// A hollow multiplies the scallop by no more than this, which is one a quarter wider than the cutter.
#define MOST_BEND_GAIN 4
// The next pass belongs to a staircase if it climbs by this share of the last riser.
#define LEAST_STAIR_SHARE 0.25

// The two passes seen in section.
typedef struct {
    Vec3 chord;         // from the first tip to the second
    Vec3 along, across; // the ridge's tangent, and the part of the chord that is square to it
    Vec3 normal;
} PassPair;

// From 1 for a scallop that is low for the cutter's size, to 0 for a high one.
static double closeness(const Cutter *cutter, double height) {
    return clamp((FAR_PASS_SCALLOP - height / cutter->radius) / (FAR_PASS_SCALLOP - CLOSE_PASS_SCALLOP), 0,
                 1);
}

// The cutter may slide along the passes too, which levels the plane that way: by no more than the two sides
// slope.
static Vec3 level_along_passes(const Surface *surface, const Crossing *crossing, const PassPair *pair) {
    const Cutter *cutter = &surface_tool(surface, crossing->sides[0].move)->cutter;
    Vec3 first = crossing_slide(surface, crossing, 0), second = crossing_slide(surface, crossing, 1);
    Vec3 way = vec3_step(first, second, vec3_dot(first, second) < 0 ? -1 : 1);
    Vec3 square_on =
        vec3_step(way, pair->chord, -vec3_dot(way, pair->chord) / vec3_dot(pair->chord, pair->chord));
    double length = vec3_length(square_on),
           most = vec3_distance(crossing->normals[0], crossing->normals[1]) / 2;
    if (!(length > vec3_length(way) / 2)) // they run toward each other more than side by side
        return pair->normal;
    if (cutter->flat == 0) // between balls that are far apart, it would jump at every joint of the path
        most *= closeness(cutter, cutter->radius * square(most) / 2);
    double tilt = clamp(vec3_dot(pair->normal, square_on) / length, -most, most);
    return vec3_unit(vec3_step(pair->normal, square_on, -tilt / length));
}

static PassPair pair_of(const Surface *surface, const Crossing *crossing) {
    PassPair pair = {vec3_sub(crossing->sides[1].reach.tip, crossing->sides[0].reach.tip),
                     .along = crossing_tangent(crossing)};
    pair.across = vec3_step(pair.chord, pair.along, -vec3_dot(pair.chord, pair.along));
    // Neither weight is negative, since the ridge lies on the skin of both cutters. Both are 0 in a tie.
    double first = max(vec3_dot(crossing->normals[1], pair.chord), 0) + DBL_EPSILON;
    double second = max(-vec3_dot(crossing->normals[0], pair.chord), 0) + DBL_EPSILON;
    pair.normal = vec3_unit(vec3_step(vec3_scale(crossing->normals[0], first), crossing->normals[1], second));
    pair.normal = level_along_passes(surface, crossing, &pair);
    return pair;
}

// In a volume, the cut under a point that is about as high as the ridge.
static Cut cut_in_volume(Workpiece workpiece, const Crossing *crossing, const PassPair *pair, Vec3 point) {
    double range = crossing->riser + vec3_length(pair->across) / 4;
    Ray ray = {point, pair->normal};
    uint32_t move = workpiece_cleared_by(workpiece, ray_point(&ray, range / 2));
    SurfacePoint below = move == NO_MOVE ? (SurfacePoint){point, NO_MOVE}
                                         : surface_below(workpiece, &ray, range / 2, move, range);
    if (below.move == NO_MOVE)
        return (Cut){.move = NO_MOVE};
    return (Cut){below.move, {.tip = solid_touch(workpiece.surface, below.move, below.point).tip}};
}

// The cut at a spot, or at least a cut there by the same pass. A sample nearby is quicker than a search,
// which need only look below the cut of the move `near`.
static Cut cut_in_heightfield(Workpiece workpiece, const Tile *tile, const PassPair *pair, Vec2 spot,
                              uint32_t near) {
    const Surface *surface = workpiece.surface;
    const Cutter *cutter = &surface_tool(surface, near)->cutter;
    const Grid *grid = &tile->grid;
    Vec2 at = vec2_scale(vec2_sub(spot, grid_point(grid, -0.5, -0.5)), 1 / grid->cell);
    if (4 * grid->cell > fabs(pair->across.x) + fabs(pair->across.y) ||
        !(at.x >= 0 && at.y >= 0 && at.x < grid->nx && at.y < grid->ny))
        return workpiece_cut_below(workpiece, spot,
                                   envelope_reach(surface_envelope(surface, near), cutter, spot).z);
    uint32_t move = tile->cells->owner[(int)at.y * TILE_SIDE + (int)at.x];
    if (move == NO_MOVE)
        return (Cut){.move = NO_MOVE};
    Reach reach = envelope_reach(surface_envelope(surface, move), &surface_tool(surface, move)->cutter, spot);
    return (Cut){isfinite(reach.z) ? move : NO_MOVE, reach};
}

// What the next pass beyond one side tells.
typedef struct {
    double bend; // k in height = k x (x - 1), where x runs from 0 to 1 along the chord; NaN if unknown
    double rise; // to or from that pass, in the chord's direction
} NextPass;

static NextPass next_pass(Workpiece workpiece, const Tile *tile, const Crossing *crossing,
                          const PassPair *pair, int side) {
    double sign = side ? 1 : -1;
    Vec3 point = vec3_step(crossing->point, pair->across, 1.5 * sign);
    Cut cut = tile ? cut_in_heightfield(workpiece, tile, pair, vec3_xy(point), crossing->sides[side].move)
                   : cut_in_volume(workpiece, crossing, pair, point);
    if (!crossing_is_wanted(workpiece.surface, cut.move, crossing->sides[side].move, 0))
        return (NextPass){NAN, 0};
    Vec3 out = vec3_sub(cut.reach.tip, crossing->sides[side].reach.tip);
    double width_squared = vec3_dot(pair->across, pair->across);
    double x = sign * vec3_dot(out, pair->across) / width_squared;
    // Positions that are far apart along the passes would mix in the curvature along them.
    bool in_section =
        square(vec3_dot(out, pair->along)) + square(vec3_dot(pair->chord, pair->along)) < width_squared / 4;
    return (NextPass){in_section && x > 0.25 ? vec3_dot(out, pair->normal) / (x * (x + 1)) : NAN,
                      sign * vec3_dot(out, crossing_axis(workpiece.surface, crossing, side))};
}

// The harmonic mean follows the gentler side, so that a corner nearby does not bend the surface here. One
// side alone is trusted for half the height.
static double agreed_bend(double a, double b, double height) {
    if (isnan(a) || isnan(b))
        return isnan(a) && isnan(b) ? 0 : clamp(isnan(a) ? b : a, -2 * height, 2 * height);
    return a * b > 0 ? min(2 * a * b / (a + b), 4 * MOST_BEND_GAIN * height) : 0;
}

void cusp_on_stand_in(Workpiece workpiece, const Tile *tile, const Crossing *crossing, Cusp *cusp) {
    const Surface *surface = workpiece.surface;
    const Cutter *cutter = &surface_tool(surface, crossing->sides[0].move)->cutter;
    PassPair pair = pair_of(surface, crossing);
    *cusp = (Cusp){.normal = pair.normal, .settled = true};
    for (int side = 0; side < 2; side++) {
        Vec3 axis = crossing_axis(surface, crossing, side);
        Vec3 contact = cutter_kind(cutter) == CUTTER_BALL
                           ? vec3_scale(vec3_sub(axis, pair.normal), cutter->radius)
                           : cutter_contact_along(cutter, axis, pair.normal);
        cusp->lowest[side] = vec3_add(crossing->sides[side].reach.tip, contact);
    }
    Vec3 up = vec3_sub(crossing->point, vec3_lerp(cusp->lowest[0], cusp->lowest[1], 0.5));
    double height = cusp->scallop = max(vec3_dot(up, pair.normal), 0);
    double trust = closeness(cutter, height);
    bool may_be_wall = cutter->flat > 0 && crossing->riser > 0;
    if (height < LEVEL_TOLERANCE || (trust == 0 && !may_be_wall))
        return;
    NextPass before = next_pass(workpiece, tile, crossing, &pair, 0);
    NextPass after = next_pass(workpiece, tile, crossing, &pair, 1);
    // A flat end that leaves a riser between two levels has cut a wall. In a staircase the passes go on
    // climbing, by less than the cutter is wide.
    double climb = vec3_dot(pair.chord, crossing_axis(surface, crossing, 0));
    bool is_stair = max(before.rise * climb, after.rise * climb) >= LEAST_STAIR_SHARE * square(climb) &&
                    crossing->riser < 2 * cutter->radius;
    cusp->wall = may_be_wall && !is_stair;
    double x = clamp(0.5 + vec3_dot(up, pair.across) / vec3_dot(pair.across, pair.across), 0, 1);
    cusp->scallop = max(height + trust * agreed_bend(before.bend, after.bend, height) * x * (1 - x), 0);
}
