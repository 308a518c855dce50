// Keeps each pane's reliefs up with the camera and the playhead: drafts while they move, and once they rest,
// a sample for every pixel.
#include "app/app.h"
#include "base/hash.h"

#define DRAFT_CELLS 110e3
#define WHOLE_CELLS 900e3
#define MOST_CELLS 2.6e6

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

static MeshPlan plan_whole(const App *app, const JobModel *model) {
    return plan_over(model, model->stock, 0, fmin(WHOLE_CELLS * app->density * app->density, MOST_CELLS));
}

StockMesh *mesh_plan_sample(const MeshPlan *plan, const JobModel *model, double position, WorkItem *item,
                            cuspmap_error *error) {
    if (plan->grid.nx == 0)
        return NULL;
    StockMesh *mesh =
        stock_mesh_new(cuspmap_sample_grid(model->result, position, plan->grid, worker_progress, item, error),
                       plan->grid, plan->bounds, 1);
    if (!mesh)
        error_or_memory(error);
    else if (model->voxel && !plan->is_draft) {
        MeshPlan draft = mesh_plan_draft(model, plan->bounds);
        mesh->draft = mesh_plan_sample(&draft, model, position, item, error);
    }
    return mesh;
}

static void include_point(Box3 *bounds, Vec3 point, double margin) {
    bounds->min.x = fmin(bounds->min.x, point.x - margin);
    bounds->min.y = fmin(bounds->min.y, point.y - margin);
    bounds->max.x = fmax(bounds->max.x, point.x + margin);
    bounds->max.y = fmax(bounds->max.y, point.y + margin);
}

// Lines of sight find the surface that fills the pane. False if one of them misses it.
static bool include_sighted(const App *app, PaneId id, Box3 *seen) {
    enum { RAYS = 14 };
    Rect pane = app->screen.panes[id];
    Vec3 sight = vec3_scale(camera_axes(&app->camera).back, -1), hit;
    bool filled = true;
    for (int j = 0; j <= RAYS; j++)
        for (int i = 0; i <= RAYS; i++) {
            Vec2 at = {pane.x + pane.w * i / RAYS, pane.y + pane.h * j / RAYS};
            bool met =
                stock_mesh_hit(app->panes[id].whole, camera_unproject(&app->camera, pane, at), sight, &hit);
            if (met)
                include_point(seen, hit, 24 * app->camera.scale);
            filled = filled && met;
        }
    return filled;
}

// Points of the stock find its rim, which lines of sight pass by.
static void include_projected(const App *app, PaneId id, Box3 *seen) {
    enum { POINTS = 96 };
    const StockMesh *whole = app->panes[id].whole;
    Rect pane = app->screen.panes[id], plan = footprint(whole->bounds);
    for (int j = 0; j < POINTS; j++)
        for (int i = 0; i < POINTS; i++) {
            Vec2 spot = {plan.x + plan.w * (i + 0.5) / POINTS, plan.y + plan.h * (j + 0.5) / POINTS};
            Vec3 point = {spot.x, spot.y, stock_mesh_height(whole, spot)};
            if (rect_holds(pane, camera_project(&app->camera, pane, point)))
                include_point(seen, point, fmax(plan.w, plan.h) / POINTS);
        }
}

static void include_skin(const App *app, PaneId id, Box3 *seen) {
    const StockMesh *coarse = stock_mesh_coarsest(app->panes[id].whole);
    double cell = coarse->grid.cell, margin = -cell / app->camera.scale;
    Rect pane = app->screen.panes[id];
    for (size_t i = 0; i < voxel_mesh_count(&coarse->skin); i++) {
        Vec3 point = voxel_mesh_point(&coarse->skin, i);
        const float *normal = ((const VoxelVertex *)coarse->skin.vertices.bytes)[i].normal;
        if (rect_holds(rect_inset(pane, margin, margin), camera_project(&app->camera, pane, point)) &&
            vec3_dot((Vec3){normal[0], normal[1], normal[2]}, camera_axes(&app->camera).back) > 0)
            include_point(seen, point, cell);
    }
}

