#include "window/window.h"
#include "app/saving.h"

#include <stdio.h>

static void wake(void) {
    SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

static bool fail(cuspmap_error *error, const char *what, const char *why) {
    *error = (cuspmap_error){.status = CUSPMAP_SYSTEM_FAILURE};
    snprintf(error->message, sizeof error->message,
             "%s (%.600s); use cuspmap run, which writes the maps as pictures", what, why);
    return false;
}

// Wayland scales windows itself. Under X11 that is left to each program.
static double choose_zoom(void) {
    const char *asked = getenv("CUSPMAP_VIEW_SCALE");
    bool is_x11 = SDL_strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0;
    asked = asked || !is_x11 ? asked : getenv("GDK_SCALE");
    float dpi = 0;
    if (asked && strtod(asked, NULL) > 0)
        return clamp(strtod(asked, NULL), 0.75, 4);
    if (is_x11 && SDL_GetDisplayDPI(0, NULL, &dpi, NULL) == 0 && dpi >= 135)
        return fmin(floor(dpi / 24 + 0.25) / 4, 3);
    return 1;
}

static bool create(Viewer *viewer, const Launch *launch) {
    SDL_Rect room = {0, 0, 1920, 1080};
    SDL_GetDisplayUsableBounds(0, &room);
    viewer->zoom =
        getenv("CUSPMAP_VIEW_SCALE") ? choose_zoom() : fmin(choose_zoom(), fmax(room.h / 720.0, 1));
    int width = (int)fmin(1360 * viewer->zoom, room.w), height = (int)fmin(860 * viewer->zoom, room.h * 0.95);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MAJOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_MINOR_VERSION, 3);
    SDL_GL_SetAttribute(SDL_GL_CONTEXT_PROFILE_MASK, SDL_GL_CONTEXT_PROFILE_CORE);
    SDL_GL_SetAttribute(SDL_GL_DEPTH_SIZE, 24);
    viewer->sdl = SDL_CreateWindow("cuspmap", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED, width, height,
                                   SDL_WINDOW_OPENGL | SDL_WINDOW_ALLOW_HIGHDPI |
                                       (launch->screenshot ? 0 : SDL_WINDOW_RESIZABLE));
    viewer->context = viewer->sdl ? SDL_GL_CreateContext(viewer->sdl) : NULL;
    if (!viewer->context)
        return false;
    SDL_SetWindowMinimumSize(viewer->sdl, (int)fmin(LEAST_WIDTH * viewer->zoom, width),
                             (int)fmin(LEAST_HEIGHT * viewer->zoom, height));
    SDL_GL_SetSwapInterval(1);
    return true;
}

static Vec2 measure(Viewer *viewer, double *density) {
    int width = 0, height = 0;
    SDL_GetWindowSize(viewer->sdl, &width, &height);
    SDL_GL_GetDrawableSize(viewer->sdl, &viewer->width, &viewer->height);
    *density = clamp(viewer->zoom * viewer->width / width, 0.5, 6);
    return (Vec2){viewer->width / *density, viewer->height / *density};
}

bool viewer_open(Viewer *viewer, const Launch *launch, cuspmap_error *error) {
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    if (SDL_Init(SDL_INIT_VIDEO) != 0)
        return fail(error, "there is no display to open a window on", SDL_GetError());
    // With no display SDL falls back on drivers that show nothing.
    const char *driver = SDL_GetCurrentVideoDriver();
    if (!getenv("SDL_VIDEODRIVER") &&
        (SDL_strcmp(driver, "offscreen") == 0 || SDL_strcmp(driver, "dummy") == 0))
        return fail(error, "there is no display to open a window on", "neither X11 nor Wayland answers");
    if (!create(viewer, launch))
        return fail(error, "cannot open a window with OpenGL 3.3 on this display", SDL_GetError());
    double density = 1;
    Vec2 size = measure(viewer, &density);
    worker_wake = wake;
    app_start(&viewer->app, launch, size, density, clock_seconds());
    viewer->started = viewer->dirty = true;
    char log[600] = "";
    if (!renderer_open(&viewer->renderer, log, sizeof log))
        return fail(error, "the graphics driver refuses a shader", log);
    return gui_open(&viewer->gui, &viewer->app) || fail(error, "cannot load the font", "out of memory");
}

void viewer_close(Viewer *viewer) {
    gui_close(&viewer->gui);
    if (viewer->started)
        app_close(&viewer->app);
    if (viewer->context)
        SDL_GL_DeleteContext(viewer->context);
    if (viewer->sdl)
        SDL_DestroyWindow(viewer->sdl);
    SDL_Quit();
}

