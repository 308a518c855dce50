#include "app/actions.h"

#include <strings.h>

static void fit(App *app, int unused) {
    (void)unused;
    app_fit(app);
}

static void turn(App *app, int view) {
    Vec3 middle;
    if (!app->fitted && app_pick(app, rect_centre(app->screen.panes[PANE_B]), &middle))
        app->camera.target = middle;
    camera_turn_to(&app->camera, (StandardView)view);
}

static void zoom(App *app, int direction) {
    app_zoom(app, rect_centre(app->screen.panes[PANE_B]), pow(1.5, direction));
}

static void shade(App *app, int shading) {
    app->shading = app->shading == (Shading)shading ? SHADING_MAP : (Shading)shading;
}

static void toggle_layer(App *app, int layer) {
    app->layers[layer] = !app->layers[layer];
    if (layer == LAYER_PART && app_model(app) && app_model(app)->part.size == 0) {
        app->layers[layer] = false;
        app_tell(app, "This job has no part; give one with --part");
    }
}

static void play(App *app, int unused) {
    (void)unused;
    const JobModel *model = app_model(app);
    Playback *playback = &app->playback;
    playback->playing = model && !playback->playing;
    if (playback->playing)
        app_seek(app, playback->position < (double)model->moves ? playback->position : 0);
}

static void step(App *app, int direction) {
    app->playback.playing = false;
    app_seek(app, direction > 0 ? floor(app->playback.position) + 1 : ceil(app->playback.position) - 1);
}

static void skip(App *app, int direction) {
    const JobModel *model = app_model(app);
    double position = app->playback.position;
    if (model)
        app_seek(app, direction > 0 ? (double)model_leg_at(model, floor(position) + 1)->end
                                    : (double)model_leg_at(model, position)->first);
}

static void change_speed(App *app, int direction) {
    app->playback.speed = round_step(clamp(app->playback.speed * (direction > 0 ? 1.5 : 0.35), 0.1, 10000));
}

static void nudge_spacing(App *app, int direction) {
    Settings *settings = &app->settings;
    if (!app_model(app) || !settings_offer(settings, settings->spacing))
        return;
    SettingInfo setting = settings_info(settings, settings->spacing);
    double share = slider_share(setting, settings->values[settings->spacing]) + direction * 0.04;
    settings_set(settings, settings->spacing, slider_value(setting, clamp(share, 0, 1)));
    app_simulate(app, NULL);
}

static void dismiss(App *app) {
    if (app->help_shown || app->slicing)
        app->help_shown = app->slicing = false;
    else if (app->error.status != CUSPMAP_OK && app_model(app))
        app->error = (cuspmap_error){0};
    else if (app->marks.mesh)
        app_toggle_marks(app);
    else if (app->pin.set)
        app->pin.set = false;
    else
        app_close_slice(app);
}

static void reset(App *app) {
    settings_reset(&app->settings);
    app_simulate(app, NULL);
}

static void start_slice(App *app) {
    if (app->marks.mesh)
        app_toggle_marks(app);
    app->slicing = !app->slicing && app_model(app);
}

static void reset_range(App *app) {
    app_set_range(app, NAN, NAN);
}
static void toggle_help(App *app) {
    app->help_shown = !app->help_shown;
}
static void shoot(App *app) {
    app->wants_screenshot = true;
}
static void quit(App *app) {
    app->quitting = true;
}

// The actions that take no argument.
enum { WORST, MARKS, SLICE, RANGE, COMPARE, RESET, SCENE, HEATMAP, SHOOT, HELP, DISMISS, QUIT };

static void call(App *app, int which) {
    static void (*const plain[])(App *) = {[WORST] = app_go_to_worst,
                                           [MARKS] = app_toggle_marks,
                                           [SLICE] = start_slice,
                                           [RANGE] = reset_range,
                                           [COMPARE] = app_toggle_comparison,
                                           [RESET] = reset,
                                           [SCENE] = app_save_scene,
                                           [HEATMAP] = app_save_heatmap,
                                           [SHOOT] = shoot,
                                           [HELP] = toggle_help,
                                           [DISMISS] = dismiss,
                                           [QUIT] = quit};
    plain[which](app);
}

