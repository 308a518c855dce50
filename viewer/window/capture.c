// Frames as files: screenshots, and a description of each frame for the tests that drive the window.
#include "base/hash.h"

#include "window/window.h"

#include <limits.h>
#include <stdio.h>

// Row 0 at the top; `y` counts from the bottom. NULL when memory runs out.
static uint8_t *read_pixels(int x, int y, int width, int height) {
    size_t row = 3 * (size_t)width;
    uint8_t *pixels = calloc((size_t)height, row);
    for (int j = 0; pixels && j < height; j++)
        glReadPixels(x, y + height - 1 - j, width, 1, GL_RGB, GL_UNSIGNED_BYTE, pixels + (size_t)j * row);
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
    return probe->set ? json_pack("{sf sf sO?}", "x", probe->at.x, "y", probe->at.y, "answer", probe->json)
                      : NULL;
}

static json_t *pane_json(const Viewport *view) {
    const JobModel *model = live_model(view);
    if (!model)
        return NULL;
    return json_pack("{so sf sO sO?}", "rect", rect_json(view->screen.panes[PANE_B]), "position",
                     view->panes[PANE_B].position, "last_operation",
                     json_object_get(model->json, "last_operation"), "report", model->report);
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
        if (json_object_set_new(controls, ui->widgets.items[i].name, rect_json(ui->widgets.items[i].rect))) {
            json_decref(controls);
            return;
        }
    const Viewport *view = &app->view;
    const SectionLine *section = &app->inspector.section;
    double length = section->set && section->samples ? section_length(section) : 0;
    json_t *state =
        json_pack("{sb si so s{sf sf} so? so? so? s{sf} ss so}", "settled", app_is_settled(app), "results",
                  app->source.results, "picture", picture_json(viewer), "camera", "yaw", view->camera.yaw,
                  "scale", view->camera.scale, "b", pane_json(view), "hover",
                  probe_json(&app->inspector.hover), "pin", probe_json(&app->inspector.pin), "section",
                  "length_mm", length, "last_key", SDL_GetKeyName(viewer->last_key), "controls", controls);
    // A test may read the file at any moment, so it is replaced whole.
    char draft[PATH_MAX];
    snprintf(draft, sizeof draft, "%s.draft", path);
    if (json_dump_file(state, draft, JSON_INDENT(1)) == 0)
        rename(draft, path);
    json_decref(state);
}
