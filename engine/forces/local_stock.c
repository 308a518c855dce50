#include "forces/local_stock.h"

#include "stock/solid.h"

#include <string.h>

LocalStock local_stock_of(const Surface *surface, Isa isa) {
    return (LocalStock){.surface = surface, .hulls_holding = ISA_PICK(hull_kernel, isa)};
}

void local_stock_free(LocalStock *local) {
    array_free(&local->near);
    array_free(&local->runs);
    array_free(&local->run_hulls);
}

// ---- Gathering the moves

static uint32_t run_length(const LocalStock *local, size_t start) {
    const uint32_t *moves = local->near.items + start;
    const MovePlace *places = local->surface->places;
    uint32_t count = 1;
    while (count < HULLS_PER_BLOCK && start + count < local->near.count && moves[count] == moves[0] + count &&
           places[moves[count]].stretch == places[moves[0]].stretch)
        count++;
    return count;
}

// A hull of all zeroes holds nothing, so spare lanes need no more than clearing.
static bool add_run(LocalStock *local, uint32_t first, uint32_t count) {
    int lane = (int)(local->runs.count % HULLS_PER_BLOCK);
    if (!array_push(&local->runs, (MoveRun){.first = first, .count = count}) ||
        (lane == 0 && !array_push(&local->run_hulls, (HullBlock){0})))
        return false;
    const Surface *surface = local->surface;
    hull_fit(&array_last(&local->run_hulls), lane, surface, first, count, local->origin, &local->frame);
    HullBlock *hulls = &array_last(&local->runs).hulls;
    for (uint32_t i = 0; i < count; i++)
        hull_fit(hulls, (int)i, surface, first + i, 1, local->origin, &local->frame);
    return true;
}

bool local_stock_focus(LocalStock *local, Box3 box, Vec3 axis, size_t end) {
    local->origin = box.min;
    local->frame = frame_from_xz(vec3_perpendicular(axis), axis);
    local->runs.count = local->run_hulls.count = 0;
    const Surface *surface = local->surface;
    if (!(surface->bodies ? solid_moves_near(surface, 0, end, box, &local->near)
                          : surface_moves_near(surface, 0, end, box3_xy(box), &local->near)))
        return false;
    for (size_t i = 0; i < local->near.count; i += array_last(&local->runs).count)
        if (!add_run(local, local->near.items[i], run_length(local, i)))
            return false;
    return true;
}

// ---- One air region
//
// `at` is measured from an envelope's start: x along it, y across it and never negative, and z up.

// The signed distance to a flat, bull-nose or ball cutter that has travelled so far along the envelope.
static double gap_at(const Envelope *envelope, const Cutter *cutter, Vec3 at, double slope, double travel) {
    travel = clamp(travel, 0, envelope->length);
    double aside = square(at.x - travel) + square(at.y), below = cutter->corner + travel * slope - at.z;
    if (cutter->flat == 0)
        return sqrt(aside + square(max(below, 0))) - cutter->corner;
    double out = sqrt(aside) - cutter->flat;
    return (out > 0 && below > 0 ? sqrt(square(out) + square(below)) : max(out, below)) - cutter->corner;
}

// For cutters with a sharp rim: outside the footprint, or else below the underside.
static double gap_to_sharp(const Envelope *envelope, const Cutter *cutter, Vec3 at, double slope) {
    double beside = sqrt(square(at.x - clamp(at.x, 0, envelope->length)) + square(at.y));
    double across = min(at.y, cutter->radius);
    double lead = cutter->taper > 0 ? envelope_lead(cutter, across, envelope->sine)
                                    : sqrt(square(cutter->radius) - square(across));
    double travel = clamp(at.x - lead, 0, envelope->length), below = travel * slope - at.z;
    if (cutter->taper > 0) {
        double distance = min(sqrt(square(at.x - travel) + square(at.y)), cutter->radius);
        below = (below + cutter_height(cutter, distance)) * sin(cutter->taper);
    }
    return max(beside - cutter->radius, below);
}

static double gap_to_envelope(const Envelope *envelope, const Cutter *cutter, Vec3 at) {
    double slope = envelope_slope(envelope);
    CutterKind kind = cutter_kind(cutter);
    if (kind == CUTTER_FLAT || kind == CUTTER_TAPERED)
        return gap_to_sharp(envelope, cutter, at, slope);
    if (kind == CUTTER_BALL) {
        double square_on = (at.x + (at.z - cutter->corner) * slope) * (1 - square(envelope->sine));
        return gap_at(envelope, cutter, at, slope, min(at.x, square_on));
    }
    // Well inside the cutter as it passes abreast, the costly lead could not change the sign.
    double nearest = gap_at(envelope, cutter, at, slope, at.x);
    if (slope == 0 || at.y >= cutter->radius || nearest < -cutter->corner / 8)
        return nearest;
    double lead = envelope_lead(cutter, at.y, envelope->sine);
    return min(nearest, gap_at(envelope, cutter, at, slope, at.x - lead));
}

