// Height parameters come from the moments and extremes of the heights, Rsm from crossings of the mean line,
// and Sdq and Sdr from forward differences.
#include "metrology/parameters.h"
#include "metrology/tolerances.h"

#include <assert.h>

const ParameterInfo profile_infos[PROFILE_PARAMETERS] = {
    [RA] = {"ra_um", "Ra", "µm", "mean deviation"},
    [RQ] = {"rq_um", "Rq", "µm", "root mean square"},
    [RZ] = {"rz_um", "Rz", "µm", "peak to valley, mean of the sampling lengths"},
    [RT] = {"rt_um", "Rt", "µm", "peak to valley of the whole"},
    [RP] = {"rp_um", "Rp", "µm", "peak, mean of the sampling lengths"},
    [RV] = {"rv_um", "Rv", "µm", "valley, mean of the sampling lengths"},
    [RSK] = {"rsk", "Rsk", "", "skewness"},
    [RKU] = {"rku", "Rku", "", "kurtosis"},
    [RSM] = {"rsm_mm", "Rsm", "mm", "mean spacing of the marks"},
};

const ParameterInfo areal_infos[AREAL_PARAMETERS] = {
    [SA] = {"sa_um", "Sa", "µm", "mean deviation"},
    [SQ] = {"sq_um", "Sq", "µm", "root mean square"},
    [SZ] = {"sz_um", "Sz", "µm", "highest peak to deepest pit"},
    [SP] = {"sp_um", "Sp", "µm", "highest peak"},
    [SV] = {"sv_um", "Sv", "µm", "deepest pit"},
    [SSK] = {"ssk", "Ssk", "", "skewness"},
    [SKU] = {"sku", "Sku", "", "kurtosis"},
    [SDQ] = {"sdq", "Sdq", "", "root mean square gradient"},
    [SDR] = {"sdr_percent", "Sdr", "%", "area added by the texture"},
    [SAL] = {"sal_mm", "Sal", "mm", "autocorrelation length"},
    [STR] = {"str", "Str", "", "aspect ratio: 1 with no lay, undefined for parallel grooves"},
    [STD] = {"std_deg", "Std", "°", "direction of the lay, anticlockwise from x"},
};

typedef struct {
    double lowest, highest, sum;
    size_t count;
} HeightRange;

static HeightRange height_range(const float *z, size_t count) {
    HeightRange range = {INFINITY, -INFINITY, 0, 0};
    for (size_t i = 0; i < count; i++)
        if (!isnan(z[i]))
            range = (HeightRange){min(z[i], range.lowest), max(z[i], range.highest), range.sum + z[i],
                                  range.count + 1};
    return range;
}

typedef struct {
    double peak, pit, deviation, rms, skewness, kurtosis;
} HeightDistribution;

static double mean_height(const Topography *topography) {
    HeightRange range = height_range(topography->z, topography_count(topography));
    return range.count ? range.sum / (double)range.count : NAN;
}

// Of the heights above `mean`.
static HeightDistribution distribution_of(const Topography *topography, double mean) {
    HeightRange range = height_range(topography->z, topography_count(topography));
    if (!range.count)
        return (HeightDistribution){NAN, NAN, NAN, NAN, NAN, NAN};
    double count = (double)range.count, first = 0, second = 0, third = 0, fourth = 0;
    for (size_t i = 0; i < topography_count(topography); i++) {
        double z = isnan(topography->z[i]) ? 0 : topography->z[i] - mean;
        first += fabs(z);
        second += z * z;
        third += z * z * z;
        fourth += square(z * z);
    }
    double rms = sqrt(second / count), scale = rms > FLAT_RQ_UM ? rms : NAN;
    return (HeightDistribution){
        range.highest - mean,          mean - range.lowest,           first / count, rms,
        third / count / pow(scale, 3), fourth / count / pow(scale, 4)};
}

// Finds the elements of a profile: each runs from one rise through the mean line to the next.
typedef struct {
    double peak, pit, narrowest; // what counts, in µm and in points
    int side;                    // of the last peak or pit that counted: 1, -1, or 0 at the start
    double rise, start;          // the last rise through the mean line, and the last that began an element
    int gap;                     // the longest run of missing points in this element
    double widths;
    int count;
} ProfileElements;

static void end_element(ProfileElements *elements) {
    double width = elements->rise - elements->start;
    if (width < elements->narrowest)
        return;
    if (elements->gap < ELEMENT_MOST_GAP * width) {
        elements->widths += width;
        elements->count++;
    }
    elements->start = elements->rise;
    elements->gap = 0;
}

static ProfileElements find_elements(const Topography *profile, double mean, ProfileElements elements) {
    for (int i = 0, last = -1; i < profile->nx; i++) {
        double z = profile->z[i] - mean, before = last < 0 ? NAN : profile->z[last] - mean;
        if (isnan(z))
            continue;
        if (before < 0 && z >= 0)
            elements.rise = i - last > ELEMENT_RISE_SPAN ? NAN : lerp(last, i, before / (before - z));
        elements.gap = max_int(elements.gap, i - last - 1);
        if (z > elements.peak && elements.side < 0)
            end_element(&elements);
        elements.side = z > elements.peak ? 1 : z < -elements.pit ? -1 : elements.side;
        last = i;
    }
    return elements;
}

