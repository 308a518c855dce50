// Takes the cutter's profile segment by segment: the flat, the corner, a cone, the cylinder. Each point of
// the profile turns into a ring, and trace.h tells which arcs of a ring are in the material.
//
// Within a segment, a few scouting rings find the bands that meet the material. Bisection closes in on each
// band's ends, and only then are its rings shared out, so that a thin cut gets as many as a deep one.
#include "forces/engagement.h"

#include "forces/trace.h"

#include <string.h>

// Steps between the scouting rings of a segment, between the first rings of a band, and round half a ring.
enum { SCOUT_STEPS = 4, STEPS_PER_BAND = 8, STEPS_PER_TURN = 14 };
// Each step round a ring starts one span at most.
enum { SPANS_PER_RING = STEPS_PER_TURN + 3 };

CutterPose cutter_pose(Vec3 tip, Vec3 axis, Vec3 feed) {
    feed = vec3_unit(feed);
    double ascent = vec3_dot(feed, axis);
    Vec3 square_on = vec3_step(feed, axis, -ascent);
    double advance = vec3_length(square_on);
    if (advance < ENGAGEMENT_LEAST_FEED) {
        advance = 0;
        square_on = vec3_perpendicular(axis);
    }
    return (CutterPose){tip, frame_from_xz(vec3_unit(square_on), axis), advance, ascent};
}

// A straight or round piece of the profile. A ring in it is known by its distance `s` along the profile.
typedef struct {
    const LocalStock *local;
    const CutterPose *pose;
    CutterRing first;
    double corner; // the radius of a round piece, or 0
    Span range;
    double last_hit; // the turn at which material was last found
} ProfileSegment;

static CutterRing ring_at(const ProfileSegment *segment, double s) {
    CutterRing ring = segment->first;
    if (segment->corner == 0)
        return (CutterRing){ring.radius + s * ring.down, ring.height + s * ring.out, ring.out, ring.down};
    double out = sin(s / segment->corner), down = cos(s / segment->corner);
    return (CutterRing){ring.radius + segment->corner * out, segment->corner * (1 - down), out, down};
}

// ---- Curves on the cutter. A place on a ring is its turn, tan(angle / 4), which needs no trigonometry.

typedef struct {
    Vec3 centre, forward, left; // the two are as long as the radius
} RingCircle;

static RingCircle circle_of(const CutterPose *pose, const CutterRing *ring) {
    return (RingCircle){vec3_step(pose->tip, pose->frame.z, ring->height),
                        vec3_scale(pose->frame.x, ring->radius), vec3_scale(pose->frame.y, ring->radius)};
}

static Vec2 turn_direction(double turn) {
    double scale = 1 / (1 + square(turn)), cosine = (1 - square(turn)) * scale, sine = 2 * turn * scale;
    return (Vec2){square(cosine) - square(sine), 2 * sine * cosine};
}

static Vec3 circle_point(const void *shape, double turn) {
    const RingCircle *circle = shape;
    Vec2 direction = turn_direction(turn);
    return vec3_step(vec3_step(circle->centre, circle->forward, direction.x), circle->left, direction.y);
}

// The ring faces the feed as far as this turn to either side.
static double facing_turn(const CutterPose *pose, const CutterRing *ring) {
    double ahead = ring->out * pose->advance, behind = ring->down * pose->ascent;
    double cosine = ahead > 0 ? clamp(behind / ahead, -1, 1) : behind < 0 ? -1 : 0;
    return sqrt((1 - cosine) / 2) / (1 + sqrt((1 + cosine) / 2));
}

static CutterCurve ring_curve(const ProfileSegment *segment, const CutterRing *ring,
                              const RingCircle *circle) {
    double turn = facing_turn(segment->pose, ring), curvature = 1 / max(ring->radius, TOUCH_DEPTH);
    int steps = 2 * (1 + (int)(turn * STEPS_PER_TURN / 2)); // an even number puts a sample straight ahead
    return (CutterCurve){segment->local, circle_point, circle, curvature, {-turn, turn}, steps};
}

// Runs up the segment straight ahead (side 0), or along an edge of the side that faces the feed (±1).
typedef struct {
    const ProfileSegment *segment;
    int side;
} CutterMeridian;

static Vec3 meridian_point(const void *shape, double s) {
    const CutterMeridian *meridian = shape;
    CutterRing ring = ring_at(meridian->segment, s);
    RingCircle circle = circle_of(meridian->segment->pose, &ring);
    return circle_point(&circle, meridian->side * facing_turn(meridian->segment->pose, &ring));
}

// ---- Bands

