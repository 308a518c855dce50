// A ridge's scallop when there is no part.
//
// Had the cutter gone everywhere between the two passes it would have left a smooth surface, and that
// stands in for the part. To first order it is the plane that touches both cutters. The next pass on
// either side gives its curvature.
#include "measure/cusp.h"

// The two passes seen in section.
typedef struct {
    Vec3 tips[2], chord; // from the first tip to the second
    Vec3 along, across;  // `across` is the part of the chord that is square to the passes
    Vec3 normal;
} PassPair;

Vec3 crossing_direction(const Surface *surface, const Crossing *crossing) {
    Vec3 ways[2];
    for (int side = 0; side < 2; side++) {
        const Stroke *stroke = surface_stroke(surface, crossing->sides[side].move);
        ways[side] = vec3_at(vec2_scale(stroke->heading, sqrt(1 - square(stroke->sine))), stroke->sine);
    }
    return vec3_unit(vec3_step(ways[0], ways[1], vec3_dot(ways[0], ways[1]) < 0 ? -1 : 1));
}

// On a level pass the flat cuts equally deep from many positions. The one abreast of the ridge is meant.
static Vec3 tip_abreast(const Surface *surface, const Cut *cut, Vec2 spot) {
    Vec3 tip = cut->reach.tip;
    const Path *path = &surface->machining->path;
    for (size_t k = cut->move; k < path->count && k < cut->move + 4096; k++) {
        const Stroke *stroke = surface_stroke(surface, k);
        if (stroke->rise > 1e-9 || fabs(stroke->start.z - tip.z) > 1e-9)
            break;
        double along = vec2_dot(vec2_sub(spot, vec3_xy(stroke->start)), stroke->heading);
        Vec2 nearest = vec2_step(vec3_xy(stroke->start), stroke->heading, clamp(along, 0, stroke->length));
        if (vec2_distance(nearest, spot) > vec2_distance(vec3_xy(tip), spot))
            break;
        tip = vec3_at(nearest, tip.z);
        if (along < stroke->length)
            break;
    }
    return tip;
}

static Vec3 mean_normal(const Surface *surface, const Cutter *cutter, const Crossing *crossing) {
    Vec3 sum = {0, 0, 0};
    for (int side = 0; side < 2; side++) {
        const Cut *cut = &crossing->sides[side];
        Vec3 normal = cutter_kind(cutter) == CUTTER_BALL
                          ? vec3_sub(vec3_step(cut->reach.tip, VEC3_UP, cutter->radius), crossing->point)
                          : stroke_normal(surface_stroke(surface, cut->move), cutter,
                                          vec3_xy(crossing->point), &cut->reach);
        sum = vec3_add(sum, normal);
    }
    return sum;
}

static bool pair_of(const Surface *surface, const Cutter *cutter, const Crossing *crossing, PassPair *pair) {
    for (int side = 0; side < 2; side++) {
        const Cut *cut = &crossing->sides[side];
        pair->tips[side] =
            cutter->flat > 0 ? tip_abreast(surface, cut, vec3_xy(crossing->point)) : cut->reach.tip;
    }
    Vec3 chord = pair->chord = vec3_sub(pair->tips[1], pair->tips[0]);
    double length_squared = vec3_dot(chord, chord);
    if (length_squared < square(1e-4)) // one pass run twice
        return false;
    pair->along = crossing_direction(surface, crossing);
    pair->across = vec3_step(chord, pair->along, -vec3_dot(chord, pair->along));
    Vec3 normal = vec3_cross(pair->along, chord);
    // Two balls' normals give the plane exactly. They also serve where passes meet end to end.
    if (cutter_kind(cutter) == CUTTER_BALL || vec3_dot(normal, normal) < square(0.05) * length_squared) {
        normal = mean_normal(surface, cutter, crossing);
        normal = vec3_step(normal, chord, -vec3_dot(normal, chord) / length_squared);
        pair->across = chord;
    }
    pair->normal = vec3_unit(normal.z < 0 ? vec3_scale(normal, -1) : normal);
    return vec3_dot(normal, normal) > 1e-18;
}

