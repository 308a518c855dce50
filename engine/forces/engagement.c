// Takes the profile zone by zone. Within a zone it finds the bands of rings that meet the material, closes
// in on their ends, and only then shares the rings out, so that a thin cut gets as many as a deep one.
#include "forces/engagement.h"

#include "forces/trace.h"

#include <string.h>

enum {
    SCOUT_STEPS = 4,
    STEPS_PER_BAND = 8,
    MOST_RINGS = 32,
    MOST_BISECTIONS = 14,
    SPANS_PER_RING = 4,
    STEPS_PER_TURN = 14
};

#define BAND_TOLERANCE (1.0 / 128) // of its width
#define STEP_TOLERANCE 0.03        // of its area

CutterPose cutter_pose(Vec3 tip, Vec3 axis, Vec3 feed) {
    feed = vec3_unit(feed);
    double ascent = vec3_dot(feed, axis);
    Vec3 square_on = vec3_step(feed, axis, -ascent);
    double advance = vec3_length(square_on);
    if (advance < 1e-9) {
        advance = 0;
        square_on = vec3_perpendicular(axis);
    }
    Vec3 forward = vec3_unit(square_on);
    return (CutterPose){tip, forward, vec3_cross(axis, forward), axis, advance, ascent};
}

// A straight or round piece of the profile. A ring in it is known by its distance `s` along the profile.
typedef struct {
    Remnant *remnant;
    const CutterPose *pose;
    CutterRing first;
    double corner; // the radius of a round piece, or 0
    Span range;
    double last_hit; // the turn at which material was last found
} Zone;

static CutterRing ring_at(const Zone *zone, double s) {
    CutterRing ring = zone->first;
    if (zone->corner == 0)
        return (CutterRing){ring.radius + s * ring.down, ring.height + s * ring.out, ring.out, ring.down};
    double out = sin(s / zone->corner), down = cos(s / zone->corner);
    return (CutterRing){ring.radius + zone->corner * out, zone->corner * (1 - down), out, down};
}

// ---- Curves on the cutter. A place on a ring is its turn, tan(angle / 4), which needs no trigonometry.

typedef struct {
    Vec3 centre, forward, left; // the two are as long as the radius
} Circle;

static Circle circle_of(const CutterPose *pose, const CutterRing *ring) {
    return (Circle){vec3_step(pose->tip, pose->axis, ring->height), vec3_scale(pose->forward, ring->radius),
                    vec3_scale(pose->left, ring->radius)};
}

static Vec2 turn_direction(double turn) {
    double scale = 1 / (1 + square(turn)), cosine = (1 - square(turn)) * scale, sine = 2 * turn * scale;
    return (Vec2){square(cosine) - square(sine), 2 * sine * cosine};
}

static Vec3 circle_point(const void *shape, double turn) {
    const Circle *circle = shape;
    Vec2 direction = turn_direction(turn);
    return vec3_step(vec3_step(circle->centre, circle->forward, direction.x), circle->left, direction.y);
}

// The ring faces the feed as far as this turn to either side.
static double facing_turn(const CutterPose *pose, const CutterRing *ring) {
    double ahead = ring->out * pose->advance, behind = ring->down * pose->ascent;
    double cosine = ahead > 0 ? clamp(behind / ahead, -1, 1) : behind < 0 ? -1 : 0;
    return sqrt((1 - cosine) / 2) / (1 + sqrt((1 + cosine) / 2));
}

static Curve ring_curve(const CutterPose *pose, const CutterRing *ring, const Circle *circle) {
    double turn = facing_turn(pose, ring);
    // An even number of steps puts a sample straight ahead.
    return (Curve){circle_point,
                   circle,
                   1 / max(ring->radius, 1e-6),
                   {-turn, turn},
                   2 * (1 + (int)(turn * STEPS_PER_TURN / 2))};
}

// Runs up the zone straight ahead (side 0), or along an edge of the side that faces the feed (±1).
typedef struct {
    const Zone *zone;
    int side;
} Rib;

static Vec3 rib_point(const void *shape, double s) {
    const Rib *rib = shape;
    CutterRing ring = ring_at(rib->zone, s);
    Circle circle = circle_of(rib->zone->pose, &ring);
    return circle_point(&circle, rib->side * facing_turn(rib->zone->pose, &ring));
}

// ---- Bands

