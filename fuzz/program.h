// Reads any bytes as a program, and checks the promises of program.h.
#pragma once

#include "fuzz.h"
#include "io/input.h"
#include "nc/program.h"

// Long loops are legal but slow, so the reading is cancelled at its third report.
static bool allow_two_reports(void *reports, const char *stage, double fraction) {
    require(*stage && fraction >= 0 && fraction <= 1);
    return ++*(int *)reports < 3;
}

static void check_program(const Program *program) {
    size_t covered = 0;
    for (size_t i = 0; i < program->runs.count; i++) {
        const ToolRun *run = &program->runs.items[i];
        require(run->first == covered && run->end > run->first);
        require(run->tool.shape == TOOL_UNKNOWN || run->tool.cutter.radius > 0);
        covered = run->end;
    }
    require(covered == program->path.count);
    for (size_t i = 0; i < program->path.count; i++) {
        const Move *move = &program->path.items[i];
        require(move_length(move) >= 0 && fabs(vec3_length(move_axis(move)) - 1) < 1e-6 && move->line > 0);
        require(vec3_length(move->from) < 2 * COORDINATE_LIMIT &&
                vec3_length(move->to) < 2 * COORDINATE_LIMIT);
        require(move->feed >= 0 && isfinite(move->feed) && move->rpm >= 0 && isfinite(move->rpm));
        require((move->flags & MOVE_BREAK) || (i > 0 && vec3_distance(move[-1].to, move->from) < 1e-6));
    }
}

// `opening` is a first line that decides the dialect.
static int fuzz_program(const char *opening, const uint8_t *data, size_t size) {
    int reports = 0;
    Task task = {.progress = allow_two_reports, .user = &reports};
    Text text = {0};
    text_add(&text, opening);
    text_add_bytes(&text, data, size);
    Tool tool;
    require(tool_parse(&task, "1=flat:4", &tool));
    ProgramOptions options = {.tools = &tool, .tool_count = 1, .tolerance = 1000, .record_lines = size % 2};
    require(rotary_parse("AC", NULL, &options.rotary, &(FieldError){0}));
    Program program = {0};
    bool ok =
        input_decode(&task, "fuzz.nc", &text) && program_parse(&task, "fuzz.nc", &text, &options, &program);
    require(ok == (task.error.status == CUSPMAP_OK));
    if (ok)
        check_program(&program);
    program_free(&program);
    text_free(&text);
    task_free(&task);
    return 0;
}
