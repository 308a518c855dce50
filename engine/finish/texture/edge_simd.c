// Where a turning, moving edge crosses each sample's normal.
//
// Two unknowns, the height and the spindle's angle, meet two conditions: the point lies on the cutter's
// profile, and in the edge's half-plane. Newton's method solves both at once. Whatever it converges to is
// a true point of the edge's path, so the lowest of them is the surface, with no step in time.
#include "finish/texture/edge_kernel.h"
#include "math/simd.h"

typedef struct {
    Simd x, y;
} Simd2;

// Cosine and sine to 1e-4, which is ample: an angle acts on the height only through the feed.
SIMD_INLINE Simd2 direction_at(Simd angle) {
    const float rounder = 12582912.0F; // adding 1.5 * 2^23 drops a float's fraction
    Simd turns = angle * (float)(0.5 / PI) + rounder - rounder;
    Simd x = 0.5F * angle - (float)PI * turns, xx = x * x;
    Simd sine = x * (1 + xx * (-1 / 6.0F + xx * (1 / 120.0F + xx * (-1 / 5040.0F + xx * (1 / 362880.0F)))));
    Simd cosine = 1 + xx * (-0.5F + xx * (1 / 24.0F + xx * (-1 / 720.0F + xx * (1 / 40320.0F))));
    return (Simd2){1 - 2 * sine * sine, 2 * sine * cosine};
}

// The signed distance from the profile, and its outward normal there.
typedef struct {
    Simd distance;
    Simd2 normal;
} ProfileDistance;

SIMD_INLINE ProfileDistance choose(SimdMask mask, ProfileDistance yes, ProfileDistance no) {
    return (ProfileDistance){
        simd_select(mask, yes.distance, no.distance),
        {simd_select(mask, yes.normal.x, no.normal.x), simd_select(mask, yes.normal.y, no.normal.y)}};
}

// A point inside is led out by a face that the sample's normal can enter by.
SIMD_INLINE ProfileDistance with_face(ProfileDistance known, Simd distance, Float3 normal, Simd2 ray) {
    SimdMask usable = simd_less(simd(0), distance) |
                      simd_less(normal.x * ray.x + normal.y * ray.y, simd(-EDGE_LEAST_APPROACH));
    return choose(simd_less(known.distance, distance) & usable,
                  (ProfileDistance){distance, {simd(normal.x), simd(normal.y)}}, known);
}

SIMD_INLINE ProfileDistance profile_distance(const ToothPass *s, Simd2 point, Simd2 ray) {
    Simd x = point.x - s->flat, y = point.y - s->corner;
    ProfileDistance faces = {s->end.x * x + s->end.y * y - s->corner, {simd(s->end.x), simd(s->end.y)}};
    faces = with_face(faces, s->flank.x * x + s->flank.y * y - s->corner, s->flank, ray);
    if (s->corner == 0 && s->flank.y == 0)
        return faces;
    SimdMask round = simd_less(s->end.y * x, s->end.x * y) & simd_less(s->flank.x * y, s->flank.y * x);
    Simd length = simd_sqrt(x * x + y * y + EDGE_LEAST_SQUARE), inverse = 1 / length;
    ProfileDistance nearest =
        choose(round, (ProfileDistance){length - s->corner, {x * inverse, y * inverse}}, faces);
    return s->flank.y < 0 ? with_face(nearest, point.x - s->radius, (Float3){1, 0, 0}, ray) : nearest;
}

typedef struct {
    Simd height, angle;
    SimdMask enters, ahead; // the normal enters the profile here; the point is on the edge's side of the axis
} EdgeStep;

