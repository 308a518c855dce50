// How long a patch of 4 x 4 mm at 2 µm takes, from the moves to its parameters.
#include "raster_job.h"

#include <time.h>

static const struct {
    const char *name;
    RasterCase raster;
} cases[] = {
    {"ball on a slope", {BALL, 45, 90, 0.3, 0.1, 0}},
    {"ball with run-out", {BALL, 45, 90, 0.3, 0.1, 10}},
    {"ball on its tip", {BALL, 0, 90, 0.3, 0.1, 5}},
    {"ball at a fine feed", {BALL, 20, 30, 0.1, 0.02, 5}},
    {"bull-nose on a slope", {BULL, 30, 90, 0.3, 0.1, 5}},
    {"flat on a slope", {FLAT, 20, 90, 0.3, 0.1, 5}},
    {"flat on a floor", {FLAT, 0, 90, 3, 0.1, 5}},
    {"flat on a floor, fifteen passes over each point", {FLAT, 0, 90, 0.4, 0.1, 5}},
};

int main(void) {
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Task task = {0};
        RasterJob opened = raster_job_open(&task, &cases[i].raster, 2);
        TexturePlan plan = {{0.02, 0}, 4, 0.002, CUTOFF_AUTOMATIC};
        Texture texture;
        double start = clock_seconds();
        clock_t cpu_start = clock();
        require_done(&task, texture_simulate(&task, job_specimen(opened.job), &plan, &texture));
        printf("texture, %s\t%.3f\ts\n", cases[i].name, clock_seconds() - start);
        printf("texture, %s, processor time\t%.3f\ts\n", cases[i].name,
               (double)(clock() - cpu_start) / CLOCKS_PER_SEC);
        texture_free(&texture);
        raster_job_free(&opened);
        task_free(&task);
    }
    return 0;
}
