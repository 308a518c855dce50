#include "metrology/assessment.h"

#include "metrology/filter.h"
#include "metrology/tolerances.h"

#include <assert.h>

#define USUAL_CUTOFF 0.8 // mm, for a surface with no regular marks

// In mm: for marks up to each spacing, the cut-offs λc and λs.
static const struct {
    double spacing, cutoff, short_cutoff;
} ranges[] = {
    {0.04, 0.08, 0.0025}, {0.13, 0.25, 0.0025}, {0.4, 0.8, 0.0025}, {1.3, 2.5, 0.008}, {4, 8, 0.025}};

double cutoff_for_spacing(double spacing) {
    for (size_t i = 0; i < COUNT_OF(ranges); i++)
        if (spacing <= CUTOFF_RANGE_SLACK * ranges[i].spacing)
            return ranges[i].cutoff;
    return spacing <= 13 ? 25 : 80; // the series continued, for roughing passes
}

static double short_cutoff_for(double cutoff) {
    size_t i = 0;
    while (i + 1 < COUNT_OF(ranges) && cutoff > ranges[i].cutoff)
        i++;
    return ranges[i].short_cutoff;
}

// Half a cut-off at each end, where the filter is lopsided; but two thirds of a short trace are kept.
static int trimmed_points(double cutoff, double pitch, int count) {
    return (int)min(round(cutoff / 2 / pitch), (count - 1) / 6.0);
}

static bool keep_roughness(Task *task, Topography *heights, double cutoff) {
    if (cutoff == CUTOFF_NONE)
        return true;
    if (!gaussian_low_pass(task, heights, short_cutoff_for(cutoff)) ||
        !gaussian_high_pass(task, heights, cutoff))
        return false;
    topography_trim(heights, trimmed_points(cutoff, heights->dx, heights->nx),
                    trimmed_points(cutoff, heights->dy, heights->ny));
    return true;
}

// The spacing of the strongest marks: the least among the sections that are about the roughest.
static bool mark_spacing(Task *task, const Topography *levelled, double cutoff, double *spacing) {
    enum { SECTIONS = 36 };
    double values[SECTIONS][PROFILE_PARAMETERS], spacings[SECTIONS], roughest = 0;
    int count = levelled->ny == 1 ? 1 : SECTIONS;
    for (int k = 0; k < count; k++) {
        Topography section;
        bool ok = topography_section(task, levelled, PI * k / SECTIONS, &section) &&
                  keep_roughness(task, &section, cutoff);
        if (ok)
            spacings[k] = profile_parameters(&section, cutoff, values[k]);
        topography_free(&section);
        if (!ok)
            return false;
        roughest = isnan(spacings[k]) ? roughest : max(values[k][RQ], roughest);
    }
    *spacing = NAN;
    for (int k = 0; k < count; k++)
        if (values[k][RQ] >= ROUGHEST_SHARE * roughest)
            *spacing = fmin(*spacing, spacings[k]);
    return true;
}

// Waviness can pass for the marks, so the spacing is taken again through each filter until the two agree.
// It starts from the longest, since a short filter would remove the marks and find only noise.
bool choose_cutoff(Task *task, const Topography *levelled, double *cutoff) {
    *cutoff = CUTOFF_NONE;
    for (double spacing = NAN; mark_spacing(task, levelled, *cutoff, &spacing);) {
        double wanted = isnan(spacing) ? min(*cutoff, USUAL_CUTOFF) : cutoff_for_spacing(spacing);
        if (wanted >= *cutoff)
            return true;
        *cutoff = wanted;
    }
    return false;
}

bool assess(Task *task, const Topography *levelled, double cutoff, Assessment *assessment) {
    assert(cutoff >= 0);
    *assessment = (Assessment){.by_spacing = cutoff == CUTOFF_BY_SPACING};
    Topography *roughness = &assessment->roughness;
    if ((assessment->by_spacing && !choose_cutoff(task, levelled, &cutoff)) ||
        !topography_copy(task, levelled, roughness) || !keep_roughness(task, roughness, cutoff))
        return false;
    assessment->cutoff = cutoff == CUTOFF_NONE ? NAN : cutoff;
    assessment->short_cutoff = cutoff == CUTOFF_NONE ? NAN : short_cutoff_for(cutoff);
    assessment->missing = (double)topography_missing(roughness) / (double)topography_count(roughness);
    if (!assessment_is_profile(assessment))
        return areal_parameters(task, roughness, assessment->values);
    profile_parameters(roughness, cutoff, assessment->values);
    return true;
}

void assessment_free(Assessment *assessment) {
    topography_free(&assessment->roughness);
}
