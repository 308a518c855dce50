// Control flow in ISO programs: LinuxCNC's O words, Fanuc's IF, GOTO and WHILE, and M97 to M99.
#pragma once

#include "nc/interpreter/expression.h"
#include "nc/interpreter/jump_index.h"

enum { CALL_DEPTH_LIMIT = 64, REPEAT_DEPTH_LIMIT = 256 };

typedef struct {
    Bookmark back, entry;
    double repeats;      // still to run
    int repeat_depth;    // of the caller
    bool has_own_locals; // an O-word subroutine, for which the caller's are kept here
    double numbered[LOCAL_PARAMETERS];
    json_t *named;
} SubprogramCall;

typedef struct {
    uint64_t label;
    double left;
} RepeatLoop;

typedef struct {
    NcReader *reader;
    Variables *variables;
    JumpIndex index, numbers;
    SubprogramCall calls[CALL_DEPTH_LIMIT];
    RepeatLoop repeats[REPEAT_DEPTH_LIMIT];
    int call_depth, repeat_depth;
    long jumps;
    bool seeking_branch; // the ELSEIF or ELSE about to be read follows a test that failed
} Flow;

void flow_free(Flow *flow);

// Runs the flow statement at *at, if there is one, and leaves *at at what remains to be read as a block.
bool flow_statement(Flow *flow, const char **at);

// Runs a block's M97, M98 or M99. `ended` is set by an M99 in the main program.
bool flow_m_codes(Flow *flow, const NcBlock *block, bool *ended);

// Shared by the two files that make up the flow.
// These two go to a target's line and to the one after it. NULL is a search that has failed.
bool flow_go_to(Flow *flow, const JumpTarget *target);
bool flow_go_past(Flow *flow, const JumpTarget *target);
bool flow_enter(Flow *flow, Bookmark entry, double repeats);
bool flow_leave(Flow *flow);
bool flow_run_o_word(Flow *flow, JumpTarget target, const char **at);
