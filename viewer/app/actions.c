#include "app/actions.h"
#include "app/saving.h"
#include "view/sampling.h"

#include <strings.h>

#define NUDGE_SHARE 0.04 // of the slider of the spacing, for one press

static void fit(App *app) {
    viewport_fit(&app->view);
}

static void turn(App *app, int direction) {
    Vec3 middle;
    if (!app->view.fitted && viewport_pick(&app->view, rect_centre(app->view.screen.panes[PANE_B]), &middle))
        app->view.camera.target = middle;
    camera_turn_to(&app->view.camera, (StandardView)direction);
}

static void zoom(App *app, int direction) {
    viewport_zoom(&app->view, rect_centre(app->view.screen.panes[PANE_B]), pow(1.5, direction));
}

static void shade(App *app, int shading) {
    app->view.shading = app->view.shading == (Shading)shading ? SHADING_MAP : (Shading)shading;
}

static void toggle_layer(App *app, int layer) {
    app->view.layers[layer] = !app->view.layers[layer];
    if (layer == LAYER_PART && live_model(&app->view) && live_model(&app->view)->part.size == 0) {
        app->view.layers[layer] = false;
        notify(&app->messages, "This job has no part; give one with --part");
    }
}

static void play(App *app) {
    const JobModel *model = live_model(&app->view);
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
    const JobModel *model = live_model(&app->view);
    double position = app->playback.position;
    if (model)
        app_seek(app, direction > 0 ? (double)model_leg_at(model, floor(position) + 1)->end
                                    : (double)model_leg_at(model, position)->first);
}

static void change_speed(App *app, int direction) {
    app->playback.speed = round_step(clamp(app->playback.speed * (direction > 0 ? 1.5 : 0.35), 0.1, 10000));
}

static void nudge_spacing(App *app, int direction) {
    Settings *settings = &app->source.settings;
    if (!live_model(&app->view) || !settings_offer(settings, settings->spacing))
        return;
    SettingInfo setting = settings_info(settings, settings->spacing);
    double share = slider_share(setting, settings->values[settings->spacing]) + direction * NUDGE_SHARE;
    settings_set(settings, settings->spacing, slider_value(setting, clamp(share, 0, 1)));
    app_load(app, NULL);
}

static void go_to_worst(App *app) {
    const JobModel *model = live_model(&app->view);
    const Overlay *overlay = model_overlay(model, app->view.map);
    if (overlay && isnan(overlay->worst.x)) {
        notify(&app->messages, model->report ? "This map has no values, so no worst point"
                                             : "The worst point is known once the job is measured");
    } else if (overlay) {
        app->playback.playing = false;
        app_seek(app, INFINITY);
        probe_visit(&app->inspector.pin, &app->view, overlay->worst);
    }
}

// The spot is the one pointed at, or else the pin, or else the middle of the view.
static void toggle_marks(App *app) {
    Viewport *view = &app->view;
    const PointProbe *hover = &app->inspector.hover, *pin = &app->inspector.pin;
    PointProbe middle = {0};
    probe_aim(&middle, view, rect_centre(view->screen.panes[PANE_B]));
    const PointProbe *spot = hover->set ? hover : pin->set ? pin : &middle;
    if (view->marks.mesh)
        tooth_marks_close(view);
    else if (spot->set)
        tooth_marks_open(view, view->panes[spot->pane].model, vec3_xy(spot->at));
    else
        notify(&app->messages, "Point at the surface, then press T for its tooth marks");
}

static void toggle_comparison(App *app) {
    Pane *kept = &app->view.panes[PANE_A];
    JobModel *model = live_model(&app->view);
    if (kept->model) {
        pane_close(kept);
        app->inspector.pin.pane = app->inspector.hover.pane = PANE_B;
    } else if (model) { // a draft is quick, and the pane then has something to show from its first frame
        MeshPlan plan = mesh_plan_draft(model, model->stock);
        WorkItem item = {0};
        StockMesh *draft = mesh_plan_sample(&plan, model, (double)model->moves, &item);
        if (draft)
            pane_open(kept, model, draft);
        else
            app->messages.error = item.error;
    }
}

static void save_scene(App *app) {
    const JobModel *model = live_model(&app->view);
    if (model && worker_awaited(&app->source.loader)) {
        notify(&app->messages, "The newest change is not simulated yet; save when it shows");
    } else if (model) {
        SavePath path = unused_path(app->source.launch->folder, model, "scene", "yaml");
        cuspmap_error error;
        cuspmap_save_scene(model->result, path.text, &error);
        notify_saved(&app->messages, path.text, &error);
    }
}

static void save_map(App *app) {
    save_heatmap(&app->saver, &app->view, app->source.launch->folder);
}

static void dismiss(App *app) {
    if (app->help_shown || app->inspector.drawing_section)
        app->help_shown = app->inspector.drawing_section = false;
    else if (app->messages.error.status != CUSPMAP_OK && live_model(&app->view))
        app->messages.error = (cuspmap_error){0};
    else if (app->view.marks.mesh)
        tooth_marks_close(&app->view);
    else if (app->inspector.pin.set)
        app->inspector.pin.set = false;
    else
        section_close(&app->inspector.section);
}

