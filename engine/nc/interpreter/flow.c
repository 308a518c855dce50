// Jumps and calls, and Fanuc's ways of writing them.
#include "nc/interpreter/flow.h"

#include <string.h>

#define JUMP_LIMIT 10000000

void flow_free(Flow *flow) {
    array_free(&flow->index.targets);
    array_free(&flow->numbers.targets);
    for (int i = 0; i < flow->call_depth; i++)
        json_decref(flow->calls[i].named);
}

static bool jump(Flow *flow, Bookmark to) {
    NcReader *reader = flow->reader;
    if (to.line < reader->line && ++flow->jumps > JUMP_LIMIT)
        return refuse(reader, "loops and calls go round more than the limit of %d times; check that they end",
                      JUMP_LIMIT);
    reader_go(reader, to);
    return true;
}

bool flow_go_to(Flow *flow, const JumpTarget *target) {
    return target && jump(flow, target->start);
}

bool flow_go_past(Flow *flow, const JumpTarget *target) {
    return flow_go_to(flow, target) && reader_next(flow->reader);
}

bool flow_enter(Flow *flow, Bookmark entry, double repeats) {
    if (flow->call_depth == CALL_DEPTH_LIMIT)
        return refuse(flow->reader, "calls nest deeper than the limit of %d; check that each one returns",
                      CALL_DEPTH_LIMIT);
    flow->calls[flow->call_depth++] = (SubprogramCall){.back = reader_bookmark(flow->reader),
                                                       .entry = entry,
                                                       .repeats = repeats,
                                                       .repeat_depth = flow->repeat_depth};
    return jump(flow, entry);
}

bool flow_leave(Flow *flow) {
    assert(flow->call_depth > 0);
    SubprogramCall *call = &flow->calls[flow->call_depth - 1];
    flow->repeat_depth = call->repeat_depth;
    if (--call->repeats > 0)
        return jump(flow, call->entry);
    flow->call_depth--;
    if (call->has_own_locals) {
        json_decref(flow->variables->locals);
        flow->variables->locals = call->named;
    }
    return (!call->has_own_locals || variables_swap_locals(flow->variables, call->numbered)) &&
           jump(flow, call->back);
}

// Searches on to the end of the present program, and then from its start. NULL on failure.
static const JumpTarget *find_number(Flow *flow, double number) {
    NcReader *reader = flow->reader;
    if (!jump_index_build(&flow->index, reader) || !jump_index_build(&flow->numbers, reader))
        return NULL;
    const JumpTarget *start =
        jump_index_find(&flow->index, reader, ANY_PROGRAM, FLOW_BIT(FLOW_PROGRAM), reader->line, -1);
    const JumpTarget *end =
        jump_index_find(&flow->index, reader, ANY_PROGRAM, FLOW_BIT(FLOW_PROGRAM), reader->line, 1);
    long origins[] = {reader->line, start ? start->start.line : 0};
    for (size_t i = 0; i < COUNT_OF(origins); i++) {
        const JumpTarget *target = jump_index_find(&flow->numbers, reader, label_of_number('N', number),
                                                   FLOW_BIT(FLOW_NUMBER), origins[i], 1);
        if (target && (!end || target->start.line < end->start.line))
            return target;
    }
    (void)refuse(reader, "this program has no line N%g; add it, or correct the number", number);
    return NULL;
}

static bool run_goto(Flow *flow, const char **at, bool taken) {
    double number = 0;
    return read_operand(flow->variables, at, &number) &&
           (!taken ||
            (variables_need(flow->variables, number) && flow_go_to(flow, find_number(flow, number))));
}

static bool run_if(Flow *flow, const char **at) {
    double value = 0;
    if (!read_operand(flow->variables, at, &value))
        return false;
    bool jumps = take(at, "GOTO");
    if (!jumps)
        take(at, "THEN");
    const char *rest = *at;
    if (isnan(value) && (take(&rest, "#3000 =") || take(&rest, "#3006 ="))) {
        warn_once(flow->reader,
                  "this alarm depends on a value that only the machine knows, and is taken not to go off");
        value = 0;
    }
    if (!variables_need(flow->variables, value))
        return false;
    if (jumps)
        return run_goto(flow, at, value != 0);
    if (strchr("(;", *skip_blanks(*at)))
        return refuse(flow->reader, "an IF that spans lines is not supported; write IF [...] GOTO");
    if (value == 0)
        *at += strlen(*at);
    return true;
}

