// What is shown: the map and its range, the camera, and the moment in the job.
#include "state/app.h"

#include <stdio.h>
#include <string.h>

static const Overlay *overlay_in(const App *app, const Study *study) {
    return app->marks.relief ? &app->marks.overlay : study_overlay(study, app->map);
}

const Overlay *app_overlay(const App *app) {
    return overlay_in(app, app_study(app));
}

static ChosenRange *chosen_range(const App *app) {
    ChosenRange *ranges = app->ranges.items;
    const char *map = app->marks.relief ? "" : app->map;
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
    snprintf(range.map, sizeof range.map, "%s", app->marks.relief ? "" : app->map);
    if (before)
        *before = range;
    else if (!array_push(&app->ranges, range))
        error_or_memory(&app->error);
}

Tint app_tint(const App *app, const Study *study) {
    Tint tint = {app->shading, overlay_in(app, study), NAN, NAN, NULL, 0};
    if (app->marks.relief && tint.shading == SHADING_LIMITS)
        tint.shading = SHADING_MAP;
    if (study) {
        tint.judges = study->overlays;
        tint.judge_count = study->overlay_count;
    }
    for (PaneId id = 0; id < PANE_COUNT; id++) {
        const Overlay *overlay = overlay_in(app, app->panes[id].study);
        tint.low = overlay ? fmin(tint.low, overlay->low) : tint.low;
        tint.high = overlay ? fmax(tint.high, overlay->high) : tint.high;
    }
    const ChosenRange *range = chosen_range(app);
    if (range && range->low < range->high) {
        tint.low = range->low;
        tint.high = range->high;
    }
    return tint;
}

void app_choose_map(App *app, const char *name) {
    if (app->marks.relief)
        app_toggle_marks(app);
    snprintf(app->map, sizeof app->map, "%s", name);
    app->shading = SHADING_MAP;
}

Box3 app_block(const App *app) {
    if (app->marks.relief)
        return app->marks.relief->block;
    return app_study(app) ? app_study(app)->stock : (Box3){{0, 0, 0}, {1, 1, 1}};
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
    Box3 block = app_block(app);
    return app->marks.relief ? app->marks.relief->grid.cell / 8
                             : fmax(2e-4, 2e-5 * fmax(fabs(block.min.z), fabs(block.max.z))) * app->density;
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
    if (app->marks.relief)
        return relief_hit(app->marks.relief, origin, sight, hit);
    Vec3 close;
    bool found = relief_hit(pane->whole, origin, sight, hit);
    // The detail has the last word, unless something outside it stands in front.
    if (!pane->study || pane->study->voxel || !relief_hit(pane->detail, origin, sight, &close) ||
        (found && isnan(relief_height(pane->detail, vec3_xy(*hit))) &&
         vec3_dot(vec3_sub(close, *hit), sight) > 0))
        return found;
    *hit = close;
    return true;
}

void app_seek(App *app, double position) {
    const Study *study = app_study(app);
    if (!study)
        return;
    if (app->marks.relief)
        app_toggle_marks(app);
    double end = (double)study->moves;
    if (app->playback.position == end && position < end)
        app->layers[LAYER_CUTTER] = true;
    app->playback.position = clamp(position, 0, end);
    app->restless_until = app->now + 0.15;
}
