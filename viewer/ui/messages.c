// Errors, notices and the help.
#include "base/text.h"
#include "ui/gui.h"

#include <string.h>

static void draw_error(Ui *ui, const cuspmap_error *error, Rect viewport) {
    const char *file = file_name(error->file);
    ShortText where =
        error->line ? textf("%.200s, line %ld", file, error->line) : textf("%.200s", *file ? file : "Error");
    double width = fmin(viewport.w - 48, 600);
    double height =
        draw_paragraph(&ui->list, (Rect){0, 0, width - 32, 0}, FACE_BODY, (Rgba){0}, error->message);
    Rect card = {rect_centre(viewport).x - width / 2, viewport.y + 44, width, height + 46};
    ui_card(ui, card);
    draw_rounded(&ui->list, card, 7, RGB(0x47222a));
    Rect area = rect_inset(card, 16, 11);
    draw_text(&ui->list, cut_top(&area, 22), ALIGN_LEFT, FACE_STRONG, THEME_BAD, where.text);
    draw_paragraph(&ui->list, area, FACE_BODY, THEME_TEXT, error->message);
}

static void draw_notice(Ui *ui, const char *text, Rect viewport) {
    double width = fmin(ceil(text_extent(&ui->list, FACE_BODY, text)) + 1, viewport.w - 80);
    Rect area = {rect_centre(viewport).x - width / 2, 0, width, 0};
    area.h = draw_paragraph(&ui->list, area, FACE_BODY, (Rgba){0}, text);
    area.y = viewport.y + viewport.h - 62 - area.h;
    draw_rounded(&ui->list, rect_inset(area, -16, -8), 7, THEME_CHOSEN);
    draw_paragraph(&ui->list, area, FACE_BODY, THEME_TEXT, text);
}

void draw_messages(Ui *ui, const Messages *messages, const char *prompt, Rect viewport) {
    if (messages->error.status != CUSPMAP_OK)
        draw_error(ui, &messages->error, viewport);
    if (prompt || *messages->notice)
        draw_notice(ui, prompt ? prompt : messages->notice, viewport);
}

void draw_help(Ui *ui, Rect window) {
    enum { COLUMNS = 3, GROUPS_PER_COLUMN = 2 };
    Vec2 centre = rect_centre(window);
    double width = fmin(window.w - 24, 1080);
    Rect card = {centre.x - width / 2, centre.y - 260, width, 520}, area = rect_inset(card, 24, 20),
         column = area;
    draw_box(&ui->list, window, faded(THEME_VIEWPORT, 0.7));
    ui_card(ui, card);
    draw_text(&ui->list, cut_top(&area, 24), ALIGN_LEFT, FACE_TITLE, THEME_TEXT, "Keys and mouse");
    width = area.w / COLUMNS;
    int groups = 0;
    for (const Action *action = actions; action->key; action++) {
        if (action == actions || strcmp(action->group, action[-1].group) != 0) {
            if (groups++ % GROUPS_PER_COLUMN == 0)
                column = cut_left(&area, width);
            cut_top(&column, 12);
            draw_text(&ui->list, cut_top(&column, 22), ALIGN_LEFT, FACE_STRONG, THEME_ACCENT, action->group);
        }
        Rect row = cut_top(&column, 21), cap = rect_inset(cut_left(&row, 80), 0, 1.5);
        cap.w = fmax(text_extent(&ui->list, FACE_SMALL, action->key) + 12, 20);
        draw_rounded(&ui->list, cap, 4, THEME_HOVER);
        draw_text(&ui->list, cap, ALIGN_CENTRE, FACE_SMALL, THEME_TEXT, action->key);
        draw_text(&ui->list, row, ALIGN_LEFT, FACE_BODY, THEME_TEXT, action->help);
    }
}
