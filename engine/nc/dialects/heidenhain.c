// Heidenhain conversational programs: the statements that are not moves.
#include "nc/dialects/heidenhain.h"

#include <stdio.h>
#include <string.h>

#define NOT_ALONG_Z "a tool axis other than Z is not supported; post the program along Z"

bool heidenhain_value(Heidenhain *heidenhain, const char **at, double *value) {
    const char *c = skip_blanks(*at);
    if (upper(c[*c == '+' || *c == '-']) == 'Q')
        return read_operand(&heidenhain->variables, at, value);
    if (!take_number(at, value))
        return refuse_text(heidenhain->reader, *at);
    double part = 0;
    const char *end = **at == ',' && is_digit((*at)[1]) ? scan_plain_number(*at + 1, &part) : NULL;
    if (end) {
        *value += copysign(part / pow(10, (double)(end - *at - 1)), *value);
        *at = end;
    }
    return true;
}

// An inch program gives its feed in tenths of an inch a minute.
bool heidenhain_feed(Heidenhain *heidenhain, double written, double *feed) {
    bool in_tenths = heidenhain->unit != 1 && heidenhain->motion->feed_mode == FEED_PER_MINUTE;
    *feed = written * heidenhain->unit / (in_tenths ? 10 : 1);
    return written >= 0 || refuse(heidenhain->reader, "the feed is negative; remove its sign");
}

bool heidenhain_check_neutral(Heidenhain *heidenhain, const char *at, double neutral, const char *function) {
    for (at = skip_blanks(at); !at_line_end(at) && !take(&at, "TURN") && !take(&at, "MOVE");
         at = skip_blanks(at)) {
        double value = neutral;
        if (is_letter(*at) && upper(*at) != 'Q')
            at++;
        else if (!heidenhain_value(heidenhain, &at, &value))
            return false;
        if (value != neutral)
            return refuse(heidenhain->reader, "%s is not supported; post the program without it", function);
    }
    return true;
}

static bool begin(Heidenhain *heidenhain, const char *at) {
    const char *last = at + strcspn(at, ";");
    while (last > at && !is_letter(last[-1]))
        last--;
    while (last > at && is_letter(last[-1]))
        last--;
    bool inch = take_word(&last, "INCH");
    heidenhain->unit = heidenhain->motion->tooling.unit = inch ? MM_PER_INCH : 1;
    heidenhain->began = true;
    return inch || take_word(&last, "MM") ||
           refuse(heidenhain->reader, "BEGIN PGM gives no unit; end it with MM or INCH");
}

static bool read_blank(Heidenhain *heidenhain, const char *at) {
    StatedStock *stock = &heidenhain->comments->stock;
    bool is_min = take(&at, "0.1");
    if (!is_min && !take(&at, "0.2")) {
        warn_once(heidenhain->reader,
                  "only a rectangular BLK FORM is read, so this stock is ignored; use --stock");
        return true;
    }
    if (is_min && !take(&at, "Z"))
        return refuse(heidenhain->reader, NOT_ALONG_Z);
    if (is_min)
        *stock = (StatedStock){.has_place = true, .line = heidenhain->reader->line};
    for (int axis = 0; axis < 3; axis++) {
        bool incremental = take(&at, "I");
        double *value = coordinate(is_min ? &stock->box.min : &stock->box.max, axis);
        if (!take(&at, (char[]){(char)('X' + axis), '\0'}))
            return refuse_text(heidenhain->reader, at);
        if (!heidenhain_value(heidenhain, &at, value))
            return false;
        *value += incremental ? *coordinate(&stock->box.min, axis) : 0;
    }
    return true;
}

// A number, a name in quotes, or neither.
static bool read_tool_label(Heidenhain *heidenhain, const char **at, Tool *label) {
    *label = tool_defaults;
    double number = 0;
    if (take(at, "\"")) {
        const char *end = strchr(*at, '"');
        if (!end)
            return refuse_text(heidenhain->reader, *at);
        snprintf(label->name, sizeof label->name, "%.*s", (int)(end - *at), *at);
        *at = end + 1;
    } else if (take_number(at, &number)) {
        if (!is_tool_number(floor(number)))
            return refuse(heidenhain->reader, "%g is not a tool number; give a whole number from 0", number);
        label->number = (int)number; // 5.1 is an edge of tool 5
    }
    return true;
}

