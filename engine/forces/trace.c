#include "forces/trace.h"

#include "math/roots.h"

typedef struct {
    double t;
    Vec3 point;
    PointLocation location;
} CurveSample;

static bool is_solid(const CurveSample *sample) {
    return sample->location.region == IN_MATERIAL;
}

// Tries the `likely` region first, which is much cheaper than asking them all.
static CurveSample sample_at(const CutterCurve *curve, double t, AirRegion likely) {
    Vec3 point = curve->point(curve->shape, t);
    double gap = likely == IN_MATERIAL ? INFINITY : local_stock_gap(curve->stock, likely, point);
    return (CurveSample){t, point,
                         gap <= TOUCH_DEPTH ? (PointLocation){likely, gap}
                                            : local_stock_locate(curve->stock, point)};
}

static CurveSample sample_after(const CutterCurve *curve, int step, const CurveSample *last) {
    return sample_at(curve, lerp(curve->range.low, curve->range.high, (double)step / curve->steps),
                     last->location.region);
}

// The gap to a convex region stays below the parabola through its ends that bends as the curve does.
static bool stays_inside(double start, double end, double bend) {
    double u = bend > 0 ? clamp(0.5 + (end - start) / (2 * bend), 0, 1) : end > start;
    return lerp(start, end, u) + bend * u * (1 - u) <= 2 * TOUCH_DEPTH;
}

static bool can_split(const CutterCurve *curve, double from, double to) {
    return fabs(to - from) * curve->steps > TRACE_FINEST_SHARE * (curve->range.high - curve->range.low) &&
           (from + to) / 2 != from && (from + to) / 2 != to;
}

// Looks for material between two samples in the air.
static bool find_between(const CutterCurve *curve, const CurveSample *a, const CurveSample *b,
                         CurveSample *found) {
    Vec3 chord = vec3_sub(b->point, a->point);
    double bend = vec3_dot(chord, chord) * curve->curvature / 2, share = 0.5;
    if (a->location.region == b->location.region) {
        if (stays_inside(a->location.gap, b->location.gap, bend))
            return false;
    } else {
        double a_at_b = local_stock_gap(curve->stock, a->location.region, b->point);
        double b_at_a = local_stock_gap(curve->stock, b->location.region, a->point);
        if (stays_inside(a->location.gap, a_at_b, bend) || stays_inside(b_at_a, b->location.gap, bend))
            return false;
        // Material is likeliest where the two regions are equally near.
        double before = b_at_a - a->location.gap, after = a_at_b - b->location.gap;
        if (before > 0 && after > 0)
            share = clamp(before / (before + after), TRACE_LEAST_SHARE, 1 - TRACE_LEAST_SHARE);
    }
    *found = sample_at(curve, lerp(a->t, b->t, share), IN_MATERIAL);
    if (is_solid(found))
        return true;
    CurveSample middle = *found;
    return can_split(curve, a->t, b->t) &&
           (find_between(curve, a, &middle, found) || find_between(curve, &middle, b, found));
}

// Where the curve leaves the region of `air` on its way to `solid`. The answer errs toward the material.
static double leave_region(const CutterCurve *curve, const CurveSample *air, const CurveSample *solid) {
    AirRegion region = air->location.region;
    Bracket bracket = {air->t, air->location.gap - 2 * TOUCH_DEPTH, solid->t,
                       local_stock_gap(curve->stock, region, solid->point) - 2 * TOUCH_DEPTH};
    if (bracket.near_value <= 0)
        return solid->t;
    for (int step = 0; step < TRACE_ROOT_STEPS || can_split(curve, bracket.near, bracket.far); step++) {
        double t = step < TRACE_ROOT_STEPS ? bracket_guess(&bracket) : (bracket.near + bracket.far) / 2;
        double gap = local_stock_gap(curve->stock, region, curve->point(curve->shape, t)) - 2 * TOUCH_DEPTH;
        bracket_narrow(&bracket, t, gap);
        if (gap == 0 || bracket_width(&bracket) < TRACE_ROOT_TOLERANCE * fabs(t - solid->t))
            break;
    }
    return bracket.near_value >= 0 ? bracket.near : bracket.far;
}

// One region may end within another, so each root is checked against them all. Halving the rest of the way
// gets past a long row of them.
static double find_edge(const CutterCurve *curve, CurveSample air, CurveSample solid) {
    for (int i = 0; i < 2 || can_split(curve, air.t, solid.t); i++) {
        air = sample_at(curve, leave_region(curve, &air, &solid), IN_MATERIAL);
        if (is_solid(&air))
            break;
        if (i > 0) {
            CurveSample middle = sample_at(curve, (air.t + solid.t) / 2, IN_MATERIAL);
            *(is_solid(&middle) ? &solid : &air) = middle;
        }
    }
    return air.t;
}

bool trace_finds_material(const CutterCurve *curve, double *t) {
    CurveSample last = sample_at(curve, curve->range.low, IN_MATERIAL);
    for (int step = 1; step <= curve->steps && !is_solid(&last); step++) {
        CurveSample next = sample_after(curve, step, &last), between;
        last = !is_solid(&next) && find_between(curve, &last, &next, &between) ? between : next;
    }
    *t = last.t;
    return is_solid(&last);
}

int trace_spans(const CutterCurve *curve, Span *spans, int most) {
    assert(most > curve->steps && curve->steps > 0);
    (void)most;
    CurveSample last = sample_at(curve, curve->range.low, IN_MATERIAL);
    int count = is_solid(&last);
    spans[0] = curve->range;
    for (int step = 1; step <= curve->steps; step++) {
        CurveSample next = sample_after(curve, step, &last), solid = is_solid(&last) ? last : next;
        if (is_solid(&solid) || find_between(curve, &last, &next, &solid)) {
            if (!is_solid(&last))
                spans[count++].low = find_edge(curve, last, solid);
            spans[count - 1].high = is_solid(&next) ? next.t : find_edge(curve, next, solid);
        }
        last = next;
    }
    return count;
}
