// A ridge's scallop against the part: its deviation, less the mean deviation of the two passes.
#include "measure/cusp.h"

#include "measure/rest.h"

// The cutter's point of least deviation.
typedef struct {
    double clearance;
    Vec3 point, normal;
} Lowest;

static Lowest lowest_of_ball(const Part *part, double radius, Vec3 tip, PartHint *hint) {
    Vec3 centre = vec3_step(tip, VEC3_UP, radius);
    Nearest near = part_nearest(part, centre, hint);
    return (Lowest){near.distance - radius, vec3_step(centre, near.normal, -radius), near.normal};
}

static Lowest deviation_at(const Part *part, Vec3 point, PartHint *hint) {
    Nearest near = part_nearest(part, point, hint);
    return (Lowest){near.distance, point, near.normal};
}

// Lowering the cutter onto the part shows which of its points is nearest, whatever the part's shape.
static Lowest lowest_by_dropping(const Part *part, const Cutter *cutter, Vec3 tip, Lowest best,
                                 PartHint *hint) {
    for (int round = 0; round < 3; round++) {
        double allowance = greater(best.clearance, 0);
        Drop drop = part_drop(part, cutter, allowance, vec3_xy(tip), hint);
        if (!drop.touches)
            break;
        Vec3 point = vec3_step(vec3_step(drop.contact, drop.normal, allowance), VEC3_UP, tip.z - drop.z);
        Lowest next = deviation_at(part, point, hint);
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
static Lowest lowest_of(const Part *part, const Cutter *cutter, Vec3 tip, Vec3 normal, PartHint *hint) {
    if (cutter_kind(cutter) == CUTTER_BALL)
        return lowest_of_ball(part, cutter->radius, tip, hint);
    Lowest best = {.clearance = INFINITY};
    Vec3 contact = cutter_contact(cutter, normal);
    for (int round = 0; round < 3; round++) {
        Lowest next = deviation_at(part, vec3_add(tip, contact), hint);
        if (next.clearance >= best.clearance)
            break;
        best = next;
        Vec3 better = cutter_contact(cutter, next.normal);
        if (vec3_dot(vec3_sub(contact, better), next.normal) < 1e-6 && next.normal.z >= 0)
            return best;
        contact = better;
    }
    return lowest_by_dropping(part, cutter, tip, best, hint);
}

// The ridge's height over an arc that runs through the two lowest points, square to their normals.
static double height_over_arc(Vec3 ridge, const Lowest *a, const Lowest *b) {
    Vec3 chord = vec3_sub(b->point, a->point), up = vec3_unit(vec3_add(a->normal, b->normal));
    double length_squared = vec3_dot(chord, chord);
    double share =
        length_squared > 0 ? clamp(vec3_dot(vec3_sub(ridge, a->point), chord) / length_squared, 0, 1) : 0;
    double bulge = vec3_dot(chord, vec3_sub(b->normal, a->normal)) * share * (1 - share) / 2;
    return vec3_dot(vec3_sub(ridge, vec3_step(a->point, chord, share)), up) - bulge;
}

bool cusp_on_part(const Surface *surface, const Crossing *crossing, PartHint hints[3], Cusp *cusp) {
    const Part *part = surface->machining->part;
    const Cutter *cutter = &surface_tool(surface, crossing->sides[0].move)->cutter;
    Nearest near = part_nearest(part, crossing->point, &hints[2]);
    if (!near.over)
        return false;
    Lowest a = lowest_of(part, cutter, crossing->sides[0].reach.tip, near.normal, &hints[0]);
    Lowest b = lowest_of(part, cutter, crossing->sides[1].reach.tip, near.normal, &hints[1]);
    // The ridge is a point of both cutters, so neither pass's lowest point can be higher.
    a.clearance = lesser(a.clearance, near.distance);
    b.clearance = lesser(b.clearance, near.distance);
    double scallop = near.distance - (a.clearance + b.clearance) / 2;
    *cusp = (Cusp){.scallop = scallop,
                   .normal = near.normal,
                   .lowest = {a.point, b.point},
                   .deviation = near.distance,
                   .clearances = {a.clearance, b.clearance},
                   .explained = clamp(height_over_arc(crossing->point, &a, &b), 0, scallop)};
    cusp->wall = crossing->riser > REST_GAP && scallop < REST_GAP / 10 && fabs(near.normal.z) < 1e-3;
    double allowance = lesser(a.clearance, b.clearance);
    cusp->rest = rest_is_suspected(near.distance - allowance, cusp->explained) &&
                 rest_is_at(part, cutter, allowance, &near, &hints[2]);
    return true;
}
