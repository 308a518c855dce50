// What the public calls share: checking a request, and turning an answer into a result.
#pragma once

#include "commands/command.h"

struct cuspmap_result {
    Task task;
    Answer answer;
    Text json;
};

extern const Command view_command;

// Checks the request against the command, and gives the task its threads and progress callback.
bool request_accept(Task *task, const Request *request, const Command *command);

// Runs `respond` as cuspmap_execute runs a command, in a task that starts as `task`, and packs up the result.
// A NULL question counts as memory having run out.
typedef bool Respond(Task *task, const void *question, Answer *answer);
cuspmap_result *result_of(Task task, Respond *respond, const void *question, cuspmap_error *error);