static double gap_to_body(const SweptBody *body, const Cutter *cutter, Vec3 point) {
    Vec3 at = body_local(body, point);
    at.y = fabs(at.y);
    Envelope envelope = body_envelope(body);
    Cutter top = cutter_round(cutter->radius, 0);
    return max(gap_to_envelope(&envelope, cutter, at),
               gap_to_envelope(&envelope, &top, body_upside_down(body, at)));
}

static double gap_to_move(const Surface *surface, uint32_t move, Vec3 point) {
    const Cutter *cutter = &surface_tool(surface, move)->cutter;
    if (surface->bodies)
        return gap_to_body(&surface->bodies[move], cutter, point);
    const Envelope *envelope = surface_envelope(surface, move);
    Vec3 offset = vec3_sub(point, envelope->start);
    Vec2 at = envelope_axes(envelope, vec3_xy(offset));
    return gap_to_envelope(envelope, cutter, (Vec3){at.x, fabs(at.y), offset.z});
}

static void gaps_to_faces(const Box3 *box, Vec3 point, double gaps[6]) {
    Vec3 low = vec3_sub(point, box->min), high = vec3_sub(box->max, point);
    memcpy(gaps, (double[]){low.x, low.y, low.z, high.x, high.y, high.z}, 6 * sizeof *gaps);
}

double local_stock_gap(const LocalStock *local, AirRegion region, Vec3 point) {
    assert(region != IN_MATERIAL);
    if (region < BEYOND_FACE)
        return gap_to_move(local->surface, region, point);
    const Stock *stock = &local->surface->stock;
    if (region == BEYOND_MODEL)
        return stock_model_depth(stock, point);
    double gaps[6];
    gaps_to_faces(&stock->box, point, gaps);
    return gaps[region - BEYOND_FACE];
}

// ---- All air regions

static const PointLocation in_material = {IN_MATERIAL, INFINITY};

// Clears the bit of the deepest hull and returns its lane. Of equals it takes the latest.
static int take_deepest(unsigned *bits, const float *depths) {
    int deepest = __builtin_ctz(*bits);
    for (unsigned rest = *bits & (*bits - 1); rest; rest &= rest - 1)
        deepest = depths[__builtin_ctz(rest)] <= depths[deepest] ? __builtin_ctz(rest) : deepest;
    *bits &= ~(1U << deepest);
    return deepest;
}

static PointLocation locate_in_run(const LocalStock *local, const MoveRun *run, Vec3 point,
                                   const float *in_frame) {
    if (run->first >= local->until)
        return in_material;
    float depths[HULLS_PER_BLOCK];
    unsigned bits = local->hulls_holding(&run->hulls, in_frame, depths);
    if (local->until - run->first < HULLS_PER_BLOCK)
        bits &= (1U << (local->until - run->first)) - 1;
    while (bits) {
        uint32_t move = run->first + (uint32_t)take_deepest(&bits, depths);
        double gap = gap_to_move(local->surface, move, point);
        if (gap <= TOUCH_DEPTH)
            return (PointLocation){move, gap};
    }
    return in_material;
}

// The latest moves come first, since they tend to have cut deepest.
static PointLocation locate_in_moves(const LocalStock *local, Vec3 point) {
    Vec3 offset = frame_into(&local->frame, vec3_sub(point, local->origin));
    float in_frame[3] = {(float)offset.x, (float)offset.y, (float)offset.z}, depths[HULLS_PER_BLOCK];
    for (size_t block = local->run_hulls.count; block-- > 0;) {
        const MoveRun *runs = &local->runs.items[block * HULLS_PER_BLOCK];
        for (unsigned bits = local->hulls_holding(&local->run_hulls.items[block], in_frame, depths); bits;) {
            PointLocation found = locate_in_run(local, &runs[take_deepest(&bits, depths)], point, in_frame);
            if (found.region != IN_MATERIAL)
                return found;
        }
    }
    return in_material;
}

PointLocation local_stock_locate(const LocalStock *local, Vec3 point) {
    const Stock *stock = &local->surface->stock;
    double gaps[6];
    gaps_to_faces(&stock->box, point, gaps);
    for (AirRegion face = 0; face < 6; face++)
        if (gaps[face] <= TOUCH_DEPTH)
            return (PointLocation){BEYOND_FACE + face, gaps[face]};
    PointLocation found = locate_in_moves(local, point);
    if (found.region != IN_MATERIAL || !stock->model)
        return found;
    double gap = local_stock_gap(local, BEYOND_MODEL, point);
    return gap <= TOUCH_DEPTH ? (PointLocation){BEYOND_MODEL, gap} : in_material;
}
