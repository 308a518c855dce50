// Keeps each pane's meshes up with the camera and the playhead: drafts while they move, and once they rest, a
// sample for every pixel. Zoomed in, a second mesh covers just the part of the stock that is in view.
#include "view/sampling.h"

#include "tolerances.h"

#include <assert.h>

// A voxel stock has samples on every side, and each costs more to take and to draw.
static MeshPlan plan_over(const JobModel *model, Box3 bounds, double cell, double most_cells) {
    Vec3 size = vec3_sub(bounds.max, bounds.min);
    if (model->voxel)
        cell = fmax(cell, sqrt(5 * 2 * (size.x * size.y + (size.x + size.y) * size.z) / most_cells));
    return (MeshPlan){grid_covering(footprint(bounds), cell, most_cells), bounds,
                      most_cells <= 2 * DRAFT_CELLS};
}

MeshPlan mesh_plan_draft(const JobModel *model, Box3 bounds) {
    return plan_over(model, bounds, 0, DRAFT_CELLS);
}

static MeshPlan plan_whole(const Viewport *view, const JobModel *model) {
    return plan_over(model, model->stock, 0, fmin(WHOLE_CELLS * view->density * view->density, MOST_CELLS));
}

StockMesh *mesh_plan_sample(const MeshPlan *plan, const JobModel *model, double position, WorkItem *item) {
    if (plan->grid.nx == 0)
        return NULL;
    StockMesh *mesh = stock_mesh_new(
        cuspmap_sample_grid(model->result, position, plan->grid, worker_progress, item, &item->error),
        plan->grid, plan->bounds, 1);
    if (!mesh)
        error_or_memory(&item->error);
    else if (model->voxel && !plan->is_draft) {
        MeshPlan draft = mesh_plan_draft(model, plan->bounds);
        mesh->draft = mesh_plan_sample(&draft, model, position, item);
    }
    return mesh;
}

static void include_point(Box2 *seen, Vec3 point, double margin) {
    Box2 near = box2_grown((Box2){vec3_xy(point), vec3_xy(point)}, margin);
    *seen = box2_with(box2_with(*seen, near.min), near.max);
}

// Lines of sight find the surface that fills the pane. False if one of them misses it.
static bool include_sighted(const Viewport *view, PaneId id, Box2 *seen) {
    enum { RAYS = 14, MARGIN_POINTS = 24 };
    Rect pane = view->screen.panes[id];
    Vec3 sight = camera_forward(&view->camera), hit;
    bool filled = true;
    for (int j = 0; j <= RAYS; j++)
        for (int i = 0; i <= RAYS; i++) {
            Vec2 at = {pane.x + pane.w * i / RAYS, pane.y + pane.h * j / RAYS};
            bool met =
                stock_mesh_hit(view->panes[id].whole, camera_unproject(&view->camera, pane, at), sight, &hit);
            if (met)
                include_point(seen, hit, MARGIN_POINTS * view->camera.scale);
            filled = filled && met;
        }
    return filled;
}

// Points of the stock find its rim, which lines of sight pass by.
static void include_projected(const Viewport *view, PaneId id, Box2 *seen) {
    enum { POINTS = 96 };
    const StockMesh *whole = view->panes[id].whole;
    Rect pane = view->screen.panes[id], plan = footprint(whole->bounds);
    for (int j = 0; j < POINTS; j++)
        for (int i = 0; i < POINTS; i++) {
            Vec2 spot = {plan.x + plan.w * (i + 0.5) / POINTS, plan.y + plan.h * (j + 0.5) / POINTS};
            Vec3 point = {spot.x, spot.y, stock_mesh_height(whole, spot)};
            if (rect_holds(pane, camera_project(&view->camera, pane, point)))
                include_point(seen, point, fmax(plan.w, plan.h) / POINTS);
        }
}

static void include_skin(const Viewport *view, PaneId id, Box2 *seen) {
    const StockMesh *coarse = stock_mesh_coarsest(view->panes[id].whole);
    double cell = coarse->grid.cell, margin = -cell / view->camera.scale;
    Rect pane = view->screen.panes[id];
    for (size_t i = 0; i < voxel_mesh_count(&coarse->skin); i++) {
        Vec3 point = voxel_mesh_point(&coarse->skin, i);

        if (rect_holds(rect_inset(pane, margin, margin), camera_project(&view->camera, pane, point)) &&
            vec3_dot(voxel_mesh_normal(&coarse->skin, i), camera_axes(&view->camera).back) > 0)
            include_point(seen, point, cell);
    }
}

