#include "forces/trace.h"

#include "math/roots.h"

enum { MOST_SPLITS = 8, MOST_ROOT_STEPS = 24, MOST_HOLLOWS_AT_EDGE = 10 };

#define ROOT_TOLERANCE 2e-3 // of the span from the root to the sample in the material

typedef struct {
    double t;
    Vec3 point;
    Whereabouts is;
} Sample;

typedef struct {
    Remnant *remnant;
    const Curve *curve;
} Tracer;

static bool is_solid(const Sample *sample) {
    return sample->is.hollow == IN_MATERIAL;
}

// Tries the `likely` hollow first, which is much cheaper than asking them all.
static Sample sample_at(const Tracer *tracer, double t, Hollow likely) {
    Vec3 point = tracer->curve->point(tracer->curve->shape, t);
    double gap = likely == IN_MATERIAL ? INFINITY : remnant_gap(tracer->remnant, likely, point);
    return (Sample){
        t, point, gap <= REMNANT_SKIN ? (Whereabouts){likely, gap} : remnant_locate(tracer->remnant, point)};
}

static Sample sample_after(const Tracer *tracer, int step, const Sample *last) {
    const Curve *curve = tracer->curve;
    return sample_at(tracer, lerp(curve->range.low, curve->range.high, (double)step / curve->steps),
                     last->is.hollow);
}

// The gap to a convex hollow stays below the parabola through its ends that bends as the curve does.
static bool stays_inside(double start, double end, double bend) {
    double u = bend > 0 ? clamp(0.5 + (end - start) / (2 * bend), 0, 1) : end > start;
    return lerp(start, end, u) + bend * u * (1 - u) <= 2 * REMNANT_SKIN;
}

// Looks for material between two samples in the air.
static bool find_between(const Tracer *tracer, const Sample *a, const Sample *b, int splits, Sample *found) {
    Vec3 chord = vec3_sub(b->point, a->point);
    double bend = vec3_dot(chord, chord) * tracer->curve->curvature / 2, share = 0.5;
    if (a->is.hollow == b->is.hollow) {
        if (stays_inside(a->is.gap, b->is.gap, bend))
            return false;
    } else {
        double a_at_b = remnant_gap(tracer->remnant, a->is.hollow, b->point);
        double b_at_a = remnant_gap(tracer->remnant, b->is.hollow, a->point);
        if (stays_inside(a->is.gap, a_at_b, bend) || stays_inside(b_at_a, b->is.gap, bend))
            return false;
        // Material is likeliest where the two hollows are equally near.
        double before = b_at_a - a->is.gap, after = a_at_b - b->is.gap;
        share = before > 0 && after > 0 ? clamp(before / (before + after), 0.1, 0.9) : 0.5;
    }
    *found = sample_at(tracer, lerp(a->t, b->t, share), IN_MATERIAL);
    if (is_solid(found))
        return true;
    Sample middle = *found;
    return splits < MOST_SPLITS && (find_between(tracer, a, &middle, splits + 1, found) ||
                                    find_between(tracer, &middle, b, splits + 1, found));
}

// Where the curve leaves the hollow of `air` on its way to `solid`. The answer errs toward the material.
static double leave_hollow(const Tracer *tracer, const Sample *air, const Sample *solid) {
    const Curve *curve = tracer->curve;
    Hollow hollow = air->is.hollow;
    Bracket bracket = {air->t, air->is.gap - 2 * REMNANT_SKIN, solid->t,
                       remnant_gap(tracer->remnant, hollow, solid->point) - 2 * REMNANT_SKIN};
    if (bracket.near_value <= 0)
        return solid->t;
    for (int step = 0; step < MOST_ROOT_STEPS; step++) {
        double t = bracket_guess(&bracket);
        double gap = remnant_gap(tracer->remnant, hollow, curve->point(curve->shape, t)) - 2 * REMNANT_SKIN;
        bracket_narrow(&bracket, t, gap);
        if (gap == 0 || bracket_width(&bracket) < ROOT_TOLERANCE * fabs(t - solid->t))
            break;
    }
    return bracket.near_value >= 0 ? bracket.near : bracket.far;
}

// One hollow may end within another, so each root is checked against them all. Halving the rest of the way
// gets past a long row of them.
static double find_edge(const Tracer *tracer, Sample air, Sample solid) {
    for (int i = 0; i < MOST_HOLLOWS_AT_EDGE; i++) {
        air = sample_at(tracer, leave_hollow(tracer, &air, &solid), IN_MATERIAL);
        if (is_solid(&air))
            break;
        if (i > 0) {
            Sample middle = sample_at(tracer, (air.t + solid.t) / 2, IN_MATERIAL);
            *(is_solid(&middle) ? &solid : &air) = middle;
        }
    }
    return air.t;
}

bool trace_finds_material(Remnant *remnant, const Curve *curve, double *t) {
    Tracer tracer = {remnant, curve};
    Sample last = sample_at(&tracer, curve->range.low, IN_MATERIAL);
    for (int step = 1; step <= curve->steps && !is_solid(&last); step++) {
        Sample next = sample_after(&tracer, step, &last), between;
        last = !is_solid(&next) && find_between(&tracer, &last, &next, 0, &between) ? between : next;
    }
    *t = last.t;
    return is_solid(&last);
}

int trace_spans(Remnant *remnant, const Curve *curve, Span *spans, int most) {
    Tracer tracer = {remnant, curve};
    Sample last = sample_at(&tracer, curve->range.low, IN_MATERIAL);
    int count = is_solid(&last);
    spans[0] = curve->range;
    for (int step = 1; step <= curve->steps; step++) {
        Sample next = sample_after(&tracer, step, &last), solid = is_solid(&last) ? last : next;
        if (is_solid(&solid) || find_between(&tracer, &last, &next, 0, &solid)) {
            if (!is_solid(&last) && count < most)
                spans[count++].low = find_edge(&tracer, last, solid);
            spans[count - 1].high = is_solid(&next) ? next.t : find_edge(&tracer, next, solid);
        }
        last = next;
    }
    return count;
}
