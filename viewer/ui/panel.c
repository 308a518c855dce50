// The side panel: the verdict, what to show, the live controls and the results.
#include "ui/front.h"

#include <ctype.h>
#include <string.h>

enum { MOST_CHOICES = 64 };

static void heading(Ui *ui, Rect *area, const char *title, const char *aside) {
    cut_top(area, 10);
    ink_box(&ui->ink, cut_top(area, 1), INK_RULE);
    cut_top(area, 5);
    Rect row = cut_top(area, 26);
    ink_text(&ui->ink, cut_left(&row, ink_width(&ui->ink, FACE_HEADING, title) + 12), TO_LEFT, FACE_HEADING,
             INK_MUTED, title);
    ink_text(&ui->ink, row, TO_RIGHT, FACE_SMALL, INK_MUTED, aside);
}

static void note(Ui *ui, Rect *area, Rgba colour, const char *text) {
    cut_top(area, ink_paragraph(&ui->ink, *area, FACE_SMALL, colour, text) + 5);
}

static void draw_verdict(Ui *ui, const App *app, Rect row) {
    const Study *study = app_study(app);
    const json_t *report = study ? study->report : NULL;
    bool busy = lane_awaited(&app->opening), failed = app->error.status != CUSPMAP_OK;
    Rgba colour = INK_MUTED;
    const char *verdict = "No limits are set";
    if (busy || (!failed && !report)) {
        colour = INK_ACCENT;
        verdict = busy ? "Simulating…" : "Measuring…";
    } else if (failed) {
        colour = INK_WARN;
        verdict = study ? "Showing the last good result" : "No result";
    } else if (json_array_size(json_object_get(report, "limits"))) {
        bool passed = json_is_true(json_object_get(report, "passed"));
        colour = passed ? INK_GOOD : INK_BAD;
        verdict = passed ? "Within every limit" : "A limit is exceeded";
    }
    ink_disc(&ui->ink, (Vec2){row.x + 4, row.y + row.h / 2}, 4, colour);
    cut_left(&row, 15);
    ink_text(&ui->ink, row, TO_LEFT, FACE_BODY, colour, verdict);
}

// One of `count` equal buttons in a row.
static Rect share_of(Rect row, int index, int count) {
    double pitch = (row.w + 4) / count;
    return (Rect){row.x + index * pitch, row.y, pitch - 4, row.h};
}

static Look look_if(bool chosen) {
    return chosen ? LOOK_CHOSEN : LOOK_PLAIN;
}

static void draw_display(Ui *ui, App *app, Rect *area) {
    const Study *study = app_study(app);
    heading(ui, area, "MAP", "");
    const char *labels[MOST_CHOICES], *chosen = "";
    int count = study->overlay_count < MOST_CHOICES ? study->overlay_count : MOST_CHOICES;
    for (int i = 0; i < count; i++) {
        labels[i] = study->overlays[i].label;
        if (app->shading == SHADING_MAP && &study->overlays[i] == app_overlay(app))
            chosen = labels[i];
    }
    int clicked = ui_choices(ui, area, labels, count, chosen);
    if (clicked >= 0)
        app_choose_map(app, study->overlays[clicked].name);
    Rect row = cut_top(area, 26);
    action_button(ui, app, share_of(row, 0, 2), "M", NULL, look_if(app->shading == SHADING_METAL));
    action_button(ui, app, share_of(row, 1, 2), "L", NULL, look_if(app->shading == SHADING_LIMITS));
    heading(ui, area, "SHOW", "");
    row = cut_top(area, 26);
    static const char *const keys[LAYER_COUNT] = {"P", "R", "C", "D"};
    for (int i = 0; i < LAYER_COUNT; i++)
        action_button(ui, app, share_of(row, i, LAYER_COUNT), keys[i], NULL,
                      i == LAYER_PART && study->part.size == 0 ? LOOK_DISABLED : look_if(app->layers[i]));
}

