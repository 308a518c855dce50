// An origin and three axes: the placement of a mesh, or a tilted cutter's own frame.
#pragma once

#include "math/vec.h"

typedef struct {
    Vec3 origin, x, y, z;
} Affine;

static inline Vec3 affine_point(const Affine *frame, Vec3 a) {
    return vec3_step(vec3_step(vec3_step(frame->origin, frame->x, a.x), frame->y, a.y), frame->z, a.z);
}

static inline Vec3 affine_direction(const Affine *frame, Vec3 a) {
    return vec3_step(vec3_step(vec3_scale(frame->x, a.x), frame->y, a.y), frame->z, a.z);
}

// The inverse of affine_direction, if the axes are unit and square to each other.
static inline Vec3 affine_components(const Affine *frame, Vec3 a) {
    return (Vec3){vec3_dot(a, frame->x), vec3_dot(a, frame->y), vec3_dot(a, frame->z)};
}

// The origin is the cutter's tip, and z its unit axis.
static inline Affine cutter_frame_at(Vec3 tip, Vec3 axis) {
    Vec3 x = vec3_perpendicular(axis);
    return (Affine){tip, x, vec3_cross(axis, x), axis};
}
