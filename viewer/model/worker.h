// Work on other threads. A worker runs one item at a time, and a newer item cancels the older.
// Every call but worker_progress belongs to the window's thread, so nothing here needs a lock.
#pragma once

#include "model/messages.h"
#include "model/model.h"

#include <pthread.h>
#include <stdatomic.h>

// The first member of a struct that holds the work's inputs and results. The functions are given that struct.
typedef struct {
    void (*run)(void *work);     // on a thread of its own
    void (*deliver)(void *work); // afterwards, on the window's thread, unless it was cancelled
    void (*discard)(void *work); // last, in any case: frees what the struct still owns; may be NULL
    JobModel *model;             // kept alive until then; may be NULL
    Messages *messages;
    cuspmap_error error;
    atomic_bool cancelled, done;
    atomic_int percent; // of the stage that it is in
} WorkItem;

// A zeroed one is idle.
typedef struct {
    WorkItem *running, *waiting;
    pthread_t thread;
    bool threaded;
} Worker;

// Called from a worker's thread when its item is done, to wake the window's event loop. May be NULL.
extern void (*worker_wake)(void);

// Takes a copy of the `size` bytes that start with `item`. If memory runs out, its messages say so.
void worker_submit(Worker *worker, WorkItem *item, size_t size);
void worker_cancel(Worker *worker);
// Delivers an item that is done, and starts the next. True if there was one.
bool worker_collect(Worker *worker);
// The item whose result is awaited, or NULL.
const WorkItem *worker_awaited(const Worker *worker);
// Cancels, and waits for the thread to end.
void worker_close(Worker *worker);

// To be given the item as `user`.
cuspmap_progress worker_progress;
