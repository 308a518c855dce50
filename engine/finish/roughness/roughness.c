// Each tooth leaves a dimple, shaped like the cutter where it stood. Across the feed the dimples make the
// passes' profile. Along it they make feed marks, whose height follows from the cutter's section in that
// direction and from how far run-out sets the teeth apart. The two are independent, so they add as
// squares; but marks that stand higher than the ridges are partly cut away by the neighbouring passes.
//
// The numbers named FITTED_ have no derivation. They were tuned until the model matched the simulated texture
// of 35 rasters on planes, cut by 6 mm ball, bull-nose and flat cutters; none comes from a measured surface.
// The forms of the terms that hold them are guesses too. Every other number is geometry, or guards a
// division. bench/roughness.c measures the agreement on other cases, and docs/roughness.md states it.
#include "finish/roughness/roughness.h"

#include "finish/texture/edges.h"

// ---- Theory

#define SAWTOOTH_SHAPE 0.25 // Ra over height
// On the level, the feed's share along the edge is √(1 - y²) at y radii from the pass. This is its mean.
#define LEVEL_CLIMB (PI / 4)
// Where marks of height M tower over ridges of height h, a share (h / M)^power of them is left. The power is
// less for marks that are a sawtooth.
#define POWER_AMONG_ARCS 0.5
#define POWER_AMONG_STEPS (2.0 / 3)
#define POWER_LESS_FOR_SAWTOOTH (1.0 / 6)

// ---- Fitted

// The M / h about which that power law takes over: for marks that are arcs or a sawtooth, among passes that
// leave arcs or steps.
#define FITTED_ARCS_AMONG_ARCS 7
#define FITTED_SAWTOOTH_AMONG_ARCS 9
#define FITTED_ARCS_AMONG_STEPS 4
#define FITTED_SAWTOOTH_AMONG_STEPS 4.7
// On a floor, n sweeps act as a feed that is finer by BASE + GAIN n: less than n, since they fall by chance.
#define FITTED_SWEEP_BASE 0.15
#define FITTED_SWEEP_GAIN 0.47
// The widest gaps between those sweeps leave peaks of so many times the usual mark; more among many sweeps.
#define FITTED_FLOOR_PEAKS 1.65
#define FITTED_FLOOR_PEAKS_GAIN 0.65
// A tip's loops span one tooth's feed and this share of a turn's, and vanish so many turns' feed from the
// axis.
#define FITTED_TIP_SPAN 0.7
#define FITTED_TIP_REACH 3
// Their height is fz / 8R times the lesser of so many turns' feed and so many step-overs.
#define FITTED_TIP_TURNS 1.75
#define FITTED_TIP_STEPOVERS 5
// How fast their Ra fades as the contact leaves the tip, in any direction and further along the feed; and how
// much later their Rz does.
#define FITTED_TIP_FADE 14
#define FITTED_TIP_FADE_ALONG 40
#define FITTED_TIP_RZ_DELAY 8
// Rz is the greater of the ridges and the marks, and this share of the lesser; more under an oblique feed.
#define FITTED_OVERLAP 0.18
#define FITTED_OVERLAP_OBLIQUE 1.1

// ---- Guards

#define LEAST_SINE 1e-6    // or cosine, of a slope that is divided by
#define LEAST_REACH 1e-6   // mm from the axis to the contact
#define LEAST_SPACING 1e-3 // mm between passes
#define SERIES_BELOW 0.1   // the x under which 1 - p x is (1 + x)^-p to 0.6 %, and quicker
#define LARGEST_EXCESS 1e9 // keeps that x within a float

// The cutter near its contact, seen along the feed.
typedef struct {
    double round;        // curvature round the axis, times the square of the feed's share in that direction
    double climb;        // the feed's share along the edge
    double corner;       // the edge's radius
    double gentle, rise; // the lesser slope at which the corner gives way to a straight edge, and the height
                         // of a sharp corner's marks per mm
} EdgeContact;

typedef struct {
    double height;
    double straight; // 0 for arcs, 1 for a sawtooth
} FeedMarks;

