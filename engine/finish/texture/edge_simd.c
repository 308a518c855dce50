// Where a turning, moving edge crosses each sample's normal.
//
// Two unknowns, the height and the spindle's angle, meet two conditions: the point lies on the cutter's
// profile, and in the edge's half-plane. Newton's method solves both at once. Whatever it converges to is
// a true point of the edge's path, so the lowest of them is the surface, with no step in time.
#include "math/simd.h"
#include "finish/texture/edge_kernel.h"

#define LEAST_APPROACH 1e-4F // a normal that runs along the profile, or out of it, does not enter it here
#define LONGEST_TURN 0.6F    // radians in one step; sine is no longer near its tangent beyond it
#define ANGLE_TOLERANCE 4e-3F
#define LEG_OVERLAP 1e-3F

enum { STEP_LIMIT = 10 };

typedef struct {
    Wide x, y;
} Wide2;

typedef struct {
    float x, y, z;
} Float3;

// A Passage in the lanes' precision.
typedef struct {
    Float3 origin, column, row, normal, heading;
    float advance, gain, earliest, latest, farthest, runout_angle, lowest;
    float radius, flat, corner, twist, runout, tolerance;
    Float3 end, flank; // normals in the profile, as x and y
} Setting;

static Float3 narrow(Vec3 v) {
    return (Float3){(float)v.x, (float)v.y, (float)v.z};
}

static Setting setting_of(const Passage *passage) {
    const Edges *edges = passage->edges;
    return (Setting){.origin = narrow(passage->origin),
                     .column = narrow(passage->column),
                     .row = narrow(passage->row),
                     .normal = narrow(passage->normal),
                     .heading = narrow(passage->heading),
                     .advance = (float)passage->advance,
                     .gain = (float)passage->gain,
                     .earliest = (float)passage->earliest - LEG_OVERLAP,
                     .latest = (float)passage->latest + LEG_OVERLAP,
                     .farthest = (float)passage->farthest,
                     .runout_angle = (float)passage->runout_angle,
                     .lowest = (float)passage->lowest,
                     .radius = (float)edges->radius,
                     .flat = (float)edges->flat,
                     .corner = (float)edges->corner,
                     .twist = (float)edges->twist,
                     .runout = (float)edges->runout,
                     .tolerance = (float)(2e-5 + 2e-6 * edges->radius),
                     .end = narrow(vec3_at(edges->end_normal, 0)),
                     .flank = narrow(vec3_at(edges->flank_normal, 0))};
}

// Cosine and sine to 1e-4, which is ample: an angle acts on the height only through the feed.
WIDE_INLINE Wide2 direction_at(Wide angle) {
    const float rounder = 12582912.0F; // adding 1.5 * 2^23 drops a float's fraction
    Wide turns = angle * (float)(0.5 / PI) + rounder - rounder;
    Wide x = 0.5F * angle - (float)PI * turns, xx = x * x;
    Wide sine = x * (1 + xx * (-1 / 6.0F + xx * (1 / 120.0F + xx * (-1 / 5040.0F + xx * (1 / 362880.0F)))));
    Wide cosine = 1 + xx * (-0.5F + xx * (1 / 24.0F + xx * (-1 / 720.0F + xx * (1 / 40320.0F))));
    return (Wide2){1 - 2 * sine * sine, 2 * sine * cosine};
}

// The signed distance from the profile, and its outward normal there.
typedef struct {
    Wide distance;
    Wide2 normal;
} Clearance;

WIDE_INLINE Clearance choose(Mask mask, Clearance yes, Clearance no) {
    return (Clearance){
        wide_select(mask, yes.distance, no.distance),
        {wide_select(mask, yes.normal.x, no.normal.x), wide_select(mask, yes.normal.y, no.normal.y)}};
}

// A point inside is led out by a face that the sample's normal can enter by.
WIDE_INLINE Clearance with_face(Clearance known, Wide distance, Float3 normal, Wide2 ray) {
    Mask usable =
        wide_less(wide(0), distance) | wide_less(normal.x * ray.x + normal.y * ray.y, wide(-LEAST_APPROACH));
    return choose(wide_less(known.distance, distance) & usable,
                  (Clearance){distance, {wide(normal.x), wide(normal.y)}}, known);
}

WIDE_INLINE Clearance clearance_of(const Setting *s, Wide2 point, Wide2 ray) {
    Wide x = point.x - s->flat, y = point.y - s->corner;
    Clearance faces = {s->end.x * x + s->end.y * y - s->corner, {wide(s->end.x), wide(s->end.y)}};
    faces = with_face(faces, s->flank.x * x + s->flank.y * y - s->corner, s->flank, ray);
    if (s->corner == 0 && s->flank.y == 0)
        return faces;
    Mask round = wide_less(s->end.y * x, s->end.x * y) & wide_less(s->flank.x * y, s->flank.y * x);
    Wide length = wide_sqrt(x * x + y * y + 1e-20F), inverse = 1 / length;
    Clearance nearest = choose(round, (Clearance){length - s->corner, {x * inverse, y * inverse}}, faces);
    return s->flank.y < 0 ? with_face(nearest, point.x - s->radius, (Float3){1, 0, 0}, ray) : nearest;
}

typedef struct {
    Wide height, angle;
    Mask enters, ahead; // the normal enters the profile here; the point is on the edge's side of the axis
} Step;

