#include "view/viewport.h"

#include "base/hash.h"
#include "tolerances.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

void pane_open(Pane *pane, JobModel *model, StockMesh *draft) {
    assert(!pane->model && model && draft);
    pane->model = model_hold(model);
    pane->whole = draft;
    pane->position = (double)model->moves;
}

void pane_close(Pane *pane) {
    worker_cancel(&pane->sampler);
    worker_cancel(&pane->measurer);
    stock_mesh_free(pane->whole);
    stock_mesh_free(pane->detail);
    model_release(pane->model);
    *pane = (Pane){.sampler = pane->sampler, .measurer = pane->measurer};
}

// ---- Colours

static const Overlay *overlay_in(const Viewport *view, const JobModel *model) {
    return view->marks.mesh ? &view->marks.overlay : model_overlay(model, view->map);
}

static ChosenRange *chosen_range(const Viewport *view) {
    const char *map = view->marks.mesh ? "" : view->map;
    EACH_ITEM(ChosenRange, range, &view->ranges)
        if (strcmp(range->map, map) == 0)
            return range;
    return NULL;
}

bool viewport_has_own_range(const Viewport *view) {
    const ChosenRange *range = chosen_range(view);
    return range && range->low < range->high;
}

void viewport_set_range(Viewport *view, double low, double high) {
    ChosenRange range = {.low = low, .high = high}, *before = chosen_range(view);
    snprintf(range.map, sizeof range.map, "%s", view->marks.mesh ? "" : view->map);
    if (before)
        *before = range;
    else if (!array_push(&view->ranges, range))
        error_or_memory(&view->messages->error);
}

Colouring viewport_colouring(const Viewport *view, const JobModel *model) {
    Colouring colouring = {view->shading, overlay_in(view, model), NAN, NAN, model};
    if (view->marks.mesh && colouring.shading == SHADING_LIMITS)
        colouring.shading = SHADING_MAP;

    for (PaneId id = 0; id < PANE_COUNT; id++) {
        const Overlay *overlay = overlay_in(view, view->panes[id].model);
        colouring.low = overlay ? fmin(colouring.low, overlay->low) : colouring.low;
        colouring.high = overlay ? fmax(colouring.high, overlay->high) : colouring.high;
    }
    const ChosenRange *range = chosen_range(view);
    if (viewport_has_own_range(view)) {
        colouring.low = range->low;
        colouring.high = range->high;
    }
    return colouring;
}

void viewport_colour_meshes(Viewport *view) {
    for (PaneId id = 0; id < PANE_COUNT && !view->marks.mesh; id++) {
        Colouring colouring = viewport_colouring(view, view->panes[id].model);
        colouring_apply(view->panes[id].whole, &colouring);
        colouring_apply(view->panes[id].detail, &colouring);
    }
    Colouring colouring = viewport_colouring(view, NULL);
    colouring_apply(view->marks.mesh, &colouring);
}

void viewport_choose_map(Viewport *view, const char *name) {
    tooth_marks_close(view);
    snprintf(view->map, sizeof view->map, "%s", name);
    view->shading = SHADING_MAP;
}

// ---- The camera

Box3 viewport_bounds(const Viewport *view) {
    if (view->marks.mesh)
        return view->marks.mesh->bounds;
    return live_model(view) ? live_model(view)->stock : (Box3){{0, 0, 0}, {1, 1, 1}};
}

void viewport_fit(Viewport *view) {
    camera_fit(&view->camera, view->screen.panes[PANE_B], viewport_bounds(view));
    view->fitted = true;
}

void viewport_moved(Viewport *view) {
    view->fitted = false;
    view->moving_seconds = SETTLING_SECONDS;
}

static double closest_scale(const Viewport *view) {
    Box3 bounds = viewport_bounds(view);
    return view->marks.mesh
               ? view->marks.mesh->grid.cell / 8
               : fmax(CLOSEST_PIXEL, CLOSEST_PIXEL_SHARE * fmax(fabs(bounds.min.z), fabs(bounds.max.z))) *
                     view->density;
}

void viewport_zoom(Viewport *view, Vec2 at, double factor) {
    double scale =
        clamp(view->camera.scale / factor, closest_scale(view), box3_diagonal(viewport_bounds(view)) / 100);
    camera_zoom(&view->camera, view->screen.panes[viewport_pane_at(view, at)], at, scale);
    viewport_moved(view);
}

PaneId viewport_pane_at(const Viewport *view, Vec2 at) {
    return rect_holds(view->screen.panes[PANE_A], at) ? PANE_A : PANE_B;
}

bool viewport_pick(const Viewport *view, Vec2 at, Vec3 *hit) {
    PaneId id = viewport_pane_at(view, at);
    const Pane *pane = &view->panes[id];
    Vec3 origin = camera_unproject(&view->camera, view->screen.panes[id], at);
    Vec3 sight = camera_forward(&view->camera);
    if (view->marks.mesh)
        return stock_mesh_hit(view->marks.mesh, origin, sight, hit);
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

bool viewport_hides(const Viewport *view, Vec2 at, Vec3 point) {
    Vec3 nearest = point;
    viewport_pick(view, at, &nearest);
    return vec3_distance(point, nearest) >
           HIDDEN_CELLS * view->panes[viewport_pane_at(view, at)].whole->grid.cell;
}

uint64_t view_hash(const Viewport *view) {
    const Camera *camera = &view->camera;
    Rect pane = view->screen.panes[PANE_B];
    double inputs[] = {camera->target.x, camera->target.y, camera->target.z, camera->yaw,  camera->pitch,
                       camera->scale,    pane.w,           pane.h,           view->density};
    return hash_bytes(inputs, sizeof inputs);
}
