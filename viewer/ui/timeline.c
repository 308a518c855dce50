// Playback: the transport buttons, and a timeline with a band for each operation.
#include "ui/front.h"

// A filled triangle that points left or right, built of lines so that its edges are smooth.
static void draw_arrow(Ink *ink, Vec2 centre, double direction) {
    for (int i = -10; i <= 10; i++)
        ink_line(ink, (Vec2){centre.x - 4 * direction, centre.y + i * 0.45},
                 (Vec2){centre.x + 4.5 * direction, centre.y}, 1, INK_TEXT);
}

static void draw_stop(Ink *ink, Vec2 centre, double offset, double width) {
    ink_box(ink, (Rect){centre.x + offset - width / 2, centre.y - 5, width, 10}, INK_TEXT);
}

static void draw_transport(Ui *ui, App *app, Rect *row) {
    static const char *const keys[] = {"Home", "Left", "Space", "Right", "End"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        Rect rect = cut_left(row, i == 2 ? 44 : 30);
        Vec2 centre = rect_centre(rect);
        double direction = i < 2 ? -1 : 1;
        const char *label = i == 1 ? "−1" : i == 3 ? "+1" : "";
        action_button(ui, app, rect, keys[i], label, i == 2 ? LOOK_CHOSEN : LOOK_FLAT);
        if (i == 2 && app->playback.playing) {
            draw_stop(&ui->ink, centre, -2.5, 3);
            draw_stop(&ui->ink, centre, 2.5, 3);
        } else if (!*label) {
            draw_arrow(&ui->ink, centre, direction);
        }
        if (i == 0 || i == 4)
            draw_stop(&ui->ink, centre, 5 * direction, 2);
    }
    cut_left(row, 12);
    action_button(ui, app, cut_left(row, 24), "Down", "−", LOOK_FLAT);
    ink_text(&ui->ink, cut_left(row, 54), TO_CENTRE, FACE_BODY, INK_TEXT,
             words("%g×", app->playback.speed).text);
    action_button(ui, app, cut_left(row, 24), "Up", "+", LOOK_FLAT);
    cut_left(row, 16);
}

static void draw_moment(Ui *ui, const Study *study, double position, Rect row) {
    const Leg *leg = study_leg_at(study, position);
    cuspmap_move move = study_move_at(study, position);
    if (study->timed)
        ink_text(&ui->ink, cut_right(&row, 124), TO_RIGHT, FACE_BODY, INK_TEXT,
                 words("%s / %s", clock_words(study_seconds_at(study, position)).text,
                       clock_words(study->starts[study->moves]).text)
                     .text);
    Words line = move.line ? words("  ·  line %ld", move.line) : (Words){0};
    ink_text(&ui->ink, row, TO_LEFT, FACE_BODY, INK_MUTED,
             words("%s  ·  move %.0f of %zu%s", leg->tool, ceil(position), study->moves, line.text).text);
}

static void draw_bands(Ui *ui, const Study *study, Rect track, double head) {
    double per_second = track.w / fmax(study->starts[study->moves], 1e-9);
    for (const Leg *leg = study->legs; leg < study->legs + study->leg_count; leg++) {
        double from = study->starts[leg->first] * per_second, to = study->starts[leg->end] * per_second;
        Rect band = {track.x + from, track.y, fmax(to - from - 2, 1), track.h}, done = band;
        done.w = clamp(head - band.x, 0, band.w);
        ink_rounded(&ui->ink, band, 4, INK_CONTROL);
        ink_rounded(&ui->ink, done, 4, RGB(0x294a72));
        ink_text(&ui->ink, rect_inset(band, 8, 0), TO_LEFT, FACE_SMALL, INK_TEXT, leg->name);
        if (rect_holds(band, ui->pointer))
            ui->hint = words("%s, with %s. Drag to scrub.", leg->name, leg->tool);
    }
}