// Posts write R+0 where the path is already that of the tool's centre.
static bool define_tool(Heidenhain *heidenhain, const char *at) {
    Tool label;
    double length = 0, radius = 0;
    if (!read_tool_label(heidenhain, &at, &label) ||
        (take(&at, "L") && !heidenhain_value(heidenhain, &at, &length)))
        return false;
    if (!take(&at, "R") || label.number == NO_TOOL_NUMBER)
        return true;
    if (!heidenhain_value(heidenhain, &at, &radius))
        return false;
    heidenhain->defined = (RadiusRegister){label.number, radius * heidenhain->unit};
    label.diameter = 2 * radius;
    return radius <= 0 || tooling_describe(&heidenhain->motion->tooling,
                                           (ToolDescription){.tool = label, .match = MATCH_NAMED});
}

static bool read_tool_data(Heidenhain *heidenhain, const char *at) {
    Motion *motion = heidenhain->motion;
    while (!at_line_end(at)) {
        enum { SPEED, FEED, LENGTH, CORNER, RADIUS };
        static const char *const words[] = {"S", "F", "DL", "DR2", "DR"};
        size_t word = 0;
        while (word < COUNT_OF(words) && !take(&at, words[word]))
            word++;
        double value = 0;
        take(&at, ":");
        if (word == COUNT_OF(words))
            return refuse_text(heidenhain->reader, at);
        if (!heidenhain_value(heidenhain, &at, &value) ||
            (word == FEED && !heidenhain_feed(heidenhain, value, &motion->feed)))
            return false;
        motion->rpm = word == SPEED ? value : motion->rpm;
        heidenhain->extra_length = word == LENGTH ? value * heidenhain->unit : heidenhain->extra_length;
        motion->contour.extra = word == RADIUS ? value * heidenhain->unit : motion->contour.extra;
    }
    return true;
}

// Calling the tool that is in the spindle only changes its data.
static bool call_tool(Heidenhain *heidenhain, const char *at) {
    Motion *motion = heidenhain->motion;
    const Tool *loaded = &heidenhain->loaded;
    Tool label;
    if (!read_tool_label(heidenhain, &at, &label))
        return false;
    if (take(&at, "X") || take(&at, "Y"))
        return refuse(heidenhain->reader, NOT_ALONG_Z);
    take(&at, "Z");
    bool names_one = *label.name || label.number != NO_TOOL_NUMBER;
    if (names_one)
        heidenhain->extra_length = motion->contour.extra = 0;
    if (names_one && (label.number != loaded->number || strcmp(label.name, loaded->name) != 0)) {
        heidenhain->loaded = label;
        if (!motion_change_tool(motion, label.number, label.name) ||
            !comments_read(heidenhain->comments, label.name, strlen(label.name), MATCH_NAMED, NO_TOOL_NUMBER))
            return false;
    }
    return read_tool_data(heidenhain, at);
}

static bool assign(Heidenhain *heidenhain, const char *at) {
    NcParameter parameter = {.number = -1};
    double value = 0;
    if (!take_name(&at, parameter.name, sizeof parameter.name) || !take(&at, "="))
        return refuse_text(heidenhain->reader, at);
    const char *formula = at;
    bool is_word = take_word(&at, "MAX") || take(&at, "FMAX") || take(&at, "AUTO") || take(&at, "FAUTO");
    if (is_word) // a feed that only the machine knows
        return variable_set(&heidenhain->variables, &parameter, 0);
    if (is_letter(*skip_blanks(at)) || *skip_blanks(at) == '(' ||
        !heidenhain_value(heidenhain, &at, &value) || !at_line_end(at)) {
        at = formula;
        if (!reader_ok(heidenhain->reader) || !read_expression(&heidenhain->variables, &at, &value))
            return false;
    }
    return (at_line_end(at) || refuse_text(heidenhain->reader, at)) &&
           variable_set(&heidenhain->variables, &parameter, value);
}

