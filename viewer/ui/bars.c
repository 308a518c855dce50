// The strips above and below the stage: the toolbar and the pointer's readout.
#include "ui/front.h"

#include <string.h>

static Look tool_look(const App *app, const char *key) {
    if (!app_study(app) && strcmp(key, "H") != 0)
        return LOOK_DISABLED;
    bool active = (strcmp(key, "S") == 0 && app->slicing) || (strcmp(key, "T") == 0 && app->marks.relief);
    return active ? LOOK_CHOSEN : LOOK_FLAT;
}

static void draw_progress(Ui *ui, const App *app, Rect bar) {
    const Lane *lanes[] = {&app->opening, &app->marks.lane, &app->saving, &app->panes[PANE_B].measuring,
                           &app->panes[PANE_B].sampling};
    for (size_t i = 0; i < COUNT_OF(lanes) && !app_is_restless(app); i++) {
        const Chore *chore = lane_awaited(lanes[i]);
        if (!chore)
            continue;
        ink_box(&ui->ink, (Rect){bar.x, bar.y + bar.h - 2, bar.w * (0.05 + 0.0095 * chore->percent), 2},
                INK_CHOSEN);
        return;
    }
}

void draw_toolbar(Ui *ui, App *app) {
    static const char *const left[] = {"F", "Z", "Y", "X", "I", "", "W", "S", "T"};
    static const char *const right[] = {"H", "Ctrl+P", "Ctrl+E"};
    Rect bar = app->screen.toolbar, row = rect_inset(bar, 8, 9);
    double padding = bar.w < 760 ? 12 : 24;
    ink_box(&ui->ink, (Rect){bar.x, bar.y + bar.h - 1, bar.w, 1}, INK_RULE);
    for (size_t i = 0; i < COUNT_OF(left) + COUNT_OF(right); i++) {
        const char *key = i < COUNT_OF(left) ? left[i] : right[i - COUNT_OF(left)];
        if (!*key) {
            ink_box(&ui->ink, rect_inset(cut_left(&row, 17), 8, 5), INK_RULE);
            continue;
        }
        double width = ink_width(&ui->ink, FACE_BODY, action_with_key(key)->label) + padding;
        if (width <= row.w)
            action_button(ui, app, i < COUNT_OF(left) ? cut_left(&row, width) : cut_right(&row, width), key,
                          NULL, tool_look(app, key));
    }
    draw_progress(ui, app, bar);
}

static void draw_cell(Ui *ui, Rect cell, const char *label, const char *value, Rgba colour) {
    cut_right(&cell, 4);
    ink_text(&ui->ink, cut_top(&cell, 16), TO_LEFT, FACE_SMALL, INK_MUTED, label);
    ink_text(&ui->ink, cell, TO_LEFT, FACE_BODY, colour, value);
}

static void draw_values(Ui *ui, const App *app, Rect row) {
    const char *names[] = {"height", "deviation", "scallop", "depth", "speed", "ra", app->map};
    const Reading *hover = &app->hover;
    const json_t *values = json_object_get(hover->facts, "values");
    int count = COUNT_OF(names);
    for (size_t i = 0; i + 1 < COUNT_OF(names); i++)
        count -= strcmp(names[i], app->map) == 0;
    draw_cell(ui, cut_left(&row, 136), "X, Y", words("%.3f, %.3f", hover->at.x, hover->at.y).text, INK_TEXT);
    double width = fmin(row.w / count, 124);
    for (int i = 0; i < count; i++) {
        const Overlay *overlay = study_overlay(app->panes[hover->pane].study, names[i]);
        double value = fact_number(values, names[i]);
        if (overlay)
            draw_cell(ui, cut_left(&row, width), overlay->label, measure_words(value, overlay->unit).text,
                      overlay_exceeds(overlay, value) ? INK_BAD : INK_TEXT);
    }
}

// The ISO parameters of the tooth marks.
static void draw_parameters(Ui *ui, const json_t *facts, Rect row) {
    static const char *const cells[][3] = {{"areal", "sa_um", "Sa"},         {"areal", "sz_um", "Sz"},
                                           {"across", "ra_um", "Ra across"}, {"across", "rz_um", "Rz across"},
                                           {"along", "ra_um", "Ra along"},   {"along", "rz_um", "Rz along"}};
    double width = fmin(row.w / (int)COUNT_OF(cells), 124);
    for (size_t i = 0; i < COUNT_OF(cells); i++)
        draw_cell(ui, cut_left(&row, width), cells[i][2],
                  measure_words(fact_number(json_object_get(facts, cells[i][0]), cells[i][1]), "µm").text,
                  INK_TEXT);
}

void draw_readout(Ui *ui, const App *app) {
    Rect bar = app->screen.readout, row = rect_inset(bar, 16, 7);
    ink_box(&ui->ink, (Rect){bar.x, bar.y, bar.w, 1}, INK_RULE);
    if (*ui->hint.text && !ui->deaf)
        ink_text(&ui->ink, row, TO_LEFT, FACE_BODY, INK_MUTED, ui->hint.text);
    else if (app->marks.relief)
        draw_parameters(ui, app->marks.facts, row);
    else if (app->hover.set)
        draw_values(ui, app, row);
    else
        ink_text(&ui->ink, row, TO_LEFT, FACE_BODY, INK_FAINT,
                 app_study(app)
                     ? "Point at the surface to read it, and click to pin the point. H lists the keys."
                     : "Drop a scene, a program or a mesh on this window to open it.");
}
