// A cutter's end is a disc, thickened by the corner's radius. So a ball of that radius is slid down the axis
// at points of the disc, and the point where it stops soonest is sought: round the rim, and then within.
#include "part/analytic/lift.h"
#include "part/tolerances.h"

#include <assert.h>

typedef struct {
    const Part *part;
    const Affine *frame;
    double corner, length, top;
    bool crosses_once; // the axis is steeper than the shape, by a tenth to spare
} BallSlide;

typedef struct {
    double lift;
    Vec2 gradient; // over the disc
} BallContact;

// Steps by the distance, which cannot pass through anything, until Newton's method is safe.
static BallContact slide_down(const BallSlide *slide, Vec2 at) {
    const Affine *frame = slide->frame;
    Vec3 centre = affine_point(frame, vec3_at(at, slide->corner));
    double clear = frame->z.z > 0 ? (slide->top + slide->corner - centre.z) / frame->z.z : INFINITY;
    double most = min(slide->length - slide->corner, clear), lift = slide->crosses_once ? 0 : most;
    for (int step = 0; step < LIFT_MOST_STEPS && fabs(lift) < COORDINATE_LIMIT; step++) {
        Nearest near = part_nearest(slide->part, vec3_step(centre, frame->z, lift));
        double gap = near.distance - slide->corner, closing = vec3_dot(near.normal, frame->z);
        Vec2 tilt = {vec3_dot(near.normal, frame->x), vec3_dot(near.normal, frame->y)};
        if (gap < LIFT_CONTACT_GAP && (gap > -LIFT_CONTACT_GAP || !slide->crosses_once))
            return (BallContact){min(lift - gap / max(closing, LIFT_LEAST_COSINE), most),
                                 vec2_scale(tilt, -1 / max(closing, LIFT_LEAST_COSINE))};
        // With only one crossing, the first few steps may be bold.
        bool newton =
            (slide->crosses_once && step < 8) || (gap < LIFT_NEWTON_GAP && closing > LIFT_NEWTON_COSINE);
        lift -= newton ? gap / closing : gap;
    }
    return (BallContact){lift, {0, 0}};
}

typedef struct {
    double angle, lift, rate;
} RimContact;

static RimContact rim_contact(const BallSlide *slide, double flat, double angle) {
    Vec2 at = {flat * cos(angle), flat * sin(angle)};
    BallContact contact = slide_down(slide, at);
    return (RimContact){angle, contact.lift, vec2_cross(at, contact.gradient)};
}

// Between a rising and a falling sample. Every other step halves, so that a crease cannot stall it.
static double rim_peak(const BallSlide *slide, double flat, RimContact rising, RimContact falling) {
    assert(rising.rate > 0 && falling.rate <= 0);
    for (int step = 0; step < LIFT_PEAK_STEPS &&
                       (falling.angle - rising.angle) * min(rising.rate, -falling.rate) > LIFT_RIM_GAIN;
         step++) {
        double share = step % 2 ? 0.5 : rising.rate / (rising.rate - falling.rate);
        RimContact next = rim_contact(slide, flat, lerp(rising.angle, falling.angle, share));
        *(next.rate > 0 ? &rising : &falling) = next;
    }
    return max(rising.lift, falling.lift);
}

// Gradient ascent, with each stride taken from the curvature met in the last (Barzilai and Borwein).
static double inner_peak(const BallSlide *slide, double flat) {
    Vec2 at = {0, 0};
    BallContact contact = slide_down(slide, at);
    double highest = contact.lift, stride = flat / (4 * vec2_length(contact.gradient) + MESH_ROUNDING);
    for (int step = 0;
         step < LIFT_PEAK_STEPS && flat > 0 && vec2_length(contact.gradient) * flat > LIFT_INNER_GAIN;
         step++) {
        Vec2 run = vec2_scale(contact.gradient, stride);
        at = vec2_add(at, run);
        if (vec2_length(at) > flat)
            break;
        BallContact next = slide_down(slide, at);
        double bend = vec2_dot(run, vec2_sub(contact.gradient, next.gradient));
        stride = bend > 0 ? vec2_dot(run, run) / bend : 2 * stride;
        highest = max(highest, next.lift);
        contact = next;
    }
    return highest;
}

static double disc_lift(const BallSlide *slide, double flat) {
    double highest = inner_peak(slide, flat);
    RimContact last = flat > 0 ? rim_contact(slide, flat, 0) : (RimContact){0};
    for (int i = 1; i <= LIFT_RIM_SAMPLES && flat > 0; i++) {
        RimContact next = rim_contact(slide, flat, 2 * PI * i / LIFT_RIM_SAMPLES);
        highest =
            max(highest, last.rate > 0 && next.rate <= 0 ? rim_peak(slide, flat, last, next) : next.lift);
        last = next;
    }
    return highest;
}

double shape_lift(const Part *part, double top, double steepest, const Cutter *cutter, const Affine *frame,
                  double length) {
    Vec3 axis = frame->z;
    BallSlide slide = {part,   frame, cutter->corner,
                       length, top,   axis.z > 1.1 * steepest * vec2_length(vec3_xy(axis))};
    double lift = disc_lift(&slide, cutter->flat);
    if (!slide.crosses_once && cutter->taper == 0) { // a lip may graze the side between two samples
        slide.corner = cutter->radius;
        lift = max(lift, disc_lift(&slide, 0));
    }
    slide.corner = 0;
    for (int i = 1; i <= LIFT_RIM_SAMPLES && cutter->taper > 0; i++) { // a flank is taken as a stack of discs
        double radius = lerp(cutter->flank_radius, cutter->radius, (double)i / LIFT_RIM_SAMPLES);
        lift = max(lift, disc_lift(&slide, radius) - cutter_height(cutter, radius));
    }
    return lift;
}
