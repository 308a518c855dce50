// Questions to the surface: the values at a point, a section along a line, and the tooth marks at a spot.
#include "app/app.h"
#include "base/hash.h"
#include "io/input.h"

#include <stdio.h>
#include <string.h>

// ---- Points

// On a heightfield the ray comes straight down, as in `probe`. Otherwise it starts `reach` before the point.
static void aim(const App *app, PointProbe *probe, Vec3 at, double reach) {
    const JobModel *model = app->panes[probe->pane].model;
    probe->at = at;
    probe->way = model->voxel ? vec3_scale(camera_axes(&app->camera).back, -1) : (Vec3){0, 0, -1};
    probe->from =
        model->voxel ? vec3_step(at, probe->way, -reach) : (Vec3){at.x, at.y, model->stock.max.z + 1e3};
}

void app_point(App *app, PointProbe *probe, Vec2 at) {
    Vec3 hit;
    probe->set = !app->marks.mesh && rect_holds(app->screen.viewport, at) && app_pick(app, at, &hit);
    if (!probe->set)
        return;
    probe->pane = app_pane_at(app, at);
    aim(app, probe, hit, box3_diagonal(app_block(app)));
}

// Decoded as the engine decodes it, so that both count the same lines. Empty if it cannot be read.
static void read_line(const char *path, double number, char *line, size_t size) {
    Task task = {0};
    Text text = {0};
    const char *at = number > 0 && input_read_text(&task, path, &text) ? text.chars : "";
    for (long passed = 1; *at && passed < (long)number; passed++) {
        at = strchrnul(at, '\n');
        at += *at != '\0';
    }
    snprintf(line, size, "%.*s", (int)min((double)strcspn(at, "\n"), (double)size), at);
    text_free(&text);
    task_free(&task);
}

static void update_probe(App *app, PointProbe *probe) {
    const Pane *pane = &app->panes[probe->pane];
    Vec3 from = probe->from, way = probe->way;
    double inputs[] = {from.x, from.y,      from.z,         way.x,       way.y,
                       way.z,  probe->pane, pane->position, app->results};
    uint64_t hash = hash_bytes(inputs, sizeof inputs);
    if (!probe->set || !pane->model || probe->asked == hash)
        return;
    probe->asked = hash;
    cuspmap_error error;
    cuspmap_result *result =
        cuspmap_sample_ray(pane->model->result, pane->position, inputs, inputs + 3, &error);
    double line_before = field_number(probe->json, "line");
    json_decref(probe->json);
    probe->json = parse_result(result);
    cuspmap_result_free(result);
    Vec3 exact = item_point(json_object_get(probe->json, "at"), 0);
    probe->at = isnan(exact.z) ? probe->at : exact;
    double line = field_number(probe->json, "line");
    if (probe == &app->pin && (line != line_before || !app->playback.playing))
        read_line(field_text(probe->json, "program"), line, probe->line, sizeof probe->line);
}

void app_go_to_worst(App *app) {
    const JobModel *model = app_model(app);
    const Overlay *overlay = model_overlay(model, app->map);
    if (!overlay)
        return;
    if (isnan(overlay->worst.x)) {
        app_tell(app, model->report ? "This map has no values, so no worst point"
                                    : "The worst point is known once the job is measured");
        return;
    }
    app->playback.playing = false;
    app_seek(app, INFINITY);
    app->pin.set = true;
    app->pin.pane = PANE_B;
    app->camera.target = overlay->worst;
    app->camera.scale = fmin(app->camera.scale, box3_diagonal(model->stock) / 6 / app->screen.viewport.w);
    Vec2 middle = rect_centre(app->screen.panes[PANE_B]);
    Vec3 nearest = overlay->worst;
    app_pick(app, middle, &nearest);
    const StockMesh *whole = app->panes[PANE_B].whole;
    if (model->voxel || vec3_distance(overlay->worst, nearest) > 12 * whole->grid.cell) {
        Vec3 normal =
            voxel_mesh_normal_near(&whole->skin, overlay->worst); // a heightfield shows all from above
        app->camera.pitch = asin(clamp(normal.z, -1, 1));
        app->camera.yaw = fabs(normal.z) > 0.99 ? app->camera.yaw : atan2(normal.x, -normal.y);
    }
    aim(app, &app->pin, overlay->worst, 0.1);
    app_stir(app);
}

// ---- Sections and tooth marks

typedef struct {
    Errand errand;
    double position, from[2], to[2];
    cuspmap_result *answer;
    json_t *json;
    StockMesh *mesh;
} Question;

static void discard_question(WorkItem *item) {
    Question *question = (Question *)item;
    cuspmap_result_free(question->answer);
    json_decref(question->json);
    stock_mesh_free(question->mesh);
    errand_free(item);
}

static void cut_slice(WorkItem *item) {
    enum { SAMPLES = 2400 };
    Question *question = (Question *)item;
    question->answer =
        cuspmap_sample_line(question->errand.model->result, question->position, question->from, question->to,
                            SAMPLES, worker_progress, item, &question->errand.error);
    question->json = parse_result(question->answer);
}

