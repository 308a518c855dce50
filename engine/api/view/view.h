// A job that cuspmap_open keeps open, and what the questions to it share.
#pragma once

#include "api/execute.h"
#include "cuspmap_view.h"
#include "report/run/map_figure.h"
#include "scene/scene.h"

typedef struct {
    Scene *scene;
    Job *job;
    size_t memory; // as job_simulate takes it
    // From a very coarse grid. It tells which maps there are, their limits, and roughly their ranges.
    Outcome glance;
    ReportMaps maps;
} View;

// What every question starts with.
typedef struct {
    const cuspmap_result *job;
    bool (*respond)(Task *task, const View *view, const void *question, Answer *answer);
} Question;

cuspmap_result *view_ask(const Question *question, cuspmap_progress *progress, void *user,
                         cuspmap_error *error);

// What the result of cuspmap_open says.
json_t *view_describe(const View *view);

// Takes over `values`, even on failure. NULL counts as memory having run out.
bool answer_add_array(Task *task, Answer *answer, const char *name, float *values, size_t count);

// A moment in a job.
typedef struct {
    size_t until;   // the moves before this one are done
    bool under_way; // that one has begun, and has cut `stroke`; a voxel stock takes whole moves only
    Envelope envelope;
} Moment;

Moment moment_at(const Job *job, double position);
// How low the move that is under way has cut over `spot`; INFINITY if it has not passed there.
double moment_reach(const Job *job, const Moment *moment, Vec2 spot);
