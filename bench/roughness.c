// The ra and rz maps against the simulated texture, on random cases that took no part in fitting the model.
// With --table it also prints each case.
#include "raster_job.h"

#include <string.h>

enum { TRIALS = 120, NEAR_PERCENT = 15 };

// Rz of many profiles through the areal cut-off, across the feed or along it, whichever way is rougher.
static double mean_rz(Task *task, const Texture *texture) {
    enum { LINES = 50 };
    const Topography *surface = &texture->heights;
    double sums[2] = {0, 0};
    Topography line;
    require_done(task, topography_new(task, surface->nx, 1, surface->dx, surface->dx, &line));
    for (int k = 0; k < 2 * LINES; k++) {
        int at = k / 2 * (surface->nx - 1) / (LINES - 1);
        for (int i = 0; i < line.nx; i++)
            line.z[i] = k % 2 ? topography_row(surface, i)[at] : topography_row(surface, at)[i];
        Assessment profile;
        require_done(task, assess(task, &line, texture->areal.cutoff, &profile));
        sums[k % 2] += profile.values[RZ] / LINES;
        assessment_free(&profile);
    }
    topography_free(&line);
    return max(sums[0], sums[1]);
}

typedef struct {
    double map[2], texture[2]; // Ra and Rz, in µm
} RoughnessFigures;

static RoughnessFigures figures_of(const RasterCase *raster, int flutes) {
    Task task = {0};
    RasterJob opened = raster_job_open(&task, raster, flutes);
    TexturePlan plan = TEXTURE_PLAN_AT(((Vec2){0.021, 0.013}));
    Texture texture;
    require_done(&task, texture_simulate(&task, job_specimen(opened.job), &plan, &texture));
    RoughnessFigures figures = {{texture.probe.values[MAP_RA], texture.probe.values[MAP_RZ]},
                                {texture.areal.values[SA], mean_rz(&task, &texture)}};
    texture_free(&texture);
    raster_job_free(&opened);
    task_free(&task);
    return figures;
}

static double chance(unsigned short seed[3], double least, double most) {
    return lerp(least, most, erand48(seed));
}

static int by_size(const void *a, const void *b) {
    double first = fabs(*(const double *)a), second = fabs(*(const double *)b);
    return (first > second) - (first < second);
}

static void summarise(const char *map, double percents[TRIALS]) {
    double lowest = INFINITY, highest = -INFINITY, near = 0;
    for (int i = 0; i < TRIALS; i++) {
        lowest = min(lowest, percents[i]);
        highest = max(highest, percents[i]);
        near += fabs(percents[i]) <= NEAR_PERCENT;
    }
    qsort(percents, TRIALS, sizeof *percents, by_size);
    printf("%s map, median difference from the texture\t%.1f\t%%\n", map, fabs(percents[TRIALS / 2]));
    printf("%s map, random cases within %d %%\t%.0f\t%%\n", map, NEAR_PERCENT, 100 * near / TRIALS);
    printf("%s map, furthest under the texture\t%.1f\t%%\n", map, -lowest);
    printf("%s map, furthest over the texture\t%.1f\t%%\n", map, highest);
}

// Whoever fits the model again must do so on other cases than those of this seed.
int main(int count, char **arguments) {
    static const char *const tools[] = {BALL, BULL, FLAT};
    bool table = count > 1 && strcmp(arguments[1], "--table") == 0;
    unsigned short seed[3] = {4288, 4287, 25178};
    double percents[2][TRIALS];
    for (int trial = 0; trial < TRIALS; trial++) {
        RasterCase raster = {.tool = tools[trial % 3], .slope = 70 * square(chance(seed, 0, 1))};
        raster.angle = chance(seed, 0, 90);
        raster.stepover = chance(seed, 0.15, 0.6);
        raster.feed_per_tooth = chance(seed, 0.04, 0.15);
        raster.runout_um = trial % 2 * chance(seed, 0, 10);
        int flutes = (int)chance(seed, 2, 5);
        RoughnessFigures figures = figures_of(&raster, flutes);
        for (int k = 0; k < 2; k++)
            percents[k][trial] = 100 * (figures.map[k] / figures.texture[k] - 1);
        if (table)
            printf("%s, %d flutes, slope %.1f°, angle %.0f°, step-over %.2f, fz %.3f, run-out %.1f: "
                   "Ra %.3g for %.3g (%+.0f %%), Rz %.3g for %.3g (%+.0f %%)\n",
                   raster.tool, flutes, raster.slope, raster.angle, raster.stepover, raster.feed_per_tooth,
                   raster.runout_um, figures.map[0], figures.texture[0], percents[0][trial], figures.map[1],
                   figures.texture[1], percents[1][trial]);
    }
    summarise("ra", percents[0]);
    summarise("rz", percents[1]);
    return 0;
}
