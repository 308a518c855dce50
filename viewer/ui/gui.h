// The user interface: it turns the user's input into changes of the app, and the app into flat drawing.
#pragma once

#include "app/actions.h"
#include "ui/widgets.h"

typedef enum { INPUT_MOVE, INPUT_PRESS, INPUT_RELEASE, INPUT_WHEEL, INPUT_KEY } InputKind;

typedef struct {
    InputKind kind;
    Vec2 at;         // of a move, press or release
    bool other;      // the right or middle button
    bool shifted;    // Shift is down
    double notches;  // of the wheel, away from the user
    const char *key; // a character, or a name such as "Escape" or "Ctrl+S"
} InputEvent;

typedef enum { GESTURE_NONE, GESTURE_CLICK, GESTURE_ORBIT, GESTURE_PAN, GESTURE_SECTION } Gesture;

typedef struct {
    App *app;
    Ui ui;
    Gesture gesture;
    Vec2 pressed_at;
    Vec3 pivot;
} Gui;

// Both are false when memory runs out.
bool gui_open(Gui *gui, App *app);
bool gui_follow_density(Gui *gui);
void gui_close(Gui *gui);

void gui_input(Gui *gui, InputEvent input);
// Leaves the triangles in ui.list.
void gui_draw(Gui *gui);

// ---- The parts of the window

void draw_panel(Ui *ui, App *app);
void draw_toolbar(Ui *ui, const App *app);
void draw_timeline(Ui *ui, App *app);
void draw_readout(Ui *ui, const Viewport *view, const PointProbe *hover);
void draw_section(Ui *ui, SectionLine *section, Rect panel);
void draw_legend(Ui *ui, Viewport *view);
void draw_markers(Ui *ui, const Viewport *view, const Inspector *inspector);
// `prompt`, unless it is NULL, takes the place of the notice.
void draw_messages(Ui *ui, const Messages *messages, const char *prompt, Rect viewport);
void draw_help(Ui *ui, Rect window);

// The button of the action with this key, which is carried out at the end of the pass. With no `label` it has
// the action's.
void action_button(Ui *ui, Rect rect, const char *key, const char *label, ButtonStyle style);
