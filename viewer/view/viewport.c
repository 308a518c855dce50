// What is shown: the map and its range, the camera, and the moment in the job.
#include "app/app.h"

#include <stdio.h>
#include <string.h>

static const Overlay *overlay_in(const App *app, const JobModel *model) {
    return app->marks.mesh ? &app->marks.overlay : model_overlay(model, app->map);
}

const Overlay *app_overlay(const App *app) {
    return overlay_in(app, app_model(app));
}

static ChosenRange *chosen_range(const App *app) {
    ChosenRange *ranges = app->ranges.items;
    const char *map = app->marks.mesh ? "" : app->map;
    for (size_t i = 0; i < app->ranges.count; i++)
        if (strcmp(ranges[i].map, map) == 0)
            return &ranges[i];
    return NULL;
}

bool app_has_own_range(const App *app) {
    const ChosenRange *range = chosen_range(app);
    return range && range->low < range->high;
}

void app_set_range(App *app, double low, double high) {
    ChosenRange range = {.low = low, .high = high}, *before = chosen_range(app);
    snprintf(range.map, sizeof range.map, "%s", app->marks.mesh ? "" : app->map);
    if (before)
        *before = range;
    else if (!array_push(&app->ranges, range))
        error_or_memory(&app->error);
}

Colouring app_tint(const App *app, const JobModel *model) {
    Colouring colouring = {app->shading, overlay_in(app, model), NAN, NAN, NULL, 0};
    if (app->marks.mesh && colouring.shading == SHADING_LIMITS)
        colouring.shading = SHADING_MAP;
    if (model) {
        colouring.overlays = model->overlays;
        colouring.overlay_count = model->overlay_count;
    }
    for (PaneId id = 0; id < PANE_COUNT; id++) {
        const Overlay *overlay = overlay_in(app, app->panes[id].model);
        colouring.low = overlay ? fmin(colouring.low, overlay->low) : colouring.low;
        colouring.high = overlay ? fmax(colouring.high, overlay->high) : colouring.high;
    }
    const ChosenRange *range = chosen_range(app);
    if (range && range->low < range->high) {
        colouring.low = range->low;
        colouring.high = range->high;
    }
    return colouring;
}

void app_choose_map(App *app, const char *name) {
    if (app->marks.mesh)
        app_toggle_marks(app);
    snprintf(app->map, sizeof app->map, "%s", name);
    app->shading = SHADING_MAP;
}

Box3 app_block(const App *app) {
    if (app->marks.mesh)
        return app->marks.mesh->bounds;
    return app_model(app) ? app_model(app)->stock : (Box3){{0, 0, 0}, {1, 1, 1}};
}

void app_fit(App *app) {
    camera_fit(&app->camera, app->screen.panes[PANE_B], app_block(app));
    app->fitted = true;
}

void app_stir(App *app) {
    app->fitted = false;
    app->restless_until = app->now + 0.15;
}

// Floats hold the heights, and much closer than this their rounding would show in the shading.
static double closest_scale(const App *app) {
    Box3 bounds = app_block(app);
    return app->marks.mesh ? app->marks.mesh->grid.cell / 8
                           : fmax(2e-4, 2e-5 * fmax(fabs(bounds.min.z), fabs(bounds.max.z))) * app->density;
}

void app_zoom(App *app, Vec2 at, double factor) {
    double scale = clamp(app->camera.scale / factor, closest_scale(app), box3_diagonal(app_block(app)) / 100);
    camera_zoom(&app->camera, app->screen.panes[app_pane_at(app, at)], at, scale);
    app_stir(app);
}

PaneId app_pane_at(const App *app, Vec2 at) {
    return rect_holds(app->screen.panes[PANE_A], at) ? PANE_A : PANE_B;
}

bool app_pick(const App *app, Vec2 at, Vec3 *hit) {
    PaneId id = app_pane_at(app, at);
    const Pane *pane = &app->panes[id];
    Vec3 origin = camera_unproject(&app->camera, app->screen.panes[id], at);
    Vec3 sight = vec3_scale(camera_axes(&app->camera).back, -1);
    if (app->marks.mesh)
        return stock_mesh_hit(app->marks.mesh, origin, sight, hit);
    Vec3 close;
    bool found = stock_mesh_hit(pane->whole, origin, sight, hit);
    // The detail has the last word, unless something outside it stands in front.
    if (!pane->model || pane->model->voxel || !stock_mesh_hit(pane->detail, origin, sight, &close) ||
        (found && isnan(stock_mesh_height(pane->detail, vec3_xy(*hit))) &&
         vec3_dot(vec3_sub(close, *hit), sight) > 0))
        return found;
    *hit = close;
    return true;
}

void app_seek(App *app, double position) {
    const JobModel *model = app_model(app);
    if (!model)
        return;
    if (app->marks.mesh)
        app_toggle_marks(app);
    double end = (double)model->moves;
    if (app->playback.position == end && position < end)
        app->layers[LAYER_CUTTER] = true;
    app->playback.position = clamp(position, 0, end);
    app->restless_until = app->now + 0.15;
}