// The two conditions are f = 0, the distance from the profile, and g = 0, that from the edge's half-plane. A
// suffix marks the derivative by the height or by the angle.
SIMD_INLINE EdgeStep newton_step(const ToothPass *s, Simd2 base, Simd base_z, Simd height, Simd angle) {
    Simd travel = (s->advance + s->gain * angle) * angle, pace = s->advance + 2 * s->gain * angle;
    Simd2 p = {base.x + s->normal.x * height - s->heading.x * travel,
               base.y + s->normal.y * height - s->heading.y * travel};
    Simd2 drift = {-s->heading.x * pace, -s->heading.y * pace}; // of the point, per radian
    Simd z = base_z + s->normal.z * height - s->heading.z * travel, drift_z = -s->heading.z * pace;
    if (s->runout > 0) {
        Simd2 offset = direction_at(angle + s->runout_angle);
        p = (Simd2){p.x - s->runout * offset.x, p.y - s->runout * offset.y};
        drift = (Simd2){drift.x + s->runout * offset.y, drift.y - s->runout * offset.x};
    }
    Simd reach = simd_sqrt(p.x * p.x + p.y * p.y + EDGE_LEAST_SQUARE), inverse = 1 / reach;
    Simd2 ray = {(p.x * s->normal.x + p.y * s->normal.y) * inverse, simd(s->normal.z)};
    ProfileDistance f = profile_distance(s, (Simd2){reach, z}, ray);
    Simd f_height = f.normal.x * ray.x + f.normal.y * ray.y;
    Simd f_angle = f.normal.x * (p.x * drift.x + p.y * drift.y) * inverse + f.normal.y * drift_z;

    Simd2 edge = direction_at(angle - s->twist * z);
    Simd ahead = edge.x * p.x + edge.y * p.y, g = edge.x * p.y - edge.y * p.x;
    Simd g_height = edge.x * s->normal.y - edge.y * s->normal.x + s->twist * s->normal.z * ahead;
    Simd g_angle = edge.x * drift.y - edge.y * drift.x - ahead * (1 - s->twist * drift_z);

    SimdMask enters = simd_less(f_height, simd(-EDGE_LEAST_APPROACH));
    Simd climb = simd_select(enters, -1 / simd_min(f_height, simd(-EDGE_LEAST_APPROACH)), simd(0));
    Simd turn = -(g + g_height * climb * f.distance) / (g_angle + g_height * climb * f_angle);
    turn = simd_clamp(turn, simd(-EDGE_LONGEST_TURN), simd(EDGE_LONGEST_TURN));
    Simd rise = simd_clamp(climb * (f.distance + f_angle * turn), simd(-s->radius), simd(s->radius));
    return (EdgeStep){rise, turn, enters, simd_less(simd(-s->tolerance), ahead)};
}

// A lane stops once it is settled, so that its result does not depend on its neighbours.
SIMD_INLINE Simd cut_lanes(const ToothPass *s, Simd i, float j, Simd height, SimdMask live, Simd surface) {
    Simd2 base = {s->origin.x + s->row.x * j + s->column.x * i, s->origin.y + s->row.y * j + s->column.y * i};
    Simd base_z = s->origin.z + s->row.z * j + s->column.z * i, angle = simd(0);
    for (int k = 0; k < EDGE_NEWTON_STEPS && simd_bits(live); k++) {
        EdgeStep step = newton_step(s, base, base_z, height, angle);
        height += step.height;
        angle += step.angle;
        SimdMask settled = simd_less(simd_abs(step.height), simd(s->tolerance)) &
                           simd_less(simd_abs(step.angle), simd(EDGE_ANGLE_TOLERANCE));
        SimdMask in_segment = simd_at_most(simd(s->earliest), angle) & simd_at_most(angle, simd(s->latest));
        SimdMask cuts =
            live & settled & step.enters & step.ahead & in_segment & simd_at_most(simd(s->lowest), height);
        surface = simd_select(cuts, simd_min(height, surface), surface);
        live &= ~settled & simd_less(simd_abs(angle), simd(s->farthest));
    }
    return surface;
}

SIMD_INLINE Simd room_in(const HalfSpace *side, Simd i, float j) {
    return side->limit - side->per_row * j - side->per_column * i;
}

SIMD_INLINE SimdMask enclosed(const Enclosure *enclosure, Simd i, float j, Simd surface) {
    const HalfSpace *sides = enclosure->sides;
    SimdMask inside = simd_less(sides->per_height * surface, room_in(sides, i, j));
    for (int k = 1; k < HALF_SPACES; k++)
        inside &= simd_less(sides[k].per_height * surface, room_in(&sides[k], i, j));
    return inside;
}

static bool may_cut(const float *block, const Enclosure *enclosure) {
    for (int j = 0; j < EDGE_BLOCK_SIDE; j++)
        for (int i = 0; i < EDGE_BLOCK_SIDE; i += LANES)
            if (simd_bits(enclosed(enclosure, simd_from_int(simd_lanes() + i), (float)j,
                                   simd_load(block + j * EDGE_BLOCK_SIDE + i))))
                return true;
    return false;
}

static void cut(float *block, const Enclosure *enclosure, const ToothPass *pass) {
    ToothPass copy = *pass; // which no store to the block can alias
    const HalfSpace *below = enclosure->sides;
    float per_room = below->per_height < 0 ? 1 / below->per_height : 0;
    for (int j = 0; j < EDGE_BLOCK_SIDE; j++)
        for (int first = 0; first < EDGE_BLOCK_SIDE; first += LANES) {
            float *at = block + j * EDGE_BLOCK_SIDE + first;
            Simd i = simd_from_int(simd_lanes() + first), surface = simd_load(at);
            SimdMask live = enclosed(enclosure, i, (float)j, surface);
            Simd start = simd_max(room_in(below, i, (float)j) * per_room, simd(copy.lowest));
            if (simd_bits(live))
                simd_store(at, cut_lanes(&copy, i, (float)j, start, live, surface));
        }
}

const EdgeKernel SIMD_NAME(edge_kernel) = {may_cut, cut};