static bool ring_cuts(ProfileSegment *segment, double s) {
    CutterRing ring = ring_at(segment, s);
    RingCircle circle = circle_of(segment->pose, &ring);
    CutterCurve curve = ring_curve(segment, &ring, &circle);
    double turn = clamp(segment->last_hit, curve.range.low, curve.range.high);
    if (local_stock_locate(segment->local, circle_point(&circle, turn)).region != IN_MATERIAL &&
        !trace_finds_material(&curve, &turn))
        return false;
    segment->last_hit = turn;
    return true;
}

// A cut too thin for two rings to catch reaches the surface that the cutter leaves, or lies straight ahead.
static bool meridian_cuts(ProfileSegment *segment, Span between, double *s) {
    double curvature = segment->corner > 0 ? 1 / segment->corner : 0;
    for (int side = -1; side <= 1; side++) {
        CutterMeridian meridian = {segment, side};
        CutterCurve curve = {segment->local, meridian_point, &meridian, curvature, between, 1};
        if (trace_finds_material(&curve, s)) {
            CutterRing ring = ring_at(segment, *s);
            segment->last_hit = side * facing_turn(segment->pose, &ring);
            return true;
        }
    }
    return false;
}

// Rings at the ends of `solid` cut, and those at the ends of `around` do not, unless the two coincide.
static Span close_in(ProfileSegment *segment, Span solid, Span around) {
    for (int i = 0; i < 2 * BAND_BISECTIONS; i++) {
        double below = solid.low - around.low, above = around.high - solid.high;
        if (max(below, above) <= BAND_TOLERANCE * (solid.high - solid.low))
            break;
        double *inner = below > above ? &solid.low : &solid.high,
               *outer = below > above ? &around.low : &around.high;
        double middle = (*inner + *outer) / 2;
        *(ring_cuts(segment, middle) ? inner : outer) = middle;
    }
    return (Span){(solid.low + around.low) / 2, (solid.high + around.high) / 2};
}

static void span_include(Span *span, double value) {
    *span = (Span){min(span->low, value), max(span->high, value)};
}

typedef struct {
    double s;
    CutterRing ring;
    Span turns[SPANS_PER_RING];
    int count;
    double extent; // of all its spans
} TracedRing;

static TracedRing trace_ring(const ProfileSegment *segment, double s) {
    TracedRing traced; // most of its spans stay unused
    traced.s = s;
    traced.ring = ring_at(segment, s);
    traced.extent = 0;
    RingCircle circle = circle_of(segment->pose, &traced.ring);
    CutterCurve curve = ring_curve(segment, &traced.ring, &circle);
    traced.count = trace_spans(&curve, traced.turns, SPANS_PER_RING);
    for (int i = 0; i < traced.count; i++)
        traced.extent += traced.turns[i].high - traced.turns[i].low;
    return traced;
}

// Adds rings between neighbours that differ much, as at the floor of an earlier cut. Returns their number.
static int refine_rings(const ProfileSegment *segment, TracedRing *rings, int count, bool *unresolved) {
    double whole = 0;
    for (int i = 1; i < count; i++)
        whole += (rings[i].extent + rings[i - 1].extent) / 2 * (rings[i].s - rings[i - 1].s);
    for (int i = 1; i < count;) {
        if (fabs(rings[i].extent - rings[i - 1].extent) * (rings[i].s - rings[i - 1].s) <=
            BAND_STEP_TOLERANCE * whole) {
            i++;
            continue;
        }
        if (count == BAND_MOST_RINGS) {
            *unresolved = true;
            break;
        }
        memmove(rings + i + 1, rings + i, (size_t)(count++ - i) * sizeof *rings);
        rings[i] = trace_ring(segment, (rings[i - 1].s + rings[i + 1].s) / 2);
    }
    return count;
}

static void add_arcs(const TracedRing *traced, double width, Engagement *engagement) {
    for (const Span *span = traced->turns; span < traced->turns + traced->count; span++) {
        for (int side = -1; side <= 1; side += 2) {
            // A quarter of the way round, the turn is tan(22.5°).
            double widest = clamp(side * (M_SQRT2 - 1), span->low, span->high);
            span_include(&engagement->sideways, traced->ring.radius * turn_direction(widest).y);
        }
        EngagedArc arc = {traced->ring, width, {4 * atanf((float)span->low), 4 * atanf((float)span->high)}};
        engagement->failed |= !array_push(&engagement->arcs, arc);
    }
}