const Action actions[] = {
    {"View", "Drag", NULL, "Orbit", NULL, 0},
    {"View", "Right drag", NULL, "Pan", NULL, 0},
    {"View", "Wheel", NULL, "Zoom to the pointer", NULL, 0},
    {"View", "+", NULL, "Zoom in", zoom, 1},
    {"View", "-", NULL, "Zoom out", zoom, -1},
    {"View", "F", "Fit", "Fit the stock in the window", fit, 0},
    {"View", "Z", "Top", "Look from the top", turn, VIEW_TOP},
    {"View", "Y", "Front", "Look from the front", turn, VIEW_FRONT},
    {"View", "X", "Side", "Look from the side", turn, VIEW_SIDE},
    {"View", "I", "Iso", "Isometric view", turn, VIEW_ISOMETRIC},
    {"Show", "1 to 9", NULL, "Choose a map", NULL, 0},
    {"Show", "0", "Auto", "Automatic colour range", call, RANGE},
    {"Show", "M", "Metal", "Bare metal", shade, SHADING_METAL},
    {"Show", "L", "Pass / fail", "Pass and fail against the limits", shade, SHADING_LIMITS},
    {"Show", "P", "Feeds", "The operation's feed moves", toggle_layer, LAYER_FEEDS},
    {"Show", "R", "Rapids", "The operation's rapid moves", toggle_layer, LAYER_RAPIDS},
    {"Show", "C", "Cutter", "The cutter", toggle_layer, LAYER_CUTTER},
    {"Show", "D", "Part", "The design part, as a net", toggle_layer, LAYER_PART},
    {"Ask", "Click", NULL, "Pin a point, and see what cut it", NULL, 0},
    {"Ask", "W", "Worst", "Go to the map's worst point", call, WORST},
    {"Ask", "S", "Section", "Drag a line for a section", call, SLICE},
    {"Ask", "Shift drag", NULL, "The same, in one go", NULL, 0},
    {"Ask", "T", "Tooth marks", "Tooth marks under the pointer or pin", call, MARKS},
    {"Play", "Space", NULL, "Play or pause", play, 0},
    {"Play", "Left", NULL, "One move back", step, -1},
    {"Play", "Right", NULL, "One move on", step, 1},
    {"Play", "Home", NULL, "To the operation's start", skip, -1},
    {"Play", "End", NULL, "To the operation's end", skip, 1},
    {"Play", "Up", NULL, "Faster", change_speed, 1},
    {"Play", "Down", NULL, "Slower", change_speed, -1},
    {"Change", "[", NULL, "Closer passes", nudge_spacing, -1},
    {"Change", "]", NULL, "Wider passes", nudge_spacing, 1},
    {"Change", "A", "Keep as A", "Keep as A to compare, or let A go", call, COMPARE},
    {"Change", "Ctrl+R", "Reset", "Back to the scene's own settings", call, RESET},
    {"Files and window", "Ctrl+S", "Save scene", "Save the settings as a new scene", call, SCENE},
    {"Files and window", "Ctrl+E", "Heatmap", "Save this map as a PNG figure", call, HEATMAP},
    {"Files and window", "Ctrl+P", "Screenshot", "Save the window as a PNG", call, SHOOT},
    {"Files and window", "Drop a file", NULL, "Open a scene, program or mesh", NULL, 0},
    {"Files and window", "H", "Help", "Show or hide the keys", call, HELP},
    {"Files and window", "Escape", NULL, "Close what is open", call, DISMISS},
    {"Files and window", "Ctrl+Q", NULL, "Quit", call, QUIT},
    {0},
};

const Action *action_with_key(const char *key) {
    for (const Action *action = actions; action->key; action++)
        if (action->act && strcasecmp(action->key, key) == 0)
            return action;
    return NULL;
}

void app_press(App *app, const char *key) {
    const JobModel *model = app_model(app);
    const Action *action = action_with_key(strcasecmp(key, "F1") == 0 || *key == '?' ? "H" : key);
    if (action)
        action->act(app, action->argument);
    else if (model && *key >= '1' && *key <= '9' && *key - '1' < model->overlay_count)
        app_choose_map(app, model->overlays[*key - '1'].name);
}
