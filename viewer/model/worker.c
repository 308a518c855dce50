#include "model/worker.h"

static void *work(void *argument) {
    WorkItem *item = argument;
    item->run(item);
    item->done = true;
    if (item->wake)
        item->wake();
    return NULL;
}

static void start_waiting(Worker *worker) {
    if (worker->running || !worker->waiting)
        return;
    worker->running = worker->waiting;
    worker->waiting = NULL;
    worker->threaded = pthread_create(&worker->thread, NULL, work, worker->running) == 0;
    if (!worker->threaded) // a late answer is better than none
        work(worker->running);
}

void worker_submit(Worker *worker, WorkItem *item) {
    if (worker->waiting)
        worker->waiting->discard(worker->waiting);
    if (worker->running)
        worker->running->cancelled = true;
    worker->waiting = item;
    start_waiting(worker);
}

static void retire(Worker *worker) {
    WorkItem *item = worker->running;
    if (worker->threaded)
        pthread_join(worker->thread, NULL);
    worker->running = NULL;
    if (!item->cancelled)
        item->deliver(item);
    item->discard(item);
}

bool worker_collect(Worker *worker) {
    if (!worker->running || !worker->running->done)
        return false;
    retire(worker);
    start_waiting(worker);
    return true;
}

WorkItem *worker_awaited(const Worker *worker) {
    return worker->waiting                                  ? worker->waiting
           : worker->running && !worker->running->cancelled ? worker->running
                                                            : NULL;
}

void worker_close(Worker *worker) {
    worker_submit(worker, NULL);
    if (worker->running)
        retire(worker);
}

bool worker_progress(void *user, const char *stage, double fraction) {
    (void)stage;
    WorkItem *item = user;
    item->percent = (int)(100 * fraction);
    return !item->cancelled;
}
