// Bounds a register of moves from below in floats, and evaluates in doubles only those that may be lowest.
#include "stock/heightfield/lowest.h"

#include "stock/heightfield/envelope_simd.h"

// Each move in its own frame, cut down to the piece that can reach the spot.
typedef struct {
    Simd along, across, z, length, slope, sine;
} Frames;

SIMD_INLINE void frame_move(const Envelope *envelope, double radius, Vec2 spot, int lane, Frames *frames) {
    Vec2 offset = vec2_sub(spot, vec3_xy(envelope->start));
    double along = vec2_dot(offset, envelope->heading), length = envelope->length, z = envelope->start.z;
    double slope = envelope->rise / (length > 0 ? length : INFINITY);
    if (length > 2 * radius) {
        double skipped = clamp(along - radius, 0, length);
        length = min(length - skipped, 2 * radius);
        along -= skipped;
        z += slope * skipped;
    }
    frames->along[lane] = (float)along;
    frames->across[lane] = (float)vec2_cross(envelope->heading, offset);
    frames->z[lane] = (float)z;
    frames->length[lane] = (float)length;
    frames->slope[lane] = (float)slope;
    frames->sine[lane] = (float)envelope->sine;
}

SIMD_INLINE Simd bounds_of(CutterKind kind, const Profile *profile, const Frames *frames) {
    Envelopes s = {.z = frames->z,
                   .heading_x = simd(1),
                   .length = frames->length,
                   .slope = frames->slope,
                   .sine = frames->sine};
    Offsets at = offsets_of(profile, &s, frames->along, frames->across);
    Reaches reach = reach_roughly(kind, profile, &s, &at);
    float slack = 8 * FLT_EPSILON * profile->radius, outer = profile->radius + slack;
    return simd_select(simd_at_most(at.gap_squared, simd(outer * outer)),
                       plane_under(kind, profile, &s, &at, &reach, 0, slack).height, simd(INFINITY));
}

// The lowest bound goes first, since its height rules out most of the others.
SIMD_INLINE void try_moves(const Contenders *contenders, const uint32_t *moves, unsigned untried, Simd bounds,
                           Vec2 spot, Cut *cut) {
    Simd ceiling = simd((float)cut->reach.z);
    untried &= simd_bits(simd_at_most(bounds, ceiling));
    unsigned first =
        untried & (untried - 1) ? untried & simd_bits(simd_at_most(bounds, simd(simd_least(bounds)))) : 0;
    for (; untried; first = 0) {
        int lane = __builtin_ctz(first ? first : untried);
        untried &= ~(1U << lane);
        const Envelope *envelope = surface_envelope(contenders->surface, moves[lane]);
        bool wins_tie = cut->move != NO_MOVE && moves[lane] < cut->move;
        if (bounds[lane] > cut->reach.z || (envelope->start.z >= cut->reach.z && !wins_tie))
            continue;
        Reach reach = envelope_reach(envelope, contenders->cutter, spot);
        if (reach.z < cut->reach.z || (reach.z == cut->reach.z && wins_tie))
            *cut = (Cut){moves[lane], reach};
    }
}

static void lower(const Contenders *contenders, Vec2 spot, Cut *cut) {
    const Cutter *cutter = contenders->cutter;
    const uint32_t *known = contenders->known ? contenders->known : (const uint32_t[]){NO_MOVE, NO_MOVE};
    Profile profile = profile_of(cutter);
    for (size_t k = 0; k < contenders->count; k += LANES) {
        const uint32_t *moves = &contenders->moves[k];
        int count = contenders->count - k < LANES ? (int)(contenders->count - k) : LANES;
        Frames frames = {.across = simd(2 * profile.radius)}; // the lanes left over miss the spot
        unsigned untried = 0;
        for (int lane = 0; lane < count; lane++) {
            frame_move(surface_envelope(contenders->surface, moves[lane]), cutter->radius, spot, lane,
                       &frames);
            untried |= (unsigned)(moves[lane] != known[0] && moves[lane] != known[1]) << lane;
        }
        try_moves(contenders, moves, untried, FOR_KIND(cutter_kind(cutter), bounds_of, &profile, &frames),
                  spot, cut);
    }
}

const LowestKernel SIMD_NAME(lowest_kernel) = {lower};