// Characters come as text, so that they follow the keyboard's layout. This takes the other keys.
static void press_key(Viewer *viewer, SDL_Keysym key) {
    viewer->last_key = key.sym;
    const char *name = SDL_GetKeyName(key.sym);
    bool control = key.mod & (KMOD_CTRL | KMOD_GUI);
    if (control || (key.sym & SDLK_SCANCODE_MASK) || key.sym <= SDLK_SPACE)
        gui_input(&viewer->gui,
                  (InputEvent){INPUT_KEY, .key = textf("%s%s", control ? "Ctrl+" : "", name).text});
}

static Vec2 point_at(const Viewer *viewer, int x, int y) {
    return (Vec2){x / viewer->zoom, y / viewer->zoom};
}

static void handle(Viewer *viewer, const SDL_Event *event) {
    Gui *gui = &viewer->gui;
    SDL_Keymod held = SDL_GetModState();
    switch (event->type) {
    case SDL_QUIT:
        viewer->app.quitting = true;
        break;
    case SDL_MOUSEMOTION:
        gui_input(gui, (InputEvent){INPUT_MOVE, .at = point_at(viewer, event->motion.x, event->motion.y)});
        break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        gui_input(gui, (InputEvent){event->button.state == SDL_PRESSED ? INPUT_PRESS : INPUT_RELEASE,
                                    .at = point_at(viewer, event->button.x, event->button.y),
                                    .other = event->button.button != SDL_BUTTON_LEFT,
                                    .shifted = held & KMOD_SHIFT});
        break;
    case SDL_MOUSEWHEEL:
        gui_input(gui, (InputEvent){INPUT_WHEEL, .notches = event->wheel.preciseY});
        break;
    case SDL_KEYDOWN:
        press_key(viewer, event->key.keysym);
        break;
    case SDL_TEXTINPUT:
        gui_input(gui, (InputEvent){INPUT_KEY, .key = event->text.text});
        break;
    case SDL_DROPFILE:
        app_load(&viewer->app, event->drop.file);
        SDL_free(event->drop.file);
        break;
    case SDL_WINDOWEVENT:
        if (event->window.event == SDL_WINDOWEVENT_LEAVE && gui->gesture == GESTURE_NONE && !*gui->ui.held)
            gui_input(gui, (InputEvent){INPUT_MOVE, .at = {-1, -1}});
        break;
    default:
        return;
    }
    viewer->dirty = true;
}

void viewer_draw(Viewer *viewer) {
    const App *app = &viewer->app;
    gui_draw(&viewer->gui);
    // The slow, smooth picture waits until no sharper samples are on their way.
    bool changing = app_is_moving(app) || worker_awaited(&app->source.loader) ||
                    worker_awaited(&app->view.panes[PANE_B].sampler) ||
                    worker_awaited(&app->view.panes[PANE_A].sampler);
    renderer_draw(&viewer->renderer, &app->view, &viewer->gui.ui.list, changing, viewer->width,
                  viewer->height);
}

static void save_screenshot(Viewer *viewer) {
    App *app = &viewer->app;
    SavePath path = unused_path(app->source.launch->folder, live_model(&app->view), "view", "png");
    cuspmap_error error;
    app->wants_screenshot = false;
    *app->messages.notice = '\0';
    viewer_save(viewer, path.text, &error);
    notify_saved(&app->messages, path.text, &error);
}

static void name_window(const Viewer *viewer) {
    const JobModel *model = live_model(&viewer->app.view);
    ShortText title = model ? textf("%.200s - cuspmap", field_text(model->json, "title")) : textf("cuspmap");
    if (SDL_strcmp(SDL_GetWindowTitle(viewer->sdl), title.text) != 0)
        SDL_SetWindowTitle(viewer->sdl, title.text);
}

void viewer_step(Viewer *viewer) {
    App *app = &viewer->app;
    SDL_Event event;
    int wait = (int)ceil(1000 * fmax(app_seconds_to_wait(app) - (clock_seconds() - app->now), 0));
    bool more = SDL_WaitEventTimeout(&event, viewer->dirty ? 0 : wait);
    viewer->dirty = app_update(app, clock_seconds()) || viewer->dirty;
    bool had_events = more;
    for (; more; more = SDL_PollEvent(&event))
        if (!app->source.launch->screenshot || event.type == SDL_QUIT)
            handle(viewer, &event);
    app->size = measure(viewer, &app->view.density);
    if (had_events)
        viewer->dirty = app_update(app, clock_seconds()) || viewer->dirty;
    app->quitting = app->quitting || !gui_follow_density(&viewer->gui);
    if (!viewer->dirty || app->quitting)
        return;
    viewer->dirty = false;
    if (app->source.launch->screenshot)
        return;
    if (app->wants_screenshot)
        save_screenshot(viewer);
    name_window(viewer);
    viewer_draw(viewer);

    viewer_report(viewer);
    SDL_GL_SwapWindow(viewer->sdl);
}