// None if the whole stock's samples are as fine as the pixels.
static MeshPlan plan_detail(const App *app, PaneId id, double most_cells) {
    const JobModel *model = app->panes[id].model;
    double pixel = app->camera.scale / app->density, whole_cell = plan_whole(app, model).grid.cell;
    if (pixel > 0.9 * whole_cell)
        return (MeshPlan){0};
    Box3 seen = {{INFINITY, INFINITY, 0}, {-INFINITY, -INFINITY, 0}};
    if (model->voxel)
        include_skin(app, id, &seen);
    else if (!include_sighted(app, id, &seen))
        include_projected(app, id, &seen);
    if (seen.min.x > seen.max.x)
        return (MeshPlan){0};
    Rect area = rect_common(footprint(seen), footprint(model->stock));
    Box3 bounds = {{area.x, area.y, model->stock.min.z},
                   {area.x + area.w, area.y + area.h, model->stock.max.z}};
    MeshPlan plan = plan_over(model, bounds, pixel, most_cells);
    return plan.is_draft || plan.grid.cell < 0.9 * whole_cell ? plan : (MeshPlan){0};
}

typedef struct {
    Errand errand;
    Pane *pane;
    double position;
    uint64_t view; // 0 unless `detail` is to be sharp
    bool draft;
    MeshPlan whole, detail;
    StockMesh *made_whole, *made_detail;
} Sampling;

static void sample(WorkItem *item) {
    Sampling *sampling = (Sampling *)item;
    Errand *errand = &sampling->errand;
    sampling->made_whole =
        mesh_plan_sample(&sampling->whole, errand->model, sampling->position, item, &errand->error);
    if (errand->error.status == CUSPMAP_OK)
        sampling->made_detail =
            mesh_plan_sample(&sampling->detail, errand->model, sampling->position, item, &errand->error);
}

static void swap(StockMesh **a, StockMesh **b) {
    StockMesh *was = *a;
    *a = *b;
    *b = was;
}

// A failure counts as done, so that it is not ordered over and over.
static void deliver_samples(WorkItem *item) {
    Sampling *sampling = (Sampling *)item;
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

static void discard_samples(WorkItem *item) {
    stock_mesh_free(((Sampling *)item)->made_whole);
    stock_mesh_free(((Sampling *)item)->made_detail);
    errand_free(item);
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
    if (!pane->model || app->marks.mesh || worker_awaited(&app->opening))
        return;
    double position = id == PANE_B ? app->playback.position : (double)pane->model->moves;
    uint64_t view = view_of(app, id);
    const Sampling *awaited = (const Sampling *)worker_awaited(&pane->sampling);
    if (awaited && is_wanted(awaited, position, view))
        return;
    worker_submit(&pane->sampling, NULL);
    bool draft = position != pane->position;
    if (!draft && (app_is_moving(app) || (pane->sharp && pane->view == view)))
        return;
    Sampling *sampling =
        errand_new(app, pane->model, sizeof *sampling,
                   (WorkItem){.run = sample, .deliver = deliver_samples, .discard = discard_samples});
    if (!sampling)
        return;
    sampling->pane = pane;
    sampling->position = position;
    sampling->draft = draft;
    sampling->view = draft || pane->view == view ? 0 : view;
    if (draft || sampling->view)
        sampling->detail = plan_detail(app, id, draft ? 2 * DRAFT_CELLS : MOST_CELLS);
    // What is in view comes first, and the rest of the stock in a chore of its own.
    if (draft)
        sampling->whole = mesh_plan_draft(pane->model, pane->model->stock);
    else if (!pane->sharp && !sampling->detail.grid.nx)
        sampling->whole = plan_whole(app, pane->model);
    worker_submit(&pane->sampling, &sampling->errand.item);
}
