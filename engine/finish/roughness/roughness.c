// Each tooth leaves a dimple, shaped like the cutter where it stood. Across the feed the dimples make the
// passes' profile. Along it they make feed marks, whose height follows from the cutter's section in that
// direction and from how far run-out sets the teeth apart. The two are independent, so they add as
// squares; but marks that stand higher than the ridges are partly cut away by the neighbouring passes.
// docs/roughness.md lists the terms, and bench/roughness.c holds them against the simulated texture.
#include "finish/roughness/roughness.h"

#include "finish/texture/edges.h"

#define SAWTOOTH_SHAPE 0.25 // Ra over height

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
    double climb = sine > 1e-6 ? min(fabs(vec3_dot(profile->direction, profile->axis)) / sine, 1) : PI / 4;
    double dish = radians(profile->tool->dish),
           inner = (sine + dish * cosine) / max(cosine - dish * sine, 1e-6);
    double outer = max(cosine - cutter->taper * sine, 1e-6) / (sine + cutter->taper * cosine + 1e-12);
    double reach = cutter->flat + cutter->corner * sine;
    return (EdgeContact){(1 - square(climb)) * sine / max(reach, profile->spacing / 4 + 1e-6), climb,
                         cutter->corner, min(inner, outer), inner * outer / (inner + outer)};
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

// Run-out raises the marks until the deepest tooth alone leaves them, once a turn.
static FeedMarks marks_with_runout(const PassProfile *profile, const EdgeContact *contact, double sine,
                                   double cosine) {
    const Tool *tool = profile->tool;
    FeedMarks marks = marks_at(contact, profile->feed_per_tooth);
    if (tool->flutes == 1 || (tool->runout_um == 0 && tool->axial_runout_um == 0))
        return marks;
    Vec2 steps = runout_steps(tool, sine, cosine);
    double gap = tool->flutes - 1, by_all = lerp(0.75, 1, marks.straight) * steps.y;
    double by_second = lerp((2 * gap + 1) / (4 * gap), 1, marks.straight) * steps.x;
    marks.height =
        min(min(marks.height + by_all, marks_at(contact, gap * profile->feed_per_tooth).height + by_second),
            marks_at(contact, tool->flutes * profile->feed_per_tooth).height);
    return marks;
}

// The surface is the least of the passes that reach a spot, each at a chance phase of its marks. The powers
// are the limits of that for high marks, and the thresholds fit it in between.
static double left_by_neighbours(const PassProfile *profile, FeedMarks marks) {
    bool steps = profile->shape < (ARC_SHAPE + SAWTOOTH_SHAPE) / 2;
    double threshold = steps ? lerp(4, 4.7, marks.straight) : lerp(7, 9, marks.straight);
    double power = (steps ? 2.0 / 3 : 0.5) - marks.straight / 6,
           excess = marks.height / (threshold * profile->scallop);
    return marks.height *
           (excess < 0.1 ? 1 - power * excess : powf(1 + (float)min(excess, 1e9), -(float)power));
}

// On a floor, the front and the back of the end cut in every pass that covers a spot. The nearest of so
// many teeth is as near as if the feed were finer, and the few wide gaps that remain make tall peaks.
static double left_on_floor(const PassProfile *profile, const EdgeContact *contact, FeedMarks marks,
                            double *peaks) {
    double sweeps = max(4 * profile->tool->cutter.flat / max(profile->spacing, 1e-3), 2);
    double share = marks_at(contact, profile->feed_per_tooth / (0.15 + 0.47 * sweeps)).height /
                   marks_at(contact, profile->feed_per_tooth).height;
    *peaks = share * marks.height * (1.65 + 0.65 * square(square(1 - share)));
    return share * marks.height;
}

// Within a turn's feed of a ball's tip, the edges loop back on themselves and leave marks a turn apart. They
// matter once the passes are about as close as that. The constants fit simulated textures.
static Roughness marks_of_tip(const PassProfile *profile, double sine) {
    double radius = profile->tool->cutter.corner, flutes = profile->tool->flutes,
           pitch = profile->feed_per_tooth;
    double turn = flutes * pitch, span = pitch + 0.7 * turn;
    if (profile->tool->cutter.flat > 0 || radius == 0 || profile->spacing >= span || radius * sine > 3 * turn)
        return (Roughness){0, 0};
    double height = pitch / (8 * radius) *
                    min(1.75 * turn * sqrt(1 - square(profile->spacing / span)), 5 * profile->spacing);
    // As the contact leaves the tip, the marks grow narrow before they grow low.
    double away = (14 * square(sine) + 40 * square(vec3_dot(profile->direction, profile->axis))) *
                  square(radius / turn);
    return (Roughness){ARC_SHAPE * height / (1 + away), height / (1 + square(away) / 8)};
}

Roughness roughness_of_profile(const PassProfile *profile) {
    double passes = profile->shape * profile->scallop;
    if (!(profile->feed_per_tooth > 0))
        return (Roughness){passes, profile->scallop};
    double cosine = clamp(vec3_dot(profile->normal, profile->axis), 0, 1), sine = sqrt(1 - square(cosine));
    EdgeContact contact = contact_of(profile, sine, cosine);
    FeedMarks marks = marks_with_runout(profile, &contact, sine, cosine);
    double flat = profile->tool->cutter.flat, left = marks.height, peaks = left, overlap = 0.18;
    if (flat > 0 && flat * sine < marks.height * cosine) {
        left = left_on_floor(profile, &contact, marks, &peaks);
    } else if (profile->scallop > 0 && marks.height > 0) {
        peaks = left = left_by_neighbours(profile, marks);
        // An oblique feed slants the marks, so that one profile crosses both them and the ridges.
        overlap += 1.1 * contact.climb * sqrt(1 - square(contact.climb));
    }
    Roughness tip = marks_of_tip(profile, sine);
    peaks = tip.rz > 0 ? sqrt(square(peaks) + square(tip.rz)) : peaks;
    return (Roughness){sqrt(square(passes) + square(lerp(ARC_SHAPE, SAWTOOTH_SHAPE, marks.straight) * left) +
                            square(tip.ra)),
                       max(profile->scallop, peaks) + overlap * min(profile->scallop, peaks)};
}