static bool draw_knob(Ui *ui, Settings *settings, Rect *area, Knob knob) {
    if (!settings_offer(settings, knob))
        return false;
    KnobFacts facts = settings_knob(settings, knob);
    double before = settings->values[knob], value = before, share = knob_share(facts, value);
    Rect row = rect_inset(cut_top(area, 30), 0, 3);
    ink_text(&ui->ink, cut_left(&row, 84), TO_LEFT, FACE_BODY,
             settings->changed[knob] ? INK_ACCENT : INK_TEXT, facts.label);
    Words shown = words("%.4g%s%s", value, knob == KNOB_ANGLE ? "" : " ", facts.unit);
    ui_number(ui, cut_right(&row, 76), words("%s value", facts.label).text, shown.text, &value);
    cut_right(&row, 4);
    if (ui_slider(ui, row, facts.label, &share))
        value = knob_value(facts, share);
    if (value != before)
        settings_set(settings, knob, value);
    return value != before;
}

static bool draw_strategies(Ui *ui, Settings *settings, Rect *area) {
    json_t *strategies = json_object_get(settings->finish, "strategies");
    const char *names[MOST_CHOICES];
    int count = 0;
    for (void *at = json_object_iter(strategies); at && count < MOST_CHOICES;
         at = json_object_iter_next(strategies, at))
        names[count++] = json_object_iter_key(at);
    if (count == 0)
        note(ui, area, INK_MUTED, "Its passes come from a program, so they cannot be changed here.");
    int clicked = ui_choices(ui, area, names, count, settings->strategy);
    if (clicked < 0 || strcmp(names[clicked], settings->strategy) == 0)
        return false;
    settings_set_strategy(settings, names[clicked]);
    return true;
}

static bool draw_shapes(Ui *ui, Settings *settings, Rect *area) {
    static const char *const shapes[] = {"ball", "bull", "flat"};
    if (!settings_offer(settings, KNOB_DIAMETER))
        return false;
    Rect row = rect_inset(cut_top(area, 32), 0, 3);
    ink_text(&ui->ink, cut_left(&row, 90), TO_LEFT, FACE_BODY,
             settings->shape_changed ? INK_ACCENT : INK_TEXT, "Cutter");
    int clicked = ui_choices(ui, &row, shapes, COUNT_OF(shapes), settings->shape);
    if (clicked < 0 || strcmp(shapes[clicked], settings->shape) == 0)
        return false;
    settings_set_shape(settings, shapes[clicked]);
    return true;
}

static void draw_controls(Ui *ui, App *app, Rect *area) {
    const Study *study = app_study(app);
    Settings *settings = &app->settings;
    heading(ui, area, "LAST OPERATION", fact_text(settings->finish, "name"));
    bool changed = draw_strategies(ui, settings, area);
    for (Knob knob = 0; knob < KNOB_COUNT; knob++) {
        changed = (knob == KNOB_DIAMETER && draw_shapes(ui, settings, area)) || changed;
        changed = draw_knob(ui, settings, area, knob) || changed;
    }
    if (changed && study)
        app_simulate(app, NULL);
    cut_top(area, 6);
    Rect row = cut_top(area, 26);
    bool comparing = app->panes[PANE_A].study;
    action_button(ui, app, share_of(row, 0, 3), "A", comparing ? "Close A" : NULL, look_if(comparing));
    action_button(ui, app, share_of(row, 1, 3), "Ctrl+R", NULL,
                  settings_are_changed(settings) ? LOOK_PLAIN : LOOK_DISABLED);
    action_button(ui, app, share_of(row, 2, 3), "Ctrl+S", NULL, LOOK_PLAIN);
}

