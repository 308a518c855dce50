// What is drawn flat over the 3D view: captions, axes, the scale, the section line, the worst point and the
// pin.
#include "base/text.h"
#include "ui/front.h"

#define SHADOW faded(RGB(0x0b0d10), 0.75)

// Text on a dark tag, so that it reads over any colour. `at` is at the tag's top left corner.
static void draw_tag(Ui *ui, Vec2 at, double room, Face face, Rgba colour, const char *text) {
    Rect tag = {at.x, at.y, fmin(ceil(ink_width(&ui->ink, face, text)) + 13, room), 21};
    ink_rounded(&ui->ink, tag, 4, faded(INK_STAGE, 0.85));
    ink_text(&ui->ink, rect_inset(tag, 6, 0), TO_LEFT, face, colour, text);
}

static void draw_axes(Ui *ui, const App *app) {
    static const char *const names[] = {"X", "Y", "Z"};
    const Rgba colours[] = {RGB(0xf2777a), RGB(0x7bcf8a), INK_ACCENT};
    Rect stage = app->screen.stage;
    Vec2 origin = {stage.x + 50, stage.y + stage.h - 50};
    Axes axes = camera_axes(&app->camera);
    ink_disc(&ui->ink, origin, 40, faded(INK_STAGE, 0.7));
    for (int i = 0; i < 3; i++) {
        Vec3 axis = {i == 0, i == 1, i == 2};
        Vec2 way = {vec3_dot(axis, axes.right), -vec3_dot(axis, axes.up)};
        double length = hypot(way.x, way.y), reach = 22 + 9 / fmax(length, 0.1);
        if (length < 0.1)
            continue;
        ink_line(&ui->ink, origin, (Vec2){origin.x + 22 * way.x, origin.y + 22 * way.y}, 1.6, colours[i]);
        ink_text(&ui->ink, (Rect){origin.x + reach * way.x - 10, origin.y + reach * way.y, 20, 0}, TO_CENTRE,
                 FACE_SMALL, colours[i], names[i]);
    }
}

static void draw_ruler(Ui *ui, const App *app) {
    Rect stage = app->screen.stage;
    double length = round_step(60 * app->camera.scale), width = length / app->camera.scale;
    Rect rule = {stage.x + 108, stage.y + stage.h - 20, width, 1};
    ink_rounded(&ui->ink, (Rect){rule.x - 8, rule.y - 22, width + 16, 32}, 5, faded(INK_STAGE, 0.7));
    ink_box(&ui->ink, rule, INK_TEXT);
    ink_box(&ui->ink, (Rect){rule.x, rule.y - 3, 1, 7}, INK_TEXT);
    ink_box(&ui->ink, (Rect){rule.x + width - 1, rule.y - 3, 1, 7}, INK_TEXT);
    ink_text(&ui->ink, (Rect){rule.x, rule.y - 11, width, 0}, TO_CENTRE, FACE_SMALL, INK_TEXT,
             length < 0.1 ? words("%g µm", length * 1000).text : words("%g mm", length).text);
}

static Words operation_words(const Study *study) {
    const json_t *last = json_object_get(study->facts, "last_operation");
    const char *tool = study->legs[study->leg_count - 1].tool, *strategy = fact_text(last, "strategy");
    double step = fmax(fact_number(last, "stepover"), fact_number(last, "stepdown"));
    double scallop = fact_number(last, "scallop_um"), angle = fact_number(last, "angle");
    Words spacing = step > 0 ? words(" %g mm", step) : scallop > 0 ? words(" %g µm", scallop) : (Words){0};
    return words("%s%s%s  ·  %s", *strategy ? strategy : fact_text(study->facts, "title"), spacing.text,
                 fabs(angle) > 0 ? words(" at %g°", angle).text : "", tool);
}

