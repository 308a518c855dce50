// Answering a word that is not allowed with the nearest that is, or else with all of them.
#pragma once

#include "base/task.h"

// Start it with `given` alone.
typedef struct {
    const char *given;
    const char *nearest; // NULL unless one is near enough to be a slip of the pen
    int distance;
    char all[640];
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *word);

// Fails with: `owner` `fault` "the word given"; did you mean the nearest?
bool fail_with_suggestion(Task *task, Where where, const char *owner, const char *fault,
                          const Suggestion *suggestion);