static void deliver_slice(WorkItem *item) {
    Question *question = (Question *)item;
    SectionLine *section = &question->errand.app->section;
    cuspmap_result_free(section->samples);
    json_decref(section->json);
    section->samples = question->answer;
    section->json = json_incref(question->json);
    question->answer = NULL;
    if (!section->samples)
        question->errand.app->error = question->errand.error;
}

void app_close_slice(App *app) {
    SectionLine *section = &app->section;
    worker_submit(&section->worker, NULL);
    cuspmap_result_free(section->samples);
    json_decref(section->json);
    *section = (SectionLine){.worker = section->worker};
}

static void refresh_slice(App *app) {
    SectionLine *section = &app->section;
    const Pane *pane = &app->panes[PANE_B];
    double inputs[] = {section->from.x, section->from.y, section->to.x,
                       section->to.y,   pane->position,  app->results};
    uint64_t hash = hash_bytes(inputs, sizeof inputs);
    if ((section->from.x == section->to.x && section->from.y == section->to.y) || section->asked == hash ||
        worker_awaited(&section->worker))
        return;
    Question *question =
        errand_new(app, pane->model, sizeof *question,
                   (WorkItem){.run = cut_slice, .deliver = deliver_slice, .discard = discard_question});
    if (!question)
        return;
    section->asked = hash;
    question->position = pane->position;
    memcpy(question->from, inputs, sizeof question->from);
    memcpy(question->to, inputs + 2, sizeof question->to);
    worker_submit(&section->worker, &question->errand.item);
}

void app_refresh_answers(App *app) {
    update_probe(app, &app->hover);
    update_probe(app, &app->pin);
    refresh_slice(app);
}

// Its heights are in µm, and are stretched until the marks stand at least a fortieth of the patch high.
static void cut_marks(WorkItem *item) {
    Question *question = (Question *)item;
    Errand *errand = &question->errand;
    cuspmap_result *answer =
        cuspmap_sample_texture(errand->model->result, question->from, worker_progress, item, &errand->error);
    const json_t *json = question->json = parse_result(answer), *lattice = json_object_get(json, "grid");
    if (!json) {
        cuspmap_result_free(answer);
        return;
    }
    const json_t *origin = json_object_get(lattice, "origin"), *size = json_object_get(lattice, "size");
    cuspmap_grid grid = {{item_number(origin, 0), item_number(origin, 1)},
                         field_number(lattice, "cell"),
                         (int)item_number(size, 0),
                         (int)item_number(size, 1)};
    double height = fmax(field_number(json_object_get(json, "areal"), "sz_um"), 0.01);
    double width = grid.nx * grid.cell, stretch = round_step(fmax(1000 * width / height / 40, 1)) / 1000;
    Vec3 corner = {grid.origin[0], grid.origin[1], -height * stretch - width / 50};
    Box3 bounds = {corner, {corner.x + (grid.nx - 1) * grid.cell, corner.y + (grid.ny - 1) * grid.cell, 0}};
    question->mesh = stock_mesh_new(answer, grid, bounds, stretch);
}

static void deliver_marks(WorkItem *item) {
    Question *question = (Question *)item;
    App *app = question->errand.app;
    ToothMarks *marks = &app->marks;
    if (!question->mesh) {
        error_or_memory(&question->errand.error);
        app_tell(app, "%s", question->errand.error.message);
        return;
    }
    marks->mesh = question->mesh;
    marks->json = json_incref(question->json);
    question->mesh = NULL;
    const json_t *range = json_object_get(marks->json, "range");
    marks->overlay = question->errand.model->overlays[0]; // the height's
    marks->overlay.unit = "µm";
    marks->overlay.low = item_number(range, 0);
    marks->overlay.high = item_number(range, 1);
    marks->camera_before = app->camera;
    marks->fitted_before = app->fitted;
    app->camera.pitch = PI / 3.6;
    app->fitted = true;
    app->hover.set = app->playback.playing = app->slicing = false;
    app_set_range(app, NAN, NAN);
}

// The spot is the one pointed at, or else the pin, or else the middle of the view.
void app_toggle_marks(App *app) {
    ToothMarks *marks = &app->marks;
    if (marks->mesh) {
        stock_mesh_free(marks->mesh);
        json_decref(marks->json);
        app->camera = marks->camera_before;
        app->fitted = marks->fitted_before;
        *marks = (ToothMarks){.worker = marks->worker};
        return;
    }
    PointProbe middle = {0};
    app_point(app, &middle, rect_centre(app->screen.panes[PANE_B]));
    const PointProbe *spot = app->hover.set ? &app->hover : app->pin.set ? &app->pin : &middle;
    if (!spot->set) {
        app_tell(app, "Point at the surface, then press T for its tooth marks");
        return;
    }
    Question *question =
        errand_new(app, app->panes[spot->pane].model, sizeof *question,
                   (WorkItem){.run = cut_marks, .deliver = deliver_marks, .discard = discard_question});
    if (!question)
        return;
    question->from[0] = spot->at.x;
    question->from[1] = spot->at.y;
    worker_submit(&marks->worker, &question->errand.item);
}
