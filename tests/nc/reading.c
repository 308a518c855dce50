#include "reading.h"

#include "io/input.h"

#include <stdio.h>

static Reading last;

const Reading *try_reading(const char *text, const ProgramOptions *setup) {
    program_free(&last.program);
    task_free(&last.task);
    last = (Reading){0};
    Text copy = {0};
    text_add(&copy, text);
    last.ok = input_decode(&last.task, "p.nc", &copy) &&
              program_parse(&last.task, "p.nc", &copy, setup ? setup : &(ProgramOptions){0}, &last.program);
    text_free(&copy);
    last.moves = last.program.path.items;
    last.count = last.program.path.count;
    return &last;
}

const Reading *read_program(const char *text) {
    const Reading *reading = try_reading(text, NULL);
    cr_assert(reading->ok, "line %ld: %s\n%s", reading->task.error.line, reading->task.error.message, text);
    return reading;
}

void check_refusal(const char *text, long line, const char *cause) {
    const Reading *reading = try_reading(text, NULL);
    const cuspmap_error *error = &reading->task.error;
    cr_expect(!reading->ok && error->status == CUSPMAP_BAD_INPUT && error->line == line &&
                  strstr(error->message, cause) && strstr(error->message, "; "),
              "wanted \"%s\" at line %ld, got \"%s\" at line %ld for:\n%.400s", cause, line, error->message,
              error->line, text);
}

static double rounded(double value) {
    return round(value * 1e4) / 1e4 + 0.0;
}

void check_stops(const Reading *reading, const char *points) {
    Text got = {0};
    text_add(&got, "");
    for (const Move *move = reading->moves, *end = move + reading->count; move < end; move++)
        if (!(move + 1 < end && (move->flags & move[1].flags & MOVE_ARC) && move->line == move[1].line))
            text_addf(&got, "%s%s%g,%g,%g", got.length ? " " : "", move_is_rapid(move) ? "r" : "",
                      rounded(move->to.x), rounded(move->to.y), rounded(move->to.z));
    cr_expect_str_eq(got.chars, points);
    text_free(&got);
}

void check_box(Box3 got, Box3 want, double tolerance) {
    cr_expect(vec3_distance(got.min, want.min) <= tolerance && vec3_distance(got.max, want.max) <= tolerance,
              "the box is %g,%g,%g to %g,%g,%g, not %g,%g,%g to %g,%g,%g", got.min.x, got.min.y, got.min.z,
              got.max.x, got.max.y, got.max.z, want.min.x, want.min.y, want.min.z, want.max.x, want.max.y,
              want.max.z);
}

Box3 cut_bounds(const Reading *reading) {
    Box3 box = BOX3_EMPTY;
    for (size_t i = 0; i < reading->count; i++)
        if (!move_is_rapid(&reading->moves[i]))
            box = box3_with(box3_with(box, reading->moves[i].from), reading->moves[i].to);
    return box;
}

double cut_length(const Reading *reading) {
    double length = 0;
    for (size_t i = 0; i < reading->count; i++)
        length += move_is_rapid(&reading->moves[i]) ? 0 : move_length(&reading->moves[i]);
    return length;
}

bool has_warning(const Reading *reading, const char *part) {
    for (size_t i = 0; i < reading->task.warnings.count; i++)
        if (strstr(reading->task.warnings.items[i], part))
            return true;
    return false;
}

const char *tools_of(const Reading *reading) {
    static Text text;
    text_free(&text);
    for (size_t i = 0; i < reading->program.runs.count; i++) {
        const Tool *tool = &reading->program.runs.items[i].tool;
        char number[16] = "", cutter[96] = "unknown";
        if (tool->number != NO_TOOL_NUMBER)
            snprintf(number, sizeof number, "T%d ", tool->number);
        if (tool->shape != TOOL_UNKNOWN)
            tool_describe(tool, cutter, sizeof cutter);
        text_addf(&text, "%s%s%s", i ? "; " : "", number, cutter);
    }
    return text.chars;
}
