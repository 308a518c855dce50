#include "metrology/assessment.h"

#include "metrology/filter.h"
#include "metrology/tolerances.h"

#include <assert.h>

// The tables of ISO 4288 and 3274: the cut-offs λc and λs in mm, for periodic marks up to each spacing in mm,
// and for other profiles up to each Ra in µm.
static const struct {
    double spacing, ra, cutoff, short_cutoff;
} ranges[] = {{0.04, 0.02, 0.08, 0.0025},
              {0.13, 0.1, 0.25, 0.0025},
              {0.4, 2, 0.8, 0.0025},
              {1.3, 10, 2.5, 0.008},
              {4, 80, 8, 0.025}};

double cutoff_for_spacing(double spacing) {
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (spacing <= CUTOFF_RANGE_SLACK * ranges[i].spacing)
            return ranges[i].cutoff;
    return spacing <= 13 ? 25 : 80; // the series continued, for roughing passes
}

static double cutoff_for_ra(double ra) {
    size_t i = 0;
    while (i + 1 < COUNT_OF(ranges) && ra > ranges[i].ra)
        i++;
    return ranges[i].cutoff;
}

// The first row whose cut-off is this long, or else the last.
static size_t row_of(double cutoff) {
    size_t i = 0;
    while (i + 1 < COUNT_OF(ranges) && cutoff > ranges[i].cutoff)
        i++;
    return i;
}

static double short_cutoff_for(double cutoff) {
    return ranges[row_of(cutoff)].short_cutoff;
}

// Half a cut-off at each end, where the filter is lopsided; but two thirds of a short trace are kept.
static int trimmed_points(double cutoff, double pitch, int count) {
    return (int)min(round(cutoff / 2 / pitch), (count - 1) / 6.0);
}

// Of a profile it keeps whole sampling lengths, from the middle.
static bool keep_roughness(Task *task, Topography *heights, double cutoff) {
    if (cutoff == CUTOFF_NONE)
        return true;
    if (!gaussian_low_pass(task, heights, short_cutoff_for(cutoff)) ||
        !gaussian_high_pass(task, heights, cutoff))
        return false;
    topography_trim(heights, trimmed_points(cutoff, heights->dx, heights->nx),
                    trimmed_points(cutoff, heights->dy, heights->ny));
    int lengths = heights->ny == 1 ? whole_sampling_lengths(heights, cutoff) : 0;
    double kept = round(lengths * max(cutoff / heights->dx, 1));
    if (lengths > 0)
        topography_trim(heights, (int)max((heights->nx - kept) / 2, 0), 0);
    return true;
}

typedef struct {
    double ra;     // µm
    double period; // mm; NaN if there is none
} RoughestTrace;

// A surface is traced as a stylus would be: in the direction that is roughest. Its period is the least among
// the sections that are about as rough, since that one crosses the marks squarely.
static bool trace_roughest(Task *task, const Topography *levelled, double cutoff, RoughestTrace *trace) {
    enum { SECTIONS = 36 };
    Topography sections[SECTIONS] = {0};
    double values[SECTIONS][PROFILE_PARAMETERS];
    int count = levelled->ny == 1 ? 1 : SECTIONS;
    bool ok = true;
    *trace = (RoughestTrace){0, NAN};
    for (int k = 0; ok && k < count; k++) {
        ok = (count == 1 ? topography_copy(task, levelled, &sections[k])
                         : topography_section(task, levelled, PI * k / SECTIONS, &sections[k])) &&
             keep_roughness(task, &sections[k], cutoff);
        if (!ok)
            break;
        profile_parameters(&sections[k], cutoff, values[k]);
        trace->ra = fmax(trace->ra, values[k][RA]);
    }
    for (int k = 0; k < count; k++) {
        if (ok && values[k][RA] >= ROUGHEST_SHARE * trace->ra)
            trace->period = fmin(trace->period, profile_period(&sections[k]));
        topography_free(&sections[k]);
    }
    return ok;
}

// The last step for a profile with no period: if the next shorter cut-off also suits the Ra that it gives, it
// is the one to use.
static bool try_shorter(Task *task, const Topography *levelled, double least, double *cutoff) {
    if (*cutoff <= least)
        return true;
    double shorter = ranges[row_of(*cutoff) - 1].cutoff;
    RoughestTrace trace;
    if (!trace_roughest(task, levelled, shorter, &trace))
        return false;
    *cutoff = cutoff_for_ra(trace.ra) == shorter ? shorter : *cutoff;
    return true;
}

// Waviness can pass for marks, hide them, and add to Ra, so the heights are judged again through each filter
// until the two agree. It starts with none, since a short filter would remove the marks and find only noise.
bool choose_cutoff(Task *task, const Topography *levelled, CutoffChoice *choice) {
    double pitch = levelled->ny == 1 ? levelled->dx : max(levelled->dx, levelled->dy);
    double least = ranges[row_of(CUTOFF_LEAST_PITCHES * pitch)].cutoff;
    RoughestTrace trace;
    for (double tried = CUTOFF_NONE; trace_roughest(task, levelled, tried, &trace); tried = choice->cutoff) {
        *choice = isnan(trace.period)
                      ? (CutoffChoice){max(cutoff_for_ra(trace.ra), least), CUTOFF_NON_PERIODIC}
                      : (CutoffChoice){max(cutoff_for_spacing(trace.period), least), CUTOFF_PERIODIC};
        if (choice->cutoff >= tried)
            return choice->rule == CUTOFF_PERIODIC || try_shorter(task, levelled, least, &choice->cutoff);
    }
    return false;
}

bool assess(Task *task, const Topography *levelled, double cutoff, Assessment *assessment) {
    assert(cutoff >= 0);
    *assessment = (Assessment){0};
    CutoffChoice choice = {cutoff, CUTOFF_GIVEN};
    if (cutoff == CUTOFF_AUTOMATIC && !choose_cutoff(task, levelled, &choice))
        return false;
    cutoff = choice.cutoff;
    Topography *roughness = &assessment->roughness;
    if (!topography_copy(task, levelled, roughness) || !keep_roughness(task, roughness, cutoff))
        return false;
    assessment->rule = choice.rule;
    assessment->cutoff = cutoff == CUTOFF_NONE ? NAN : cutoff;
    assessment->short_cutoff = cutoff == CUTOFF_NONE ? NAN : short_cutoff_for(cutoff);
    assessment->missing = (double)topography_missing(roughness) / (double)topography_count(roughness);
    if (!assessment_is_profile(assessment))
        return areal_parameters(task, roughness, assessment->values);
    assessment->sampling_lengths = profile_parameters(roughness, cutoff, assessment->values);
    return true;
}

void assessment_free(Assessment *assessment) {
    topography_free(&assessment->roughness);
}
