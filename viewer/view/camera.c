#include "view/camera.h"

CameraAxes camera_axes(const Camera *camera) {
    double cy = cos(camera->yaw), sy = sin(camera->yaw), cp = cos(camera->pitch), sp = sin(camera->pitch);
    return (CameraAxes){{cy, sy, 0}, {-sy * sp, cy * sp, cp}, {sy * cp, -cy * cp, sp}};
}

Vec2 camera_project(const Camera *camera, Rect pane, Vec3 point) {
    CameraAxes axes = camera_axes(camera);
    Vec3 offset = vec3_sub(point, camera->target);
    Vec2 centre = rect_centre(pane);
    return (Vec2){centre.x + vec3_dot(offset, axes.right) / camera->scale,
                  centre.y - vec3_dot(offset, axes.up) / camera->scale};
}

Vec3 camera_unproject(const Camera *camera, Rect pane, Vec2 at) {
    Camera moved = *camera;
    Vec2 centre = rect_centre(pane);
    camera_pan(&moved, (Vec2){centre.x - at.x, centre.y - at.y});
    return moved.target;
}

void camera_turn_to(Camera *camera, StandardView view) {
    camera->yaw = view == VIEW_SIDE ? PI / 2 : view == VIEW_ISOMETRIC ? PI / 4 : 0;
    camera->pitch = view == VIEW_TOP ? PI / 2 : view == VIEW_ISOMETRIC ? atan(M_SQRT1_2) : 0;
}

void camera_fit(Camera *camera, Rect pane, Box3 bounds) {
    CameraAxes axes = camera_axes(camera);
    camera->target = box3_centre(bounds);
    camera->scale = 1e-9;
    // The margins leave room for the colour bar and the captions.
    double width = fmax(pane.w - 250, pane.w * 0.8), height = fmax(pane.h - 80, pane.h * 0.8);
    for (int corner = 0; corner < 8; corner++) {
        Vec3 offset = vec3_sub(box3_corner(bounds, corner), camera->target);
        camera->scale = fmax(camera->scale, 2 * fmax(vec3_dot(offset, axes.right) / width,
                                                     vec3_dot(offset, axes.up) / height));
    }
}

void camera_orbit(Camera *camera, Vec2 drag, Vec3 pivot) {
    const double radians_per_point = 0.007;
    CameraAxes before = camera_axes(camera);
    Vec3 offset = vec3_sub(camera->target, pivot);
    camera->yaw = remainder(camera->yaw - drag.x * radians_per_point, 2 * PI);
    camera->pitch = clamp(camera->pitch + drag.y * radians_per_point, camera->lowest_pitch, PI / 2);
    CameraAxes after = camera_axes(camera);
    camera->target = vec3_step(vec3_step(pivot, after.right, vec3_dot(offset, before.right)), after.up,
                               vec3_dot(offset, before.up));
}

void camera_pan(Camera *camera, Vec2 drag) {
    CameraAxes axes = camera_axes(camera);
    camera->target = vec3_step(vec3_step(camera->target, axes.right, -drag.x * camera->scale), axes.up,
                               drag.y * camera->scale);
}

void camera_zoom(Camera *camera, Rect pane, Vec2 at, double scale) {
    camera->target = vec3_lerp(camera_unproject(camera, pane, at), camera->target, scale / camera->scale);
    camera->scale = scale;
}

static void set_row(float *row, Vec3 axis, Vec3 offset, double k) {
    vec3_store(vec3_scale(axis, k), 4, row);
    row[12] = (float)(vec3_dot(axis, offset) * k);
}

void camera_matrix(const Camera *camera, Rect pane, Box3 bounds, Vec3 origin, double lift, float matrix[16]) {
    CameraAxes axes = camera_axes(camera);
    Vec3 offset = vec3_sub(origin, camera->target);
    set_row(matrix, axes.right, offset, 2 / (pane.w * camera->scale));
    set_row(matrix + 1, axes.up, offset, 2 / (pane.h * camera->scale));
    set_row(matrix + 2, axes.back, vec3_step(vec3_sub(origin, box3_centre(bounds)), axes.back, lift),
            -1 / (2 * box3_diagonal(bounds) + 200));
    set_row(matrix + 3, axes.back, offset, 0);
    matrix[15] = 1;
}
