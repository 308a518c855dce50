// The one place where threads start.
#pragma once

#include "base/task.h"

// `thread` is below parallel_threads(), for indexing scratch space. Return false when memory runs out.
typedef bool ParallelBody(void *context, size_t index, int thread);

int parallel_threads(const Task *task);

// Runs `body` for every index below `count`, in any order, reporting progress as `stage`. For the same
// bytes at any thread count, a body writes to its own slot and the caller reduces them in order.
bool parallel_for(Task *task, const char *stage, size_t count, ParallelBody *body, void *context);

// The same for one part of a stage, whose progress runs from `from` to `to`.
bool parallel_share(Task *task, const char *stage, double from, double to, size_t count, ParallelBody *body,
                    void *context);