// The cut at a spot, or at least a cut there by the same pass. A sample nearby is quicker than a search.
static Cut cut_near(Layer layer, const Tile *tile, Vec2 spot, double within) {
    const Grid *grid = &tile->grid;
    Vec2 at = vec2_scale(vec2_sub(spot, grid_point(grid, -0.5, -0.5)), 1 / grid->cell);
    if (grid->cell > within || !(at.x >= 0 && at.y >= 0 && at.x < grid->nx && at.y < grid->ny))
        return layer_cut_below(layer, spot, INFINITY);
    const Surface *surface = layer.field->surface;
    uint32_t move = tile->cells->owner[(int)at.y * TILE_SIDE + (int)at.x];
    if (move == NO_MOVE)
        return (Cut){NO_MOVE, {.z = INFINITY}};
    Reach reach = stroke_reach(surface_stroke(surface, move), &surface_tool(surface, move)->cutter, spot);
    return (Cut){isfinite(reach.z) ? move : NO_MOVE, reach};
}

// What the next pass beyond one side tells.
typedef struct {
    double bend; // k in height = k x (x - 1), where x runs from 0 to 1 along the chord; NaN if unknown
    double rise; // to or from that pass, in the chord's direction
} Neighbour;

static Neighbour neighbour_of(Layer layer, const Tile *tile, const Crossing *crossing, const PassPair *pair,
                              int side) {
    const Surface *surface = layer.field->surface;
    Vec2 across = vec3_xy(pair->across);
    Vec2 spot = vec2_step(vec3_xy(crossing->point), across, side ? 1.5 : -1.5);
    Cut cut = cut_near(layer, tile, spot, (fabs(across.x) + fabs(across.y)) / 4);
    uint32_t inner = crossing->sides[side].move;
    if (cut.move == NO_MOVE || surface->places[cut.move].operation != surface->places[inner].operation ||
        surface_same_pass(surface, cut.move, inner))
        return (Neighbour){NAN, 0};
    Vec3 tip =
        surface_tool(surface, inner)->cutter.flat > 0 ? tip_abreast(surface, &cut, spot) : cut.reach.tip;
    Vec3 out = vec3_sub(tip, pair->tips[side]);
    double width_squared = vec3_dot(pair->across, pair->across);
    double x = vec3_dot(out, pair->across) / width_squared * (side ? 1 : -1);
    // Positions that are far apart along the passes would mix in the curvature along them.
    bool in_section =
        square(vec3_dot(out, pair->along)) + square(vec3_dot(pair->chord, pair->along)) < width_squared / 4;
    return (Neighbour){in_section && x > 0.25 ? vec3_dot(out, pair->normal) / (x * (x + 1)) : NAN,
                       side ? out.z : -out.z};
}

// The harmonic mean follows the gentler side, so that a corner nearby does not bend the surface here.
static double agreed_bend(double a, double b, double height) {
    if (isnan(a) || isnan(b))
        return isnan(a) && isnan(b) ? 0 : clamp(isnan(a) ? b : a, -2 * height, 2 * height);
    return a * b > 0 ? lesser(2 * a * b / (a + b), 16 * height) : 0;
}

bool cusp_on_stand_in(Layer layer, const Tile *tile, const Crossing *crossing, Cusp *cusp) {
    const Surface *surface = layer.field->surface;
    const Cutter *cutter = &surface_tool(surface, crossing->sides[0].move)->cutter;
    PassPair pair;
    if (!pair_of(surface, cutter, crossing, &pair))
        return false;
    Vec3 contact = cutter_contact(cutter, pair.normal);
    *cusp = (Cusp){.normal = pair.normal,
                   .lowest = {vec3_add(pair.tips[0], contact), vec3_add(pair.tips[1], contact)}};
    Vec3 up = vec3_sub(crossing->point, cusp->lowest[0]);
    double height = vec3_dot(up, pair.normal);
    if (height < 1e-9)
        return true;
    Neighbour before = neighbour_of(layer, tile, crossing, &pair, 0),
              after = neighbour_of(layer, tile, crossing, &pair, 1);
    // A riser is a step of a staircase only if the passes go on climbing. Between two levels it is a wall.
    double climb = pair.chord.z;
    cusp->wall = crossing->riser > 0 &&
                 greater(before.rise * climb, after.rise * climb) < 0.02 * square(climb) && climb != 0;
    double x = clamp(vec3_dot(up, pair.chord) / vec3_dot(pair.chord, pair.chord), 0, 1);
    cusp->scallop = greater(height + agreed_bend(before.bend, after.bend, height) * x * (1 - x), 0);
    return true;
}
