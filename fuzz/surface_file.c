// SDF, X3P, GSF and CSV profiles, and the evaluation of whatever they hold.
#include "metrology/files/surface_file.h"
#include "fuzz.h"
#include "metrology/assessment.h"
#include "metrology/filter.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Task task = {.threads = 1};
    Text bytes = {0};
    text_add_bytes(&bytes, data, size);
    Topography heights = {0};
    Assessment assessment = {0};
    if (!bytes.failed && surface_file_parse(&task, "input", &bytes, &heights)) {
        form_remove(&heights, 1, 2);
        require(assess(&task, &heights, CUTOFF_AUTOMATIC, &assessment));
        require(!(assessment.values[0] < 0));
    } else {
        require(task.error.status != CUSPMAP_OK);
    }
    assessment_free(&assessment);
    topography_free(&heights);
    text_free(&bytes);
    task_free(&task);
    return 0;
}
