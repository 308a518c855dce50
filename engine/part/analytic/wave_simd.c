// A patch of points against the wave, by iteration from straight below each point. The
// sines there are found in doubles, once a row and column; the floats carry only the change from them.
#include "part/analytic/wave.h"
#include "part/patch_simd.h"

typedef struct {
    _Alignas(64) float gap[PATCH_POINTS]; // straight down to the wave
    float sin_x[PATCH_POINTS], cos_x[PATCH_POINTS], sin_y[PATCH_POINTS], cos_y[PATCH_POINTS];
} WaveTable;

// A cosine (x) and sine (y) at each of the patch's steps.
SIMD_INLINE void tabulate(double first, double step, double size, Vec2 turns[PATCH_SIDE]) {
    Vec2 by = {cos(step), sin(step)};
    turns[0] = (Vec2){size * cos(first), size * sin(first)};
    for (int i = 1; i < PATCH_SIDE; i++)
        turns[i] = vec2_step(vec2_scale(turns[i - 1], by.x), vec2_left(turns[i - 1]), by.y);
}

SIMD_INLINE void wave_table_init(WaveTable *start, const Wave *wave, const Patch *patch) {
    Vec2 columns[PATCH_SIDE], rows[PATCH_SIDE];
    tabulate(wave->k.x * patch->origin.x, wave->k.x * patch->cell, wave->amplitude, columns);
    tabulate(wave->k.y * patch->origin.y, wave->k.y * patch->cell, 1, rows);
    for (int j = 0; j < PATCH_SIDE; j++)
        for (int i = 0, at = j * PATCH_SIDE; i < PATCH_SIDE; i++, at++) {
            start->gap[at] = (float)(patch->datum + patch->z[at] - columns[i].y * rows[j].x);
            start->sin_x[at] = (float)columns[i].y;
            start->cos_x[at] = (float)columns[i].x;
            start->sin_y[at] = (float)rows[j].y;
            start->cos_y[at] = (float)rows[j].x;
        }
}

// What a sine and cosine gain when their angle does.
typedef struct {
    Simd sine, cosine;
} SineGain;

SIMD_INLINE SineGain gain_by(Simd sine, Simd cosine, Simd angle) {
    Simd q = angle * angle;
    Simd ahead =
        angle + angle * q * (-1 / 6.0F + q * (1 / 120.0F + q * (-1 / 5040.0F + q * (1 / 362880.0F))));
    Simd back = q * (0.5F + q * (-1 / 24.0F + q * (1 / 720.0F + q * (-1 / 40320.0F + q * (1 / 3628800.0F)))));
    return (SineGain){cosine * ahead - sine * back, -(sine * ahead + cosine * back)};
}

// The wave at an offset from the start.
typedef struct {
    Simd gap, slope_x, slope_y, height, twist;
} WavePoint;

SIMD_INLINE WavePoint wave_point_at(const WaveTable *start, int i, float kx, float ky, Simd x, Simd y) {
    Simd sin_x = simd_load(start->sin_x + i), cos_x = simd_load(start->cos_x + i);
    Simd sin_y = simd_load(start->sin_y + i), cos_y = simd_load(start->cos_y + i);
    SineGain in_x = gain_by(sin_x, cos_x, kx * x), in_y = gain_by(sin_y, cos_y, ky * y);
    Simd gap = simd_load(start->gap + i) - (in_x.sine * (cos_y + in_y.cosine) + sin_x * in_y.cosine);
    sin_x += in_x.sine;
    cos_x += in_x.cosine;
    sin_y += in_y.sine;
    cos_y += in_y.cosine;
    return (WavePoint){gap, kx * cos_x * cos_y, -ky * sin_x * sin_y, sin_x * cos_y, kx * ky * cos_x * sin_y};
}

static PatchPoints patch_nearest(const Wave *wave, Patch *patch) {
    WaveTable start;
    wave_table_init(&start, wave, patch);
    float kx = (float)wave->k.x, ky = (float)wave->k.y;
    Simd xs[PATCH_POINTS / LANES] = {0}, ys[PATCH_POINTS / LANES] = {0};
    for (int step = 0; step < WAVE_PATCH_STEPS; step++)
        for (int n = 0; n < PATCH_POINTS / LANES; n++) {
            WavePoint f = wave_point_at(&start, n * LANES, kx, ky, xs[n], ys[n]);
            Simd pull_x = f.gap * f.slope_x - xs[n], pull_y = f.gap * f.slope_y - ys[n];
            Simd xx = 1 + f.slope_x * f.slope_x + kx * kx * f.gap * f.height;
            Simd yy = 1 + f.slope_y * f.slope_y + ky * ky * f.gap * f.height;
            Simd xy = f.slope_x * f.slope_y + f.gap * f.twist, inverse = 1 / (xx * yy - xy * xy);
            xs[n] += (yy * pull_x - xy * pull_y) * inverse;
            ys[n] += (xx * pull_y - xy * pull_x) * inverse;
        }
    PatchPoints settled = 0;
    for (int n = 0; n < PATCH_POINTS / LANES; n++) {
        WavePoint f = wave_point_at(&start, n * LANES, kx, ky, xs[n], ys[n]);
        Simd3 normal = simd3_unit((Simd3){-f.slope_x, -f.slope_y, simd(1)});
        Simd distance = simd3_dot(normal, (Simd3){-xs[n], -ys[n], f.gap});
        patch_store(patch, n * LANES, distance, normal);
        Simd pull = simd_abs(f.gap * f.slope_x - xs[n]) + simd_abs(f.gap * f.slope_y - ys[n]);
        SimdMask unique = simd_less(simd_abs(distance) * (float)wave->curvature, simd(WAVE_UNIQUE_NEAREST));
        SimdMask in_series =
            simd_less(simd_max(simd_abs(kx * xs[n]), simd_abs(ky * ys[n])), simd(WAVE_SERIES_ANGLE));
        settled |= points_where(unique & in_series & simd_less(pull, simd(PATCH_TOUCHING)), n * LANES);
    }
    return ~settled;
}

// A ball of the allowance's radius rests where the wave's normal points at its centre. Moving to where that
// would be on the present slope converges quickly while the ball is much tighter than the wave.
static PatchPoints patch_tops(const Wave *wave, double allowance, Patch *patch) {
    if (allowance * wave->curvature > 0.5 || allowance * max(wave->k.x, wave->k.y) > WAVE_SERIES_ANGLE)
        return ALL_POINTS;
    WaveTable start;
    memset(patch->z, 0, sizeof patch->z);
    wave_table_init(&start, wave, patch);
    float kx = (float)wave->k.x, ky = (float)wave->k.y, radius = (float)allowance;
    PatchPoints settled = 0;
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd x = simd(0), y = x, z = x, moved = x;
        for (int step = 0; step <= WAVE_PATCH_STEPS; step++) {
            WavePoint f = wave_point_at(&start, i, kx, ky, x, y);
            Simd secant = simd_sqrt(1 + f.slope_x * f.slope_x + f.slope_y * f.slope_y),
                 share = radius / secant;
            z = radius * secant - f.slope_x * x - f.slope_y * y - f.gap;
            moved = simd_abs(share * f.slope_x - x) + simd_abs(share * f.slope_y - y);
            x = share * f.slope_x;
            y = share * f.slope_y;
        }
        simd_store(patch->z + i, z);
        settled |= points_where(simd_at_most(moved * moved, simd(WAVE_TOP_ERROR * radius)), i);
    }
    return ~settled;
}

const WaveKernels SIMD_NAME(wave_kernels) = {patch_nearest, patch_tops};
