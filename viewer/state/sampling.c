// Keeps each pane's reliefs up with the camera and the playhead: drafts while they move, and once they rest,
// a sample for every pixel.
#include "base/hash.h"
#include "state/app.h"

#define DRAFT_CELLS 110e3
#define WHOLE_CELLS 900e3
#define MOST_CELLS 2.6e6

// A voxel stock has samples on every side, and each costs more to take and to draw.
static Order order_over(const Study *study, Box3 block, double cell, double most_cells) {
    Vec3 size = vec3_sub(block.max, block.min);
    if (study->voxel)
        cell = fmax(cell, sqrt(5 * 2 * (size.x * size.y + (size.x + size.y) * size.z) / most_cells));
    return (Order){grid_covering(plan_of(block), cell, most_cells), block, most_cells <= 2 * DRAFT_CELLS};
}

Order order_draft(const Study *study, Box3 block) {
    return order_over(study, block, 0, DRAFT_CELLS);
}

static Order order_whole(const App *app, const Study *study) {
    return order_over(study, study->stock, 0, fmin(WHOLE_CELLS * app->density * app->density, MOST_CELLS));
}

Relief *order_fill(const Order *order, const Study *study, double position, Chore *chore,
                   cuspmap_error *error) {
    if (order->grid.nx == 0)
        return NULL;
    Relief *relief =
        relief_new(cuspmap_sample_grid(study->result, position, order->grid, lane_progress, chore, error),
                   order->grid, order->block, 1);
    if (!relief)
        error_or_memory(error);
    else if (study->voxel && !order->is_draft) {
        Order draft = order_draft(study, order->block);
        relief->draft = order_fill(&draft, study, position, chore, error);
    }
    return relief;
}

static void take_in(Box3 *block, Vec3 point, double margin) {
    block->min.x = fmin(block->min.x, point.x - margin);
    block->min.y = fmin(block->min.y, point.y - margin);
    block->max.x = fmax(block->max.x, point.x + margin);
    block->max.y = fmax(block->max.y, point.y + margin);
}

// Lines of sight find the surface that fills the pane. False if one of them misses it.
static bool take_in_sighted(const App *app, PaneId id, Box3 *seen) {
    enum { RAYS = 14 };
    Rect pane = app->screen.panes[id];
    Vec3 sight = vec3_scale(camera_axes(&app->camera).back, -1), hit;
    bool filled = true;
    for (int j = 0; j <= RAYS; j++)
        for (int i = 0; i <= RAYS; i++) {
            Vec2 at = {pane.x + pane.w * i / RAYS, pane.y + pane.h * j / RAYS};
            bool met =
                relief_hit(app->panes[id].whole, camera_unproject(&app->camera, pane, at), sight, &hit);
            if (met)
                take_in(seen, hit, 24 * app->camera.scale);
            filled = filled && met;
        }
    return filled;
}

// Points of the stock find its rim, which lines of sight pass by.
static void take_in_projected(const App *app, PaneId id, Box3 *seen) {
    enum { POINTS = 96 };
    const Relief *whole = app->panes[id].whole;
    Rect pane = app->screen.panes[id], plan = plan_of(whole->block);
    for (int j = 0; j < POINTS; j++)
        for (int i = 0; i < POINTS; i++) {
            Vec2 spot = {plan.x + plan.w * (i + 0.5) / POINTS, plan.y + plan.h * (j + 0.5) / POINTS};
            Vec3 point = {spot.x, spot.y, relief_height(whole, spot)};
            if (rect_holds(pane, camera_project(&app->camera, pane, point)))
                take_in(seen, point, fmax(plan.w, plan.h) / POINTS);
        }
}

static void take_in_hull(const App *app, PaneId id, Box3 *seen) {
    const Relief *coarse = relief_coarsest(app->panes[id].whole);
    double cell = coarse->grid.cell, margin = -cell / app->camera.scale;
    Rect pane = app->screen.panes[id];
    for (size_t i = 0; i < hull_count(&coarse->hull); i++) {
        Vec3 point = hull_point(&coarse->hull, i);
        const float *normal = ((const HullVertex *)coarse->hull.vertices.bytes)[i].normal;
        if (rect_holds(rect_inset(pane, margin, margin), camera_project(&app->camera, pane, point)) &&
            vec3_dot((Vec3){normal[0], normal[1], normal[2]}, camera_axes(&app->camera).back) > 0)
            take_in(seen, point, cell);
    }
}

