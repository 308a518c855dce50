// The solid that a cutter sweeps along a line while it keeps one axis, which may point anywhere.
//
// In its own frame it is convex, and lies between two faces. The lower one is an Envelope's underside. The
// upper one, where the flutes end, is a flat cutter's underside turned upside down and run backward, so the
// same code serves both.
#pragma once

#include "math/frame.h"
#include "tool/envelope.h"

typedef struct {
    Vec3 origin;               // the tip, at the end of the line that is lower along the axis
    Vec3 heading, axis;        // the frame's X and Z
    double length, rise, sine; // as in Envelope
    double height;             // of the flutes
} SweptBody;

// The point of a body's skin, and where the cutter stood to make it.
typedef struct {
    Vec3 tip;
    Vec3 normal;     // unit, out of the material and so into the body
    double distance; // from the axis
    double flank;    // how far up the cutter's cylindrical side; 0 on its end
} Touch;

SweptBody body_between(Vec3 from, Vec3 to, Vec3 axis, double height);

static inline Frame body_frame(const SweptBody *body) {
    return frame_from_xz(body->heading, body->axis);
}

// A point's coordinates in the body's frame, from its origin.
static inline Vec3 body_local(const SweptBody *body, Vec3 point) {
    Frame frame = body_frame(body);
    return frame_into(&frame, vec3_sub(point, body->origin));
}

// The body's line, in its own frame.
static inline Envelope body_envelope(const SweptBody *body) {
    return (Envelope){.heading = {1, 0}, .length = body->length, .rise = body->rise, .sine = body->sine};
}

// Takes a local point to where the body's top is an underside.
static inline Vec3 body_upside_down(const SweptBody *body, Vec3 local) {
    return (Vec3){body->length - local.x, local.y, body->rise + body->height - local.z};
}

// Whether the point is inside by more than rounding.
bool body_holds(const SweptBody *body, const Cutter *cutter, Vec3 point);

// Narrows `span` to where the ray is inside. False if nothing is left.
bool body_span(const SweptBody *body, const Cutter *cutter, const Ray *ray, Span *span);

// `point` should lie on the skin, or close to it.
Touch body_touch(const SweptBody *body, const Cutter *cutter, Vec3 point);

// cutter_contact for a cutter with this axis.
Vec3 cutter_contact_along(const Cutter *cutter, Vec3 axis, Vec3 normal);
