#include "forces/local_stock.h"

#include "stock/solid.h"

#include <string.h>

Remnant remnant_of(const Surface *surface, Isa isa) {
    return (Remnant){.surface = surface, .kernel = ISA_PICK(hull_kernel, isa)};
}

void remnant_free(Remnant *remnant) {
    array_free(&remnant->near);
    array_free(&remnant->runs);
    array_free(&remnant->run_hulls);
}

// ---- Gathering the moves

static uint32_t run_length(const Remnant *remnant, size_t start) {
    const uint32_t *moves = remnant->near.items + start;
    const MovePlace *places = remnant->surface->places;
    uint32_t count = 1;
    while (count < HULLS_PER_BLOCK && start + count < remnant->near.count &&
           moves[count] == moves[0] + count && places[moves[count]].stretch == places[moves[0]].stretch)
        count++;
    return count;
}

// A hull of all zeroes holds nothing, so spare lanes need no more than clearing.
static bool add_run(Remnant *remnant, uint32_t first, uint32_t count) {
    int lane = (int)(remnant->runs.count % HULLS_PER_BLOCK);
    if (!array_push(&remnant->runs, (MoveRun){.first = first, .count = count}) ||
        (lane == 0 && !array_push(&remnant->run_hulls, (HullBlock){0})))
        return false;
    hull_fit(&array_last(&remnant->run_hulls), lane, remnant->surface, first, count, &remnant->frame);
    for (uint32_t i = 0; i < count; i++)
        hull_fit(&array_last(&remnant->runs).hulls, (int)i, remnant->surface, first + i, 1, &remnant->frame);
    return true;
}

bool remnant_focus(Remnant *remnant, Box3 box, Vec3 axis, size_t end) {
    remnant->frame = hull_frame(box.min, axis);
    remnant->runs.count = remnant->run_hulls.count = 0;
    const Surface *surface = remnant->surface;
    if (!(surface->bodies ? solid_moves_near(surface, 0, end, box, &remnant->near)
                          : surface_moves_near(surface, 0, end, box3_xy(box), &remnant->near)))
        return false;
    for (size_t i = 0; i < remnant->near.count; i += array_last(&remnant->runs).count)
        if (!add_run(remnant, remnant->near.items[i], run_length(remnant, i)))
            return false;
    return true;
}

// ---- One hollow

// A point, measured from a stroke's start.
typedef struct {
    double along, across, up;
} Offset;

static double slope_of(const Envelope *envelope) {
    return envelope->length > 0 ? envelope->rise / envelope->length : 0;
}

// The signed distance to a flat, bull-nose or ball cutter that has travelled so far along the stroke.
static double gap_at(const Envelope *envelope, const Cutter *cutter, Offset at, double slope, double travel) {
    travel = clamp(travel, 0, envelope->length);
    double aside = square(at.along - travel) + square(at.across),
           below = cutter->corner + travel * slope - at.up;
    if (cutter->flat == 0)
        return sqrt(aside + square(max(below, 0))) - cutter->corner;
    double out = sqrt(aside) - cutter->flat;
    return (out > 0 && below > 0 ? sqrt(square(out) + square(below)) : max(out, below)) - cutter->corner;
}

// For cutters with a sharp rim: outside the footprint, or else below the underside.
static double gap_to_sharp(const Envelope *envelope, const Cutter *cutter, Offset at, double slope) {
    double beside = sqrt(square(at.along - clamp(at.along, 0, envelope->length)) + square(at.across));
    double across = min(at.across, cutter->radius);
    double lead = cutter->taper > 0 ? envelope_lead(cutter, across, envelope->sine)
                                    : sqrt(square(cutter->radius) - square(across));
    double travel = clamp(at.along - lead, 0, envelope->length), below = travel * slope - at.up;
    if (cutter->taper > 0) {
        double distance = min(sqrt(square(at.along - travel) + square(at.across)), cutter->radius);
        below = (below + cutter_height(cutter, distance)) * sin(cutter->taper);
    }
    return max(beside - cutter->radius, below);
}

static double gap_to_envelope(const Envelope *envelope, const Cutter *cutter, Offset at) {
    double slope = slope_of(envelope);
    switch (cutter_kind(cutter)) {
    case CUTTER_BALL: {
        double square_on = (at.along + (at.up - cutter->corner) * slope) * (1 - square(envelope->sine));
        return gap_at(envelope, cutter, at, slope, min(at.along, square_on));
    }
    case CUTTER_BULL: {
        double nearest = gap_at(envelope, cutter, at, slope, at.along);
        if (slope == 0 || at.across >= cutter->radius || nearest < -cutter->corner / 8)
            return nearest;
        double lead = envelope_lead(cutter, at.across, envelope->sine);
        return min(nearest, gap_at(envelope, cutter, at, slope, at.along - lead));
    }
    default:
        return gap_to_sharp(envelope, cutter, at, slope);
    }
}

