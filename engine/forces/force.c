// Sums the force on each element of edge: (Kc h + Ke) db along the cutting speed, the normal and the profile,
// where h is the chip's thickness and db the element's width. That is the linear mechanistic model. Kienzle's
// is the same with h^(1 - mc) for h, and no Ke. Vectors are in the frame of the cutter's pose.
#include "forces/force.h"

enum { TURN_SAMPLES = 12, PEAK_REFINEMENTS = 4 };

typedef struct {
    Vec3 shear, edge; // tangential, radial, axial
    float exponent;
} ForceCoefficients;

static ForceCoefficients coefficients_of(const Material *m) {
    if (material_is_kienzle(m))
        return (ForceCoefficients){
            {m->kc11, m->kc11 * m->radial_ratio, 0}, {0, 0, 0}, (float)material_exponent(m)};
    return (ForceCoefficients){{m->ktc, m->krc, m->kac}, {m->kte, m->kre, m->kae}, 1};
}

typedef struct {
    const CutterPose *pose;
    const Engagement *engagement;
    ForceCoefficients k;
    double feed_per_tooth;
    double sense; // of the spindle: 1 from forward toward the left
    double twist; // radians by which the edge lies further that way for each mm of height
    double pitch; // radians between edges
} TurningCutter;

static double shearing(const TurningCutter *rotor, const CutterRing *ring, double cosine) {
    double thickness = max(rotor->feed_per_tooth * ring_bite(ring, rotor->pose, cosine), 0);
    return rotor->k.exponent == 1 ? thickness : powf((float)thickness, rotor->k.exponent);
}

// The force on the tool from one that is tangential, radial and axial at a point of the ring.
static Vec3 in_frame(const TurningCutter *rotor, const CutterRing *ring, Vec2 outward, Vec3 local) {
    double out = -local.y * ring->out - local.z * ring->down, along = -rotor->sense * local.x;
    return (Vec3){out * outward.x - along * outward.y, out * outward.y + along * outward.x,
                  local.y * ring->down - local.z * ring->out};
}

// Half the angle that a helical edge spans as it crosses the arc's strip.
static double half_lag(const TurningCutter *rotor, const EngagedArc *arc) {
    return fabs(rotor->twist) * arc->width * arc->ring.out / 2 + EDGE_LEAST_LAG;
}

// The sum over all edges. `turn` is the angle of one at the tip. A `feed_share` of 0 leaves only the rubbing.
static Vec3 force_at(const TurningCutter *rotor, double turn, double feed_share) {
    const Engagement *engagement = rotor->engagement;

    Vec3 sum = {0, 0, 0};
    for (size_t i = 0; i < engagement->arcs.count; i++) {
        const EngagedArc *arc = &engagement->arcs.items[i];
        double half = half_lag(rotor, arc), angle = turn + rotor->twist * arc->ring.height;
        angle -= rotor->pitch * floor((angle + half - arc->angles.low) / rotor->pitch);
        while (angle - half < arc->angles.high) {
            double from = max(angle - half, arc->angles.low), to = min(angle + half, arc->angles.high);
            float middle = (float)(from + to) / 2;
            Vec2 outward = {cosf(middle), sinf(middle)};
            Vec3 local =
                vec3_step(rotor->k.edge, rotor->k.shear, feed_share * shearing(rotor, &arc->ring, outward.x));
            sum = vec3_step(sum, in_frame(rotor, &arc->ring, outward, local),
                            arc->width * (to - from) / (2 * half));
            angle += rotor->pitch;
        }
    }
    return sum;
}

// The turns at which one edge cuts, but no more than it takes for the next to stand in its place.
static Span cutting_turns(const TurningCutter *rotor, const Engagement *engagement) {
    Span turns = NO_SPAN;
    for (size_t i = 0; i < engagement->arcs.count; i++) {
        const EngagedArc *arc = &engagement->arcs.items[i];
        double lag = rotor->twist * arc->ring.height;
        turns = (Span){min(turns.low, arc->angles.low - lag), max(turns.high, arc->angles.high - lag)};
    }
    return (Span){turns.low, min(turns.high, turns.low + rotor->pitch)};
}

typedef struct {
    double turn;
    Vec3 force;
} ForcePeak;

typedef struct {
    ForcePeak whole, bending;
} ForcePeaks;

static void try_turn(const TurningCutter *rotor, double turn, ForcePeaks *peaks) {
    ForcePeak peak = {turn, force_at(rotor, turn, 1)};
    if (vec3_dot(peak.force, peak.force) > vec3_dot(peaks->whole.force, peaks->whole.force))
        peaks->whole = peak;
    if (vec2_length(vec3_xy(peak.force)) > vec2_length(vec3_xy(peaks->bending.force)))
        peaks->bending = peak;
}

