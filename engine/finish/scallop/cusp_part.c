// A ridge's scallop against the part: its deviation, less the mean deviation of the two passes.
#include "finish/scallop/cusp.h"

#include "finish/maps/spot.h"
#include "finish/scallop/rest.h"

// The cutter's point of least deviation.
typedef struct {
    double clearance;
    Vec3 point, normal;
} Lowest;

static Lowest deviation_at(const Specimen *specimen, Vec3 point) {
    Nearest near = spot_nearest(specimen, point, VEC3_UP);
    return (Lowest){near.distance, point, near.normal};
}

static Lowest lowest_of_ball(const Specimen *specimen, double radius, Vec3 centre) {
    Lowest middle = deviation_at(specimen, centre);
    return (Lowest){middle.clearance - radius, vec3_step(centre, middle.normal, -radius), middle.normal};
}

// Lowering the cutter onto the part shows which of its points is nearest, whatever the part's shape.
static Lowest lowest_by_dropping(const Specimen *specimen, const Cutter *cutter, Vec3 tip, Lowest best) {
    for (int round = 0; round < 3; round++) {
        double allowance = max(best.clearance, 0);
        Drop drop = part_drop(specimen->part, cutter, allowance, vec3_xy(tip));
        if (!drop.touches)
            break;
        Vec3 point = vec3_step(vec3_step(drop.contact, drop.normal, allowance), VEC3_UP, tip.z - drop.z);
        Lowest next = deviation_at(specimen, point);
        double gain = best.clearance - next.clearance;
        if (gain > 0)
            best = next;
        if (gain < 1e-6 || allowance - best.clearance < 1e-3 || allowance == 0)
            break;
    }
    return best;
}

// The lowest point is the one that faces the part's normal there. On a gentle surface, asking again with
// each answer's normal settles at once; on edges and crests it does not, and the cutter is dropped instead.
static Lowest lowest_of(const Specimen *specimen, const Crossing *crossing, int side, Vec3 normal) {
    const Cutter *cutter = &surface_tool(specimen->surface, crossing->sides[side].move)->cutter;
    Vec3 tip = crossing->sides[side].reach.tip, axis = crossing_axis(specimen->surface, crossing, side);
    if (cutter_kind(cutter) == CUTTER_BALL)
        return lowest_of_ball(specimen, cutter->radius, vec3_step(tip, axis, cutter->radius));
    Lowest best = {.clearance = INFINITY};
    Vec3 contact = cutter_contact_along(cutter, axis, normal);
    for (int round = 0; round < 3; round++) {
        Lowest next = deviation_at(specimen, vec3_add(tip, contact));
        if (next.clearance >= best.clearance)
            break;
        best = next;
        Vec3 better = cutter_contact_along(cutter, axis, next.normal);
        if (vec3_dot(vec3_sub(contact, better), next.normal) < 1e-6 && vec3_dot(next.normal, axis) >= 0)
            return best;
        contact = better;
    }
    return axis.z == 1 && !crossing->by_flanks ? lowest_by_dropping(specimen, cutter, tip, best) : best;
}

// The ridge's height over an arc that runs through the two lowest points, square to their normals. If the
// ridge does not lie between them, or they lie on two sides of a corner, the arc explains nothing.
static double height_over_arc(Vec3 ridge, const Lowest *a, const Lowest *b) {
    Vec3 chord = vec3_sub(b->point, a->point), up = vec3_unit(vec3_add(a->normal, b->normal));
    double length_squared = vec3_dot(chord, chord),
           share = vec3_dot(vec3_sub(ridge, a->point), chord) / length_squared;
    Vec3 over = vec3_sub(ridge, vec3_step(a->point, chord, share));
    if (!(share > -0.01 && share < 1.01 &&
          vec3_dot(over, over) - square(vec3_dot(over, up)) < length_squared / 16) ||
        vec3_dot(a->normal, b->normal) < cos(radians(15)))
        return 0;
    return vec3_dot(over, up) - vec3_dot(chord, vec3_sub(b->normal, a->normal)) * share * (1 - share) / 2;
}

// About the angle by which the part turns between the two points, if it is hollow there.
static double hollow_turn(const Lowest *a, const Lowest *b) {
    Vec3 turn = vec3_sub(b->normal, a->normal);
    return vec3_dot(turn, vec3_sub(b->point, a->point)) < 0 ? vec3_length(turn) : 0;
}

