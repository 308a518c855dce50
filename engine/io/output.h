// Writing files whole or not at all. Each is drafted beside its place, and output_commit moves them all
// in once the request has succeeded, so a failure leaves earlier results as they were.
#pragma once

#include "base/text.h"

#include <stdio.h>

// Opens a draft of `folder`/`name`, making the folder if need be. `folder` may be NULL.
FILE *output_open(Task *task, const char *folder, const char *name);

// Closes the draft that was opened last, and reports any write to it that failed.
bool output_close(Task *task, FILE *file);

// Both at once. Fails if the text ran out of memory.
bool output_write(Task *task, const char *folder, const char *name, const Text *content);

// Has output_commit delete a file that an earlier request wrote, and that would pass for this one's.
bool output_retire(Task *task, const char *path);

bool output_commit(Task *task);