// The outer rings stand just inside the band, whose ends are known no better than that.
static void add_band(const ProfileSegment *segment, Span band, Engagement *engagement) {
    TracedRing rings[BAND_MOST_RINGS];
    int steps = segment->corner > 0 ? STEPS_PER_BAND : STEPS_PER_BAND * 3 / 4;
    for (int i = 0; i <= steps; i++)
        rings[i] =
            trace_ring(segment, lerp(band.low, band.high,
                                     clamp((double)i / steps, BAND_TOLERANCE / 2, 1 - BAND_TOLERANCE / 2)));
    int count = refine_rings(segment, rings, steps + 1, &engagement->unresolved);
    for (int i = 0; i < count; i++) {
        double from = i > 0 ? (rings[i - 1].s + rings[i].s) / 2 : band.low;
        double to = i + 1 < count ? (rings[i].s + rings[i + 1].s) / 2 : band.high;
        add_arcs(&rings[i], to - from, engagement);
    }
    span_include(&engagement->heights, ring_at(segment, band.low).height);
    span_include(&engagement->heights, ring_at(segment, band.high).height);
}

static void add_segment(ProfileSegment *segment, Engagement *engagement) {
    if (segment->range.high - segment->range.low < 4 * TOUCH_DEPTH)
        return;
    double s[SCOUT_STEPS + 1], hit = 0;
    bool cuts[SCOUT_STEPS + 1];
    for (int i = 0; i <= SCOUT_STEPS; i++) {
        s[i] = lerp(segment->range.low, segment->range.high,
                    clamp((double)i / SCOUT_STEPS, SCOUT_INSET, 1 - SCOUT_INSET));
        cuts[i] = ring_cuts(segment, s[i]);
    }
    s[0] = segment->range.low;
    s[SCOUT_STEPS] = segment->range.high;
    for (int i = 0; i <= SCOUT_STEPS; i++) {
        int first = i;
        while (cuts[i] && i < SCOUT_STEPS && cuts[i + 1])
            i++;
        Span around = {s[max_int(first - 1, 0)], s[min_int(i + 1, SCOUT_STEPS)]};
        if (cuts[i])
            add_band(segment, close_in(segment, (Span){s[first], s[i]}, around), engagement);
        else if (i < SCOUT_STEPS && !cuts[i + 1] && meridian_cuts(segment, (Span){s[i], s[i + 1]}, &hit))
            add_band(segment, close_in(segment, (Span){hit, hit}, (Span){s[i], s[i + 1]}), engagement);
    }
}

// ---- The profile

// The heights above the tip between which the stock's box may meet the cutter.
static Span heights_in_stock(const Box3 *box, const CutterPose *pose, double radius) {
    if (pose->frame.z.z < ENGAGEMENT_LEAST_AXIS_Z)
        return (Span){0, vec3_distance(pose->tip, box->min) + box3_diagonal(*box)};
    double lean = radius * vec2_length(vec3_xy(pose->frame.z));
    return (Span){(box->min.z - lean - pose->tip.z) / pose->frame.z.z,
                  (box->max.z + lean - pose->tip.z) / pose->frame.z.z};
}

static void add_straight(ProfileSegment segment, CutterRing first, double length, Span heights,
                         Engagement *engagement) {
    segment.first = first;
    segment.range = (Span){0, length};
    if (first.out > 0)
        segment.range = (Span){max((heights.low - first.height) / first.out, 0),
                               min((heights.high - first.height) / first.out, length)};
    if (ring_bite(&first, segment.pose, 1) > ENGAGEMENT_LEAST_FEED)
        add_segment(&segment, engagement);
}

static void add_corner(ProfileSegment segment, const Cutter *cutter, Span heights, Engagement *engagement) {
    double corner = cutter->corner, facing = atan2(max(segment.pose->ascent, 0), segment.pose->advance);
    double top = min(PI / 2 - cutter->taper, acos(max(1 - heights.high / corner, 0)));
    segment.first = (CutterRing){cutter->flat, 0, 0, 1};
    segment.corner = corner;
    segment.range = (Span){corner * facing, corner * top};
    add_segment(&segment, engagement);
}

void engagement_find(const LocalStock *local, const Cutter *cutter, const CutterPose *pose,
                     Engagement *engagement) {
    engagement->arcs.count = 0;
    engagement->unresolved = false;
    engagement->heights = engagement->sideways = NO_SPAN;
    Span heights = heights_in_stock(&local->surface->stock.box, pose, cutter->radius);
    if (local->surface->bodies)
        heights.high = min(heights.high, local->surface->bodies[local->until].height);
    if (heights.high <= 0)
        return;
    ProfileSegment segment = {.local = local, .pose = pose};
    add_straight(segment, (CutterRing){0, 0, 0, 1}, cutter->flat, heights, engagement);
    if (cutter->corner > 0)
        add_corner(segment, cutter, heights, engagement);
    if (cutter->taper > 0)
        add_straight(
            segment,
            (CutterRing){cutter->flank_radius, cutter->flank_height, cos(cutter->taper), sin(cutter->taper)},
            (cutter->radius - cutter->flank_radius) / sin(cutter->taper), heights, engagement);
    add_straight(segment, (CutterRing){cutter->radius, cutter_height(cutter, cutter->radius), 1, 0}, INFINITY,
                 heights, engagement);
}
