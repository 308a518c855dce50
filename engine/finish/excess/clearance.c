#include "finish/excess/clearance.h"

#include "finish/tolerances.h"

enum { CLEARANCE_ROUNDS = 3 };

static LowestPoint deviation_of(const CutterAccess *access, Vec3 point) {
    Nearest near = (access->from_above ? part_nearest : part_nearest_solid)(access->part, point);
    return (LowestPoint){near.distance, point, near.normal};
}

// The lowest point faces the part's normal there, so asking again with each answer's normal settles on it.
static LowestPoint lowest_nearby(const CutterAccess *access, Vec3 tip, Vec3 normal) {
    LowestPoint best = {.clearance = INFINITY};
    Vec3 contact = cutter_contact_along(access->cutter, access->axis, normal);
    for (int round = 0; round < CLEARANCE_ROUNDS; round++) {
        LowestPoint next = deviation_of(access, vec3_add(tip, contact));
        if (next.clearance >= best.clearance)
            break;
        best = next;
        Vec3 better = cutter_contact_along(access->cutter, access->axis, next.normal);
        if (vec3_dot(vec3_sub(contact, better), next.normal) < CLEARANCE_TOLERANCE)
            break;
        contact = better;
    }
    return best;
}

// Against a wall, the drop says only that the clearance is less. Halving then finds it.
static LowestPoint lowest_by_halving(const CutterAccess *access, Vec3 tip, LowestPoint best) {
    double low = 0, trial = best.clearance - EXCESS_TOLERANCE;
    while (best.clearance - low > 2 * EXCESS_TOLERANCE) {
        Drop drop = part_drop(access->part, access->cutter, trial, vec3_xy(tip));
        if (!drop.touches || drop.z < tip.z + CLEARANCE_TOLERANCE)
            low = trial;
        else
            best = (LowestPoint){trial, vec3_step(drop.contact, drop.normal, trial), drop.normal};
        trial = (low + best.clearance) / 2;
    }
    return best;
}

// The part may come nearer somewhere else under a wide end. Dropping the cutter shows where.
static LowestPoint lowest_anywhere(const CutterAccess *access, Vec3 tip, LowestPoint best) {
    for (int round = 0; round < CLEARANCE_ROUNDS && best.clearance > EXCESS_TOLERANCE; round++) {
        Drop drop = part_drop(access->part, access->cutter, best.clearance, vec3_xy(tip));
        if (!drop.touches || drop.z < tip.z + CLEARANCE_TOLERANCE)
            return best;
        Vec3 point = vec3_step(vec3_step(drop.contact, drop.normal, best.clearance), VEC3_UP, tip.z - drop.z);
        LowestPoint next = deviation_of(access, point);
        if (next.clearance > best.clearance - CLEARANCE_TOLERANCE)
            break;
        best = next;
    }
    return lowest_by_halving(access, tip, best);
}

LowestPoint lowest_point(const CutterAccess *access, Vec3 tip, Vec3 normal) {
    const Cutter *cutter = access->cutter;
    if (cutter_kind(cutter) == CUTTER_BALL) {
        LowestPoint centre = deviation_of(access, vec3_step(tip, access->axis, cutter->radius));
        return (LowestPoint){centre.clearance - cutter->radius,
                             vec3_step(centre.point, centre.normal, -cutter->radius), centre.normal};
    }
    LowestPoint best = lowest_nearby(access, tip, normal);
    return access->from_above ? lowest_anywhere(access, tip, best) : best;
}

// ---- Operations

// A path also runs through the air and at higher levels, so its allowance is not its usual clearance. It is
// one that only a tenth of its samples come under.
static double allowance_of(const Surface *surface, const Part *part, const Operation *operation) {
    enum { SAMPLES = 64 };
    double clearances[SAMPLES], length = operation->travel.cut_length, travelled = 0;
    int count = 0;
    for (size_t index = operation->first; index < operation->end; index++) {
        const Move *move = surface_move(surface, index);
        double start = travelled;
        travelled += move_is_rapid(move) ? 0 : move_length(move);
        for (; count < SAMPLES && (count + 0.5) * length / SAMPLES < travelled; count++) {
            double share = ((count + 0.5) * length / SAMPLES - start) / (travelled - start);
            CutterAccess access = access_of_move(surface, part, (uint32_t)index, 0);
            clearances[count] =
                lowest_point(&access, vec3_lerp(move->from, move->to, share), access.axis).clearance;
        }
    }
    qsort(clearances, (size_t)count, sizeof *clearances, compare_doubles);
    return count > 0 && clearances[count / 10] > TOUCHING ? clearances[count / 10] : 0;
}

bool finishing_find(const Surface *surface, const Part *part, size_t operations, Finishing *finishing) {
    *finishing = (Finishing){.roles = part ? calloc(operations + 1, sizeof(OperationRole)) : NULL};
    double least_later = INFINITY, longest = -INFINITY;
    for (size_t k = operations; finishing->roles && k-- > 0;) {
        const Operation *operation = &surface->machining->operations.items[k];
        OperationRole *role = &finishing->roles[k];
        role->allowance = allowance_of(surface, part, operation);
        role->roughs = role->allowance > least_later + REST_GAP;
        // Drills and chamfer mills finish no surface, unless there is nothing else.
        bool is_cone = operation->tool.cutter.taper > 0 && operation->tool.cutter.corner == 0;
        double length = is_cone ? -1 : operation->travel.cut_length;
        least_later = is_cone ? least_later : min(role->allowance, least_later);
        if (!role->roughs && length > longest) {
            longest = length;
            finishing->finisher = (uint32_t)((operation->first + operation->end) / 2);
        }
    }
    return finishing->roles || !part;
}