// WHILE [...] DO1, DO1 and END1.
static bool run_loop(Flow *flow, const char **at, bool is_end, bool holds) {
    NcReader *reader = flow->reader;
    double number = 0;
    if (!take_number(at, &number))
        return refuse_text(reader, *at);
    if (!jump_index_build(&flow->index, reader))
        return false;
    const JumpTarget *partner =
        jump_index_find(&flow->index, reader, label_of_number('D', number),
                        FLOW_BIT(is_end ? FLOW_WHILE : FLOW_ENDWHILE), reader->line, is_end ? -1 : 1);
    if (!partner)
        return refuse(reader, "the loop has no %s%g; add it", is_end ? "DO" : "END", number);
    return is_end ? flow_go_to(flow, partner) : holds || flow_go_past(flow, partner);
}

static bool run_computed_call(Flow *flow, const char **at) {
    double number = 0;
    if (!read_known_operand(flow->variables, at, &number))
        return false;
    if (!take_word(at, "CALL"))
        return refuse(flow->reader, "only a call can have a computed label; write the number itself");
    return flow_run_o_word(flow, (JumpTarget){.label = label_of_number('O', number), .keyword = FLOW_CALL},
                           at);
}

bool flow_statement(Flow *flow, const char **at) {
    JumpTarget target = {0};
    double condition = 0;
    if (take_o_word(at, &target))
        return flow_run_o_word(flow, target, at);
    if (take(at, "O"))
        return run_computed_call(flow, at);
    if (take(at, "IF"))
        return run_if(flow, at);
    if (take(at, "GOTO"))
        return run_goto(flow, at, true);
    if (take(at, "WHILE") || take(at, "WH"))
        return read_known_operand(flow->variables, at, &condition) &&
               (take(at, "DO") || refuse_text(flow->reader, *at)) &&
               run_loop(flow, at, false, condition != 0);
    if (take(at, "DO"))
        return run_loop(flow, at, false, true);
    return !take(at, "END") || run_loop(flow, at, true, true);
}

static const JumpTarget *find_program(Flow *flow, double number) {
    return jump_index_find(&flow->index, flow->reader, label_of_number('O', number), FLOW_BIT(FLOW_PROGRAM),
                           0, 1);
}

static bool call_subprogram(Flow *flow, const NcBlock *block) {
    NcReader *reader = flow->reader;
    double number = block_value(block, 'P', -1), repeats = block_value(block, 'L', 1);
    if (!is_whole(number, 0, 1e12) || !is_whole(repeats, 0, JUMP_LIMIT))
        return refuse(reader, "the call needs a program number P, and a whole count L if any; correct them");
    if (!jump_index_build(&flow->index, reader))
        return false;
    const JumpTarget *target =
        block->m & M_CALL_LOCAL ? find_number(flow, number) : find_program(flow, number);
    if (!target && (block->m & M_CALL) && number >= 10000 && !block_has(block, 'L')) {
        repeats = floor(number / 10000); // Fanuc's P31000 runs O1000 three times
        target = find_program(flow, fmod(number, 10000));
    }
    if (!target)
        return refuse(reader, "subprogram O%g is not in this file; copy it in after the main program",
                      number);
    return repeats == 0 || flow_enter(flow, target->start, repeats);
}

bool flow_m_codes(Flow *flow, const NcBlock *block, bool *ended) {
    if (block->m & (M_CALL | M_CALL_LOCAL))
        return call_subprogram(flow, block);
    if (flow->call_depth == 0 && !block_has(block, 'P')) {
        warn_once(flow->reader, "M99 would run the main program again for ever; it is run once");
        *ended = true;
        return true;
    }
    if (flow->call_depth && flow->calls[flow->call_depth - 1].has_own_locals)
        return refuse(flow->reader, "M99 cannot end an O-word subroutine; write endsub");
    if (flow->call_depth && block_has(block, 'P'))
        return refuse(flow->reader, "controls differ on M99 P in a subprogram; write GOTO, or M99 alone");
    return flow->call_depth ? flow_leave(flow)
                            : flow_go_to(flow, find_number(flow, block_value(block, 'P', 0)));
}
