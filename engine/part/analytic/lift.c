// A cutter's end is a disc, thickened by the corner's radius. So a ball of that radius is slid down the axis
// at points of the disc, and the point where it stops soonest is sought: round the rim, and then within.
#include "part/analytic/lift.h"

enum { RIM_SAMPLES = 16, MOST_STEPS = 400 };

typedef struct {
    const Part *part;
    const CutterFrame *frame;
    double corner, length, top;
    bool crosses_once; // the axis is steeper than the shape
} Slide;

typedef struct {
    double lift;
    Vec2 gradient; // over the disc
} Stop;

// Steps by the distance, which cannot pass through anything, until Newton's method is safe.
static Stop slide_down(const Slide *slide, Vec2 at) {
    const CutterFrame *frame = slide->frame;
    Vec3 centre = vec3_step(vec3_step(vec3_step(frame->origin, frame->x, at.x), frame->y, at.y), frame->z,
                            slide->corner);
    double clear = frame->z.z > 0 ? (slide->top + slide->corner - centre.z) / frame->z.z : INFINITY;
    double most = min(slide->length - slide->corner, clear), lift = slide->crosses_once ? 0 : most;
    for (int step = 0; step < MOST_STEPS && fabs(lift) < COORDINATE_LIMIT; step++) {
        Nearest near = part_nearest(slide->part, vec3_step(centre, frame->z, lift));
        double gap = near.distance - slide->corner, closing = vec3_dot(near.normal, frame->z);
        Vec2 tilt = {vec3_dot(near.normal, frame->x), vec3_dot(near.normal, frame->y)};
        if (gap < 1e-5 && (gap > -1e-5 || !slide->crosses_once))
            return (Stop){min(lift - gap / max(closing, 0.01), most),
                          vec2_scale(tilt, -1 / max(closing, 0.01))};
        bool newton = (slide->crosses_once && step < 8) || (gap < 0.01 && closing > 0.1);
        lift -= newton ? gap / closing : gap;
    }
    return (Stop){lift, {0, 0}};
}

typedef struct {
    double angle, lift, rate;
} RimStop;

static RimStop rim_stop(const Slide *slide, double flat, double angle) {
    Vec2 at = {flat * cos(angle), flat * sin(angle)};
    Stop stop = slide_down(slide, at);
    return (RimStop){angle, stop.lift, vec2_cross(at, stop.gradient)};
}

// Between a rising and a falling sample. Every other step halves, so that a crease cannot stall it.
static double rim_peak(const Slide *slide, double flat, RimStop rising, RimStop falling) {
    for (int step = 0; step < 30 && (falling.angle - rising.angle) * min(rising.rate, -falling.rate) > 1e-7;
         step++) {
        double share = step % 2 ? 0.5 : rising.rate / (rising.rate - falling.rate);
        RimStop next = rim_stop(slide, flat, lerp(rising.angle, falling.angle, share));
        *(next.rate > 0 ? &rising : &falling) = next;
    }
    return max(rising.lift, falling.lift);
}

// Gradient ascent, with each stride taken from the curvature met in the last (Barzilai and Borwein).
static double inner_peak(const Slide *slide, double flat) {
    Vec2 at = {0, 0};
    Stop stop = slide_down(slide, at);
    double highest = stop.lift, stride = flat / (4 * vec2_length(stop.gradient) + 1e-12);
    for (int step = 0; step < 30 && flat > 0 && vec2_length(stop.gradient) * flat > 1e-6; step++) {
        Vec2 run = vec2_scale(stop.gradient, stride);
        at = vec2_add(at, run);
        if (vec2_length(at) > flat)
            break;
        Stop next = slide_down(slide, at);
        double bend = vec2_dot(run, vec2_sub(stop.gradient, next.gradient));
        stride = bend > 0 ? vec2_dot(run, run) / bend : 2 * stride;
        highest = max(highest, next.lift);
        stop = next;
    }
    return highest;
}

static double disc_lift(const Slide *slide, double flat) {
    double highest = inner_peak(slide, flat);
    RimStop last = flat > 0 ? rim_stop(slide, flat, 0) : (RimStop){0};
    for (int i = 1; i <= RIM_SAMPLES && flat > 0; i++) {
        RimStop next = rim_stop(slide, flat, 2 * PI * i / RIM_SAMPLES);
        highest =
            max(highest, last.rate > 0 && next.rate <= 0 ? rim_peak(slide, flat, last, next) : next.lift);
        last = next;
    }
    return highest;
}

double shape_lift(const Part *part, double top, double steepest, const Cutter *cutter,
                  const CutterFrame *frame, double length) {
    Vec3 axis = frame->z;
    Slide slide = {part,   frame, cutter->corner,
                   length, top,   axis.z > 1.1 * steepest * vec2_length(vec3_xy(axis))};
    double lift = disc_lift(&slide, cutter->flat);
    if (!slide.crosses_once && cutter->taper == 0) { // a lip may graze the side between two samples
        slide.corner = cutter->radius;
        lift = max(lift, disc_lift(&slide, 0));
    }
    slide.corner = 0;
    for (int i = 1; i <= RIM_SAMPLES && cutter->taper > 0; i++) { // a flank is taken as a stack of discs
        double radius = lerp(cutter->flank_radius, cutter->radius, (double)i / RIM_SAMPLES);
        lift = max(lift, disc_lift(&slide, radius) - cutter_height(cutter, radius));
    }
    return lift;
}
