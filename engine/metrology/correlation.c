// Sal, Str and Std, from the autocorrelation, which is the Fourier transform of the power spectrum.
//
// Every nth point gives the true autocorrelation at every nth shift, so a large surface is thinned rather
// than averaged. Where that is too coarse for Sal, the middle of the surface is taken again more finely.
#include "metrology/parameters.h"
#include "metrology/tolerances.h"

#include <kiss_fftnd.h>

// The most samples each way; directions in a half turn; and how much finer each look is than the last, which
// is also the fewest samples that Sal should span.
enum { SAMPLE_LIMIT = 400, DIRECTIONS = 360, REFINEMENT = 4 };

typedef struct {
    int nx, ny;           // of the transform
    int reach_x, reach_y; // the longest shifts that it holds
    double dx, dy;
    kiss_fft_cpx *sums; // for each shift: of the products of heights, and of the pairs of points
} Correlation;

static kiss_fft_cpx *sums_at(const Correlation *correlation, int i, int j) {
    int nx = correlation->nx, ny = correlation->ny;
    return &correlation->sums[(j < 0 ? j + ny : j) * nx + (i < 0 ? i + nx : i)];
}

// Heights go in as the real part, and their presence as the imaginary, so one transform serves both.
static void take_samples(Correlation *correlation, const Topography *surface, int nx, int ny, int stride_x,
                         int stride_y) {
    int left = (surface->nx - 1 - (nx - 1) * stride_x) / 2, low = (surface->ny - 1 - (ny - 1) * stride_y) / 2;
    double sum = 0, squares = 0, count = 0;
    for (int j = 0; j < ny; j++)
        for (int i = 0; i < nx; i++) {
            float z = topography_row(surface, low + j * stride_y)[left + i * stride_x];
            if (isnan(z))
                continue;
            *sums_at(correlation, i, j) = (kiss_fft_cpx){z, 1};
            sum += z;
            squares += square(z);
            count++;
        }
    double mean = sum / count, rms = sqrt(squares / count - square(mean));
    for (kiss_fft_cpx *at = correlation->sums; at < sums_at(correlation, 0, ny); at++)
        at->r = at->i > 0 && rms > 0 ? (float)((at->r - mean) / rms) : 0;
}

static void take_powers(Correlation *correlation) {
    for (int j = 0; j <= correlation->ny / 2; j++)
        for (int i = 0; i < correlation->nx; i++) {
            kiss_fft_cpx *a = sums_at(correlation, i, j), *b = sums_at(correlation, -i, -j);
            if (a <= b)
                *a = *b = (kiss_fft_cpx){(float)(square(a->r + b->r) + square(a->i - b->i)),
                                         (float)(square(a->r - b->r) + square(a->i + b->i))};
        }
}

static bool correlate(const Topography *surface, int stride_x, int stride_y, Correlation *correlation) {
    int nx = min_int((surface->nx - 1) / stride_x + 1, SAMPLE_LIMIT);
    int ny = min_int((surface->ny - 1) / stride_y + 1, SAMPLE_LIMIT);
    *correlation = (Correlation){.nx = kiss_fft_next_fast_size(nx + nx / 2),
                                 .ny = kiss_fft_next_fast_size(ny + ny / 2),
                                 .reach_x = nx / 2,
                                 .reach_y = ny / 2,
                                 .dx = surface->dx * stride_x,
                                 .dy = surface->dy * stride_y};
    correlation->sums = calloc((size_t)correlation->nx * (size_t)correlation->ny, sizeof *correlation->sums);
    kiss_fftnd_cfg plan = kiss_fftnd_alloc((int[]){correlation->ny, correlation->nx}, 2, 0, NULL, NULL);
    bool ok = plan && correlation->sums;
    if (ok) {
        take_samples(correlation, surface, nx, ny, stride_x, stride_y);
        kiss_fftnd(plan, correlation->sums, correlation->sums);
        take_powers(correlation);
        kiss_fftnd(plan, correlation->sums, correlation->sums); // powers are even, so forward is inverse
    }
    kiss_fft_free(plan);
    return ok;
}