static bool ring_cuts(Zone *zone, double s) {
    CutterRing ring = ring_at(zone, s);
    Circle circle = circle_of(zone->pose, &ring);
    Curve curve = ring_curve(zone->pose, &ring, &circle);
    double turn = clamp(zone->last_hit, curve.range.low, curve.range.high);
    if (remnant_locate(zone->remnant, circle_point(&circle, turn)).hollow != IN_MATERIAL &&
        !trace_finds_material(zone->remnant, &curve, &turn))
        return false;
    zone->last_hit = turn;
    return true;
}

// A cut too thin for two rings to catch reaches the surface that the cutter leaves, or lies straight ahead.
static bool rib_cuts(Zone *zone, Span between, double *s) {
    for (int side = -1; side <= 1; side++) {
        Curve curve = {rib_point, &(Rib){zone, side}, zone->corner > 0 ? 1 / zone->corner : 0, between, 1};
        if (trace_finds_material(zone->remnant, &curve, s)) {
            CutterRing ring = ring_at(zone, *s);
            zone->last_hit = side * facing_turn(zone->pose, &ring);
            return true;
        }
    }
    return false;
}

// Rings at the ends of `solid` cut, and those at the ends of `around` do not, unless the two coincide.
static Span close_in(Zone *zone, Span solid, Span around) {
    for (int i = 0; i < 2 * MOST_BISECTIONS; i++) {
        double below = solid.low - around.low, above = around.high - solid.high;
        if (max(below, above) <= BAND_TOLERANCE * (solid.high - solid.low))
            break;
        double *inner = below > above ? &solid.low : &solid.high,
               *outer = below > above ? &around.low : &around.high;
        double middle = (*inner + *outer) / 2;
        *(ring_cuts(zone, middle) ? inner : outer) = middle;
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

static TracedRing trace_ring(const Zone *zone, double s) {
    TracedRing traced = {.s = s, .ring = ring_at(zone, s)};
    Circle circle = circle_of(zone->pose, &traced.ring);
    Curve curve = ring_curve(zone->pose, &traced.ring, &circle);
    traced.count = trace_spans(zone->remnant, &curve, traced.turns, SPANS_PER_RING);
    for (int i = 0; i < traced.count; i++)
        traced.extent += traced.turns[i].high - traced.turns[i].low;
    return traced;
}

// Adds rings between neighbours that differ much, as at the floor of an earlier cut. Returns their number.
static int refine_rings(const Zone *zone, TracedRing *rings, int count) {
    double whole = 0;
    for (int i = 1; i < count; i++)
        whole += (rings[i].extent + rings[i - 1].extent) / 2 * (rings[i].s - rings[i - 1].s);
    for (int i = 1; i < count && count < MOST_RINGS;) {
        if (fabs(rings[i].extent - rings[i - 1].extent) * (rings[i].s - rings[i - 1].s) <=
            STEP_TOLERANCE * whole) {
            i++;
            continue;
        }
        memmove(rings + i + 1, rings + i, (size_t)(count++ - i) * sizeof *rings);
        rings[i] = trace_ring(zone, (rings[i - 1].s + rings[i + 1].s) / 2);
    }
    return count;
}

static void add_arcs(const TracedRing *traced, double width, Engagement *engagement) {
    for (const Span *span = traced->turns; span < traced->turns + traced->count; span++) {
        for (int side = -1; side <= 1; side += 2) {
            double widest = clamp(side * (M_SQRT2 - 1), span->low, span->high);
            span_include(&engagement->sideways, traced->ring.radius * turn_direction(widest).y);
        }
        if (engagement->count < MOST_ENGAGED_ARCS)
            engagement->arcs[engagement->count++] = (EngagedArc){
                traced->ring, width, {4 * atanf((float)span->low), 4 * atanf((float)span->high)}};
    }
}

// The outer rings stand just inside the band, whose ends are known no better than that.
static void add_band(const Zone *zone, Span band, Engagement *engagement) {
    TracedRing rings[MOST_RINGS];
    int steps = zone->corner > 0 ? STEPS_PER_BAND : STEPS_PER_BAND * 3 / 4;
    for (int i = 0; i <= steps; i++)
        rings[i] =
            trace_ring(zone, lerp(band.low, band.high,
                                  clamp((double)i / steps, BAND_TOLERANCE / 2, 1 - BAND_TOLERANCE / 2)));
    int count = refine_rings(zone, rings, steps + 1);
    for (int i = 0; i < count; i++) {
        double from = i > 0 ? (rings[i - 1].s + rings[i].s) / 2 : band.low;
        double to = i + 1 < count ? (rings[i].s + rings[i + 1].s) / 2 : band.high;
        add_arcs(&rings[i], to - from, engagement);
    }
    span_include(&engagement->heights, ring_at(zone, band.low).height);
    span_include(&engagement->heights, ring_at(zone, band.high).height);
}

static void add_zone(Zone *zone, Engagement *engagement) {
    if (zone->range.high - zone->range.low < 4 * REMNANT_SKIN)
        return;
    double s[SCOUT_STEPS + 1], hit = 0;
    bool cuts[SCOUT_STEPS + 1];
    for (int i = 0; i <= SCOUT_STEPS; i++) {
        s[i] = lerp(zone->range.low, zone->range.high, clamp((double)i / SCOUT_STEPS, 1e-4, 1 - 1e-4));
        cuts[i] = ring_cuts(zone, s[i]);
    }
    s[0] = zone->range.low;
    s[SCOUT_STEPS] = zone->range.high;
    for (int i = 0; i <= SCOUT_STEPS; i++) {
        int first = i;
        while (cuts[i] && i < SCOUT_STEPS && cuts[i + 1])
            i++;
        Span around = {s[max_int(first - 1, 0)], s[min_int(i + 1, SCOUT_STEPS)]};
        if (cuts[i])
            add_band(zone, close_in(zone, (Span){s[first], s[i]}, around), engagement);
        else if (i < SCOUT_STEPS && !cuts[i + 1] && rib_cuts(zone, (Span){s[i], s[i + 1]}, &hit))
            add_band(zone, close_in(zone, (Span){hit, hit}, (Span){s[i], s[i + 1]}), engagement);
    }
}

// ---- The profile

// The heights above the tip between which the stock's box may meet the cutter.
static Span heights_in_stock(const Box3 *box, const CutterPose *pose, double radius) {
    if (pose->axis.z < 0.1)
        return (Span){0, vec3_distance(pose->tip, box->min) + box3_diagonal(*box)};
    double lean = radius * vec2_length(vec3_xy(pose->axis));
    return (Span){(box->min.z - lean - pose->tip.z) / pose->axis.z,
                  (box->max.z + lean - pose->tip.z) / pose->axis.z};
}

static void add_straight(Zone zone, CutterRing first, double length, Span heights, Engagement *engagement) {
    zone.first = first;
    zone.range = (Span){0, length};
    if (first.out > 0)
        zone.range = (Span){max((heights.low - first.height) / first.out, 0),
                            min((heights.high - first.height) / first.out, length)};
    if (ring_bite(&first, zone.pose, 1) > 1e-9)
        add_zone(&zone, engagement);
}

static void add_corner(Zone zone, const Cutter *cutter, Span heights, Engagement *engagement) {
    double corner = cutter->corner, facing = atan2(max(zone.pose->ascent, 0), zone.pose->advance);
    double top = min(PI / 2 - cutter->taper, acos(max(1 - heights.high / corner, 0)));
    zone.first = (CutterRing){cutter->flat, 0, 0, 1};
    zone.corner = corner;
    zone.range = (Span){corner * facing, corner * top};
    add_zone(&zone, engagement);
}

void engagement_find(Remnant *remnant, const Cutter *cutter, const CutterPose *pose, Engagement *engagement) {
    engagement->count = 0;
    engagement->heights = engagement->sideways = (Span){INFINITY, -INFINITY};
    Span heights = heights_in_stock(&remnant->surface->stock.box, pose, cutter->radius);
    if (remnant->surface->bodies)
        heights.high = min(heights.high, remnant->surface->bodies[remnant->until].height);
    if (heights.high <= 0)
        return;
    Zone zone = {.remnant = remnant, .pose = pose};
    add_straight(zone, (CutterRing){0, 0, 0, 1}, cutter->flat, heights, engagement);
    if (cutter->corner > 0)
        add_corner(zone, cutter, heights, engagement);
    if (cutter->taper > 0)
        add_straight(
            zone,
            (CutterRing){cutter->flank_radius, cutter->flank_height, cos(cutter->taper), sin(cutter->taper)},
            (cutter->radius - cutter->flank_radius) / sin(cutter->taper), heights, engagement);
    add_straight(zone, (CutterRing){cutter->radius, cutter_height(cutter, cutter->radius), 1, 0}, INFINITY,
                 heights, engagement);
}
