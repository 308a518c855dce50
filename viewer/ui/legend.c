// What the colours mean: the colour bar with its range and limit, or the key to pass and fail.
#include "ui/front.h"

static void draw_swatch(Ui *ui, Rect *area, Rgba colour, const char *label) {
    Rect row = cut_top(area, 19);
    ink_rounded(&ui->ink, (Rect){row.x, row.y + 4, 11, 11}, 2, colour);
    cut_left(&row, 17);
    ink_text(&ui->ink, row, TO_LEFT, FACE_SMALL, INK_MUTED, label);
}

static double height_of(const Tint *tint, Rect bar, double value) {
    return bar.y + bar.h * (tint->high - value) / (tint->high - tint->low);
}

static void draw_scale(Ui *ui, const Tint *tint, Rect area) {
    const Overlay *overlay = tint->overlay;
    Rect bar = cut_left(&area, 16);
    cut_left(&area, 9);
    for (int i = 0; i < RAMP_STEPS; i++)
        ink_box(&ui->ink, (Rect){bar.x, bar.y + bar.h * i / RAMP_STEPS, bar.w, bar.h / RAMP_STEPS},
                overlay->ramp[RAMP_STEPS - 1 - i]);
    double limits[] = {overlay->least, overlay->most}, marked[] = {NAN, NAN};
    for (int i = 0; i < 2; i++) {
        if (!(limits[i] >= tint->low && limits[i] <= tint->high))
            continue;
        marked[i] = height_of(tint, bar, limits[i]);
        ink_box(&ui->ink, (Rect){bar.x - 3, marked[i] - 1, bar.w + 9, 2}, TINT_FAIL);
        ink_text(&ui->ink, (Rect){area.x, marked[i], area.w + 8, 0}, TO_LEFT, FACE_SMALL, INK_BAD,
                 words("%g limit", limits[i]).text);
    }
    double step = round_step((tint->high - tint->low) * 30 / bar.h), first = ceil(tint->low / step - 1e-9);
    for (int i = 0; i < 20 && (first + i) * step <= tint->high + step * 1e-9; i++) {
        double value = (first + i) * step + 0.0, y = height_of(tint, bar, value);
        if (fabs(y - marked[0]) < 13 || fabs(y - marked[1]) < 13)
            continue;
        ink_box(&ui->ink, (Rect){bar.x + bar.w, y - 0.5, 4, 1}, INK_MUTED);
        ink_text(&ui->ink, (Rect){area.x, y, area.w, 0}, TO_LEFT, FACE_SMALL, INK_TEXT,
                 words("%g", value).text);
    }
}

// Dragging the bar stretches its range from the low end, or from the middle if it is centred on zero.
static void drag_range(Ui *ui, App *app, const Tint *tint, Rect bar) {
    if (ui_touch(ui, bar, "Colour bar"))
        ui->hint = words("Drag to stretch the colour range, or type its ends above and below");
    if (!ui_holds(ui, "Colour bar"))
        return;
    if (ui->pressed) {
        ui->grabbed_at = ui->pointer;
        ui->grabbed = (Vec2){tint->low, tint->high};
    }
    if (ui->pointer.y == ui->grabbed_at.y)
        return;
    double low = ui->grabbed.x, high = ui->grabbed.y, fixed = low == -high ? 0 : low;
    double span = (high - fixed) * exp2((ui->pointer.y - ui->grabbed_at.y) / 80);
    double unit = pow(10, floor(log10(span)) - 1);
    span = round(span / unit) * unit;
    app_set_range(app, low == -high ? -span : low, fixed + span);
}

static void draw_colour_bar(Ui *ui, App *app, const Tint *tint, Rect card) {
    const Overlay *overlay = tint->overlay;
    ui_card(ui, card);
    Rect area = rect_inset(card, 10, 8);
    ink_text(&ui->ink, cut_top(&area, 18), TO_LEFT, FACE_STRONG, INK_TEXT, overlay->unit);
    if (app_has_own_range(app))
        action_button(ui, app, (Rect){area.x + area.w - 38, card.y + 7, 40, 20}, "0", NULL, LOOK_FLAT);
    cut_top(&area, 4);
    if (!app->marks.relief) {
        Rect key = cut_bottom(&area, overlay_is_limited(overlay) ? 57 : 38);
        if (overlay_is_limited(overlay))
            draw_swatch(ui, &key, TINT_FAIL, "over limit");
        draw_swatch(ui, &key, TINT_REST, "rest");
        draw_swatch(ui, &key, TINT_BLANK, "no value");
        cut_bottom(&area, 6);
    }
    double low = tint->low, high = tint->high;
    bool typed = ui_number(ui, cut_top(&area, 22), "Range high", words("%g", high).text, &high);
    typed = ui_number(ui, cut_bottom(&area, 22), "Range low", words("%g", low).text, &low) || typed;
    if (typed && low < high)
        app_set_range(app, low, high);
    else if (typed)
        app_tell(app, "The range's low end must be below its high end");
    area = rect_inset(area, 0, 12);
    drag_range(ui, app, tint, area);
    draw_scale(ui, tint, area);
}

static void draw_verdict_key(Ui *ui, const Tint *tint, Rect card) {
    int limited = 0;
    for (int i = 0; i < tint->judge_count; i++)
        limited += overlay_is_limited(&tint->judges[i]);
    card = (Rect){card.x + card.w - 180, card.y, 180, limited ? 98 + 19 * limited : 84};
    ui_card(ui, card);
    Rect area = rect_inset(card, 10, 8);
    if (!limited) {
        ink_paragraph(&ui->ink, area, FACE_SMALL, INK_WARN,
                      "No limit applies to a map. Add one to the scene, such as limits: {scallop_um: 10}");
        return;
    }
    draw_swatch(ui, &area, TINT_PASS, "within the limits");
    draw_swatch(ui, &area, TINT_FAIL, "over a limit");
    draw_swatch(ui, &area, TINT_REST, "rest material");
    draw_swatch(ui, &area, TINT_BLANK, "not judged");
    cut_top(&area, 6);
    for (const Overlay *judge = tint->judges; judge < tint->judges + tint->judge_count; judge++) {
        Words rule = isnan(judge->least)  ? words("≤ %g", judge->most)
                     : isnan(judge->most) ? words("≥ %g", judge->least)
                                          : words("%g to %g", judge->least, judge->most);
        if (overlay_is_limited(judge))
            ink_text(&ui->ink, cut_top(&area, 19), TO_LEFT, FACE_SMALL, INK_TEXT,
                     words("%s %s %s", judge->label, rule.text, judge->unit).text);
    }
}

void draw_legend(Ui *ui, App *app) {
    Tint tint = app_tint(app, app_study(app));
    Rect stage = app->screen.stage;
    Rect card = {stage.x + stage.w - 114, stage.y + 12, 102, clamp(stage.h - 24, 190, 360)};
    if (tint.shading == SHADING_MAP && tint.overlay && tint.low < tint.high)
        draw_colour_bar(ui, app, &tint, card);
    else if (tint.shading == SHADING_LIMITS)
        draw_verdict_key(ui, &tint, card);
}
