// LinuxCNC's O words: subroutines, branches and loops, each tied to its partners by its label.
#include "nc/interpreter/flow.h"

#include <string.h>

#define LOOP_STARTS (KEYS(KEY_DO) | KEYS(KEY_WHILE) | KEYS(KEY_REPEAT))
#define LOOP_ENDS (KEYS(KEY_WHILE) | KEYS(KEY_ENDWHILE) | KEYS(KEY_ENDREPEAT))
#define BRANCHES (KEYS(KEY_ELSEIF) | KEYS(KEY_ELSE) | KEYS(KEY_ENDIF))

// NULL on failure. `wanted` is what the message asks for.
static const Mark *find_partner(Flow *flow, Mark mark, unsigned keys, int step, Keyword wanted) {
    Reader *reader = flow->reader;
    const Mark *partner = marks_find(&flow->index, reader, mark.label, keys, reader->line, step);
    if (!partner)
        (void)refuse(reader, "this %s has no %s with the same label; add one", keyword_names[mark.keyword],
                     keyword_names[wanted]);
    return partner;
}

static bool run_call(Flow *flow, Mark mark, const char **at) {
    Variables *variables = flow->variables;
    double arguments[LOCAL_PARAMETERS];
    for (int i = 0; i < LOCAL_PARAMETERS; i++) {
        arguments[i] = 0;
        if (*skip_blanks(*at) == '[' && !read_operand(variables, at, &arguments[i]))
            return false;
    }
    const Mark *sub = marks_find(&flow->index, flow->reader, mark.label, KEYS(KEY_SUB), 0, 1);
    if (!sub)
        return refuse(flow->reader, "this subroutine is not in the file; copy it in");
    if (!variables_swap_locals(variables, arguments) || !flow_enter(flow, sub->start, 1))
        return false;
    Call *call = &flow->calls[flow->call_depth - 1];
    memcpy(call->numbered, arguments, sizeof arguments);
    call->has_own_locals = true;
    call->named = variables->locals;
    variables->locals = NULL;
    return reader_next(flow->reader) != NULL;
}

static bool run_return(Flow *flow, Mark mark, const char **at) {
    if (!flow->call_depth || !flow->calls[flow->call_depth - 1].has_own_locals)
        return refuse(flow->reader, "this %s is not in a subroutine that was called; remove it",
                      keyword_names[mark.keyword]);
    double value = 0;
    bool returns = *skip_blanks(*at) == '[';
    return (!returns || read_operand(flow->variables, at, &value)) &&
           variable_set(flow->variables, &(Parameter){-1, "_VALUE"}, value) &&
           variable_set(flow->variables, &(Parameter){-1, "_VALUE_RETURNED"}, returns) && flow_leave(flow);
}

static bool run_branch(Flow *flow, Mark mark, const char **at) {
    bool is_tested = mark.keyword == KEY_IF || flow->seeking_branch;
    double condition = 1;
    flow->seeking_branch = false;
    if (mark.keyword != KEY_IF && !find_partner(flow, mark, KEYS(KEY_IF), -1, KEY_IF))
        return false;
    if (mark.keyword == KEY_ENDIF)
        return true;
    const Mark *next = find_partner(flow, mark, is_tested ? BRANCHES : KEYS(KEY_ENDIF), 1, KEY_ENDIF);
    if (!is_tested) {
        *at += strlen(*at);
        return flow_go_past(flow, next);
    }
    if (!next || (mark.keyword != KEY_ELSE && !read_known_operand(flow->variables, at, &condition)))
        return false;
    flow->seeking_branch = condition == 0;
    return condition != 0 || flow_go_to(flow, next);
}

// It either ends a DO loop or starts a loop of its own.
static bool run_while(Flow *flow, Mark mark, const char **at) {
    double condition = 0;
    if (!read_known_operand(flow->variables, at, &condition))
        return false;
    const Mark *before =
        marks_find(&flow->index, flow->reader, mark.label, LOOP_STARTS, flow->reader->line, -1);
    if (before && before->keyword == KEY_DO)
        return condition == 0 || flow_go_to(flow, before);
    const Mark *end = find_partner(flow, mark, KEYS(KEY_ENDWHILE), 1, KEY_ENDWHILE);
    return end && (condition != 0 || flow_go_past(flow, end));
}

