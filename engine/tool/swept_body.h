// The solid that a cutter sweeps along a line while it keeps one axis, which may point anywhere.
// In the cutter's own frame it is a Envelope's underside, closed at the top where the flutes end.
#pragma once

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

// Whether the point is inside by more than rounding.
bool body_holds(const SweptBody *body, const Cutter *cutter, Vec3 point);

// Narrows `span` to where the ray is inside. False if nothing is left.
bool body_span(const SweptBody *body, const Cutter *cutter, const Ray *ray, Span *span);

Touch body_touch(const SweptBody *body, const Cutter *cutter, Vec3 point);

// cutter_contact for a cutter with this axis.
Vec3 cutter_contact_along(const Cutter *cutter, Vec3 axis, Vec3 normal);
