// What a command is given and what it hands back. Each command is one file in this folder.
#pragma once

#include "commands/options/request.h"
#include "io/json.h"

typedef struct {
    char name[128];
    float *values; // owned
    size_t count;
} NamedArray;

typedef struct {
    json_t *json; // NULL if memory ran out; an object gets the task's warnings added as "warnings"
    Text text;    // the same for a terminal, without the warnings
    bool passed;  // starts true
    ARRAY(NamedArray) arrays;
    // What the command leaves for questions to the result, if anything.
    void *kept;
    void (*free_kept)(void *kept);
} Answer;

typedef struct {
    cuspmap_command about;
    size_t least_operands, most_operands;
    // The request's options are known to be among about.options. --threads is already in the task.
    bool (*execute)(Task *task, const Request *request, Answer *answer);
} Command;

// A new command goes here, and into the table in api/execute.c.
extern const Command run_command, probe_command, stepover_command, path_command, compare_command,
    inspect_command, texture_command, measure_command, fit_command, optimize_command, advise_command;
