// The close-up of the tooth marks: a patch of simulated texture, which shows in place of the panes.
#include "view/viewport.h"

#include <assert.h>

enum { WIDTHS_PER_HEIGHT = 40 }; // the marks are stretched until the patch is at most this many times as wide
#define LEAST_HEIGHT_UM 0.01     // so that a mirror's are not stretched without end

typedef struct {
    WorkItem item;
    Viewport *view;
    double spot[2];
    json_t *json;
    StockMesh *mesh;
} MarksWork;

// The patch's plan is in mm, and its heights are in µm.
static void simulate(void *argument) {
    MarksWork *work = argument;
    cuspmap_result *answer = cuspmap_sample_texture(work->item.model->result, work->spot, worker_progress,
                                                    work, &work->item.error);
    const json_t *json = work->json = parse_result(answer);
    if (!json) {
        cuspmap_result_free(answer);
        return;
    }
    const json_t *size = json_object_get(json, "grid_size");
    cuspmap_grid grid = {
        {0, 0}, field_number(json, "grid_cell"), (int)item_number(size, 0), (int)item_number(size, 1)};
    double height = fmax(field_number(json_object_get(json, "areal"), "sz_um"), LEAST_HEIGHT_UM),
           width = grid.nx * grid.cell;
    double stretch = round_step(fmax(UM_PER_MM * width / height / WIDTHS_PER_HEIGHT, 1)) / UM_PER_MM;
    Box3 bounds = {{0, 0, -height * stretch - width / 50},
                   {(grid.nx - 1) * grid.cell, (grid.ny - 1) * grid.cell, 0}};
    work->mesh = stock_mesh_new(answer, grid, bounds, stretch);
}

static void show(void *argument) {
    MarksWork *work = argument;
    Viewport *view = work->view;
    if (!work->mesh) {
        error_or_memory(&work->item.error);
        notify(view->messages, "%s", work->item.error.message);
        return;
    }
    assert(!view->marks.mesh);
    Overlay heights = work->item.model->overlays[0];
    heights.unit = "µm";
    overlay_read_range(&heights, work->json);
    view->marks = (ToothMarks){work->mesh,   json_incref(work->json), heights, view->camera,
                               view->fitted, view->marks.worker};
    work->mesh = NULL;
    view->camera.pitch = radians(50);
    view->fitted = true;
    viewport_set_range(view, NAN, NAN);
}

static void discard(void *argument) {
    MarksWork *work = argument;
    json_decref(work->json);
    stock_mesh_free(work->mesh);
}

void tooth_marks_open(Viewport *view, JobModel *model, Vec2 spot) {
    MarksWork work = {
        {simulate, show, discard, model, .messages = view->messages}, view, .spot = {spot.x, spot.y}};
    worker_submit(&view->marks.worker, &work.item, sizeof work);
}

void tooth_marks_close(Viewport *view) {
    ToothMarks *marks = &view->marks;
    if (!marks->mesh)
        return;
    stock_mesh_free(marks->mesh);
    json_decref(marks->json);
    view->camera = marks->camera_before;
    view->fitted = marks->fitted_before;
    *marks = (ToothMarks){.worker = marks->worker};
}