WIDE_INLINE Step newton_step(const Setting *s, Wide2 base, Wide base_z, Wide height, Wide angle) {
    Wide travel = (s->advance + s->gain * angle) * angle, pace = s->advance + 2 * s->gain * angle;
    Wide2 p = {base.x + s->normal.x * height - s->heading.x * travel,
               base.y + s->normal.y * height - s->heading.y * travel};
    Wide2 drift = {-s->heading.x * pace, -s->heading.y * pace}; // of the point, per radian
    Wide z = base_z + s->normal.z * height - s->heading.z * travel, drift_z = -s->heading.z * pace;
    if (s->runout > 0) {
        Wide2 offset = direction_at(angle + s->runout_angle);
        p = (Wide2){p.x - s->runout * offset.x, p.y - s->runout * offset.y};
        drift = (Wide2){drift.x + s->runout * offset.y, drift.y - s->runout * offset.x};
    }
    Wide reach = wide_sqrt(p.x * p.x + p.y * p.y + 1e-20F), inverse = 1 / reach;
    Wide2 ray = {(p.x * s->normal.x + p.y * s->normal.y) * inverse, wide(s->normal.z)};
    Clearance f = clearance_of(s, (Wide2){reach, z}, ray);
    Wide f_height = f.normal.x * ray.x + f.normal.y * ray.y;
    Wide f_angle = f.normal.x * (p.x * drift.x + p.y * drift.y) * inverse + f.normal.y * drift_z;

    Wide2 edge = direction_at(angle - s->twist * z);
    Wide ahead = edge.x * p.x + edge.y * p.y, g = edge.x * p.y - edge.y * p.x;
    Wide g_height = edge.x * s->normal.y - edge.y * s->normal.x + s->twist * s->normal.z * ahead;
    Wide g_angle = edge.x * drift.y - edge.y * drift.x - ahead * (1 - s->twist * drift_z);

    Mask enters = wide_less(f_height, wide(-LEAST_APPROACH));
    Wide climb = wide_select(enters, -1 / wide_min(f_height, wide(-LEAST_APPROACH)), wide(0));
    Wide turn = -(g + g_height * climb * f.distance) / (g_angle + g_height * climb * f_angle);
    turn = wide_clamp(turn, wide(-LONGEST_TURN), wide(LONGEST_TURN));
    Wide rise = wide_clamp(climb * (f.distance + f_angle * turn), wide(-s->radius), wide(s->radius));
    return (Step){rise, turn, enters, wide_less(wide(-s->tolerance), ahead)};
}

// A lane stops once it is settled, so that its result does not depend on its neighbours.
WIDE_INLINE Wide cut_lanes(const Setting *s, Wide i, float j, Wide height, Mask live, Wide surface) {
    Wide2 base = {s->origin.x + s->row.x * j + s->column.x * i, s->origin.y + s->row.y * j + s->column.y * i};
    Wide base_z = s->origin.z + s->row.z * j + s->column.z * i, angle = wide(0);
    for (int k = 0; k < STEP_LIMIT && wide_bits(live); k++) {
        Step step = newton_step(s, base, base_z, height, angle);
        height += step.height;
        angle += step.angle;
        Mask settled = wide_less(wide_abs(step.height), wide(s->tolerance)) &
                       wide_less(wide_abs(step.angle), wide(ANGLE_TOLERANCE));
        Mask in_leg = wide_at_most(wide(s->earliest), angle) & wide_at_most(angle, wide(s->latest));
        Mask cuts =
            live & settled & step.enters & step.ahead & in_leg & wide_at_most(wide(s->lowest), height);
        surface = wide_select(cuts, wide_min(height, surface), surface);
        live &= ~settled & wide_less(wide_abs(angle), wide(s->farthest));
    }
    return surface;
}

WIDE_INLINE Wide room_in(const HalfSpace *side, Wide i, float j) {
    return side->limit - side->per_row * j - side->per_column * i;
}

WIDE_INLINE Mask enclosed(const Enclosure *enclosure, Wide i, float j, Wide surface) {
    const HalfSpace *sides = enclosure->sides;
    Mask inside = wide_less(sides->per_height * surface, room_in(sides, i, j));
    for (int k = 1; k < HALF_SPACES; k++)
        inside &= wide_less(sides[k].per_height * surface, room_in(&sides[k], i, j));
    return inside;
}

static bool may_cut(const float *block, const Enclosure *enclosure) {
    for (int j = 0; j < BLOCK_SIDE; j++)
        for (int i = 0; i < BLOCK_SIDE; i += LANES)
            if (wide_bits(enclosed(enclosure, wide_from_int(wide_lanes() + i), (float)j,
                                   wide_load(block + j * BLOCK_SIDE + i))))
                return true;
    return false;
}

static void cut(float *block, const Enclosure *enclosure, const Passage *passage) {
    Setting setting = setting_of(passage);
    const HalfSpace *below = enclosure->sides;
    float per_room = below->per_height < 0 ? 1 / below->per_height : 0;
    for (int j = 0; j < BLOCK_SIDE; j++)
        for (int first = 0; first < BLOCK_SIDE; first += LANES) {
            float *at = block + j * BLOCK_SIDE + first;
            Wide i = wide_from_int(wide_lanes() + first), surface = wide_load(at);
            Mask live = enclosed(enclosure, i, (float)j, surface);
            Wide start = wide_max(room_in(below, i, (float)j) * per_room, wide(setting.lowest));
            if (wide_bits(live))
                wide_store(at, cut_lanes(&setting, i, (float)j, start, live, surface));
        }
}

const EdgeKernel WIDE_NAME(edge_kernel) = {may_cut, cut};
