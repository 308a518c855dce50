// What a command is given and what it hands back. Each command is one file in this folder.
#pragma once

#include "base/text.h"
#include "io/json.h"

typedef struct {
    char *option; // NULL for an operand
    char *value;  // "" for a switch
} Argument;

struct cuspmap_request {
    char *command;
    ARRAY(Argument) arguments;
    cuspmap_progress *progress;
    void *user;
    bool failed;
};

typedef cuspmap_request Request;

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

struct cuspmap_result {
    Task task;
    Answer answer;
    Text json;
};

typedef struct {
    cuspmap_command about;
    size_t least_operands, most_operands;
    // The request's options are known to be among about.options. --threads is already in the task.
    bool (*execute)(Task *task, const Request *request, Answer *answer);
} Command;

// Checks the request against the command, and gives the task its threads and progress callback.
bool request_accept(Task *task, const Request *request, const Command *command);

// Runs `respond` as cuspmap_execute runs a command, in a task that starts as `task`, and packs up the result.
// A NULL question counts as memory having run out.
typedef bool Respond(Task *task, const void *question, Answer *answer);
cuspmap_result *result_of(Task task, Respond *respond, const void *question, cuspmap_error *error);

#define THREADS_OPTION                                                                                       \
    { "threads", "N", "Threads to use; default: every core" }

// The value of an option's `index`th use, or with a NULL option that operand. NULL past the last.
const char *request_value(const Request *request, const char *option, size_t index);

// The value of an option's last use, or `otherwise`.
const char *request_text(const Request *request, const char *option, const char *otherwise);

static inline bool request_has(const Request *request, const char *option) {
    return request_value(request, option, 0) != NULL;
}

// Leaves `value` alone if the option was not given.
bool request_number(Task *task, const Request *request, const char *option, double least, double most,
                    double *value);

// Reads `text`, a value of `option`, as exactly `count` numbers between commas.
bool option_numbers(Task *task, const char *option, const char *text, double *values, size_t count);
