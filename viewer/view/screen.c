#include "view/screen.h"

Screen screen_divide(Vec2 size, ScreenOptions options) {
    Rect rest = {0, 0, fmax(size.x, LEAST_WIDTH / 2.0), fmax(size.y, LEAST_HEIGHT * 0.75)};
    Screen screen = {.window = rest};
    screen.panel = cut_left(&rest, 312);
    screen.toolbar = cut_top(&rest, 46);
    screen.timeline = cut_bottom(&rest, options.chart ? 160 : 78);
    if (options.chart)
        screen.chart = (Rect){rest.x + 16, screen.timeline.y + 40, rest.w - 32, 80};
    if (options.section)
        screen.section = cut_bottom(&rest, floor(clamp(rest.h * 0.36, 150, 300)));
    screen.readout = cut_bottom(&rest, 48);
    screen.viewport = rest;
    if (options.comparison) {
        double width = floor(rest.w / 2) - 1;
        screen.panes[PANE_A] = cut_left(&rest, width);
        rest = cut_right(&rest, width);
    }
    screen.panes[PANE_B] = rest;
    return screen;
}
