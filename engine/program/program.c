#include "program/program.h"

#include "base/input.h"
#include "program/dialects.h"

const char *const dialect_names[] = {"iso", "heidenhain", "sinumerik", "apt"};

static bool prepare_line_records(Reader *reader) {
    Program *program = reader->program;
    if (!reader->setup->record_lines || program->dialect != DIALECT_ISO || reader->line_count == 0)
        return true;
    program->lines.items = calloc(reader->line_count, sizeof(LineState));
    if (!program->lines.items)
        return fail_memory(reader->task);
    program->lines.count = program->lines.capacity = reader->line_count;
    return true;
}

// Takes the reader by value, so that each attempt starts afresh.
static bool attempt(Reader reader, CentreGuess *centres) {
    Motion motion;
    motion_open(&motion, &reader);
    bool ok = prepare_line_records(&reader) && iso_read(&motion, centres) && motion_finish(&motion);
    motion_free(&motion);
    return ok;
}

// Earlier arcs may have fitted both readings, so the whole program is read again.
static bool attempt_absolute_centres(const Reader *reader, size_t earlier_warnings) {
    Task *task = reader->task;
    cuspmap_error first = task->error;
    task->error = (cuspmap_error){0};
    while (task->warnings.count > earlier_warnings)
        free(task->warnings.items[--task->warnings.count]);
    program_free(reader->program);
    task_warn(task, (Where){reader->path, first.line},
              "this arc fits only an absolute centre, so all are taken as absolute; add G90.1 to say so");
    if (attempt(*reader, &(CentreGuess){.absolute = true}))
        return true;
    if (task->error.status == CUSPMAP_BAD_INPUT && task->error.line < first.line)
        task->error = first;
    return false;
}

bool program_parse(Task *task, const char *path, Text *text, const ProgramSetup *setup, Program *program) {
    *program = (Program){.stock = BOX3_EMPTY};
    Reader reader = {.task = task, .path = path, .setup = setup, .program = program};
    reader_open(&reader, text);
    size_t warnings = task->warnings.count;
    CentreGuess centres = {0};
    if (!attempt(reader, &centres) && !(centres.other_fits && attempt_absolute_centres(&reader, warnings)))
        return false;
    return program->path.count > 0 ||
           fail_input(task, ((Where){path, 0}),
                      "the program makes no move from a known position; check that it "
                      "is the right file, and that it gives X, Y and Z");
}

bool program_read(Task *task, const char *path, const ProgramSetup *setup, Program *program) {
    *program = (Program){.stock = BOX3_EMPTY};
    Text text;
    bool ok = input_read_text(task, path, &text) && program_parse(task, path, &text, setup, program);
    text_free(&text);
    return ok;
}

void program_free(Program *program) {
    array_free(&program->path);
    array_free(&program->runs);
    array_free(&program->lines);
    *program = (Program){.stock = BOX3_EMPTY};
}
