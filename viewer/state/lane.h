// Work on other threads. A lane runs one chore at a time, and a newer chore cancels the older.
// Every call but lane_progress belongs to the window's thread, so nothing here needs a lock.
#pragma once

#include <cuspmap.h>
#include <pthread.h>
#include <stdatomic.h>

typedef struct Chore Chore;

// The first member of a struct that holds what the work needs and makes.
struct Chore {
    void (*run)(Chore *chore);     // on a thread of its own
    void (*deliver)(Chore *chore); // afterwards, unless it was cancelled
    void (*discard)(Chore *chore); // last, in any case
    void (*wake)(void);            // tells the window's thread that it is done; may be NULL
    atomic_bool cancelled, done;
    atomic_int percent; // of the stage that it is in
};

typedef struct {
    Chore *running, *waiting;
    pthread_t thread;
    bool threaded;
} Lane;

// With NULL it only cancels.
void lane_submit(Lane *lane, Chore *chore);
// Delivers a chore that is done, and starts the next. True if anything was done.
bool lane_collect(Lane *lane);
// The chore whose result is awaited, or NULL.
Chore *lane_awaited(const Lane *lane);
// Waits for its thread to end, and delivers nothing.
void lane_close(Lane *lane);

// To be given the chore as `user`.
cuspmap_progress lane_progress;