// A mesh may make all of its turn at one crease. By the top edge of a wall, the arc lies along the wall
// although the cutter only rolls over the edge. And a flat may be held up far from the two passes.
static bool may_fool_arc(const Finisher *finisher, const Crossing *crossing, Vec3 normal, double hollow,
                         double scallop) {
    const Cutter *cutter = finisher->cutter;
    bool by_flat = min(crossing->sides[0].reach.distance, crossing->sides[1].reach.distance) <
                   cutter->flat + cutter->corner / 20 + 1e-6;
    return cutter->corner * square(hollow) / 8 > 0.02 * scallop + 1e-4 ||
           (finisher->axis.z == 1 && (normal.z < 0.1 || (cutter->flat > 0 && by_flat && scallop > 1e-3)));
}

double cusp_cut_midway(const Specimen *specimen, const Crossing *crossing, const Cusp *cusp) {
    const Cutter *cutter = &surface_tool(specimen->surface, crossing->sides[0].move)->cutter;
    Vec2 middle = vec3_xy(vec3_lerp(crossing->sides[0].reach.tip, crossing->sides[1].reach.tip, 0.5));
    Drop drop = part_drop(specimen->part, cutter, max(cusp->allowance, 0), middle);
    return max(-cutter_distance(cutter, vec3_sub(crossing->point, vec3_at(middle, drop.z))), 0);
}

// Round rest material lies a fringe, where a little is out of reach. That is no scallop either, and the
// stand-in, which follows what the cutter can reach, tells how much of the ridge is.
static void leave_out_rest(const Specimen *specimen, Workpiece workpiece, const Tile *tile,
                           const Crossing *crossing, const Nearest *near, double hollow, Cusp *cusp) {
    Finisher finisher =
        rest_finisher(workpiece.surface, workpiece.operations, crossing->sides[0].move, cusp->allowance);
    bool may_be_hidden = !finisher.later && part_is_mesh(specimen->part) &&
                         may_fool_arc(&finisher, crossing, near->normal, hollow, cusp->scallop);
    if (!may_be_hidden &&
        !rest_is_suspected(near->distance, finisher.allowance, finisher.later ? 0 : cusp->explained))
        return;
    double thickness = rest_thickness(specimen->part, &finisher, near);
    cusp->rest = isinf(thickness);
    if (cusp->rest || finisher.later || thickness <= 1e-4)
        return;
    Cusp smooth;
    double reachable = cusp_on_stand_in(workpiece, tile, crossing, &smooth) ? smooth.scallop : INFINITY;
    // In a corner the stand-in is rough. But no position between the passes cuts twice what the middle one
    // does.
    if (finisher.axis.z == 1 && reachable > cusp->scallop - thickness)
        reachable = min(reachable, 2 * cusp_cut_midway(specimen, crossing, cusp));
    cusp->scallop = clamp(reachable, max(cusp->scallop - thickness, 0), cusp->scallop);
}

bool cusp_on_part(const Specimen *specimen, Workpiece workpiece, const Tile *tile, const Crossing *crossing,
                  Cusp *cusp) {
    if (crossing_is_retraced(workpiece.surface, crossing))
        return false;
    Nearest near = spot_nearest(specimen, crossing->point, crossing->facing);
    if (!near.over)
        return false;
    Lowest a = lowest_of(specimen, crossing, 0, near.normal),
           b = lowest_of(specimen, crossing, 1, near.normal);
    // The ridge is a point of both cutters, so neither pass's lowest point can be higher.
    a.clearance = min(a.clearance, near.distance);
    b.clearance = min(b.clearance, near.distance);
    double scallop = near.distance - (a.clearance + b.clearance) / 2;
    *cusp = (Cusp){.scallop = scallop,
                   .normal = near.normal,
                   .lowest = {a.point, b.point},
                   .deviation = near.distance,
                   .clearances = {a.clearance, b.clearance},
                   .allowance = min(a.clearance, b.clearance),
                   .explained = clamp(height_over_arc(crossing->point, &a, &b), 0, scallop)};
    // A riser that follows the part's own wall, or that bounds a gouge, is no mark of the step-over.
    bool follows_wall = scallop < REST_GAP / 10 &&
                        fabs(vec3_dot(near.normal, crossing_axis(workpiece.surface, crossing, 0))) < 1e-3;
    cusp->wall = crossing->riser > REST_GAP &&
                 (follows_wall || near.distance - cusp->allowance > 2 * max(near.distance, 0) + 5 * REST_GAP);
    // A cutter that is buried in the part has no lowest point to measure from.
    cusp->wall |=
        cusp->allowance < -surface_tool(workpiece.surface, crossing->sides[0].move)->cutter.radius / 2;
    leave_out_rest(specimen, workpiece, tile, crossing, &near, hollow_turn(&a, &b), cusp);
    return true;
}
