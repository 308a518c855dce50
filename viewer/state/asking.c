// Questions to the surface: the values at a point, a section along a line, and the tooth marks at a spot.
#include "base/hash.h"
#include "io/input.h"
#include "state/app.h"

#include <stdio.h>
#include <string.h>

// ---- Points

// On a heightfield the ray comes straight down, as in `probe`. Otherwise it starts `reach` before the point.
static void aim(const App *app, Reading *reading, Vec3 at, double reach) {
    const Study *study = app->panes[reading->pane].study;
    reading->at = at;
    reading->way = study->voxel ? vec3_scale(camera_axes(&app->camera).back, -1) : (Vec3){0, 0, -1};
    reading->from =
        study->voxel ? vec3_step(at, reading->way, -reach) : (Vec3){at.x, at.y, study->stock.max.z + 1e3};
}

void app_point(App *app, Reading *reading, Vec2 at) {
    Vec3 hit;
    reading->set = !app->marks.relief && rect_holds(app->screen.stage, at) && app_pick(app, at, &hit);
    if (!reading->set)
        return;
    reading->pane = app_pane_at(app, at);
    aim(app, reading, hit, box3_diagonal(app_block(app)));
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

static void refresh_reading(App *app, Reading *reading) {
    const Pane *pane = &app->panes[reading->pane];
    Vec3 from = reading->from, way = reading->way;
    double inputs[] = {from.x, from.y,        from.z,         way.x,       way.y,
                       way.z,  reading->pane, pane->position, app->results};
    uint64_t print = hash_bytes(inputs, sizeof inputs);
    if (!reading->set || !pane->study || reading->asked == print)
        return;
    reading->asked = print;
    cuspmap_error error;
    cuspmap_result *result =
        cuspmap_sample_ray(pane->study->result, pane->position, inputs, inputs + 3, &error);
    double line_before = fact_number(reading->facts, "line");
    json_decref(reading->facts);
    reading->facts = facts_of(result);
    cuspmap_result_free(result);
    Vec3 exact = fact_point(json_object_get(reading->facts, "at"), 0);
    reading->at = isnan(exact.z) ? reading->at : exact;
    double line = fact_number(reading->facts, "line");
    if (reading == &app->pin && (line != line_before || !app->playback.playing))
        read_line(fact_text(reading->facts, "program"), line, reading->line, sizeof reading->line);
}

void app_go_to_worst(App *app) {
    const Study *study = app_study(app);
    const Overlay *overlay = study_overlay(study, app->map);
    if (!overlay)
        return;
    if (isnan(overlay->worst.x)) {
        app_tell(app, study->report ? "This map has no values, so no worst point"
                                    : "The worst point is known once the job is measured");
        return;
    }
    app->playback.playing = false;
    app_seek(app, INFINITY);
    app->pin.set = true;
    app->pin.pane = PANE_B;
    app->camera.target = overlay->worst;
    app->camera.scale = fmin(app->camera.scale, box3_diagonal(study->stock) / 6 / app->screen.stage.w);
    Vec2 middle = rect_centre(app->screen.panes[PANE_B]);
    Vec3 front = overlay->worst;
    app_pick(app, middle, &front);
    const Relief *whole = app->panes[PANE_B].whole;
    if (study->voxel || vec3_distance(overlay->worst, front) > 12 * whole->grid.cell) {
        Vec3 normal = hull_normal_near(&whole->hull, overlay->worst); // a heightfield shows all from above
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
    json_t *facts;
    Relief *relief;
} Question;

static void discard_question(Chore *chore) {
    Question *question = (Question *)chore;
    cuspmap_result_free(question->answer);
    json_decref(question->facts);
    relief_free(question->relief);
    errand_free(chore);
}

static void cut_slice(Chore *chore) {
    enum { SAMPLES = 2400 };
    Question *question = (Question *)chore;
    question->answer =
        cuspmap_sample_line(question->errand.study->result, question->position, question->from, question->to,
                            SAMPLES, lane_progress, chore, &question->errand.error);
    question->facts = facts_of(question->answer);
}

static void deliver_slice(Chore *chore) {
    Question *question = (Question *)chore;
    Slice *slice = &question->errand.app->slice;
    cuspmap_result_free(slice->samples);
    json_decref(slice->facts);
    slice->samples = question->answer;
    slice->facts = json_incref(question->facts);
    question->answer = NULL;
    if (!slice->samples)
        question->errand.app->error = question->errand.error;
}

void app_close_slice(App *app) {
    Slice *slice = &app->slice;
    lane_submit(&slice->lane, NULL);
    cuspmap_result_free(slice->samples);
    json_decref(slice->facts);
    *slice = (Slice){.lane = slice->lane};
}

static void refresh_slice(App *app) {
    Slice *slice = &app->slice;
    const Pane *pane = &app->panes[PANE_B];
    double inputs[] = {slice->from.x, slice->from.y, slice->to.x, slice->to.y, pane->position, app->results};
    uint64_t print = hash_bytes(inputs, sizeof inputs);
    if ((slice->from.x == slice->to.x && slice->from.y == slice->to.y) || slice->asked == print ||
        lane_awaited(&slice->lane))
        return;
    Question *question =
        errand_new(app, pane->study, sizeof *question,
                   (Chore){.run = cut_slice, .deliver = deliver_slice, .discard = discard_question});
    if (!question)
        return;
    slice->asked = print;
    question->position = pane->position;
    memcpy(question->from, inputs, sizeof question->from);
    memcpy(question->to, inputs + 2, sizeof question->to);
    lane_submit(&slice->lane, &question->errand.chore);
}

void app_refresh_answers(App *app) {
    refresh_reading(app, &app->hover);
    refresh_reading(app, &app->pin);
    refresh_slice(app);
}

// Its heights are in µm, and are stretched until the marks stand at least a fortieth of the patch high.
static void cut_marks(Chore *chore) {
    Question *question = (Question *)chore;
    Errand *errand = &question->errand;
    cuspmap_result *answer =
        cuspmap_sample_texture(errand->study->result, question->from, lane_progress, chore, &errand->error);
    const json_t *facts = question->facts = facts_of(answer), *lattice = json_object_get(facts, "grid");
    if (!facts) {
        cuspmap_result_free(answer);
        return;
    }
    const json_t *origin = json_object_get(lattice, "origin"), *size = json_object_get(lattice, "size");
    cuspmap_grid grid = {{fact_item(origin, 0), fact_item(origin, 1)},
                         fact_number(lattice, "cell"),
                         (int)fact_item(size, 0),
                         (int)fact_item(size, 1)};
    double height = fmax(fact_number(json_object_get(facts, "areal"), "sz_um"), 0.01);
    double width = grid.nx * grid.cell, stretch = round_step(fmax(1000 * width / height / 40, 1)) / 1000;
    Vec3 corner = {grid.origin[0], grid.origin[1], -height * stretch - width / 50};
    Box3 block = {corner, {corner.x + (grid.nx - 1) * grid.cell, corner.y + (grid.ny - 1) * grid.cell, 0}};
    question->relief = relief_new(answer, grid, block, stretch);
}

static void deliver_marks(Chore *chore) {
    Question *question = (Question *)chore;
    App *app = question->errand.app;
    Marks *marks = &app->marks;
    if (!question->relief) {
        error_or_memory(&question->errand.error);
        app_tell(app, "%s", question->errand.error.message);
        return;
    }
    marks->relief = question->relief;
    marks->facts = json_incref(question->facts);
    question->relief = NULL;
    const json_t *range = json_object_get(marks->facts, "range");
    marks->overlay = question->errand.study->overlays[0]; // the height's
    marks->overlay.unit = "µm";
    marks->overlay.low = fact_item(range, 0);
    marks->overlay.high = fact_item(range, 1);
    marks->camera_before = app->camera;
    marks->fitted_before = app->fitted;
    app->camera.pitch = PI / 3.6;
    app->fitted = true;
    app->hover.set = app->playback.playing = app->slicing = false;
    app_set_range(app, NAN, NAN);
}

// The spot is the one pointed at, or else the pin, or else the middle of the view.
void app_toggle_marks(App *app) {
    Marks *marks = &app->marks;
    if (marks->relief) {
        relief_free(marks->relief);
        json_decref(marks->facts);
        app->camera = marks->camera_before;
        app->fitted = marks->fitted_before;
        *marks = (Marks){.lane = marks->lane};
        return;
    }
    Reading middle = {0};
    app_point(app, &middle, rect_centre(app->screen.panes[PANE_B]));
    const Reading *spot = app->hover.set ? &app->hover : app->pin.set ? &app->pin : &middle;
    if (!spot->set) {
        app_tell(app, "Point at the surface, then press T for its tooth marks");
        return;
    }
    Question *question =
        errand_new(app, app->panes[spot->pane].study, sizeof *question,
                   (Chore){.run = cut_marks, .deliver = deliver_marks, .discard = discard_question});
    if (!question)
        return;
    question->from[0] = spot->at.x;
    question->from[1] = spot->at.y;
    lane_submit(&marks->lane, &question->errand.chore);
}
