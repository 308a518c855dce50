// Whether a profile is periodic, which ISO 4288 leaves to the eye.
//
// The autocorrelation of any profile falls through zero. That of a periodic one comes back, to the share of
// the variance that repeats; that of a random one comes back only by chance, which is likelier the fewer
// marks the trace holds.
#include "metrology/parameters.h"
#include "metrology/tolerances.h"

#include <assert.h>

// The most pairs of points for one shift, which give its autocorrelation to 0.03; and the shifts that are
// tried in each e-fold of length, which give the period to 0.25 %.
enum { MOST_PAIRS = 1024, SHIFTS_PER_FOLD = 200 };

typedef struct {
    double value; // 1 if the profile matches itself at this shift
    double pairs; // of points that are not missing
} SelfMatch;

// A long profile is sampled by the golden section, which cannot fall in step with its marks.
static SelfMatch match_at(const Topography *profile, double mean, int shift) {
    int overlap = profile->nx - shift, count = min_int(overlap, MOST_PAIRS), present = 0;
    double products = 0, squares = 0, place = 0;
    for (int k = 0; k < count; k++) {
        int i = count == overlap ? k : (int)(place * overlap);
        double a = profile->z[i] - mean, b = profile->z[i + shift] - mean;
        place += place < 1 - GOLDEN_SECTION ? GOLDEN_SECTION : GOLDEN_SECTION - 1;
        if (isnan(a + b))
            continue;
        products += 2 * a * b;
        squares += a * a + b * b;
        present++;
    }
    return (SelfMatch){squares > present * square(FLAT_RQ_UM) ? products / squares : NAN,
                       (double)overlap * present / count};
}

double profile_period(const Topography *profile) {
    assert(profile->ny == 1);
    double mean = 0, present = profile->nx - (double)topography_missing(profile);
    for (int i = 0; i < profile->nx; i++)
        mean += isnan(profile->z[i]) ? 0 : profile->z[i] / present;
    // Points that count as one, by Bartlett: the sum of the squared autocorrelation over its central peak.
    double alike = 1, best = 0, period = NAN;
    bool fallen = false;
    for (int shift = 1, step = 1; shift <= profile->nx / 2; shift += step) {
        SelfMatch match = match_at(profile, mean, shift);
        step = max_int(shift / SHIFTS_PER_FOLD, 1);
        if (match.value < 0 && best > 0)
            break;
        fallen = fallen || match.value < 0;
        if (!fallen && !isnan(match.value))
            alike += 2 * step * square(match.value);
        // By Fisher, the inverse tanh of a chance correlation is about normal.
        double chance = tanh(PERIOD_STANDARD_ERRORS * sqrt(alike / max(match.pairs, 1)));
        if (fallen && match.value > max(best, max(chance, PERIOD_LEAST_SHARE))) {
            best = match.value;
            period = shift * profile->dx;
        }
    }
    return period;
}