static ForcePeaks find_peaks(const TurningCutter *rotor) {
    Span turns = cutting_turns(rotor, rotor->engagement);
    ForcePeaks peaks = {0};
    double step = (turns.high - turns.low) / TURN_SAMPLES;
    for (int i = 0; i < TURN_SAMPLES; i++)
        try_turn(rotor, turns.low + (i + 0.5) * step, &peaks);
    for (int i = 0; i < PEAK_REFINEMENTS; i++) {
        double best = peaks.whole.turn;
        step /= 2;
        try_turn(rotor, best - step, &peaks);
        if (peaks.whole.turn == best)
            try_turn(rotor, best + step, &peaks);
    }
    return peaks;
}

// Gauss's rule with four points, since Kienzle's power of a cosine has no closed integral.
static double mean_shearing(const TurningCutter *rotor, const EngagedArc *arc) {
    static const double nodes[] = {0.0694318442, 0.3300094782, 0.6699905218, 0.9305681558};
    static const double weights[] = {0.1739274226, 0.3260725774, 0.3260725774, 0.1739274226};
    double mean = 0;
    for (size_t i = 0; i < COUNT_OF(nodes); i++)
        mean += weights[i] *
                shearing(rotor, &arc->ring, cosf((float)lerp(arc->angles.low, arc->angles.high, nodes[i])));
    return mean;
}

static double mean_torque_nm(const TurningCutter *rotor, const Engagement *engagement) {
    double sum = 0;
    for (size_t i = 0; i < engagement->arcs.count; i++) {
        const EngagedArc *arc = &engagement->arcs.items[i];
        sum += (rotor->k.edge.x + rotor->k.shear.x * mean_shearing(rotor, arc)) * arc->width *
               arc->ring.radius * (arc->angles.high - arc->angles.low);
    }
    return sum / rotor->pitch / 1000; // from N mm
}

Forces forces_of(const CuttingConditions *conditions, const CutterPose *pose, const Engagement *engagement) {
    const Tool *tool = conditions->tool;
    double sense = conditions->reverse ? 1 : -1; // with a positive helix, the edge trails its tip
    assert(tool->flutes > 0);
    double twist = -sense * tan(radians(tool->helix)) / tool->cutter.radius, pitch = 2 * PI / tool->flutes;
    ForceCoefficients k = coefficients_of(conditions->material);
    TurningCutter rotor = {pose, engagement, k, conditions->feed_per_tooth, sense, twist, pitch};
    ForcePeaks peaks = find_peaks(&rotor);
    Vec3 force = peaks.whole.force;
    bool rubs = vec3_dot(rotor.k.edge, rotor.k.edge) > 0;
    return (Forces){.peak_n = vec3_length(force),
                    .rubbing_n = rubs ? vec3_dot(force_at(&rotor, peaks.whole.turn, 0), vec3_unit(force)) : 0,
                    .bending_n = frame_out_of_xy(&pose->frame, vec3_xy(peaks.bending.force)),
                    .torque_nm = mean_torque_nm(&rotor, engagement)};
}

double engaged_section(const CutterPose *pose, const Engagement *engagement) {
    double sum = 0;
    for (size_t i = 0; i < engagement->arcs.count; i++) {
        const EngagedArc *arc = &engagement->arcs.items[i];
        double angle = arc->angles.high - arc->angles.low;
        double sines = (double)sinf((float)arc->angles.high) - sinf((float)arc->angles.low);
        sum += arc->width * arc->ring.radius *
               (arc->ring.out * pose->advance * sines - arc->ring.down * pose->ascent * angle);
    }
    return sum;
}

double engaged_bite(const CutterPose *pose, const Engagement *engagement) {
    double bite = 0;
    for (size_t i = 0; i < engagement->arcs.count; i++) {
        const EngagedArc *arc = &engagement->arcs.items[i];
        bite =
            max(bite, ring_bite(&arc->ring, pose, cosf((float)clamp(0, arc->angles.low, arc->angles.high))));
    }
    return bite;
}

// ---- The cantilever

double tool_stickout(const Tool *tool) {
    return given_or(tool->stickout, max(tool->flute_length + tool->diameter, 4 * tool->diameter));
}

static double second_moment(double diameter) {
    return PI / 64 * square(square(diameter));
}

// A stepped beam, loaded at its free end. The 1000 turns GPa into N/mm².
double tool_compliance(const Tool *tool) {
    double length = tool_stickout(tool), fluted = min(tool->flute_length, length);
    double shank = given_or(tool->shank_diameter, tool->diameter);
    return (pow(fluted, 3) / second_moment(FLUTED_STIFFNESS * tool->diameter) +
            (pow(length, 3) - pow(fluted, 3)) / second_moment(shank)) /
           (3 * 1000 * tool->modulus_gpa);
}
