#include "model/worker.h"

#include <assert.h>
#include <string.h>

void (*worker_wake)(void);

static void *run(void *argument) {
    WorkItem *item = argument;
    item->run(item);
    item->done = true;
    if (worker_wake)
        worker_wake();
    return NULL;
}

static void discard(WorkItem *item) {
    if (item->discard)
        item->discard(item);
    model_release(item->model);
}

static void start_waiting(Worker *worker) {
    if (worker->running || !worker->waiting)
        return;
    worker->running = worker->waiting;
    worker->waiting = NULL;
    worker->threaded = pthread_create(&worker->thread, NULL, run, worker->running) == 0;
    if (!worker->threaded) // a late answer is better than none
        run(worker->running);
}

void worker_cancel(Worker *worker) {
    if (worker->running)
        worker->running->cancelled = true;
    if (worker->waiting)
        discard(worker->waiting);
    free(worker->waiting);
    worker->waiting = NULL;
}

void worker_submit(Worker *worker, WorkItem *item, size_t size) {
    assert(size >= sizeof *item && item->run && item->deliver && item->messages);
    worker_cancel(worker);
    model_hold(item->model);
    worker->waiting = malloc(size);
    if (!worker->waiting) {
        error_or_memory(&item->messages->error);
        discard(item);
        return;
    }
    memcpy(worker->waiting, item, size);
    start_waiting(worker);
}

static void retire(Worker *worker) {
    WorkItem *item = worker->running;
    if (worker->threaded)
        pthread_join(worker->thread, NULL);
    worker->running = NULL;
    if (!item->cancelled)
        item->deliver(item);
    discard(item);
    free(item);
}

bool worker_collect(Worker *worker) {
    if (!worker->running || !worker->running->done)
        return false;
    retire(worker);
    start_waiting(worker);
    return true;
}

const WorkItem *worker_awaited(const Worker *worker) {
    return worker->waiting                                  ? worker->waiting
           : worker->running && !worker->running->cancelled ? worker->running
                                                            : NULL;
}

void worker_close(Worker *worker) {
    worker_cancel(worker);
    if (worker->running)
        retire(worker);
}

bool worker_progress(void *user, const char *stage, double fraction) {
    (void)stage;
    WorkItem *item = user;
    item->percent = (int)(100 * fraction);
    return !item->cancelled;
}