// None if the whole stock's samples are as fine as the pixels.
static MeshPlan plan_detail(const Viewport *view, PaneId id, double most_cells) {
    const JobModel *model = view->panes[id].model;
    double pixel = view->camera.scale / view->density, whole_cell = plan_whole(view, model).grid.cell;
    if (pixel > DETAIL_CELL_RATIO * whole_cell)
        return (MeshPlan){0};
    Box2 seen = BOX2_EMPTY;
    if (model->voxel)
        include_skin(view, id, &seen);
    else if (!include_sighted(view, id, &seen))
        include_projected(view, id, &seen);
    if (box2_is_empty(seen))
        return (MeshPlan){0};
    seen = box2_common(seen, box3_xy(model->stock));
    Box3 bounds = {vec3_at(seen.min, model->stock.min.z), vec3_at(seen.max, model->stock.max.z)};
    MeshPlan plan = plan_over(model, bounds, pixel, most_cells);
    return plan.is_draft || plan.grid.cell < DETAIL_CELL_RATIO * whole_cell ? plan : (MeshPlan){0};
}

typedef struct {
    WorkItem item;
    Pane *pane;
    double position;
    uint64_t view; // 0 unless `detail` is to be sharp
    bool draft;
    MeshPlan whole_plan, detail_plan;
    StockMesh *whole, *detail;
} MeshWork;

static void sample(void *argument) {
    MeshWork *work = argument;
    work->whole = mesh_plan_sample(&work->whole_plan, work->item.model, work->position, &work->item);
    if (work->item.error.status == CUSPMAP_OK)
        work->detail = mesh_plan_sample(&work->detail_plan, work->item.model, work->position, &work->item);
}

static void swap(StockMesh **a, StockMesh **b) {
    StockMesh *was = *a;
    *a = *b;
    *b = was;
}

// A failure counts as done, so that it is not tried over and over.
static void deliver_meshes(void *argument) {
    MeshWork *work = argument;
    Pane *pane = work->pane;
    assert(pane->model == work->item.model);
    if (work->item.error.status != CUSPMAP_OK)
        work->item.messages->error = work->item.error;
    pane->position = work->position;
    if (work->whole_plan.grid.nx)
        pane->sharp = !work->draft;
    if (work->whole)
        swap(&pane->whole, &work->whole);
    if (work->draft || work->view) {
        swap(&pane->detail, &work->detail);
        pane->view = work->view;
    }
}

static void discard_meshes(void *work) {
    stock_mesh_free(((MeshWork *)work)->whole);
    stock_mesh_free(((MeshWork *)work)->detail);
}

void pane_update_meshes(Viewport *view, PaneId id, double position, bool moving) {
    Pane *pane = &view->panes[id];
    assert(pane->model && pane->whole);
    uint64_t hash = view_hash(view);
    const MeshWork *awaited = (const MeshWork *)worker_awaited(&pane->sampler);
    // A draft under way is always of use: cancelling those would show nothing in a scrub.
    if (awaited &&
        (awaited->draft || (awaited->position == position && (!awaited->view || awaited->view == hash))))
        return;
    worker_cancel(&pane->sampler);
    bool draft = position != pane->position;
    if (!draft && (moving || (pane->sharp && pane->view == hash)))
        return;
    WorkItem item = {sample, deliver_meshes, discard_meshes, pane->model, .messages = view->messages};
    MeshWork work = {item, pane, position, draft || pane->view == hash ? 0 : hash, .draft = draft};
    if (draft || work.view)
        work.detail_plan = plan_detail(view, id, draft ? 2 * DRAFT_CELLS : MOST_CELLS);
    // What is in view comes first, and the rest of the stock in a later item.
    if (draft)
        work.whole_plan = mesh_plan_draft(pane->model, pane->model->stock);
    else if (!pane->sharp && !work.detail_plan.grid.nx)
        work.whole_plan = plan_whole(view, pane->model);
    worker_submit(&pane->sampler, &work.item, sizeof work);
}

// ---- Measuring

typedef struct {
    WorkItem item;
    Pane *pane;
    json_t *report;
} ReportWork;

static void measure(void *argument) {
    ReportWork *work = argument;
    cuspmap_result *result =
        cuspmap_measure(work->item.model->result, worker_progress, work, &work->item.error);
    work->report = parse_result(result);
    cuspmap_result_free(result);
}

static void deliver_report(void *argument) {
    ReportWork *work = argument;
    work->pane->measured = true;
    if (!work->report) {
        error_or_memory(&work->item.error);
        work->item.messages->error = work->item.error;
    } else if (!work->item.model->report) { // the other pane may show the same job, and have been quicker
        model_take_report(work->item.model, work->report);
    }
}

static void discard_report(void *work) {
    json_decref(((ReportWork *)work)->report);
}

void pane_measure(Pane *pane, Messages *messages) {
    if (pane->model->report || pane->measured || worker_awaited(&pane->measurer))
        return;
    ReportWork work = {
        {measure, deliver_report, discard_report, pane->model, .messages = messages}, pane, NULL};
    worker_submit(&pane->measurer, &work.item, sizeof work);
}
