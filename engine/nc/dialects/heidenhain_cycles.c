// Heidenhain's cycles: the datum shift and drilling are run, and some others are known to change nothing.
#include "nc/dialects/heidenhain.h"
#include "nc/drill.h"

#include <stdio.h>

enum { DATUM_SHIFT = 7, CENTRING = 240, PRESET = 247 };

static bool shift_datum(Heidenhain *heidenhain, const char *at) {
    while (!at_line_end(at)) {
        bool incremental = take(&at, "I");
        at = skip_blanks(at);
        char letter = upper(*at);
        double value = 0;
        if (letter < 'X' || letter > 'Z')
            return refuse(heidenhain->reader,
                          "only a datum shift in X, Y and Z is supported; write its values here");
        at++;
        if (!heidenhain_value(heidenhain, &at, &value))
            return false;
        double *shift = coordinate(&heidenhain->datum, letter - 'X');
        *shift = value * heidenhain->unit + (incremental ? *shift : 0);
    }
    return true;
}

bool heidenhain_define_cycle(Heidenhain *heidenhain, const char *at) {
    double number = 0;
    if (!take_number(&at, &number) || !(number >= 0 && number < 1e4))
        return refuse_text(heidenhain->reader, at);
    int cycle = (int)number;
    bool is_title = number == cycle;
    switch (cycle) {
    case 9:  // dwell
    case 32: // tolerance
        return true;
    case DATUM_SHIFT:
        return is_title || shift_datum(heidenhain, at);
    case 8:
        return is_title || at_line_end(at) ||
               refuse(heidenhain->reader,
                      "cycle 8 (mirroring) is not supported; post the program without it");
    case 10:
        return is_title || heidenhain_check_neutral(heidenhain, at, 0, "cycle 10 (rotation)");
    case 11:
        return is_title || heidenhain_check_neutral(heidenhain, at, 1, "cycle 11 (scaling)");
    case 19:
        return is_title || heidenhain_check_neutral(heidenhain, at, 0, "cycle 19 (a tilted work plane)");
    case PRESET:
        if (heidenhain->reader->program->path.count)
            warn_once(heidenhain->reader,
                      "the program does not say where this preset lies, so it is taken as no shift");
        heidenhain->datum = (Vec3){0};
        return true;
    default: // drilling, reaming, boring and tapping
        if (IS_ONE_OF(cycle, 200, 201, 202, 203, 205, 206, 207, 209, CENTRING)) {
            heidenhain->cycle = cycle;
            return true;
        }

        return refuse(heidenhain->reader,
                      "cycle %d is not supported; post the program with plain moves in its place", cycle);
    }
}

static bool get_q(Heidenhain *heidenhain, int number, double *value) {
    NcParameter parameter = {.number = -1};
    snprintf(parameter.name, sizeof parameter.name, "Q%d", number);
    return variable_get(&heidenhain->variables, &parameter, value);
}

bool heidenhain_call_cycle(Heidenhain *heidenhain) {
    Motion *motion = heidenhain->motion;
    int cycle = heidenhain->cycle;
    if (!cycle || (motion->position.known & AXES_XY) != AXES_XY)
        return refuse(heidenhain->reader,
                      "a cycle call needs a CYCL DEF and a known X and Y; give them before it");
    double gap = 0, depth = 0, surface = 0, second_gap = 0, peck = 0, by_diameter = 0;
    if (!get_q(heidenhain, 200, &gap) || !get_q(heidenhain, 201, &depth) ||
        !get_q(heidenhain, 203, &surface) || !get_q(heidenhain, 204, &second_gap) ||
        (cycle == CENTRING && !get_q(heidenhain, 343, &by_diameter)) ||
        ((cycle == 200 || cycle == 203 || cycle == 205) && !get_q(heidenhain, 202, &peck)))
        return false;
    if (by_diameter != 0 || depth > 0)
        return refuse(heidenhain->reader, "only drilling down to a depth is supported; give Q201 below 0");
    double unit = heidenhain->unit, top = surface * unit + heidenhain_offset(heidenhain).z;
    DrillHole hole = {.at = vec3_xy(motion->position.at),
                      .start = top + gap * unit,
                      .bottom = top + depth * unit,
                      .clear = top + max(gap, second_gap) * unit,
                      .peck = peck < -depth ? peck * unit : 0};
    hole.feed_out_to = cycle == 201 || (cycle >= 206 && cycle <= 209) ? hole.start : NAN;
    if (depth == 0)
        return true;
    double feed = 0;
    if (cycle == 207 || cycle == 209) // rigid tapping, at the thread's pitch
        return get_q(heidenhain, 239, &feed) &&
               drill_hole_at_feed(motion, &hole, FEED_PER_TURN, fabs(feed) * unit);
    return get_q(heidenhain, 206, &feed) && heidenhain_feed(heidenhain, feed, &feed) &&
           drill_hole_at_feed(motion, &hole, motion->feed_mode, feed);
}
