// Keeping an earlier run's pictures from passing for this run's.
//
// Each picture and page carries a tag of the command that wrote it and of its own name. A later run of that
// command deletes the tagged files that it does not write again. Others' files and renamed copies are safe.
#pragma once

#include "base/text.h"

// `name` ends in .png or .html, and `content` is such a file.
bool tagged_write(Task *task, const char *command, const char *folder, const char *name, const Text *content);

// Call it once everything is written.
bool tagged_retire_others(Task *task, const char *command, const char *folder);

// Whether the task has opened an output of this name.
bool task_writes(const Task *task, const char *name);
