#include "state/lane.h"

static void *work(void *argument) {
    Chore *chore = argument;
    chore->run(chore);
    chore->done = true;
    if (chore->wake)
        chore->wake();
    return NULL;
}

static void start_waiting(Lane *lane) {
    if (lane->running || !lane->waiting)
        return;
    lane->running = lane->waiting;
    lane->waiting = NULL;
    lane->threaded = pthread_create(&lane->thread, NULL, work, lane->running) == 0;
    if (!lane->threaded) // a late answer is better than none
        work(lane->running);
}

void lane_submit(Lane *lane, Chore *chore) {
    if (lane->waiting)
        lane->waiting->discard(lane->waiting);
    if (lane->running)
        lane->running->cancelled = true;
    lane->waiting = chore;
    start_waiting(lane);
}

static void finish(Lane *lane) {
    Chore *chore = lane->running;
    if (lane->threaded)
        pthread_join(lane->thread, NULL);
    lane->running = NULL;
    if (!chore->cancelled)
        chore->deliver(chore);
    chore->discard(chore);
}

bool lane_collect(Lane *lane) {
    if (!lane->running || !lane->running->done)
        return false;
    finish(lane);
    start_waiting(lane);
    return true;
}

Chore *lane_awaited(const Lane *lane) {
    return lane->waiting ? lane->waiting : lane->running && !lane->running->cancelled ? lane->running : NULL;
}

void lane_close(Lane *lane) {
    lane_submit(lane, NULL);
    if (lane->running)
        finish(lane);
}

bool lane_progress(void *user, const char *stage, double fraction) {
    (void)stage;
    Chore *chore = user;
    chore->percent = (int)(100 * fraction);
    return !chore->cancelled;
}