static void draw_caption(Ui *ui, const App *app, PaneId id) {
    const Study *study = app->panes[id].study;
    const Overlay *overlay = study_overlay(study, app->map);
    Rect pane = app->screen.panes[id];
    Vec2 at = {pane.x + 12, pane.y + 12};
    double room = pane.w - (id == PANE_B ? 134 : 24);
    const char *title = app->shading == SHADING_METAL    ? "Machined surface"
                        : app->shading == SHADING_LIMITS ? "Pass and fail"
                        : overlay                        ? overlay->title
                                                         : "This result lacks the map";
    if (!app->panes[PANE_A].study) {
        draw_tag(ui, at, room, FACE_STRONG, INK_TEXT, title);
        return;
    }
    draw_tag(ui, at, room, FACE_STRONG, INK_TEXT,
             words("%s   %s", id == PANE_A ? "A" : "B", operation_words(study).text).text);
    Words time =
        study->timed ? words("  ·  time %s", clock_words(study->starts[study->moves]).text) : (Words){0};
    if (overlay)
        draw_tag(ui, (Vec2){at.x, at.y + 23}, room, FACE_BODY, INK_MUTED,
                 words("%s, %s %s%s", overlay->label, overlay->worst_word,
                       measure_words(overlay->worst_value, overlay->unit).text, time.text)
                     .text);
}

// The line follows the surface once its heights are known.
static void draw_slice_line(Ui *ui, const App *app, Rect pane) {
    enum { PIECES = 240 };
    const Slice *slice = &app->slice;
    Vec2 points[PIECES + 1];
    for (int i = 0; i <= PIECES; i++) {
        Vec3 at = vec3_lerp(slice->from, slice->to, (double)i / PIECES);
        double height = relief_height(app->panes[PANE_B].detail, vec3_xy(at));
        height = isnan(height) ? relief_height(app->panes[PANE_B].whole, vec3_xy(at)) : height;
        at.z = isnan(height) ? at.z : height;
        points[i] = camera_project(&app->camera, pane, at);
    }
    for (int layer = 0; layer < 2; layer++)
        for (int i = 0; i < PIECES; i++)
            if (rect_holds(pane, points[i]) && rect_holds(pane, points[i + 1]))
                ink_line(&ui->ink, points[i], points[i + 1], layer ? 1.6 : 4, layer ? INK_TEXT : SHADOW);
    if (rect_holds(rect_inset(pane, 6, 6), points[0])) {
        ink_disc(&ui->ink, points[0], 6, SHADOW);
        ink_disc(&ui->ink, points[0], 4, INK_TEXT);
    }
}

static void draw_worst(Ui *ui, const App *app, PaneId id) {
    const Pane *pane = &app->panes[id];
    const Overlay *overlay = study_overlay(pane->study, app->map);
    if (!overlay || app->shading != SHADING_MAP || pane->position < (double)pane->study->moves)
        return;
    Rect rect = app->screen.panes[id];
    Vec2 at = camera_project(&app->camera, rect, overlay->worst);
    if (!rect_holds(rect_inset(rect, 12, 12), at))
        return;
    Vec3 front = overlay->worst;
    app_pick(app, at, &front);
    bool hidden = vec3_distance(overlay->worst, front) > 12 * pane->whole->grid.cell;
    ink_ring(&ui->ink, at, 8, 4, SHADOW);
    ink_ring(&ui->ink, at, 8, 1.8, hidden ? INK_FAINT : INK_TEXT);
    Words label =
        words("%s %s%s", overlay->worst_word, measure_words(overlay->worst_value, overlay->unit).text,
              hidden ? ", out of sight" : "");
    double width = ink_width(&ui->ink, FACE_SMALL, label.text) + 14;
    double x = at.x + width + 140 > rect.x + rect.w ? at.x - 13 - width : at.x + 13;
    if (!app->pin.set || vec3_distance(overlay->worst, app->pin.at) > 4 * app->camera.scale)
        draw_tag(ui, (Vec2){x, at.y - 10}, width, FACE_SMALL, INK_TEXT, label.text);
}

static void pin_row(Ui *ui, Rect *area, const char *label, const char *value, Rgba colour) {
    Rect row = cut_top(area, 19);
    ink_text(&ui->ink, cut_left(&row, ink_width(&ui->ink, FACE_BODY, label) + 10), TO_LEFT, FACE_BODY,
             INK_MUTED, label);
    ink_text(&ui->ink, row, TO_RIGHT, FACE_BODY, colour, value);
}

