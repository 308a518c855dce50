// Checks an outcome against the limits of its scene.

#include "forces/loads.h"
#include "job/job.h"

// A limit holds only if it could be measured, and nothing that bears on it was left unresolved.
#define LIMIT_CHECK(name, map, value, unresolved)                                                            \
    { #name, limits->name, (value), (map), (value) <= limits->name && !(unresolved) }

bool limits_check(Task *task, const Job *job, Outcome *outcome) {
    const Limits *limits = &job->scene->limits;
    const Measurement *measurement = &outcome->measurement;
    const Statistic *maps = measurement->statistics;
    size_t loads = job->loads ? job->loads->unresolved.count : 0, ridges = measurement->unresolved - loads;
    // Stock that was not cut counts as a ridge would.
    double uncut = measurement->uncut.max_mm > 0 ? measurement->uncut.max_mm * UM_PER_MM : NAN;
    double left = has_stock_left(measurement) ? measurement->left.max_mm * UM_PER_MM : NAN;
    double deviation = fmax(max(-maps[MAP_DEVIATION].min, maps[MAP_DEVIATION].max), uncut);
    const LimitCheck checks[] = {
        LIMIT_CHECK(scallop_um, MAP_SCALLOP, fmax(maps[MAP_SCALLOP].max, left), ridges),
        LIMIT_CHECK(step_mm, MAP_COUNT, measurement->step_mm.max, ridges),
        LIMIT_CHECK(deviation_um, MAP_DEVIATION, deviation, ridges),
        LIMIT_CHECK(gouge_um, MAP_DEVIATION, measurement->gouge_um.max, 0),
        LIMIT_CHECK(rest_mm, MAP_COUNT, measurement->rest.max_mm, ridges),
        LIMIT_CHECK(depth_mm, MAP_DEPTH, maps[MAP_DEPTH].max, 0),
        LIMIT_CHECK(ra_um, MAP_RA, maps[MAP_RA].max, ridges),
        LIMIT_CHECK(ra_empirical_um, MAP_RA_EMPIRICAL, maps[MAP_RA_EMPIRICAL].max, 0),
        LIMIT_CHECK(rz_um, MAP_RZ, maps[MAP_RZ].max, ridges),
        LIMIT_CHECK(force_n, MAP_FORCE, loads_peak(job->loads, LOAD_FORCE), loads),
        LIMIT_CHECK(power_kw, MAP_COUNT, loads_peak(job->loads, LOAD_POWER), loads),
        LIMIT_CHECK(deflection_um, MAP_DEFLECTION, loads_peak(job->loads, LOAD_DEFLECTION), loads),
        LIMIT_CHECK(time_min, MAP_COUNT, job_minutes(job), 0),
    };
    _Static_assert(sizeof(Limits) == sizeof(Where) + COUNT_OF(checks) * sizeof(double),
                   "a limit has no check");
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
