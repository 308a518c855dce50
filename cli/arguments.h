// From the command line to a request.
#pragma once

#include <cuspmap.h>

// The options that the program handles itself, since they concern the terminal.
typedef struct {
    bool json, quiet, help;
} Flags;

// NULL if there is none of that name.
const cuspmap_command *command_named(const char *name);

// Adds the arguments to the request. `command` may be NULL. Prints the fault and returns false on bad usage.
bool arguments_read(char **arguments, const cuspmap_command *command, cuspmap_request *request, Flags *flags);
