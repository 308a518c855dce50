// One raster over a plane, for the benchmarks of roughness.
#pragma once

#include "finish/texture/texture.h"
#include "job/job.h"
#include "scene/scene.h"

#include <stdio.h>

typedef struct {
    const char *tool;    // its keys in a scene
    double slope, angle; // degrees; passes at 90 run level, and at 0 they climb
    double stepover, feed_per_tooth, runout_um;
} RasterCase;

typedef struct {
    Scene *scene;
    Job *job;
} RasterJob;

#define BALL "shape: ball, diameter: 6"
#define BULL "shape: bull, diameter: 6, corner_radius: 1"
#define FLAT "shape: flat, diameter: 6"

static inline void require_done(const Task *task, bool done) {
    if (done)
        return;
    fprintf(stderr, "%s\n", task->error.message);
    exit(EXIT_FAILURE);
}

static inline RasterJob raster_job_open(Task *task, const RasterCase *raster, int flutes) {
    char yaml[1024];
    double side = 24 + 12 * raster->stepover, rpm = 5000;
    int length =
        snprintf(yaml, sizeof yaml,
                 "part: {shape: plane, slope: %g, size: [%g, %g]}\n"
                 "region: [-2, -2, 2, 2]\ncell: 0.1\n"
                 "tools: {t: {%s, flutes: %d, runout_um: %g}}\n"
                 "operations: [{tool: t, strategy: zigzag, angle: %g, stepover: %g, rpm: %g, feed: %g}]\n",
                 raster->slope, side, side, raster->tool, flutes, raster->runout_um, raster->angle,
                 raster->stepover, rpm, raster->feed_per_tooth * flutes * rpm);
    RasterJob opened = {scene_from_tree(task, tree_parse(task, "raster.yaml", yaml, (size_t)length)), NULL};
    opened.job = opened.scene ? job_open(task, opened.scene) : NULL;
    require_done(task, opened.job);
    return opened;
}

static inline void raster_job_free(RasterJob *opened) {
    job_free(opened->job);
    scene_free(opened->scene);
}