static FeedMarks marks_at(const EdgeContact *contact, double pitch) {
    double along = pitch * contact->climb, arc = 2 * contact->corner * contact->gentle;
    double round = square(pitch) * contact->round / 8;
    if (along <= arc)
        return (FeedMarks){round + (along > 0 ? square(along) / (8 * contact->corner) : 0), 0};
    // The corner's arc on one side meets the straight edge of the next tooth on the other.
    double straight = 1 - sqrt(arc / along) / 2, edge = along * contact->rise * square(straight);
    return (FeedMarks){round + edge, edge > 0 ? (2 * straight - 1) * edge / (round + edge) : 0};
}

static EdgeContact contact_of(const PassProfile *profile, double sine, double cosine) {
    const Cutter *cutter = &profile->tool->cutter;
    if (cutter->flat == 0 && cutter->corner > 0)
        return (EdgeContact){.round = 1 / cutter->corner};
    double climb =
        sine > LEAST_SINE ? min(fabs(vec3_dot(profile->direction, profile->axis)) / sine, 1) : LEVEL_CLIMB;
    double dish = radians(profile->tool->dish),
           inner = (sine + dish * cosine) / max(cosine - dish * sine, LEAST_SINE);
    double outer =
        max(cosine - cutter->taper * sine, LEAST_SINE) / (sine + cutter->taper * cosine + square(LEAST_SINE));
    // By the tip, an edge cuts on average a quarter of the spacing from the axis.
    double reach = max(cutter->flat + cutter->corner * sine, profile->spacing / 4 + LEAST_REACH);
    return (EdgeContact){(1 - square(climb)) * sine / reach, climb, cutter->corner, min(inner, outer),
                         inner * outer / (inner + outer)};
}

// How far along the normal the second-deepest and the shallowest tooth stay above the deepest.
static Vec2 runout_steps(const Tool *tool, double sine, double cosine) {
    Edges edges = edges_of(tool);
    double lag = edges.twist * edges.corner * (1 - cosine), lowest = INFINITY, second = INFINITY,
           highest = -INFINITY;
    for (int flute = 0; flute < edges.flutes; flute++) {
        double height = edges_lift(&edges, flute) * cosine -
                        edges.runout * sine * cosf((float)(edges_angle(&edges, flute) - lag));
        second = min(second, max(lowest, height));
        lowest = min(lowest, height);
        highest = max(highest, height);
    }
    return (Vec2){second - lowest, highest - lowest};
}

// How fast marks rise with the step between two teeth that are `gap` feeds apart. A sawtooth rises by the
// step. Arcs go from (gap fz)² / 8R to ((gap + 1) fz)² / 8R over a step of gap fz² / 2R; this is the chord of
// that.
static double rise_per_step(FeedMarks marks, double gap) {
    return lerp((2 * gap + 1) / (4 * gap), 1, marks.straight);
}

// Run-out raises the marks until the deepest tooth alone leaves them, once a turn.
static FeedMarks marks_with_runout(const PassProfile *profile, const EdgeContact *contact, double sine,
                                   double cosine) {
    const Tool *tool = profile->tool;
    FeedMarks marks = marks_at(contact, profile->feed_per_tooth);
    if (tool->flutes == 1 || (tool->runout_um == 0 && tool->axial_runout_um == 0))
        return marks;
    Vec2 steps = runout_steps(tool, sine, cosine);
    double gap = tool->flutes - 1, by_all = rise_per_step(marks, 1) * steps.y;
    double by_second = rise_per_step(marks, gap) * steps.x;
    marks.height =
        min(min(marks.height + by_all, marks_at(contact, gap * profile->feed_per_tooth).height + by_second),
            marks_at(contact, tool->flutes * profile->feed_per_tooth).height);
    return marks;
}

// The surface is the least of the passes that reach a spot, each at a chance phase of its marks.
static double left_by_neighbours(const PassProfile *profile, FeedMarks marks) {
    bool steps = profile->shape < (ARC_SHAPE + SAWTOOTH_SHAPE) / 2;
    double threshold = steps ? lerp(FITTED_ARCS_AMONG_STEPS, FITTED_SAWTOOTH_AMONG_STEPS, marks.straight)
                             : lerp(FITTED_ARCS_AMONG_ARCS, FITTED_SAWTOOTH_AMONG_ARCS, marks.straight);
    double power = (steps ? POWER_AMONG_STEPS : POWER_AMONG_ARCS) - POWER_LESS_FOR_SAWTOOTH * marks.straight,
           excess = marks.height / (threshold * profile->scallop);
    return marks.height * (excess < SERIES_BELOW
                               ? 1 - power * excess
                               : powf(1 + (float)min(excess, LARGEST_EXCESS), -(float)power));
}

