#include "base/parallel.h"

#include <locale.h>
#include <omp.h>
#include <stdatomic.h>

int parallel_threads(const Task *task) {
    return task->threads > 0 ? task->threads : omp_get_max_threads();
}

// Takes the indices in turn from one run for each thread. Neighbours would write to the same fresh huge page
// at once, and each thread would clear it.
static size_t interleaved(size_t turn, size_t count, size_t runs) {
    size_t length = count / runs;
    return turn < length * runs ? turn % runs * length + turn / runs : turn;
}

bool parallel_share(Task *task, const char *stage, double from, double to, size_t count, ParallelBody *body,
                    void *context) {
    atomic_size_t next = 0;
    atomic_bool stop = false;
    locale_t callers = uselocale((locale_t)0); // so that every thread prints a decimal point
#pragma omp parallel num_threads(parallel_threads(task)) if (count > 1)
    {
        int thread = omp_get_thread_num();
        locale_t own = uselocale(callers);
        for (size_t i = next++; i < count && !stop; i = next++) {
            // Thread 0 is the caller's, so the progress callback needs no lock.
            bool wanted =
                thread != 0 || task_progress(task, stage, from + (to - from) * (double)i / (double)count);
            if (!wanted || !body(context, interleaved(i, count, (size_t)parallel_threads(task)), thread))
                stop = true;
        }
        uselocale(own);
    }
    return !stop || fail_memory(task); // a cancellation is already recorded, and stands
}

bool parallel_for(Task *task, const char *stage, size_t count, ParallelBody *body, void *context) {
    return parallel_share(task, stage, 0, 1, count, body, context);
}
