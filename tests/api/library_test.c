// What cuspmap.h promises beyond the commands themselves.
#include "base/parallel.h"
#include "support/support.h"

#include <locale.h>
#include <omp.h>
#include <sched.h>
#include <stdatomic.h>

TestSuite(library, .init = scratch_enter, .fini = scratch_leave);

Test(library, a_switch_takes_no_value) {
    cuspmap_request *request = cuspmap_request_new("run");
    cuspmap_request_add(request, NULL, SOURCE_DIR "/scenes/plane.yaml");
    cuspmap_request_add(request, "no-images", "false");
    cuspmap_error error;
    cr_assert(!cuspmap_execute(request, &error) && error.status == CUSPMAP_BAD_INPUT);
    assert_contains(error.message, "--no-images takes no value");
    cuspmap_request_free(request);
}

Test(library, a_request_that_was_never_made_reports_memory) {
    cuspmap_request_add(NULL, "cell", "1");
    cuspmap_request_watch(NULL, NULL, NULL);
    cuspmap_error error;
    cr_assert(!cuspmap_execute(NULL, &error) && error.status == CUSPMAP_SYSTEM_FAILURE);
    cuspmap_request_free(NULL);
    cuspmap_result_free(NULL);
}

typedef struct {
    locale_t seen[2];
    atomic_int arrived;
} Meeting;

// Each thread waits for the other, so that both take an index.
static bool note_locale(void *context, size_t index, int thread) {
    (void)thread;
    Meeting *meeting = context;
    meeting->seen[index] = uselocale((locale_t)0);
    for (meeting->arrived++; meeting->arrived < omp_get_num_threads();)
        sched_yield();
    return true;
}

// Otherwise a host's decimal comma would reach the numbers that other threads print.
Test(library, every_thread_has_the_locale_of_the_request) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), before = uselocale(plain);
    Meeting meeting = {0};
    cr_assert(parallel_for(&(Task){.threads = 2}, "", 2, note_locale, &meeting));
    cr_assert(meeting.seen[0] == plain && meeting.seen[1] == plain);
    uselocale(before);
    freelocale(plain);
}