static void draw_origin(Ui *ui, const Reading *pin, Rect area) {
    const json_t *facts = pin->facts;
    const char *operation = fact_text(facts, "operation"), *program = fact_text(facts, "program");
    ink_box(&ui->ink, rect_inset(cut_top(&area, 11), 0, 5), INK_RULE);
    pin_row(ui, &area, "Cut by", *operation ? operation : "nothing", INK_TEXT);
    if (*program)
        pin_row(ui, &area, words("Line %.0f", fact_number(facts, "line")).text, file_name(program), INK_TEXT);
    else if (*operation)
        pin_row(ui, &area, "Move", words("%.0f", fact_number(facts, "move") + 1).text, INK_TEXT);
    ink_text(&ui->ink, cut_top(&area, 19), TO_LEFT, FACE_SMALL, INK_ACCENT, pin->line);
}

static void draw_pin(Ui *ui, const App *app) {
    const Reading *pin = &app->pin;
    const Study *study = app->panes[pin->pane].study;
    const json_t *values = json_object_get(pin->facts, "values");
    Rect pane = app->screen.panes[pin->pane];
    int rows = 2 + (*pin->line != '\0') + (*fact_text(pin->facts, "operation") != '\0');
    for (int i = 0; i < study->overlay_count; i++)
        rows += !isnan(fact_number(values, study->overlays[i].name));
    Rect card = {pane.x + 12, pane.y + (app->panes[PANE_A].study ? 64 : 42), 224, 29 + 19 * rows};
    Vec2 at = camera_project(&app->camera, pane, pin->at);
    if (rect_holds(rect_inset(pane, 6, 6), at)) {
        Vec2 edge = {clamp(at.x, card.x, card.x + card.w), clamp(at.y, card.y + 12, card.y + card.h - 12)};
        ink_line(&ui->ink, edge, at, 3, faded(SHADOW, 0.5));
        ink_line(&ui->ink, edge, at, 1, INK_TEXT);
        ink_disc(&ui->ink, at, 6, SHADOW);
        ink_disc(&ui->ink, at, 4, INK_TEXT);
    }
    ui_card(ui, card);
    Rect area = rect_inset(card, 12, 9);
    ink_text(&ui->ink, cut_top(&area, 19), TO_LEFT, FACE_STRONG, INK_TEXT,
             words("X %.3f   Y %.3f", pin->at.x, pin->at.y).text);
    for (const Overlay *overlay = study->overlays; overlay < study->overlays + study->overlay_count;
         overlay++) {
        double value = fact_number(values, overlay->name);
        if (!isnan(value))
            pin_row(ui, &area, overlay->label, measure_words(value, overlay->unit).text,
                    overlay_exceeds(overlay, value) ? INK_BAD : INK_TEXT);
    }
    draw_origin(ui, pin, area);
}

static void draw_marks_caption(Ui *ui, const App *app) {
    const json_t *at = json_object_get(app->marks.facts, "at");
    Rect stage = app->screen.stage;
    draw_tag(ui, (Vec2){stage.x + 12, stage.y + 12}, stage.w, FACE_STRONG, INK_TEXT,
             words("Tooth marks at X %.3f  Y %.3f", fact_item(at, 0), fact_item(at, 1)).text);
    draw_tag(ui, (Vec2){stage.x + 12, stage.y + 35}, stage.w, FACE_BODY, INK_MUTED,
             words("X runs across the feed. Form removed; heights drawn %g× too tall.",
                   app->marks.relief->stretch * 1000)
                 .text);
}

void draw_markers(Ui *ui, const App *app) {
    draw_axes(ui, app);
    draw_ruler(ui, app);
    if (app->marks.relief) {
        draw_marks_caption(ui, app);
        return;
    }
    if (app->slice.from.x != app->slice.to.x || app->slice.from.y != app->slice.to.y)
        draw_slice_line(ui, app, app->screen.panes[PANE_B]);
    for (PaneId id = 0; id < PANE_COUNT; id++)
        if (app->panes[id].study && app->screen.panes[id].w > 0) {
            draw_worst(ui, app, id);
            draw_caption(ui, app, id);
        }
    if (app->pin.set && app->panes[app->pin.pane].study)
        draw_pin(ui, app);
}