// On a floor, the front and the back of the end cut in every pass that covers a spot. The nearest of so
// many teeth is as near as if the feed were finer, and the few wide gaps that remain make tall peaks.
static double left_on_floor(const PassProfile *profile, const EdgeContact *contact, FeedMarks marks,
                            double *peaks) {
    double sweeps = max(4 * profile->tool->cutter.flat / max(profile->spacing, LEAST_SPACING), 2);
    double share =
        marks_at(contact, profile->feed_per_tooth / (FITTED_SWEEP_BASE + FITTED_SWEEP_GAIN * sweeps)).height /
        marks_at(contact, profile->feed_per_tooth).height;
    *peaks =
        share * marks.height * (FITTED_FLOOR_PEAKS + FITTED_FLOOR_PEAKS_GAIN * square(square(1 - share)));
    return share * marks.height;
}

// Within a turn's feed of a ball's tip, the edges loop back on themselves and leave marks a turn apart. They
// matter once the passes are about as close as that.
static Roughness marks_of_tip(const PassProfile *profile, double sine) {
    double radius = profile->tool->cutter.corner, flutes = profile->tool->flutes,
           pitch = profile->feed_per_tooth;
    double turn = flutes * pitch, span = pitch + FITTED_TIP_SPAN * turn;
    if (profile->tool->cutter.flat > 0 || radius == 0 || profile->spacing >= span ||
        radius * sine > FITTED_TIP_REACH * turn)
        return (Roughness){0, 0};
    double height = pitch / (8 * radius) *
                    min(FITTED_TIP_TURNS * turn * sqrt(1 - square(profile->spacing / span)),
                        FITTED_TIP_STEPOVERS * profile->spacing);
    // As the contact leaves the tip, the marks grow narrow before they grow low.
    double away = (FITTED_TIP_FADE * square(sine) +
                   FITTED_TIP_FADE_ALONG * square(vec3_dot(profile->direction, profile->axis))) *
                  square(radius / turn);
    return (Roughness){ARC_SHAPE * height / (1 + away), height / (1 + square(away) / FITTED_TIP_RZ_DELAY)};
}

double profile_shape(double flank_share) {
    if (!(flank_share < 0.5))
        return lerp(ARC_SHAPE, SAWTOOTH_SHAPE, min(2 * flank_share - 1, 1));
    // Parabolic ridges over a share w of the width have their mean at m = w / 3, and Ra is twice what stands
    // above it.
    double width = 2 * flank_share, mean = width / 3;
    return 2 * width * ((1 - mean * sqrt(mean)) / 3 - mean * (1 - sqrt(mean)));
}

Roughness roughness_of_profile(const PassProfile *profile) {
    double passes = profile->shape * profile->scallop;
    if (!(profile->feed_per_tooth > 0))
        return (Roughness){passes, profile->scallop};
    double cosine = clamp(vec3_dot(profile->normal, profile->axis), 0, 1), sine = sqrt(1 - square(cosine));
    EdgeContact contact = contact_of(profile, sine, cosine);
    FeedMarks marks = marks_with_runout(profile, &contact, sine, cosine);
    double flat = profile->tool->cutter.flat, left = marks.height, peaks = left, overlap = FITTED_OVERLAP;
    if (flat > 0 && flat * sine < marks.height * cosine) {
        left = left_on_floor(profile, &contact, marks, &peaks);
    } else if (profile->scallop > 0 && marks.height > 0) {
        peaks = left = left_by_neighbours(profile, marks);
        // An oblique feed slants the marks, so that one profile crosses both them and the ridges.
        overlap += FITTED_OVERLAP_OBLIQUE * contact.climb * sqrt(1 - square(contact.climb));
    }
    Roughness tip = marks_of_tip(profile, sine);
    peaks = tip.rz > 0 ? sqrt(square(peaks) + square(tip.rz)) : peaks;
    return (Roughness){sqrt(square(passes) + square(lerp(ARC_SHAPE, SAWTOOTH_SHAPE, marks.straight) * left) +
                            square(tip.ra)),
                       max(profile->scallop, peaks) + overlap * min(profile->scallop, peaks)};
}