static double at_node(const Correlation *correlation, int i, int j) {
    const kiss_fft_cpx *sums = sums_at(correlation, i, j);
    return sums->i > CORRELATION_LEAST_PAIRS * correlation->sums->i && correlation->sums->r > 0
               ? sums->r / sums->i
               : NAN;
}

// NaN beyond its reach.
static double at_shift(const Correlation *correlation, Vec2 shift) {
    double x = shift.x / correlation->dx, y = shift.y / correlation->dy;
    if (fabs(x) >= correlation->reach_x || fabs(y) >= correlation->reach_y)
        return NAN;
    int i = (int)floor(x), j = (int)floor(y);
    return lerp(lerp(at_node(correlation, i, j), at_node(correlation, i + 1, j), x - i),
                lerp(at_node(correlation, i, j + 1), at_node(correlation, i + 1, j + 1), x - i), y - j);
}

typedef struct {
    double decay;    // mm at which the autocorrelation falls to CORRELATION_DECAYED; infinite if it does not
    double strength; // its integral, which is that of the power spectrum at right angles
} RadialDecay;

static RadialDecay follow(const Correlation *correlation, double angle) {
    Vec2 heading = {cos(angle), sin(angle)};
    double step = 0.5 / hypot(heading.x / correlation->dx, heading.y / correlation->dy), last = 1;
    double radius = min(correlation->reach_x * correlation->dx, correlation->reach_y * correlation->dy);
    RadialDecay radial = {INFINITY, step / 2};
    for (int k = 1; !isnan(last); k++) {
        double value = at_shift(correlation, vec2_scale(heading, k * step));
        if (value <= CORRELATION_DECAYED && isinf(radial.decay))
            radial.decay = (k - (CORRELATION_DECAYED - value) / (last - value)) * step;
        if (k * step < radius && !isnan(value))
            radial.strength += value * square(cos(PI / 2 * k * step / radius)) * step;
        last = value;
    }
    return radial;
}

typedef struct {
    double shortest, longest, lay;
} DecayLengths;

static DecayLengths decay_of(const Correlation *correlation) {
    DecayLengths decay = {INFINITY, 0, 0};
    double strongest = -INFINITY;
    for (int k = 0; k < DIRECTIONS; k++) {
        double angle = 180.0 * k / DIRECTIONS;
        RadialDecay radial = follow(correlation, radians(angle));
        decay.shortest = min(decay.shortest, radial.decay);
        decay.longest = max(decay.longest, radial.decay);
        decay.lay = radial.strength > strongest ? angle : decay.lay;
        strongest = max(strongest, radial.strength);
    }
    return decay;
}

bool spatial_parameters(Task *task, const Topography *surface, double values[AREAL_PARAMETERS]) {
    int stride_x = (surface->nx - 1) / SAMPLE_LIMIT + 1, stride_y = (surface->ny - 1) / SAMPLE_LIMIT + 1;
    double longest = INFINITY;
    for (bool coarse = true; coarse;) {
        Correlation correlation;
        bool ok = correlate(surface, stride_x, stride_y, &correlation);
        DecayLengths decay = ok ? decay_of(&correlation) : (DecayLengths){0};
        free(correlation.sums);
        if (!ok)
            return fail_memory(task);
        // Only a wider view can hold a slow decay.
        longest = isfinite(decay.longest) ? decay.longest : longest;
        values[SAL] = isfinite(decay.shortest) ? decay.shortest : values[SAL];
        values[STR] = isfinite(longest) ? values[SAL] / longest : NAN;
        values[STD] = decay.lay;
        coarse = stride_x * stride_y > 1 && decay.shortest < REFINEMENT * max(correlation.dx, correlation.dy);
        stride_x = (stride_x + REFINEMENT - 1) / REFINEMENT;
        stride_y = (stride_y + REFINEMENT - 1) / REFINEMENT;
    }
    return true;
}
