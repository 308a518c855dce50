// Bounds a register of moves from below in floats, and evaluates in doubles only those that may be lowest.
#include "stock/heightfield/lowest.h"

#include "stock/heightfield/envelope_simd.h"

// Each move in its own frame, cut down to the piece that can reach the spot.
typedef struct {
    Simd along, across, z, length, slope, sine;
} LocalMoves;

SIMD_INLINE void localise_move(const Envelope *envelope, double radius, Vec2 spot, int lane,
                               LocalMoves *local) {
    Vec2 offset = vec2_sub(spot, vec3_xy(envelope->start));
    double along = vec2_dot(offset, envelope->heading), length = envelope->length, z = envelope->start.z;
    double slope = envelope->rise / (length > 0 ? length : INFINITY);
    if (length > 2 * radius) {
        double skipped = clamp(along - radius, 0, length);
        length = min(length - skipped, 2 * radius);
        along -= skipped;
        z += slope * skipped;
    }
    local->along[lane] = (float)along;
    local->across[lane] = (float)vec2_cross(envelope->heading, offset);
    local->z[lane] = (float)z;
    local->length[lane] = (float)length;
    local->slope[lane] = (float)slope;
    local->sine[lane] = (float)envelope->sine;
}

SIMD_INLINE Simd bounds_of(CutterKind kind, const FloatCutter *profile, const LocalMoves *local) {
    SimdEnvelope s = {.z = local->z,
                      .heading_x = simd(1),
                      .length = local->length,
                      .slope = local->slope,
                      .sine = local->sine};
    SimdOffset at = offsets_of(profile, &s, local->along, local->across);
    SimdReach reach = reach_roughly(kind, profile, &s, &at);
    float slack = 8 * FLT_EPSILON * profile->radius, outer = profile->radius + slack;
    return simd_select(simd_at_most(at.gap_squared, simd(outer * outer)),
                       plane_under(kind, profile, &s, &at, &reach, 0, slack).height, simd(INFINITY));
}

// No move cuts below its start. Of two that tie, the first wins.
SIMD_INLINE bool may_win(const Surface *surface, uint32_t move, const Cut *cut) {
    return (surface_envelope(surface, move)->start.z < cut->reach.z) |
           ((cut->move != NO_MOVE) & (move < cut->move));
}

// The lowest bound goes first, since its height rules out most of the others.
SIMD_INLINE void try_moves(const CandidateMoves *candidates, const uint32_t *moves, unsigned untried,
                           Simd bounds, Vec2 spot, Cut *cut) {
    Simd ceiling = simd((float)cut->reach.z);
    untried &= simd_bits(simd_at_most(bounds, ceiling));
    unsigned first =
        untried & (untried - 1) ? untried & simd_bits(simd_at_most(bounds, simd(simd_least(bounds)))) : 0;
    for (; untried; first = 0) {
        int lane = __builtin_ctz(first ? first : untried);
        untried &= ~(1U << lane);
        const Envelope *envelope = surface_envelope(candidates->surface, moves[lane]);
        bool wins_tie = cut->move != NO_MOVE && moves[lane] < cut->move;
        if (bounds[lane] > cut->reach.z || !may_win(candidates->surface, moves[lane], cut))
            continue;
        Reach reach = envelope_reach(envelope, candidates->cutter, spot);
        if (reach.z < cut->reach.z || (reach.z == cut->reach.z && wins_tie))
            *cut = (Cut){moves[lane], reach};
    }
}

void SIMD_NAME(lowest_kernel)(const CandidateMoves *candidates, Vec2 spot, Cut *cut) {
    const Cutter *cutter = candidates->cutter;
    const uint32_t *known = candidates->known ? candidates->known : (const uint32_t[]){NO_MOVE, NO_MOVE};
    FloatCutter profile = float_cutter(cutter);
    for (size_t k = 0; k < candidates->count;) {
        uint32_t moves[LANES] = {0};
        int count = 0;
        for (; k < candidates->count && count < LANES; k++) { // on a flat floor, hardly any move stays
            uint32_t move = moves[count] = candidates->moves[k];
            count += (move != known[0]) & (move != known[1]) & may_win(candidates->surface, move, cut);
        }
        if (count == 0)
            return;
        LocalMoves local = {.across = simd(2 * profile.radius)}; // the lanes left over miss the spot
        for (int lane = 0; lane < count; lane++)
            localise_move(surface_envelope(candidates->surface, moves[lane]), cutter->radius, spot, lane,
                          &local);
        try_moves(candidates, moves, (1U << count) - 1,
                  FOR_KIND(cutter_kind(cutter), bounds_of, &profile, &local), spot, cut);
    }
}
