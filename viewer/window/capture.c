// Frames as files: screenshots, and a description of each frame for the tests that drive the window.
#include "base/hash.h"

#include "window/window.h"

#include <limits.h>
#include <string.h>

// Row 0 at the top; `y` counts from the bottom. NULL when memory runs out.
static uint8_t *read_pixels(int x, int y, int width, int height) {
    size_t row = 3 * (size_t)width;
    uint8_t *pixels = calloc((size_t)height + 1, row); // with a spare row to swap through
    if (!pixels)
        return NULL;
    glReadPixels(x, y, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    uint8_t *spare = pixels + (size_t)height * row;
    for (uint8_t *low = pixels, *high = spare - row; low < high; low += row, high -= row) {
        memcpy(spare, low, row);
        memcpy(low, high, row);
        memcpy(high, spare, row);
    }
    return pixels;
}

bool viewer_save(Viewer *viewer, const char *path, cuspmap_error *error) {
    const JobModel *model = live_model(&viewer->app.view);
    viewer_draw(viewer);
    uint8_t *pixels = read_pixels(0, 0, viewer->width, viewer->height);
    bool ok = cuspmap_save_picture(model ? model->result : NULL, pixels, viewer->width, viewer->height, path,
                                   error);
    free(pixels);
    return ok;
}

// ---- For the tests alone

static json_t *rect_json(Rect rect) {
    return json_pack("[ffff]", rect.x, rect.y, rect.w, rect.h);
}

static json_t *probe_json(const PointProbe *probe) {
    return probe->set ? json_pack("{sf sf sO? ss?}", "x", probe->at.x, "y", probe->at.y, "facts", probe->json,
                                  "line", probe->line)
                      : NULL;
}

static json_t *pane_json(const Viewport *view, PaneId id) {
    const Pane *pane = &view->panes[id];
    if (!pane->model)
        return NULL;
    return json_pack("{so sf sf sO sO?}", "rect", rect_json(view->screen.panes[id]), "position",
                     pane->position, "cell", (pane->detail ? pane->detail : pane->whole)->grid.cell,
                     "last_operation", json_object_get(pane->model->json, "last_operation"), "report",
                     pane->model->report);
}

// The middle of the viewport, clear of the cards at its edges.
static json_t *picture_json(const Viewer *viewer) {
    Vec2 centre = rect_centre(viewer->app.view.screen.panes[PANE_B]);
    double k = viewer->app.view.density;
    int side = (int)(128 * k);
    uint8_t *pixels = read_pixels((int)(centre.x * k) - side / 2,
                                  viewer->height - (int)(centre.y * k) - side / 2, side, side);
    uint32_t hash = pixels ? (uint32_t)hash_bytes(pixels, (size_t)side * (size_t)side * 3) : 0;
    free(pixels);
    return json_integer(hash);
}

void viewer_report(const Viewer *viewer) {
    const char *path = getenv("CUSPMAP_VIEW_STATE");
    if (!path)
        return;
    const App *app = &viewer->app;
    const Ui *ui = &viewer->gui.ui;
    json_t *controls = json_object();
    for (size_t i = 0; i < ui->widgets.count; i++)
        json_object_set_new(controls, ui->widgets.items[i].name, rect_json(ui->widgets.items[i].rect));
    json_t *state = json_pack(
        "{sI sb si ss so s{sf sf sf} sb so? so? so? so? sO? sO? so? so? so}", "frames",
        (json_int_t)viewer->frames, "settled", app_is_settled(app), "results", app->source.results, "map",
        app->view.map, "picture", picture_json(viewer), "camera", "yaw", app->view.camera.yaw, "pitch",
        app->view.camera.pitch, "scale", app->view.camera.scale, "playing", app->playback.playing, "a",
        pane_json(&app->view, PANE_A), "b", pane_json(&app->view, PANE_B), "hover",
        probe_json(&app->inspector.hover), "pin", probe_json(&app->inspector.pin), "section",
        app->inspector.section.set ? app->inspector.section.json : NULL, "marks", app->view.marks.json,
        "error", json_string(app->messages.error.message), "notice", json_string(app->messages.notice),
        "controls", controls);
    json_object_set_new(state, "last_key", json_string(SDL_GetKeyName(viewer->last_key)));
    // A test may read the file at any moment, so it is replaced whole.
    char draft[PATH_MAX];
    snprintf(draft, sizeof draft, "%s.draft", path);
    if (json_dump_file(state, draft, JSON_INDENT(1)) == 0)
        rename(draft, path);
    json_decref(state);
}
