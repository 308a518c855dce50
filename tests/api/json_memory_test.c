// When memory runs out, an answer is whole or is an error: it never lacks a field.
#include "support/plane_scene.h"

TestSuite(json_memory, .init = enter_with_level_scene, .fini = scratch_leave);

static long countdown; // the allocation that takes it to zero fails, and no other

static void *allocate(size_t size) {
    return --countdown == 0 ? NULL : malloc(size);
}

// Fails each of Jansson's allocations in turn. `words` are options and values, ended by a NULL value.
static void assert_each_failure_is_reported(const char *command, const char *const *words) {
    cuspmap_request *request = cuspmap_request_new(command);
    for (; words[1]; words += 2)
        cuspmap_request_add(request, words[0], words[1]);
    json_set_alloc_funcs(allocate, free);
    cuspmap_result *result = NULL;
    long failing = 0;
    while (!result) {
        cuspmap_error error;
        countdown = ++failing;
        result = cuspmap_execute(request, &error);
        cr_assert(result || error.status == CUSPMAP_SYSTEM_FAILURE, "%s", error.message);
    }
    cr_assert(failing > 1 && countdown > 0, "%s passed over the failure of allocation %ld", command, failing);
    cuspmap_result_free(result);
    cuspmap_request_free(request);
}

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL, NULL})
#define SMALL_JOB                                                                                            \
    NULL, "level.yaml", "cell", "1", "stepover", "3", "set", "region=[0, 0, 3, 3]", "threads", "1"

Test(json_memory, no_command_drops_a_field) {
    assert_each_failure_is_reported("run", WORDS(SMALL_JOB, "no-images", ""));
    assert_each_failure_is_reported("compare", WORDS(SMALL_JOB, "no-images", ""));
    assert_each_failure_is_reported("probe", WORDS(SMALL_JOB, "at", "1,1"));
    assert_each_failure_is_reported("advise", WORDS("tool", "flat:10"));
    const char *cuts = SOURCE_DIR "/scenes/ra-vs-speed-d16.csv";
    assert_each_failure_is_reported("fit", WORDS(NULL, cuts, "no-images", ""));
}