static bool run_path_function(Heidenhain *heidenhain, const char *at) {
    static const char *const functions[] = {"LP", "CC", "CR", "CP", "L", "C"};
    for (size_t i = 0; i < COUNT_OF(functions); i++) {
        const char *rest = at;
        // The first word may follow with no space, as in LX+5.
        if (take(&rest, functions[i]) &&
            (!is_letter(*rest) || (strchr("XYZ", upper(*rest)) && !is_letter(rest[1]))))
            return heidenhain_path(heidenhain, functions[i], rest);
    }
    if (take_word(&at, "STOP") || ((upper(*at) == 'M' || upper(*at) == 'F') && is_digit(at[1])))
        return heidenhain_path(heidenhain, "", at);
    return refuse(heidenhain->reader,
                  "\"%.20s\" is not supported; post the program with L, C and CR moves in its place", at);
}

static bool run_statement(Heidenhain *heidenhain, const char *at) {
    if (take(&at, "BEGIN PGM"))
        return begin(heidenhain, at);
    if (!heidenhain->began)
        return refuse(heidenhain->reader, "the program has no BEGIN PGM, which gives its unit; add it");
    if (take(&at, "END PGM"))
        return (heidenhain->ended = true);
    if (take(&at, "BLK FORM"))
        return read_blank(heidenhain, at);
    if (take(&at, "TOOL DEF"))
        return define_tool(heidenhain, at);
    if (take(&at, "TOOL CALL"))
        return call_tool(heidenhain, at);
    if (take(&at, "CYCL DEF") || take(&at, "CYCLE DEF"))
        return heidenhain_define_cycle(heidenhain, at);
    const char *rest = at;
    if (take(&rest, "CYCL CALL") && (at_line_end(rest) || upper(*skip_blanks(rest)) == 'M'))
        return heidenhain_path(heidenhain, "", rest) && heidenhain_call_cycle(heidenhain);
    if (take(&at, "PLANE SPATIAL"))
        return heidenhain_check_neutral(heidenhain, at, 0, "PLANE SPATIAL (a tilted work plane)");
    bool follows_tip = take(&at, "FUNCTION TCPM");
    if (follows_tip || take(&at, "FUNCTION RESET TCPM")) {
        heidenhain->motion->tilt.follows_tip = follows_tip;
        return !(strcasestr(at, "SPAT") || strcasestr(at, "VECT") || strcasestr(at, "CENTER")) ||
               refuse(heidenhain->reader,
                      "only TCPM by AXIS POS and PATHCTRL AXIS, at the tip, is supported; post it so");
    }
    if (take(&at, "PLANE RESET") || take(&at, "FUNCTION MODE MILL") || take_word(&at, "LBL"))
        return true;
    if (take(&at, "FN 0 :") || upper(*at) == 'Q')
        return assign(heidenhain, at);
    return run_path_function(heidenhain, at);
}

static bool run_line(Heidenhain *heidenhain, const char *line) {
    const char *at = line + strspn(line, "0123456789 \t");
    if (*at == '/') {
        warn_once(heidenhain->reader, "block skip is taken to be off, so lines that start with / are run");
        at += strspn(at, "/0123456789 \t");
    }
    const char *comment = *at == '*' ? at : strchr(at, ';'), *call = at;
    if (comment && !comments_read(heidenhain->comments, comment + 1, strlen(comment + 1),
                                  take(&call, "TOOL CALL") ? MATCH_NAMED : MATCH_NEARBY, NO_TOOL_NUMBER))
        return false;
    return *at == '*' || at_line_end(at) || run_statement(heidenhain, at);
}

bool heidenhain_read(Motion *motion, Comments *comments) {
    NcReader *reader = motion->reader;
    Heidenhain heidenhain = {.reader = reader,
                             .motion = motion,
                             .comments = comments,
                             .variables.reader = reader,
                             .loaded = tool_defaults,
                             .defined.number = NO_TOOL_NUMBER - 1};
    motion->contour.to_normal = true;
    for (const char *line; !heidenhain.ended && (line = reader_next(reader)) && run_line(&heidenhain, line);)
        continue;
    variables_free(&heidenhain.variables);
    return reader_ok(reader) && (heidenhain.ended || refuse_cut_short(reader, "END PGM"));
}