// In its own frame a body is a stroke that ends where the flutes do.
static double gap_to_body(const SweptBody *body, const Cutter *cutter, Vec3 point) {
    Vec3 offset = vec3_sub(point, body->origin);
    Offset at = {vec3_dot(offset, body->heading),
                 fabs(vec3_dot(offset, vec3_cross(body->axis, body->heading))), vec3_dot(offset, body->axis)};
    Envelope envelope = {.heading = {1, 0}, .length = body->length, .rise = body->rise, .sine = body->sine};
    Cutter flat = cutter_round(cutter->radius, 0);
    Offset from_top = {body->length - at.along, at.across, body->rise + body->height - at.up};
    return max(gap_to_envelope(&envelope, cutter, at), gap_to_envelope(&envelope, &flat, from_top));
}

static double gap_to_move(const Surface *surface, uint32_t move, Vec3 point) {
    const Cutter *cutter = &surface_tool(surface, move)->cutter;
    if (surface->bodies)
        return gap_to_body(&surface->bodies[move], cutter, point);
    const Envelope *envelope = surface_envelope(surface, move);
    Vec3 offset = vec3_sub(point, envelope->start);
    return gap_to_envelope(envelope, cutter,
                           (Offset){vec2_dot(vec3_xy(offset), envelope->heading),
                                    fabs(vec2_cross(envelope->heading, vec3_xy(offset))), offset.z});
}

static void gaps_to_faces(const Box3 *box, Vec3 point, double gaps[6]) {
    Vec3 low = vec3_sub(point, box->min), high = vec3_sub(box->max, point);
    memcpy(gaps, (double[]){low.x, low.y, low.z, high.x, high.y, high.z}, 6 * sizeof *gaps);
}

double remnant_gap(Remnant *remnant, Hollow hollow, Vec3 point) {
    if (hollow < BEYOND_FACE)
        return gap_to_move(remnant->surface, hollow, point);
    const Stock *stock = &remnant->surface->stock;
    if (hollow == BEYOND_MODEL)
        return stock->allowance - part_nearest(stock->model, point).distance;
    double gaps[6];
    gaps_to_faces(&stock->box, point, gaps);
    return gaps[hollow - BEYOND_FACE];
}

// ---- All hollows

static const Whereabouts in_material = {IN_MATERIAL, INFINITY};

// Clears the bit of the deepest hull and returns its lane. Of equals it takes the latest.
static int take_deepest(unsigned *bits, const float *depths) {
    int deepest = __builtin_ctz(*bits);
    for (unsigned rest = *bits & (*bits - 1); rest; rest &= rest - 1)
        deepest = depths[__builtin_ctz(rest)] <= depths[deepest] ? __builtin_ctz(rest) : deepest;
    *bits &= ~(1U << deepest);
    return deepest;
}

static Whereabouts locate_in_run(const Remnant *remnant, const MoveRun *run, Vec3 point, const float *local) {
    if (run->first >= remnant->until)
        return in_material;
    float depths[HULLS_PER_BLOCK];
    unsigned bits = remnant->kernel->holds(&run->hulls, local, depths);
    if (remnant->until - run->first < HULLS_PER_BLOCK)
        bits &= (1U << (remnant->until - run->first)) - 1;
    while (bits) {
        uint32_t move = run->first + (uint32_t)take_deepest(&bits, depths);
        double gap = gap_to_move(remnant->surface, move, point);
        if (gap <= REMNANT_SKIN)
            return (Whereabouts){move, gap};
    }
    return in_material;
}

// The latest moves come first, since they tend to have cut deepest.
static Whereabouts locate_in_moves(const Remnant *remnant, Vec3 point) {
    Vec3 offset = hull_frame_place(&remnant->frame, point);
    float local[3] = {(float)offset.x, (float)offset.y, (float)offset.z}, depths[HULLS_PER_BLOCK];
    for (size_t block = remnant->run_hulls.count; block-- > 0;) {
        const MoveRun *runs = &remnant->runs.items[block * HULLS_PER_BLOCK];
        for (unsigned bits = remnant->kernel->holds(&remnant->run_hulls.items[block], local, depths); bits;) {
            Whereabouts found = locate_in_run(remnant, &runs[take_deepest(&bits, depths)], point, local);
            if (found.hollow != IN_MATERIAL)
                return found;
        }
    }
    return in_material;
}

Whereabouts remnant_locate(Remnant *remnant, Vec3 point) {
    const Stock *stock = &remnant->surface->stock;
    double gaps[6];
    gaps_to_faces(&stock->box, point, gaps);
    for (Hollow face = 0; face < 6; face++)
        if (gaps[face] <= REMNANT_SKIN)
            return (Whereabouts){BEYOND_FACE + face, gaps[face]};
    Whereabouts found = locate_in_moves(remnant, point);
    if (found.hollow != IN_MATERIAL || !stock->model)
        return found;
    double gap = remnant_gap(remnant, BEYOND_MODEL, point);
    return gap <= REMNANT_SKIN ? (Whereabouts){BEYOND_MODEL, gap} : in_material;
}
