// Options that `optimize` and `advise` read alike.
#pragma once

#include "commands/command.h"
#include "studies/machine_steps.h"

// Each leaves its result alone if the option was not given.

// The index of the option's value among `choices`, which end with NULL.
bool request_choice(Task *task, const Request *request, const char *option, const char *const *choices,
                    int *index);

// Positive numbers between commas.
bool request_steps(Task *task, const Request *request, const char *option, MachineSteps *steps);