static void reset(App *app) {
    settings_reset(&app->source.settings);
    app_load(app, NULL);
}

static void start_section(App *app) {
    tooth_marks_close(&app->view);
    app->inspector.drawing_section = !app->inspector.drawing_section && live_model(&app->view);
}

static void reset_range(App *app) {
    viewport_set_range(&app->view, NAN, NAN);
}
static void toggle_help(App *app) {
    app->help_shown = !app->help_shown;
}
static void take_screenshot(App *app) {
    app->wants_screenshot = true;
}
static void quit(App *app) {
    app->quitting = true;
}

const Action actions[] = {
    {"View", "Drag", NULL, "Orbit", .act = NULL},
    {"View", "Right drag", NULL, "Pan", .act = NULL},
    {"View", "Wheel", NULL, "Zoom to the pointer", .act = NULL},
    {"View", "+", NULL, "Zoom in", NULL, zoom, 1},
    {"View", "-", NULL, "Zoom out", NULL, zoom, -1},
    {"View", "F", "Fit", "Fit the stock in the window", .act = fit},
    {"View", "Z", "Top", "Look from the top", NULL, turn, VIEW_TOP},
    {"View", "Y", "Front", "Look from the front", NULL, turn, VIEW_FRONT},
    {"View", "X", "Side", "Look from the side", NULL, turn, VIEW_SIDE},
    {"View", "I", "Iso", "Isometric view", NULL, turn, VIEW_ISOMETRIC},
    {"Show", "1 to 9", NULL, "Choose a map", .act = NULL},
    {"Show", "0", "Auto", "Automatic colour range", .act = reset_range},
    {"Show", "M", "Metal", "Bare metal", NULL, shade, SHADING_METAL},
    {"Show", "L", "Pass / fail", "Pass and fail against the limits", NULL, shade, SHADING_LIMITS},
    {"Show", "P", "Feeds", "The operation's feed moves", NULL, toggle_layer, LAYER_FEEDS},
    {"Show", "R", "Rapids", "The operation's rapid moves", NULL, toggle_layer, LAYER_RAPIDS},
    {"Show", "C", "Cutter", "The cutter", NULL, toggle_layer, LAYER_CUTTER},
    {"Show", "D", "Part", "The design part, as a net", NULL, toggle_layer, LAYER_PART},
    {"Ask", "Click", NULL, "Pin a point, and see what cut it", .act = NULL},
    {"Ask", "W", "Worst", "Go to the map's worst point", .act = go_to_worst},
    {"Ask", "S", "Section", "Drag a line for a section", .act = start_section},
    {"Ask", "Shift drag", NULL, "The same, in one go", .act = NULL},
    {"Ask", "T", "Tooth marks", "Tooth marks under the pointer or pin", .act = toggle_marks},
    {"Play", "Space", NULL, "Play or pause", .act = play},
    {"Play", "Left", NULL, "One move back", NULL, step, -1},
    {"Play", "Right", NULL, "One move on", NULL, step, 1},
    {"Play", "Home", NULL, "To the operation's start", NULL, skip, -1},
    {"Play", "End", NULL, "To the operation's end", NULL, skip, 1},
    {"Play", "Up", NULL, "Faster", NULL, change_speed, 1},
    {"Play", "Down", NULL, "Slower", NULL, change_speed, -1},
    {"Change", "[", NULL, "Closer passes", NULL, nudge_spacing, -1},
    {"Change", "]", NULL, "Wider passes", NULL, nudge_spacing, 1},
    {"Change", "A", "Keep as A", "Keep as A to compare, or let A go", .act = toggle_comparison},
    {"Change", "Ctrl+R", "Reset", "Back to the scene's own settings", .act = reset},
    {"Files and window", "Ctrl+S", "Save scene", "Save the settings as a new scene", .act = save_scene},
    {"Files and window", "Ctrl+E", "Heatmap", "Save this map as a PNG figure", .act = save_map},
    {"Files and window", "Ctrl+P", "Screenshot", "Save the window as a PNG", .act = take_screenshot},
    {"Files and window", "Drop a file", NULL, "Open a scene, program or mesh", .act = NULL},
    {"Files and window", "H", "Help", "Show or hide the keys", .act = toggle_help},
    {"Files and window", "Escape", NULL, "Close what is open", .act = dismiss},
    {"Files and window", "Ctrl+Q", NULL, "Quit", .act = quit},
    {0},
};

const Action *action_with_key(const char *key) {
    for (const Action *action = actions; action->key; action++)
        if ((action->act || action->act_with) && strcasecmp(action->key, key) == 0)
            return action;
    return NULL;
}

void app_press(App *app, const char *key) {
    const JobModel *model = live_model(&app->view);
    const Action *action = action_with_key(strcasecmp(key, "F1") == 0 || *key == '?' ? "H" : key);
    if (action && action->act)
        action->act(app);
    else if (action)
        action->act_with(app, action->argument);
    else if (model && *key >= '1' && *key <= '9' && *key - '1' < model->overlay_count)
        viewport_choose_map(&app->view, model->overlays[*key - '1'].name);
}
