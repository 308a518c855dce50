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
    ChosenRange *ranges = app->ranges.bytes;
    const char *map = app->marks.relief ? "" : app->map;
    for (size_t i = 0; i < app->ranges.size / sizeof *ranges; i++)
        if (strcmp(ranges[i].map, map) == 0)
            return &ranges[i];
    return NULL;
}

bool app_has_own_range(const App *app) {
    const ChosenRange *range = chosen_range(app);
    return range && range->low < range->high;
}

void app_set_range(App *app, double low, double high) {
    ChosenRange *range = chosen_range(app);
    range = range ? range : buffer_extend(&app->ranges, sizeof *range);
    if (!range)
        return;
    *range = (ChosenRange){.low = low, .high = high};
    snprintf(range->map, sizeof range->map, "%s", app->marks.relief ? "" : app->map);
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

Block app_block(const App *app) {
    if (app->marks.relief)
        return app->marks.relief->block;
    return app_study(app) ? app_study(app)->stock : (Block){{0, 0, 0}, {1, 1, 1}};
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
    Block block = app_block(app);
    return app->marks.relief ? app->marks.relief->grid.cell / 8
                             : fmax(2e-4, 2e-5 * fmax(fabs(block.min.z), fabs(block.max.z))) * app->density;
}

void app_zoom(App *app, Point at, double factor) {
    double scale =
        within(app->camera.scale / factor, closest_scale(app), block_diagonal(app_block(app)) / 100);
    camera_zoom(&app->camera, app->screen.panes[app_pane_at(app, at)], at, scale);
    app_stir(app);
}

PaneId app_pane_at(const App *app, Point at) {
    return rect_holds(app->screen.panes[PANE_A], at) ? PANE_A : PANE_B;
}

bool app_pick(const App *app, Point at, V3 *hit) {
    PaneId id = app_pane_at(app, at);
    const Pane *pane = &app->panes[id];
    V3 origin = camera_unproject(&app->camera, app->screen.panes[id], at);
    V3 sight = v3_from(camera_axes(&app->camera).back, (V3){0});
    if (app->marks.relief)
        return relief_hit(app->marks.relief, origin, sight, hit);
    V3 close;
    bool found = relief_hit(pane->whole, origin, sight, hit);
    // The detail has the last word, unless something outside it stands in front.
    if (!pane->study || pane->study->voxel || !relief_hit(pane->detail, origin, sight, &close) ||
        (found && isnan(relief_height(pane->detail, (Point){hit->x, hit->y})) &&
         v3_dot(v3_from(*hit, close), sight) > 0))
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
    app->playback.position = within(position, 0, end);
    app->restless_until = app->now + 0.15;
}
