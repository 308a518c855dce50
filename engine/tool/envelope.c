#include "tool/envelope.h"

#include "tool/tolerances.h"

#include <assert.h>

Envelope envelope_between(Vec3 from, Vec3 to) {
    Vec3 low = to.z < from.z ? to : from, run = vec3_sub(to.z < from.z ? from : to, low);
    double length = vec2_length(vec3_xy(run));
    if (length < TOOL_LEAST_DIVISOR)
        return (Envelope){.start = low, .heading = {1, 0}, .rise = run.z, .sine = 1};
    return (Envelope){low, vec2_scale(vec3_xy(run), 1 / length), length, run.z, run.z / vec3_length(run)};
}

// The corner touches the swept surface where its normal is square to the line. With s the sideways part
// of that normal, across = s (corner + flat / sqrt(sine^2 + s^2 cosine^2)). That rises and is concave
// in s, so Newton's method climbs to the root from any lower bound without overshooting.
static double corner_lead(const Cutter *cutter, double across, double sine) {
    double flat = cutter->flat, corner = cutter->corner;
    if (corner == 0 || sine < TOOL_LEAST_DIVISOR)
        return sqrt(max(square(flat) - square(across), 0));
    double cosine_squared = 1 - square(sine);
    double s = max((across - flat) / corner, across * sine / (flat + corner * sine));
    for (double change = s; change > TOOL_LEAD_STEP * s && s < 1;) {
        double level_squared = square(sine) + square(s) * cosine_squared, level = sqrt(level_squared);
        change = level_squared * ((across - s * corner) * level - s * flat) /
                 (corner * level_squared * level + flat * square(sine));
        s += change;
    }
    return sine * sqrt(max(1 - square(s), 0)) *
           (corner + flat / sqrt(square(sine) + square(s) * cosine_squared));
}

double envelope_lead(const Cutter *cutter, double across, double sine) {
    assert(!(across < 0));
    if (cutter->taper == 0)
        return corner_lead(cutter, across, sine);
    // On a cone the slope along the line is flank_slope * lead / distance; a steeper line cuts with the rim.
    double rim = sqrt(max(square(cutter->radius) - square(across), 0));
    double spare = square(cutter->flank_slope) * (1 - square(sine)) - square(sine);
    double lead = spare > 0 ? min(across * sine / sqrt(spare), rim) : rim;
    bool on_flank = square(lead) + square(across) > square(cutter->flank_radius);
    return on_flank ? lead : corner_lead(cutter, across, sine);
}

Vec3 envelope_normal(const Envelope *envelope, const Cutter *cutter, Vec2 spot, const Reach *reach) {
    Vec2 offset = vec2_sub(spot, vec3_xy(reach->tip));
    double lead = vec2_dot(offset, envelope->heading);
    bool on_ramp = reach->tip.z > envelope->start.z && reach->tip.z < envelope->start.z + envelope->rise;
    if (!on_ramp || lead <= 0 || cutter_kind(cutter) == CUTTER_BALL)
        return cutter_normal(cutter, offset);
    // This also serves a sharp rim, which has no normal of its own: the surface rises straight away from
    // the axis, just steeply enough to contain the line.
    return vec3_unit(vec3_at(vec2_scale(offset, -envelope->rise), envelope->length * lead));
}

static Span span_in_disc(Vec2 from, Vec2 step, double radius) {
    double speed = vec2_dot(step, step);
    if (speed == 0)
        return vec2_length(from) <= radius ? (Span){-INFINITY, INFINITY} : NO_SPAN;
    double middle = -vec2_dot(from, step) / speed;
    double half_squared = square(radius) * speed - square(vec2_cross(from, step));
    if (half_squared < 0)
        return NO_SPAN;
    return (Span){middle - sqrt(half_squared) / speed, middle + sqrt(half_squared) / speed};
}

bool envelope_covers(const Envelope *envelope, const Cutter *cutter, Vec2 from, Vec2 step, Span *span) {
    double radius = cutter->radius - TOOL_ROUNDING;
    Vec2 at = envelope_axes(envelope, vec2_sub(from, vec3_xy(envelope->start))),
         way = envelope_axes(envelope, step);
    Span body = span_common(span_in_slab(at.x, way.x, 0, envelope->length),
                            span_in_slab(at.y, way.y, -radius, radius));
    Span head = span_in_disc(at, way, radius);
    Span tail = span_in_disc((Vec2){at.x - envelope->length, at.y}, way, radius);
    // The footprint is convex, so its three pieces leave no gap between them.
    *span = span_common(
        *span, (Span){min(body.low, min(head.low, tail.low)), max(body.high, max(head.high, tail.high))});
    return span->low <= span->high;
}
