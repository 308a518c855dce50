// From the command line to a request.
#pragma once

#include <cuspmap.h>

// The options that the program handles itself, since they concern the terminal.
typedef struct {
    bool json, quiet, help;
} TerminalFlags;

// NULL if there is none of that name.
const cuspmap_command *command_named(const char *name);

// Takes each option and operand, as cuspmap_request_add does.
typedef void ArgumentSink(void *to, const char *option, const char *value);

// `command` may be NULL. Prints the fault and returns false on bad usage.
bool arguments_read(char **arguments, const cuspmap_command *command, ArgumentSink *add, void *to,
                    TerminalFlags *flags);

// Prints it as FILE:LINE: message, and returns the exit status.
int print_error(const cuspmap_error *error);