int whole_sampling_lengths(const Topography *profile, double cutoff) {
    return (int)min((profile->nx + SAMPLING_SLACK) * profile->dx / cutoff, profile->nx);
}

static void add_length(HeightDistribution length, double sums[PROFILE_PARAMETERS]) {
    sums[RA] += length.deviation;
    sums[RQ] += length.rms;
    sums[RP] += length.peak;
    sums[RV] += length.pit;
    sums[RZ] += length.peak + length.pit;
    sums[RSK] += length.skewness;
    sums[RKU] += length.kurtosis;
}

int profile_parameters(const Topography *profile, double cutoff, double values[PROFILE_PARAMETERS]) {
    assert(profile->ny == 1);
    double mean = mean_height(profile), sums[PROFILE_PARAMETERS] = {0};
    HeightDistribution all = distribution_of(profile, mean);
    int used = 0;
    size_t points = (size_t)profile->nx, lengths = (size_t)whole_sampling_lengths(profile, cutoff);
    for (size_t k = 0; k < lengths; k++) {
        size_t first = k * points / lengths, count = (k + 1) * points / lengths - first;
        Topography length = {(int)count, 1, profile->dx, profile->dy, profile->z + first};
        if (2 * topography_missing(&length) >= count)
            continue;
        add_length(distribution_of(&length, mean), sums);
        used++;
    }
    if (!used)
        add_length(all, sums);
    for (int i = 0; i < PROFILE_PARAMETERS; i++)
        values[i] = sums[i] / max_int(used, 1);
    values[RT] = all.peak + all.pit;
    double sampling_points = min(cutoff / profile->dx, (double)profile->nx / USUAL_SAMPLING_LENGTHS);
    ProfileElements elements = {.peak = ELEMENT_LEAST_HEIGHT * values[RP],
                                .pit = ELEMENT_LEAST_HEIGHT * values[RV],
                                .narrowest = ELEMENT_LEAST_WIDTH * sampling_points,
                                .rise = NAN,
                                .start = NAN};
    if (all.rms > FLAT_RQ_UM)
        elements = find_elements(profile, mean, elements);
    values[RSM] = elements.count ? elements.widths / elements.count * profile->dx : NAN;
    return used;
}

static void slope_parameters(const Topography *surface, double values[AREAL_PARAMETERS]) {
    double squares = 0, added = 0, count = 0;
    double per_x = 1 / (surface->dx * UM_PER_MM), per_y = 1 / (surface->dy * UM_PER_MM);
    for (int j = 0; j + 1 < surface->ny; j++) {
        const float *row = topography_row(surface, j), *next = topography_row(surface, j + 1);
        for (int i = 0; i + 1 < surface->nx; i++) {
            double slope = square((row[i + 1] - row[i]) * per_x) + square((next[i] - row[i]) * per_y);
            if (isnan(slope))
                continue;
            squares += slope;
            added += sqrt(1 + slope) - 1;
            count++;
        }
    }
    values[SDQ] = count > 0 ? sqrt(squares / count) : NAN;
    values[SDR] = count > 0 ? 100 * added / count : NAN;
}

bool areal_parameters(Task *task, const Topography *surface, double values[AREAL_PARAMETERS]) {
    HeightDistribution all = distribution_of(surface, mean_height(surface));
    values[SA] = all.deviation;
    values[SQ] = all.rms;
    values[SZ] = all.peak + all.pit;
    values[SP] = all.peak;
    values[SV] = all.pit;
    values[SSK] = all.skewness;
    values[SKU] = all.kurtosis;
    values[SAL] = values[STR] = values[STD] = NAN;
    slope_parameters(surface, values);
    return !(all.rms > FLAT_RQ_UM) || spatial_parameters(task, surface, values);
}

void bearing_curve(const Topography *topography, Vec2 *points, int count) {
    assert(count >= 2);
    HeightRange range = height_range(topography->z, topography_count(topography));
    double step = max(range.highest - range.lowest, FLAT_RQ_UM) / (count - 1);
    for (int k = 0; k < count; k++)
        points[k] = (Vec2){0, range.highest - k * step - range.sum / (double)range.count};
    for (size_t i = 0; i < topography_count(topography); i++)
        if (!isnan(topography->z[i]))
            points[min_int((int)((range.highest - topography->z[i]) / step) + 1, count - 1)].x++;
    for (int k = 1; k < count; k++)
        points[k].x = points[k - 1].x + 100 * points[k].x / (double)range.count;
}

int roughness_grade(double ra_um) {
    static const double limits[] = {0.025, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.3, 12.5, 25, 50};
    for (size_t i = 0; i < COUNT_OF(limits); i++)
        if (ra_um <= limits[i])
            return (int)i + 1;
    return 0;
}

const char *milling_class(double ra_um, double rz_um) {
    if (rz_um > 40)
        return rz_um > 160  ? "coarser than rough milling"
               : rz_um > 80 ? "rough milling"
                            : "semi-finish milling";
    return ra_um > 2.5 ? "finish milling" : ra_um >= 0.63 ? "fine milling" : "finer than fine milling";
}
