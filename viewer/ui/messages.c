// Errors, notices and the help.
#include "base/text.h"
#include "ui/front.h"

#include <string.h>

static void draw_error(Ui *ui, const cuspmap_error *error, Rect stage) {
    const char *file = file_name(error->file);
    Words where =
        error->line ? words("%.200s, line %ld", file, error->line) : words("%.200s", *file ? file : "Error");
    double width = fmin(stage.w - 48, 600);
    double height =
        ink_paragraph(&ui->ink, (Rect){0, 0, width - 32, 0}, FACE_BODY, (Rgba){0}, error->message);
    Rect card = {rect_centre(stage).x - width / 2, stage.y + 44, width, height + 46};
    ui_card(ui, card);
    ink_rounded(&ui->ink, card, 7, RGB(0x47222a));
    Rect area = rect_inset(card, 16, 11);
    ink_text(&ui->ink, cut_top(&area, 22), TO_LEFT, FACE_STRONG, INK_BAD, where.text);
    ink_paragraph(&ui->ink, area, FACE_BODY, INK_TEXT, error->message);
}

static void draw_notice(Ui *ui, const char *text, Rect stage) {
    double width = fmin(ceil(ink_width(&ui->ink, FACE_BODY, text)) + 1, stage.w - 80);
    Rect area = {rect_centre(stage).x - width / 2, 0, width, 0};
    area.h = ink_paragraph(&ui->ink, area, FACE_BODY, (Rgba){0}, text);
    area.y = stage.y + stage.h - 62 - area.h;
    ink_rounded(&ui->ink, rect_inset(area, -16, -8), 7, INK_CHOSEN);
    ink_paragraph(&ui->ink, area, FACE_BODY, INK_TEXT, text);
}

void draw_messages(Ui *ui, const App *app) {
    if (app->error.status != CUSPMAP_OK)
        draw_error(ui, &app->error, app->screen.stage);
    if (app->slicing)
        draw_notice(ui, "Drag a line across the surface", app->screen.stage);
    else if (*app->notice)
        draw_notice(ui, app->notice, app->screen.stage);
}

void draw_help(Ui *ui, Rect window) {
    enum { COLUMNS = 3, GROUPS_PER_COLUMN = 2 };
    Vec2 centre = rect_centre(window);
    double width = fmin(window.w - 24, 1080);
    Rect card = {centre.x - width / 2, centre.y - 260, width, 520}, area = rect_inset(card, 24, 20),
         column = area;
    ink_box(&ui->ink, window, faded(INK_STAGE, 0.7));
    ui_card(ui, card);
    ink_text(&ui->ink, cut_top(&area, 24), TO_LEFT, FACE_TITLE, INK_TEXT, "Keys and mouse");
    width = area.w / COLUMNS;
    int groups = 0;
    for (const Action *action = actions; action->key; action++) {
        if (action == actions || strcmp(action->group, action[-1].group) != 0) {
            if (groups++ % GROUPS_PER_COLUMN == 0)
                column = cut_left(&area, width);
            cut_top(&column, 12);
            ink_text(&ui->ink, cut_top(&column, 22), TO_LEFT, FACE_STRONG, INK_ACCENT, action->group);
        }
        Rect row = cut_top(&column, 21), cap = rect_inset(cut_left(&row, 80), 0, 1.5);
        cap.w = fmax(ink_width(&ui->ink, FACE_SMALL, action->key) + 12, 20);
        ink_rounded(&ui->ink, cap, 4, INK_HOVER);
        ink_text(&ui->ink, cap, TO_CENTRE, FACE_SMALL, INK_TEXT, action->key);
        ink_text(&ui->ink, row, TO_LEFT, FACE_BODY, INK_TEXT, action->help);
    }
}
