// What the window has to tell the user.
#pragma once

#include "base/text.h"

typedef struct {
    cuspmap_error error; // shows until it is dismissed, or the job is loaded again
    char notice[1200];
    double notice_seconds; // for which that still shows
} Messages;

void notify(Messages *messages, const char *format, ...) PRINTF_LIKE(2);
// Shows the error, or else that the file was saved.
void notify_saved(Messages *messages, const char *path, const cuspmap_error *error);

// For a failure: blames memory, unless the error has a cause already.
void error_or_memory(cuspmap_error *error);
