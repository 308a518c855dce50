// The ra and rz maps against the simulated texture. Prints the table in docs/roughness.md with --table.
#include "raster_job.h"

#include <string.h>

static const struct {
    const char *name;
    int flutes;
    RasterCase raster;
} cases[] = {
    {"ball", 2, {BALL, 0, 90, 0.4, 0.075, 0}},  {"ball", 2, {BALL, 0, 90, 0.3, 0.1, 10}},
    {"ball", 4, {BALL, 0, 90, 0.3, 0.1, 0}},    {"ball", 2, {BALL, 0, 90, 0.15, 0.1, 0}},
    {"ball", 3, {BALL, 1, 90, 0.12, 0.07, 0}},  {"ball", 2, {BALL, 5, 0, 0.2, 0.15, 0}},
    {"ball", 2, {BALL, 20, 90, 0.2, 0.2, 0}},   {"ball", 2, {BALL, 20, 0, 0.3, 0.15, 5}},
    {"ball", 3, {BALL, 30, 45, 0.25, 0.08, 3}}, {"ball", 2, {BALL, 45, 90, 0.3, 0.1, 0}},
    {"ball", 2, {BALL, 45, 90, 0.3, 0.1, 10}},  {"ball", 4, {BALL, 45, 0, 0.2, 0.1, 10}},
    {"ball", 2, {BALL, 45, 0, 0.1, 0.2, 0}},    {"ball", 2, {BALL, 60, 90, 0.4, 0.05, 0}},
    {"ball", 4, {BALL, 70, 30, 0.2, 0.08, 2}},  {"bull", 2, {BULL, 0, 90, 3, 0.1, 0}},
    {"bull", 2, {BULL, 0, 90, 1, 0.2, 5}},      {"bull", 2, {BULL, 0, 90, 4.3, 0.1, 0}},
    {"bull", 2, {BULL, 3, 90, 0.5, 0.1, 0}},    {"bull", 2, {BULL, 3, 0, 1, 0.15, 0}},
    {"bull", 2, {BULL, 20, 0, 0.5, 0.1, 0}},    {"bull", 3, {BULL, 20, 45, 0.3, 0.1, 5}},
    {"bull", 2, {BULL, 30, 90, 0.2, 0.1, 10}},  {"bull", 4, {BULL, 45, 0, 0.4, 0.05, 10}},
    {"bull", 2, {BULL, 60, 90, 0.1, 0.15, 0}},  {"flat", 2, {FLAT, 0, 90, 4, 0.1, 0}},
    {"flat", 4, {FLAT, 0, 90, 2, 0.1, 5}},      {"flat", 2, {FLAT, 0, 90, 0.4, 0.1, 0}},
    {"flat", 2, {FLAT, 1, 90, 1, 0.1, 0}},      {"flat", 2, {FLAT, 5, 0, 1, 0.1, 0}},
    {"flat", 2, {FLAT, 15, 90, 0.3, 0.1, 0}},   {"flat", 2, {FLAT, 20, 45, 0.4, 0.05, 0}},
    {"flat", 3, {FLAT, 30, 0, 0.5, 0.05, 5}},   {"flat", 2, {FLAT, 45, 90, 0.3, 0.1, 10}},
    {"flat", 2, {FLAT, 60, 70, 0.2, 0.08, 0}},
};

// Rz of many profiles, across the feed or along it, whichever way is rougher.
static double mean_rz(const Topography *surface) {
    enum { LINES = 50 };
    double sums[2] = {0, 0}, values[PROFILE_PARAMETERS];
    Topography line = {surface->nx, 1, surface->dx, surface->dx, malloc((size_t)surface->nx * sizeof(float))};
    for (int k = 0; line.z && k < 2 * LINES; k++) {
        int at = k / 2 * (surface->nx - 1) / (LINES - 1);
        for (int i = 0; i < line.nx; i++)
            line.z[i] = k % 2 ? topography_row(surface, i)[at] : topography_row(surface, at)[i];
        profile_parameters(&line, CUTOFF_NONE, values);
        sums[k % 2] += values[RZ] / LINES;
    }
    free(line.z);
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
                                {texture.areal.values[SA], mean_rz(&texture.areal.roughness)}};
    texture_free(&texture);
    raster_job_free(&opened);
    task_free(&task);
    return figures;
}

static double chance(unsigned short seed[3], double least, double most) {
    return lerp(least, most, erand48(seed));
}

// The model's constants were fitted with the table in view. These cases took no part in that.
static void try_unseen_cases(void) {
    enum { TRIALS = 60 };
    static const char *const tools[] = {BALL, BULL, FLAT};
    unsigned short seed[3] = {1, 2, 3};
    double worst[2] = {0, 0}, within[2] = {0, 0};
    for (int trial = 0; trial < TRIALS; trial++) {
        RasterCase raster = {.tool = tools[trial % 3], .slope = 70 * square(chance(seed, 0, 1))};
        raster.angle = chance(seed, 0, 90);
        raster.stepover = chance(seed, 0.15, 0.6);
        raster.feed_per_tooth = chance(seed, 0.04, 0.15);
        raster.runout_um = trial % 2 * chance(seed, 0, 10);
        RoughnessFigures figures = figures_of(&raster, (int)chance(seed, 2, 5));
        for (int k = 0; k < 2; k++) {
            double percent = fabs(100 * (figures.map[k] / figures.texture[k] - 1));
            worst[k] = percent <= worst[k] ? worst[k] : percent;
            within[k] += percent <= 15 ? 100.0 / TRIALS : 0;
        }
    }
    for (int k = 0; k < 2; k++) {
        printf("%s map, random cases within 15 %%\t%.0f\t%%\n", k ? "rz" : "ra", within[k]);
        printf("%s map, worst random case\t%.1f\t%%\n", k ? "rz" : "ra", worst[k]);
    }
}

int main(int count, char **arguments) {
    bool table = count > 1 && strcmp(arguments[1], "--table") == 0;
    double worst[2] = {0, 0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const RasterCase *raster = &cases[i].raster;
        RoughnessFigures figures = figures_of(raster, cases[i].flutes);
        if (table)
            printf("| %s | %d | %g | %g | %g | %g | %g |", cases[i].name, cases[i].flutes, raster->slope,
                   90 - raster->angle, raster->stepover, raster->feed_per_tooth, raster->runout_um);
        for (int k = 0; k < 2; k++) {
            double percent = 100 * (figures.map[k] / figures.texture[k] - 1);
            worst[k] = fabs(percent) <= worst[k] ? worst[k] : fabs(percent);
            if (table)
                printf(" %.3g | %.3g | %+.0f |%s", figures.map[k], figures.texture[k], percent,
                       k ? "\n" : "");
        }
    }
    printf("ra map against texture, worst case\t%.1f\t%%\n", worst[0]);
    printf("rz map against texture, worst case\t%.1f\t%%\n", worst[1]);
    try_unseen_cases();
    return 0;
}