static bool run_repeat(Flow *flow, Mark mark, const char **at) {
    double count = 0;
    const Mark *end = find_partner(flow, mark, KEYS(KEY_ENDREPEAT), 1, KEY_ENDREPEAT);
    if (!end || !read_known_operand(flow->variables, at, &count))
        return false;
    if (round(count) < 1)
        return flow_go_past(flow, end);
    if (flow->repeat_depth == REPEAT_DEPTH_LIMIT)
        return refuse(flow->reader, "loops nest deeper than the limit of %d; flatten them",
                      REPEAT_DEPTH_LIMIT);
    flow->repeats[flow->repeat_depth++] = (Repeat){mark.label, round(count)};
    return true;
}

// Drops the REPEAT loops that a break has left.
static Repeat *find_repeat(Flow *flow, uint64_t label) {
    int base = flow->call_depth ? flow->calls[flow->call_depth - 1].repeat_depth : 0;
    while (flow->repeat_depth > base && flow->repeats[flow->repeat_depth - 1].label != label)
        flow->repeat_depth--;
    return flow->repeat_depth > base ? &flow->repeats[flow->repeat_depth - 1] : NULL;
}

static bool run_endrepeat(Flow *flow, Mark mark) {
    const Mark *start = find_partner(flow, mark, KEYS(KEY_REPEAT), -1, KEY_REPEAT);
    Repeat *repeat = find_repeat(flow, mark.label);
    if (!repeat)
        return refuse(flow->reader, "this loop was not entered at its REPEAT; mend the jump into it");
    if (--repeat->left > 0)
        return flow_go_past(flow, start);
    flow->repeat_depth--;
    return start != NULL;
}

static bool run_break(Flow *flow, Mark mark) {
    const Mark *end = find_partner(flow, mark, LOOP_ENDS, 1, KEY_ENDWHILE);
    if (mark.keyword == KEY_CONTINUE)
        return flow_go_to(flow, end);
    if (end && end->keyword == KEY_ENDREPEAT && find_repeat(flow, mark.label))
        flow->repeat_depth--;
    return flow_go_past(flow, end);
}

static bool run_program_number(Flow *flow) {
    const Reader *reader = flow->reader;
    bool called = flow->call_depth && flow->calls[flow->call_depth - 1].entry.line == reader->line - 1;
    return called || reader->program->path.count == 0 ||
           refuse(flow->reader, "another program starts before this one has ended; put M30 or M99 before it");
}

bool flow_run_o_word(Flow *flow, Mark mark, const char **at) {
    if (mark.keyword == KEY_PROGRAM)
        return run_program_number(flow);
    if (!marks_build(&flow->index, flow->reader))
        return false;
    switch (mark.keyword) {
    case KEY_SUB:
        return flow_go_past(flow, find_partner(flow, mark, KEYS(KEY_ENDSUB), 1, KEY_ENDSUB));
    case KEY_ENDSUB:
    case KEY_RETURN:
        return run_return(flow, mark, at);
    case KEY_CALL:
        return run_call(flow, mark, at);
    case KEY_DO:
        return find_partner(flow, mark, KEYS(KEY_WHILE), 1, KEY_WHILE) != NULL;
    case KEY_WHILE:
        return run_while(flow, mark, at);
    case KEY_ENDWHILE:
        return flow_go_to(flow, find_partner(flow, mark, KEYS(KEY_WHILE), -1, KEY_WHILE));
    case KEY_REPEAT:
        return run_repeat(flow, mark, at);
    case KEY_ENDREPEAT:
        return run_endrepeat(flow, mark);
    case KEY_BREAK:
    case KEY_CONTINUE:
        return run_break(flow, mark);
    default:
        return run_branch(flow, mark, at);
    }
}