// Each column is as high as the highest of the spans in it, and red over the limit.
static void draw_columns(Ui *ui, Rect plot, const float *values, size_t count, double top, double limit) {
    size_t columns = (size_t)clamp(plot.w, 1, (double)count);
    for (size_t column = 0; column < columns; column++) {
        double value = 0, width = plot.w / (double)columns;
        for (size_t i = column * count / columns; i < (column + 1) * count / columns; i++)
            value = fmax(value, values[i]);
        double height = plot.h * value / top;
        ink_box(&ui->ink, (Rect){plot.x + width * (double)column, plot.y + plot.h - height, width, height},
                value > limit ? TINT_FAIL : RGB(0x4a86c9));
    }
    if (!isnan(limit))
        ink_box(&ui->ink, (Rect){plot.x, plot.y + plot.h * (1 - limit / top), plot.w, 1}, INK_BAD);
}

// A load against time, above the bands. `share` is how much of the job's time has passed.
static void draw_chart(Ui *ui, App *app, double share) {
    const Study *study = app_study(app);
    const json_t *list = json_object_get(study->facts, "series");
    Rect plot = app->screen.chart, row = cut_top(&plot, 22);
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *title = fact_text(json_array_get(list, i), "title");
        if (ui_button(ui, cut_left(&row, ink_width(&ui->ink, FACE_BODY, title) + 16),
                      words("Chart: %s", title).text, title,
                      i == app->playback.series ? LOOK_CHOSEN : LOOK_FLAT))
            app->playback.series = i;
    }
    cut_top(&plot, 4);
    const json_t *series = json_array_get(list, app->playback.series);
    size_t count = 0;
    const float *values = cuspmap_result_array(study->result, fact_text(series, "name"), &count);
    if (!values)
        return;
    const char *unit = fact_text(series, "unit");
    double limit = fact_number(series, "limit"), peak = NAN;
    for (size_t i = 0; i < count; i++)
        peak = fmax(peak, values[i]);
    ink_box(&ui->ink, plot, INK_STAGE);
    draw_columns(ui, plot, values, count, fmax(1.05 * fmax(peak, limit), 1e-9), limit);
    ink_box(&ui->ink, (Rect){plot.x + plot.w * share - 0.5, plot.y, 1, plot.h}, INK_TEXT);
    double here = values[(size_t)clamp(share * (double)count, 0, (double)count - 1)];
    ink_text(&ui->ink, row, TO_RIGHT, FACE_BODY, INK_MUTED,
             words("up to %s here  ·  peak %s%s", measure_words(here, unit).text,
                   measure_words(peak, unit).text, isnan(limit) ? "" : words("  ·  limit %g", limit).text)
                 .text);
}

void draw_timeline(Ui *ui, App *app) {
    const Study *study = app_study(app);
    Rect bar = app->screen.timeline, area = rect_inset(bar, 16, 8), row = cut_top(&area, 26);
    ink_box(&ui->ink, (Rect){bar.x, bar.y, bar.w, 1}, INK_RULE);
    draw_transport(ui, app, &row);
    Rect track = rect_inset(cut_bottom(&area, 30), 0, 3);
    double total = study->starts[study->moves];
    double above = fmax(app->screen.chart.h - 22, 0);
    ui_touch(ui, (Rect){track.x - 8, track.y - 4 - above, track.w + 16, track.h + 8 + above}, "Timeline");
    if (ui_holds(ui, "Timeline")) {
        app->playback.playing = false;
        app_seek(app, study_position_at(study, total * (ui->pointer.x - track.x) / track.w));
    }
    double position = app->playback.position;
    double head = track.x + track.w * clamp(study_seconds_at(study, position) / total, 0, 1);
    if (app->screen.chart.w > 0)
        draw_chart(ui, app, (head - track.x) / track.w);
    draw_moment(ui, study, position, row);
    draw_bands(ui, study, track, head);
    ink_rounded(&ui->ink, (Rect){head - 2, track.y - 3, 4, track.h + 6}, 2, INK_TEXT);
}
