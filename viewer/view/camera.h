// An orthographic camera on a turntable, with Z up. `pane` is the part of the screen that it fills.
#pragma once

#include "geometry/rect.h"

typedef struct {
    Vec3 target;       // shows at the pane's centre
    double yaw, pitch; // radians; both 0 look along +Y
    double scale;      // mm per point
    double lowest_pitch;
} Camera;

typedef struct {
    Vec3 right, up, back; // unit; `back` points at the eye
} CameraAxes;

typedef enum { VIEW_TOP, VIEW_FRONT, VIEW_SIDE, VIEW_ISOMETRIC } StandardView;

CameraAxes camera_axes(const Camera *camera);
static inline Vec3 camera_forward(const Camera *camera) {
    return vec3_scale(camera_axes(camera).back, -1);
}
Vec2 camera_project(const Camera *camera, Rect pane, Vec3 point);
// A point on the line of sight through `at`.
Vec3 camera_unproject(const Camera *camera, Rect pane, Vec2 at);

void camera_turn_to(Camera *camera, StandardView view);
void camera_fit(Camera *camera, Rect pane, Box3 bounds);
// `pivot` stays where it is on the screen.
void camera_orbit(Camera *camera, Vec2 drag, Vec3 pivot);
void camera_pan(Camera *camera, Vec2 drag);
// What lies under `at` stays there.
void camera_zoom(Camera *camera, Rect pane, Vec2 at, double scale);

// Column-major, from positions relative to `origin` to clip space. The depth range takes in `bounds` and a
// cutter over it, and everything is brought `lift` mm nearer.
void camera_matrix(const Camera *camera, Rect pane, Box3 bounds, Vec3 origin, double lift, float matrix[16]);
