// The limits that a scene may set on its result.
#pragma once

#include "io/fields.h"
#include "job/job.h"

// One row for each: its key, the map that shows it, its value from `job`, `outcome` and `survey`, and its
// help.
// clang-format off
#define EACH_LIMIT(DO) \
    DO(scallop_um, MAP_SCALLOP, measurement->statistics[MAP_SCALLOP].max, "The highest scallop") \
    DO(step_mm, MAP_COUNT, measurement->step_mm.max, "The highest step") \
    DO(deviation_um, MAP_DEVIATION, farthest(&measurement->statistics[MAP_DEVIATION]), \
       "The greatest distance from the part, on either side") \
    DO(gouge_um, MAP_DEVIATION, measurement->gouge_um.max, "The deepest gouge") \
    DO(rest_mm, MAP_COUNT, measurement->rest.max_mm, "The thickest material that the cutter cannot reach") \
    DO(depth_mm, MAP_DEPTH, measurement->statistics[MAP_DEPTH].max, "The last operation's greatest depth of cut") \
    DO(ra_um, MAP_RA, measurement->statistics[MAP_RA].max, "The highest geometric Ra") \
    DO(ra_empirical_um, MAP_RA_EMPIRICAL, measurement->statistics[MAP_RA_EMPIRICAL].max, \
       "The highest Ra by the scene's `roughness` model") \
    DO(rz_um, MAP_RZ, measurement->statistics[MAP_RZ].max, "The highest Rz") \
    DO(force_n, MAP_FORCE, loads_peak(job->loads, LOAD_FORCE), "The peak cutting force") \
    DO(power_kw, MAP_COUNT, loads_peak(job->loads, LOAD_POWER), "The highest cutting power") \
    DO(deflection_um, MAP_DEFLECTION, loads_peak(job->loads, LOAD_DEFLECTION), \
       "The cutter's greatest deflection") \
    DO(time_min, MAP_COUNT, job_minutes(job), "The machining time of all operations")
// clang-format on

// NaN where the scene sets none.
#define LIMIT_MEMBER(key, ...) double key;
typedef struct {
    Where where;
    EACH_LIMIT(LIMIT_MEMBER)
} Limits;

extern const Section limits_section;

// Fills in the outcome's limits and whether it passed.
bool limits_check(Task *task, const Job *job, Outcome *outcome);