static void result_row(Ui *ui, Rect *area, const char *label, const char *value, const char *limit,
                       Rgba colour) {
    Rect row = cut_top(area, 21);
    ink_text(&ui->ink, cut_right(&row, 70), TO_RIGHT, FACE_SMALL, INK_MUTED, limit);
    ink_text(&ui->ink, cut_right(&row, 94), TO_RIGHT, FACE_BODY, colour, value);
    ink_text(&ui->ink, row, TO_LEFT, FACE_BODY, INK_MUTED, label);
}

// A limit's name is its quantity and its unit, such as "scallop_um".
static void draw_limit(Ui *ui, Rect *area, const json_t *limit) {
    Words label = words("%s", fact_text(limit, "name"));
    char *unit = strrchr(label.text, '_');
    if (!unit)
        return;
    *unit++ = '\0';
    *label.text = (char)toupper((unsigned char)*label.text);
    const char *shown = strcmp(unit, "um") == 0   ? "µm"
                        : strcmp(unit, "n") == 0  ? "N"
                        : strcmp(unit, "kw") == 0 ? "kW"
                                                  : unit;
    bool passed = json_is_true(json_object_get(limit, "passed"));
    result_row(ui, area, label.text, measure_words(fact_number(limit, "value"), shown).text,
               words("%s %g", passed ? "≤" : "limit", fact_number(limit, "limit")).text,
               passed ? INK_GOOD : INK_BAD);
}

static bool is_limited(const json_t *limits, const char *name) {
    for (size_t i = 0; i < json_array_size(limits); i++)
        if (strcmp(fact_text(json_array_get(limits, i), "name"), name) == 0)
            return true;
    return false;
}

static void draw_results(Ui *ui, const Study *study, Rect *area) {
    static const char *const rows[][2] = {{"scallop_um", "Scallop"}, {"gouge_um", "Gouge"}, {"ra_um", "Ra"}};
    const json_t *limits = json_object_get(study->report, "limits");
    const json_t *surface = json_object_get(study->report, "surface");
    heading(ui, area, "WORST VALUES", study->report ? "" : "measuring…");
    for (size_t i = 0; i < json_array_size(limits); i++)
        draw_limit(ui, area, json_array_get(limits, i));
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        double value = fact_number(json_object_get(surface, rows[i][0]), "max");
        if (!is_limited(limits, rows[i][0]) && !isnan(value))
            result_row(ui, area, rows[i][1], measure_words(value, "µm").text, "", INK_TEXT);
    }
    if (study->timed && !is_limited(limits, "time_min"))
        result_row(ui, area, "Machining time", clock_words(study->starts[study->moves]).text, "", INK_TEXT);
    const json_t *warnings = json_object_get(study->report ? study->report : study->facts, "warnings");
    if (json_array_size(warnings))
        heading(ui, area, "WARNINGS", "");
    for (size_t i = 0; i < json_array_size(warnings); i++)
        note(ui, area, INK_WARN, json_string_value(json_array_get(warnings, i)));
}

void draw_panel(Ui *ui, App *app) {
    Rect panel = app->screen.panel, area = rect_inset(panel, 16, 12);
    const Study *study = app_study(app);
    ink_box(&ui->ink, (Rect){panel.w - 1, 0, 1, panel.h}, INK_RULE);
    area.y -= ui->scroll;
    ink_text(&ui->ink, cut_top(&area, 26), TO_LEFT, FACE_TITLE, INK_TEXT,
             study ? fact_text(study->facts, "title") : "cuspmap");
    draw_verdict(ui, app, cut_top(&area, 22));
    if (study) {
        draw_display(ui, app, &area);
        draw_controls(ui, app, &area);
        draw_results(ui, study, &area);
    }
    double length = area.y + ui->scroll + 12;
    ui->scroll = clamp(ui->scroll, 0, fmax(length - panel.h, 0));
    if (length > panel.h)
        ink_rounded(&ui->ink,
                    (Rect){panel.w - 8, panel.h * ui->scroll / length, 4, panel.h * panel.h / length}, 2,
                    INK_HOVER);
}