// None if the whole stock's samples are as fine as the pixels.
static Order order_detail(const App *app, PaneId id, double most_cells) {
    const Study *study = app->panes[id].study;
    double pixel = app->camera.scale / app->density, whole_cell = order_whole(app, study).grid.cell;
    if (pixel > 0.9 * whole_cell)
        return (Order){0};
    Box3 seen = {{INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, 0}};
    if (study->voxel)
        take_in_hull(app, id, &seen);
    else if (!take_in_sighted(app, id, &seen))
        take_in_projected(app, id, &seen);
    if (seen.min.x > seen.max.x)
        return (Order){0};
    Rect area = rect_common(plan_of(seen), plan_of(study->stock));
    Box3 block = {{area.x, area.y, study->stock.min.z},
                  {area.x + area.w, area.y + area.h, study->stock.max.z}};
    Order order = order_over(study, block, pixel, most_cells);
    return order.is_draft || order.grid.cell < 0.9 * whole_cell ? order : (Order){0};
}

typedef struct {
    Errand errand;
    Pane *pane;
    double position;
    uint64_t view; // 0 unless `detail` is to be sharp
    bool draft;
    Order whole, detail;
    Relief *made_whole, *made_detail;
} Sampling;

static void sample(Chore *chore) {
    Sampling *sampling = (Sampling *)chore;
    Errand *errand = &sampling->errand;
    sampling->made_whole =
        order_fill(&sampling->whole, errand->study, sampling->position, chore, &errand->error);
    if (errand->error.status == CUSPMAP_OK)
        sampling->made_detail =
            order_fill(&sampling->detail, errand->study, sampling->position, chore, &errand->error);
}

static void swap(Relief **a, Relief **b) {
    Relief *was = *a;
    *a = *b;
    *b = was;
}

// A failure counts as done, so that it is not ordered over and over.
static void deliver_samples(Chore *chore) {
    Sampling *sampling = (Sampling *)chore;
    Pane *pane = sampling->pane;
    if (sampling->errand.error.status != CUSPMAP_OK)
        sampling->errand.app->error = sampling->errand.error;
    pane->position = sampling->position;
    if (sampling->whole.grid.nx)
        pane->sharp = !sampling->draft;
    if (sampling->made_whole)
        swap(&pane->whole, &sampling->made_whole);
    if (sampling->draft || sampling->view) {
        swap(&pane->detail, &sampling->made_detail);
        pane->view = sampling->view;
    }
}

static void discard_samples(Chore *chore) {
    relief_free(((Sampling *)chore)->made_whole);
    relief_free(((Sampling *)chore)->made_detail);
    errand_free(chore);
}

static uint64_t view_of(const App *app, PaneId id) {
    const Camera *camera = &app->camera;
    Rect pane = app->screen.panes[id];
    double inputs[] = {camera->target.x, camera->target.y, camera->target.z, camera->yaw, camera->pitch,
                       camera->scale,    pane.w,           pane.h,           app->density};
    return hash_bytes(inputs, sizeof inputs);
}

// Whether work under way is still of use. A draft always is: cancelling those would show nothing in a scrub.
static bool is_wanted(const Sampling *sampling, double position, uint64_t view) {
    return sampling->draft || (sampling->position == position && (!sampling->view || sampling->view == view));
}

void app_order_samples(App *app, PaneId id) {
    Pane *pane = &app->panes[id];
    if (!pane->study || app->marks.relief || lane_awaited(&app->opening))
        return;
    double position = id == PANE_B ? app->playback.position : (double)pane->study->moves;
    uint64_t view = view_of(app, id);
    const Sampling *awaited = (const Sampling *)lane_awaited(&pane->sampling);
    if (awaited && is_wanted(awaited, position, view))
        return;
    lane_submit(&pane->sampling, NULL);
    bool draft = position != pane->position;
    if (!draft && (app_is_restless(app) || (pane->sharp && pane->view == view)))
        return;
    Sampling *sampling =
        errand_new(app, pane->study, sizeof *sampling,
                   (Chore){.run = sample, .deliver = deliver_samples, .discard = discard_samples});
    if (!sampling)
        return;
    sampling->pane = pane;
    sampling->position = position;
    sampling->draft = draft;
    sampling->view = draft || pane->view == view ? 0 : view;
    if (draft || sampling->view)
        sampling->detail = order_detail(app, id, draft ? 2 * DRAFT_CELLS : MOST_CELLS);
    // What is in view comes first, and the rest of the stock in a chore of its own.
    if (draft)
        sampling->whole = order_draft(pane->study, pane->study->stock);
    else if (!pane->sharp && !sampling->detail.grid.nx)
        sampling->whole = order_whole(app, pane->study);
    lane_submit(&pane->sampling, &sampling->errand.chore);
}
