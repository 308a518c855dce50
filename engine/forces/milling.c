// A cutter that turns clockwise climbs when it has more stock on its right than on its left. That is tested
// at points spread along the path, on the surface as it was just before the cutter came.
#include "forces/milling.h"

#include "base/parallel.h"
#include "forces/tolerances.h"

#define GOLDEN_RATIO 1.6180339887498949

enum { SAMPLES = 400, LEAST_SAMPLES = 32 }; // for the whole job, and for one operation

// The last move in [first, end) that starts no further along the path than this.
static size_t move_at(const Surface *surface, size_t first, size_t end, double travelled) {
    while (first + 1 < end) {
        size_t middle = (first + end) / 2;
        *(surface->places[middle].travelled <= travelled ? &first : &end) = middle;
    }
    return first;
}

// The move at which the cutter began to overlap where it now is, in this pass.
static size_t arrival(const Surface *surface, size_t first, size_t move, double travelled) {
    size_t earliest =
        move_at(surface, first, move + 1, travelled - surface_tool(surface, move)->cutter.radius);
    while (surface->places[earliest].stretch != surface->places[move].stretch)
        earliest++;
    return earliest;
}

static bool meets_stock(const Surface *surface, size_t move, size_t until, Vec2 spot) {
    double z = envelope_reach(surface_envelope(surface, move), &surface_tool(surface, move)->cutter, spot).z +
               CLIMB_LEAST_STOCK;
    return stock_top(&surface->stock, spot) > z && surface_cut_below(surface, until, spot, z).move == NO_MOVE;
}

// 1 for climb, 0 for conventional, a half for a slot, and NaN for no cut. The outermost stock decides.
static double climbs_at(const Surface *surface, const Operation *operation, double travelled) {
    static const double outward[] = {0.98, 0.8, 0.6, 0.45, 0.3, 0.2, 0.1, 0.04}; // in radii
    size_t index = move_at(surface, operation->first, operation->end, travelled);
    const Move *move = surface_move(surface, index);
    Vec2 run = vec3_xy(vec3_sub(move->to, move->from)), left = vec2_unit(vec2_left(run));
    if (move_is_rapid(move) || vec2_length(run) <= LOAD_PLUNGE_SINE * move_length(move))
        return NAN;
    Vec2 axis = vec2_step(vec3_xy(move->from), run,
                          (travelled - surface->places[index].travelled) / move_length(move));
    size_t until = arrival(surface, operation->first, index, travelled);
    for (size_t i = 0; i < COUNT_OF(outward); i++) {
        double out = outward[i] * operation->tool.cutter.radius;
        bool on_left = meets_stock(surface, index, until, vec2_step(axis, left, out));
        bool on_right = meets_stock(surface, index, until, vec2_step(axis, left, -out));
        if (on_left || on_right)
            return on_left == on_right ? 0.5 : on_right != ((move->flags & MOVE_REVERSE) != 0);
    }
    return NAN;
}

typedef struct {
    const Surface *surface;
    const Operation *operation;
    size_t count;
    double shares[SAMPLES];
} ClimbSampling;

static bool take_sample(void *context, size_t index, int thread) {
    (void)thread;
    ClimbSampling *sampling = context;
    const Operation *operation = sampling->operation;
    double start = sampling->surface->places[operation->first].travelled;
    double length = operation->travel.cut_length + operation->travel.rapid_length;
    // Even samples could keep step with a zigzag.
    double place = (double)index + fmod(0.5 + (double)index * GOLDEN_RATIO, 1);
    sampling->shares[index] =
        climbs_at(sampling->surface, operation, start + length * place / (double)sampling->count);
    return true;
}

bool milling_shares(Task *task, const Surface *surface, const Operation *operation, Milling *milling) {
    *milling = (Milling){NAN, NAN};
    for (size_t i = 0; surface->bodies && i < operation->end; i++)
        if (!move_is_upright(surface_move(surface, i))) // the test goes by heights
            return true;
    ClimbSampling sampling = {
        surface, operation,
        .count = (size_t)max_int(SAMPLES / (int)surface->machining->operations.count, LEAST_SAMPLES)};
    if (!parallel_for(task, "measure", sampling.count, take_sample, &sampling))
        return false;
    double climbs = 0, cuts = 0;
    for (size_t i = 0; i < sampling.count; i++) {
        climbs += isnan(sampling.shares[i]) ? 0 : sampling.shares[i];
        cuts += !isnan(sampling.shares[i]);
    }
    if (cuts > 0)
        *milling = (Milling){climbs / cuts, 1 - climbs / cuts};
    return true;
}
