#include "job/limits.h"

#include "forces/loads.h"
#include "scene/scene.h"

#define LIMIT_UNSET(name, ...) .name = NAN,
static const Limits limits_defaults = {EACH_LIMIT(LIMIT_UNSET)};

#define LIMIT_FIELD(name, map, value, text)                                                                  \
    {.key = #name, .kind = FIELD_NUMBER, .offset = offsetof(Limits, name), .help = (text), .most = 1e9},
static const Field limit_fields[] = {EACH_LIMIT(LIMIT_FIELD){0}};

const Section limits_section = {"limits section", sizeof(Limits), &limits_defaults, limit_fields, NULL, NULL};

static double farthest(const Statistic *statistic) {
    return max(-statistic->min, statistic->max);
}

bool limits_check(Task *task, const Job *job, Outcome *outcome) {
    const Limits *limits = &job->scene->limits;
    const Measurement *measurement = &outcome->measurement;
#define LIMIT_CHECK(name, map, value, text) {#name, limits->name, (value), (map), (value) <= limits->name},
    const LimitCheck checks[] = {EACH_LIMIT(LIMIT_CHECK)};
    outcome->passed = true;
    for (const LimitCheck *check = checks; check < checks + COUNT_OF(checks); check++) {
        if (isnan(check->limit))
            continue;
        if (isnan(check->value))
            task_warn(task, limits->where,
                      "this job has no %s to measure, so that limit fails; remove it if it does not apply",
                      check->name);
        outcome->passed = outcome->passed && check->passed;
        if (!array_push(&outcome->limits, *check))
            return fail_memory(task);
    }
    return true;
}
