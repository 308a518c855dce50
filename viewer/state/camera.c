#include "state/camera.h"

Axes camera_axes(const Camera *camera) {
    double cy = cos(camera->yaw), sy = sin(camera->yaw), cp = cos(camera->pitch), sp = sin(camera->pitch);
    return (Axes){{cy, sy, 0}, {-sy * sp, cy * sp, cp}, {sy * cp, -cy * cp, sp}};
}

Point camera_project(const Camera *camera, Rect pane, V3 point) {
    Axes axes = camera_axes(camera);
    V3 offset = v3_from(camera->target, point);
    Point centre = rect_centre(pane);
    return (Point){centre.x + v3_dot(offset, axes.right) / camera->scale,
                   centre.y - v3_dot(offset, axes.up) / camera->scale};
}

V3 camera_unproject(const Camera *camera, Rect pane, Point at) {
    Camera moved = *camera;
    Point centre = rect_centre(pane);
    camera_pan(&moved, (Point){centre.x - at.x, centre.y - at.y});
    return moved.target;
}

void camera_turn_to(Camera *camera, StandardView view) {
    camera->yaw = view == VIEW_SIDE ? M_PI / 2 : view == VIEW_ISOMETRIC ? M_PI / 4 : 0;
    camera->pitch = view == VIEW_TOP ? M_PI / 2 : view == VIEW_ISOMETRIC ? atan(M_SQRT1_2) : 0;
}

void camera_fit(Camera *camera, Rect pane, Block block) {
    Axes axes = camera_axes(camera);
    camera->target = block_centre(block);
    camera->scale = 1e-9;
    // The margins leave room for the colour bar and the captions.
    double width = fmax(pane.w - 250, pane.w * 0.8), height = fmax(pane.h - 80, pane.h * 0.8);
    for (int corner = 0; corner < 8; corner++) {
        V3 offset = v3_from(camera->target, block_corner(block, corner));
        camera->scale = fmax(camera->scale,
                             2 * fmax(v3_dot(offset, axes.right) / width, v3_dot(offset, axes.up) / height));
    }
}

void camera_orbit(Camera *camera, Point drag, V3 pivot) {
    const double radians_per_point = 0.007;
    Axes before = camera_axes(camera);
    V3 offset = v3_from(pivot, camera->target);
    camera->yaw = remainder(camera->yaw - drag.x * radians_per_point, 2 * M_PI);
    camera->pitch = within(camera->pitch + drag.y * radians_per_point, camera->lowest_pitch, M_PI / 2);
    Axes after = camera_axes(camera);
    camera->target = v3_along(v3_along(pivot, after.right, v3_dot(offset, before.right)), after.up,
                              v3_dot(offset, before.up));
}

void camera_pan(Camera *camera, Point drag) {
    Axes axes = camera_axes(camera);
    camera->target = v3_along(v3_along(camera->target, axes.right, -drag.x * camera->scale), axes.up,
                              drag.y * camera->scale);
}

void camera_zoom(Camera *camera, Rect pane, Point at, double scale) {
    camera->target = v3_between(camera_unproject(camera, pane, at), camera->target, scale / camera->scale);
    camera->scale = scale;
}

static void set_row(float *row, V3 axis, V3 offset, double k) {
    row[0] = (float)(axis.x * k);
    row[4] = (float)(axis.y * k);
    row[8] = (float)(axis.z * k);
    row[12] = (float)(v3_dot(axis, offset) * k);
}

void camera_matrix(const Camera *camera, Rect pane, Block block, V3 origin, double lift, float matrix[16]) {
    Axes axes = camera_axes(camera);
    V3 offset = v3_from(camera->target, origin);
    set_row(matrix, axes.right, offset, 2 / (pane.w * camera->scale));
    set_row(matrix + 1, axes.up, offset, 2 / (pane.h * camera->scale));
    set_row(matrix + 2, axes.back, v3_along(v3_from(block_centre(block), origin), axes.back, lift),
            -1 / (2 * block_diagonal(block) + 200));
    set_row(matrix + 3, axes.back, offset, 0);
    matrix[15] = 1;
}
