// Frames as files: screenshots, and a description of each frame for programs that drive the window.
#include "window/window.h"

#include <errno.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static void add_bytes(void *buffer, void *bytes, int size) {
    buffer_add(buffer, bytes, (size_t)size);
}

static bool write_whole(const char *path, const Buffer *content) {
    char draft[PATH_SIZE + 16];
    if (content->failed || (size_t)snprintf(draft, sizeof draft, "%s.part", path) >= sizeof draft) {
        errno = content->failed ? ENOMEM : ENAMETOOLONG;
        return false;
    }
    for (char *slash = draft; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(draft, 0777);
    }
    // A device or a pipe is written as it is, never replaced.
    struct stat about;
    bool direct = stat(path, &about) == 0 && !S_ISREG(about.st_mode);
    FILE *file = fopen(direct ? path : draft, "wb");
    if (!file)
        return false;
    bool whole = fwrite(content->bytes, 1, content->size, file) == content->size;
    if (fclose(file) == 0 && whole && (direct || rename(draft, path) == 0))
        return true;
    int cause = errno;
    remove(draft);
    errno = cause;
    return false;
}

// Rows from the bottom up. NULL when memory runs out.
static uint8_t *read_pixels(int x, int y, int width, int height) {
    uint8_t *pixels = calloc((size_t)width * (size_t)height, 3);
    if (pixels)
        glReadPixels(x, y, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    return pixels;
}

bool viewer_save(Viewer *viewer, const char *path, cuspmap_error *error) {
    int width = viewer->width, height = viewer->height, row = 3 * width;
    viewer_draw(viewer);
    uint8_t *pixels = read_pixels(0, 0, width, height);
    Buffer png = {0};
    if (!pixels || !stbi_write_png_to_func(add_bytes, &png, width, height, 3,
                                           pixels + (size_t)(height - 1) * (size_t)row, -row))
        png.failed = true;
    bool ok = write_whole(path, &png);
    if (!ok) {
        *error = (cuspmap_error){.status = CUSPMAP_SYSTEM_FAILURE};
        snprintf(error->file, sizeof error->file, "%.1000s", path);
        snprintf(error->message, sizeof error->message, "cannot write it (%s); choose another place",
                 strerror(errno));
    }
    buffer_free(&png);
    free(pixels);
    return ok;
}

static json_t *rect_json(Rect rect) {
    return json_pack("[ffff]", rect.x, rect.y, rect.w, rect.h);
}

static json_t *reading_json(const Reading *reading) {
    return reading->set ? json_pack("{sf sf sO? ss?}", "x", reading->at.x, "y", reading->at.y, "facts",
                                    reading->facts, "line", reading->line)
                        : NULL;
}

static json_t *pane_json(const App *app, PaneId id) {
    const Pane *pane = &app->panes[id];
    if (!pane->study)
        return NULL;
    return json_pack("{so sf sf sO sO?}", "rect", rect_json(app->screen.panes[id]), "position",
                     pane->position, "cell", (pane->detail ? pane->detail : pane->whole)->grid.cell,
                     "last_operation", json_object_get(pane->study->facts, "last_operation"), "report",
                     pane->study->report);
}

// The middle of the stage, clear of the cards at its edges.
static json_t *picture_json(const Viewer *viewer) {
    Point centre = rect_centre(viewer->app.screen.panes[PANE_B]);
    double k = viewer->app.density;
    int side = (int)(128 * k);
    uint8_t *pixels = read_pixels((int)(centre.x * k) - side / 2,
                                  viewer->height - (int)(centre.y * k) - side / 2, side, side);
    uint32_t print = pixels ? (uint32_t)fingerprint(pixels, (size_t)side * (size_t)side * 3) : 0;
    free(pixels);
    return json_integer(print);
}

void viewer_report(const Viewer *viewer) {
    const char *path = getenv("CUSPMAP_VIEW_STATE");
    if (!path)
        return;
    const App *app = &viewer->app;
    const Buffer *spots = &viewer->front.ui.spots;
    json_t *controls = json_object();
    for (const Spot *spot = spots->bytes; spot < (const Spot *)spots->bytes + spots->size / sizeof *spot;
         spot++)
        json_object_set_new(controls, spot->name, rect_json(spot->rect));
    json_t *state = json_pack(
        "{sI sb si ss so s{sf sf sf} sb so? so? so? so? sO? sO? so? so? so}", "frames",
        (json_int_t)viewer->frames, "settled", app_is_settled(app), "results", app->results, "map", app->map,
        "picture", picture_json(viewer), "camera", "yaw", app->camera.yaw, "pitch", app->camera.pitch,
        "scale", app->camera.scale, "playing", app->playback.playing, "a", pane_json(app, PANE_A), "b",
        pane_json(app, PANE_B), "hover", reading_json(&app->hover), "pin", reading_json(&app->pin), "section",
        app->slice.set ? app->slice.facts : NULL, "marks", app->marks.facts, "error",
        json_string(app->error.message), "notice", json_string(app->notice), "controls", controls);
    json_object_set_new(state, "last_key", json_string(SDL_GetKeyName(viewer->last_key)));
    char *text = json_dumps(state, JSON_INDENT(1));
    if (text)
        write_whole(path, &(Buffer){.bytes = text, .size = strlen(text)});
    free(text);
    json_decref(state);
}
