// Local coordinate axes.
#pragma once

#include "math/vec.h"

// Three unit vectors at right angles. They may be left-handed.
typedef struct {
    Vec3 x, y, z;
} Frame;

// The right-handed frame with these two axes.
static inline Frame frame_from_xz(Vec3 x, Vec3 z) {
    return (Frame){x, vec3_cross(z, x), z};
}

// A vector's coordinates in the frame.
static inline Vec3 frame_into(const Frame *frame, Vec3 v) {
    return (Vec3){vec3_dot(frame->x, v), vec3_dot(frame->y, v), vec3_dot(frame->z, v)};
}

// The vector that has these coordinates in the frame's XY plane.
static inline Vec3 frame_out_of_xy(const Frame *frame, Vec2 v) {
    return vec3_step(vec3_scale(frame->x, v.x), frame->y, v.y);
}

static inline Vec3 frame_out_of(const Frame *frame, Vec3 v) {
    return vec3_step(frame_out_of_xy(frame, vec3_xy(v)), frame->z, v.z);
}
