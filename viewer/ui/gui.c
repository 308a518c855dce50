#include "ui/gui.h"

bool gui_open(Gui *gui, App *app) {
    *gui = (Gui){.app = app, .ui.pointer = {-1, -1}};
    return gui_follow_density(gui);
}

bool gui_follow_density(Gui *gui) {
    DrawList *list = &gui->ui.list;
    if (list->density != gui->app->density) {
        atlas_free(list->atlas);
        list->density = gui->app->density;
        list->atlas = atlas_new(list->density);
    }
    return list->atlas != NULL;
}

void gui_close(Gui *gui) {
    atlas_free(gui->ui.list.atlas);
    buffer_free(&gui->ui.list.vertices);
    array_free(&gui->ui.widgets);
}

void action_button(Ui *ui, App *app, Rect rect, const char *key, const char *label, ButtonStyle style) {
    const Action *action = action_with_key(key);
    if (rect_holds(rect, ui->pointer))
        ui->hint = textf("%s  (%s)", action->help, action->key);
    if (ui_button(ui, rect, action->label ? action->label : key, label, style))
        action->act(app, action->argument);
}

void gui_draw(Gui *gui) {
    Ui *ui = &gui->ui;
    App *app = gui->app;
    buffer_rewind(&ui->list.vertices);
    ui->widgets.count = 0;
    ui->hint = (ShortText){0};
    ui->blocked = app->help_shown || gui->gesture != GESTURE_NONE;
    ui->covered = app->help_shown || !rect_holds(app->screen.viewport, ui->pointer);
    if (app_model(app)) {
        draw_markers(ui, app);
        draw_legend(ui, app);
        draw_section(ui, app);
        draw_timeline(ui, app);
    }
    draw_messages(ui, app);
    draw_toolbar(ui, app);
    draw_panel(ui, app);
    draw_readout(ui, app);
    if (app->help_shown)
        draw_help(ui, app->screen.window);
    if (ui->released)
        *ui->held = '\0';
    if (ui->entered)
        *ui->editing = '\0';
    ui->pressed = ui->released = ui->entered = false;
}

// Off the stock, the section line runs on at the height at which it left it.
static Vec3 point_under(const App *app, Vec2 at, double height) {
    Vec3 hit;
    if (app_pick(app, at, &hit))
        return hit;
    Vec3 origin = camera_unproject(&app->camera, app->screen.panes[app_pane_at(app, at)], at);
    Vec3 back = camera_axes(&app->camera).back;
    return vec3_step(origin, back, back.z > 0.05 ? (height - origin.z) / back.z : 0);
}

static void begin_gesture(Gui *gui, InputEvent input) {
    App *app = gui->app;
    gui->pressed_at = input.at;
    gui->gesture = input.other ? GESTURE_PAN : GESTURE_CLICK;
    if (!input.other && (app->slicing || input.shifted) && !app->marks.mesh) {
        gui->gesture = GESTURE_SECTION;
        app_close_slice(app);
        app->slicing = true;
        app->section.from = app->section.to = point_under(app, input.at, app_block(app).max.z);
    }
    if (!app_pick(app, input.at, &gui->pivot) &&
        !app_pick(app, rect_centre(app->screen.panes[PANE_B]), &gui->pivot))
        gui->pivot = box3_centre(app_block(app));
}

static void follow_gesture(Gui *gui, Vec2 from, Vec2 to) {
    App *app = gui->app;
    if (gui->gesture == GESTURE_CLICK && vec2_distance(to, gui->pressed_at) > 4) {
        gui->gesture = GESTURE_ORBIT;
        from = gui->pressed_at;
    }
    Vec2 drag = vec2_sub(to, from);
    if (gui->gesture == GESTURE_SECTION)
        app->section.to = point_under(app, to, app->section.to.z);
    if (gui->gesture == GESTURE_ORBIT)
        camera_orbit(&app->camera, drag, gui->pivot);
    if (gui->gesture == GESTURE_PAN)
        camera_pan(&app->camera, drag);
    if (gui->gesture == GESTURE_ORBIT || gui->gesture == GESTURE_PAN) {
        app->dragging = true;
        app_stir(app);
    }
}

static void end_gesture(Gui *gui, Vec2 at) {
    App *app = gui->app;
    if (gui->gesture == GESTURE_CLICK && !app->marks.mesh)
        app_point(app, &app->pin, at);
    if (gui->gesture == GESTURE_SECTION) {
        // The plot opens only now, since making room for it moves the picture under the pointer.
        app->section.set =
            app->section.from.x != app->section.to.x || app->section.from.y != app->section.to.y;
        app->slicing = false;
    }
    gui->gesture = GESTURE_NONE;
    app->dragging = false;
}

static void press(Gui *gui, InputEvent input) {
    Ui *ui = &gui->ui;
    ui->pressed = !input.other;
    ui->entered = true; // a click elsewhere takes the number that was being typed
    gui_draw(gui);
    if (!ui->covered && !*ui->held && gui->gesture == GESTURE_NONE && app_model(gui->app))
        begin_gesture(gui, input);
    gui->app->help_shown = false;
}

static void turn_wheel(Gui *gui, double notches) {
    Ui *ui = &gui->ui;
    if (rect_holds(gui->app->screen.panel, ui->pointer))
        ui->scroll -= 48 * notches;
    else if (rect_holds(gui->app->screen.viewport, ui->pointer))
        app_zoom(gui->app, ui->pointer, pow(1.25, notches));
}

void gui_input(Gui *gui, InputEvent input) {
    Ui *ui = &gui->ui;
    Vec2 before = ui->pointer;
    if (input.kind != INPUT_WHEEL && input.kind != INPUT_KEY) {
        ui->pointer = input.at;
        follow_gesture(gui, before, input.at);
    }
    if (input.kind == INPUT_PRESS)
        press(gui, input);
    if (input.kind == INPUT_RELEASE) {
        ui->released = !input.other;
        end_gesture(gui, input.at);
    }
    if (input.kind == INPUT_WHEEL)
        turn_wheel(gui, input.notches);
    if (input.kind == INPUT_KEY && !ui_type(ui, input.key))
        app_press(gui->app, input.key);
    // A pass for each input lets the controls see every press and release, however close they come.
    if (!gui->app->dragging)
        gui_draw(gui);
    if (ui->covered || *ui->held || gui->app->dragging)
        gui->app->hover.set = false;
    else
        app_point(gui->app, &gui->app->hover, ui->pointer);
}
