#include "ui/front.h"

bool front_open(Front *front, App *app) {
    *front = (Front){.app = app, .ui.pointer = {-1, -1}};
    return front_follow_density(front);
}

bool front_follow_density(Front *front) {
    Ink *ink = &front->ui.ink;
    if (ink->density != front->app->density) {
        glyphs_free(ink->glyphs);
        ink->density = front->app->density;
        ink->glyphs = glyphs_new(ink->density);
    }
    return ink->glyphs != NULL;
}

void front_close(Front *front) {
    glyphs_free(front->ui.ink.glyphs);
    buffer_free(&front->ui.ink.vertices);
    array_free(&front->ui.spots);
}

void action_button(Ui *ui, App *app, Rect rect, const char *key, const char *label, Look look) {
    const Action *action = action_with_key(key);
    if (rect_holds(rect, ui->pointer))
        ui->hint = words("%s  (%s)", action->help, action->key);
    if (ui_button(ui, rect, action->label ? action->label : key, label, look))
        action->act(app, action->argument);
}

void front_draw(Front *front) {
    Ui *ui = &front->ui;
    App *app = front->app;
    buffer_rewind(&ui->ink.vertices);
    ui->spots.count = 0;
    ui->hint = (Words){0};
    ui->deaf = app->helping || front->gesture != GESTURE_NONE;
    ui->covered = app->helping || !rect_holds(app->screen.stage, ui->pointer);
    if (app_study(app)) {
        draw_markers(ui, app);
        draw_legend(ui, app);
        draw_section(ui, app);
        draw_timeline(ui, app);
    }
    draw_messages(ui, app);
    draw_toolbar(ui, app);
    draw_panel(ui, app);
    draw_readout(ui, app);
    if (app->helping)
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

static void begin_gesture(Front *front, Input input) {
    App *app = front->app;
    front->pressed_at = input.at;
    front->gesture = input.other ? GESTURE_PAN : GESTURE_CLICK;
    if (!input.other && (app->slicing || input.shifted) && !app->marks.relief) {
        front->gesture = GESTURE_SLICE;
        app_close_slice(app);
        app->slicing = true;
        app->slice.from = app->slice.to = point_under(app, input.at, app_block(app).max.z);
    }
    if (!app_pick(app, input.at, &front->pivot) &&
        !app_pick(app, rect_centre(app->screen.panes[PANE_B]), &front->pivot))
        front->pivot = box3_centre(app_block(app));
}

static void follow_gesture(Front *front, Vec2 from, Vec2 to) {
    App *app = front->app;
    if (front->gesture == GESTURE_CLICK && vec2_distance(to, front->pressed_at) > 4) {
        front->gesture = GESTURE_ORBIT;
        from = front->pressed_at;
    }
    Vec2 drag = vec2_sub(to, from);
    if (front->gesture == GESTURE_SLICE)
        app->slice.to = point_under(app, to, app->slice.to.z);
    if (front->gesture == GESTURE_ORBIT)
        camera_orbit(&app->camera, drag, front->pivot);
    if (front->gesture == GESTURE_PAN)
        camera_pan(&app->camera, drag);
    if (front->gesture == GESTURE_ORBIT || front->gesture == GESTURE_PAN) {
        app->dragging = true;
        app_stir(app);
    }
}

static void end_gesture(Front *front, Vec2 at) {
    App *app = front->app;
    if (front->gesture == GESTURE_CLICK && !app->marks.relief)
        app_point(app, &app->pin, at);
    if (front->gesture == GESTURE_SLICE) {
        // The plot opens only now, since making room for it moves the picture under the pointer.
        app->slice.set = app->slice.from.x != app->slice.to.x || app->slice.from.y != app->slice.to.y;
        app->slicing = false;
    }
    front->gesture = GESTURE_NONE;
    app->dragging = false;
}

static void press(Front *front, Input input) {
    Ui *ui = &front->ui;
    ui->pressed = !input.other;
    ui->entered = true; // a click elsewhere takes the number that was being typed
    front_draw(front);
    if (!ui->covered && !*ui->held && front->gesture == GESTURE_NONE && app_study(front->app))
        begin_gesture(front, input);
    front->app->helping = false;
}

static void turn_wheel(Front *front, double notches) {
    Ui *ui = &front->ui;
    if (rect_holds(front->app->screen.panel, ui->pointer))
        ui->scroll -= 48 * notches;
    else if (rect_holds(front->app->screen.stage, ui->pointer))
        app_zoom(front->app, ui->pointer, pow(1.25, notches));
}

void front_input(Front *front, Input input) {
    Ui *ui = &front->ui;
    Vec2 before = ui->pointer;
    if (input.kind != INPUT_WHEEL && input.kind != INPUT_KEY) {
        ui->pointer = input.at;
        follow_gesture(front, before, input.at);
    }
    if (input.kind == INPUT_PRESS)
        press(front, input);
    if (input.kind == INPUT_RELEASE) {
        ui->released = !input.other;
        end_gesture(front, input.at);
    }
    if (input.kind == INPUT_WHEEL)
        turn_wheel(front, input.notches);
    if (input.kind == INPUT_KEY && !ui_type(ui, input.key))
        app_press(front->app, input.key);
    // A pass for each input lets the controls see every press and release, however close they come.
    if (!front->app->dragging)
        front_draw(front);
    if (ui->covered || *ui->held || front->app->dragging)
        front->app->hover.set = false;
    else
        app_point(front->app, &front->app->hover, ui->pointer);
}
