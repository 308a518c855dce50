// Work on other threads. A lane runs one chore at a time, and a newer chore cancels the older.
// Every call but worker_progress belongs to the window's thread, so nothing here needs a lock.
#pragma once

#include <cuspmap.h>
#include <pthread.h>
#include <stdatomic.h>

typedef struct WorkItem WorkItem;

// The first member of a struct that holds what the work needs and makes.
struct WorkItem {
    void (*run)(WorkItem *item);     // on a thread of its own
    void (*deliver)(WorkItem *item); // afterwards, unless it was cancelled
    void (*discard)(WorkItem *item); // last, in any case
    void (*wake)(void);              // tells the window's thread that it is done; may be NULL
    atomic_bool cancelled, done;
    atomic_int percent; // of the stage that it is in
};

typedef struct {
    WorkItem *running, *waiting;
    pthread_t thread;
    bool threaded;
} Worker;

// With NULL it only cancels.
void worker_submit(Worker *worker, WorkItem *item);
// Delivers a chore that is done, and starts the next. True if anything was done.
bool worker_collect(Worker *worker);
// The chore whose result is awaited, or NULL.
WorkItem *worker_awaited(const Worker *worker);
// Waits for its thread to end, and delivers nothing.
void worker_close(Worker *worker);

// To be given the chore as `user`.
cuspmap_progress worker_progress;
