// Drop-cutter and nearest point on the wave, by Newton's method (math/maximize.h).
//
// Neither query has a closed form, and both may have several local answers. But the wave is its own mirror
// image across every line through its crests, so the true answer lies in the same rectangle of such lines
// as the spot. That has two crests and two troughs at its corners: we climb from the spot toward each.
#include "part/analytic/wave.h"

#include "math/maximize.h"

#include <assert.h>

Wave wave_new(double amplitude, Vec2 wavelength) {
    assert(wavelength.x > 0 && wavelength.y > 0);
    Vec2 k = {2 * PI / wavelength.x, 2 * PI / wavelength.y};
    return (Wave){amplitude, wavelength, k, fabs(amplitude) * square(max(k.x, k.y)),
                  ISA_PICK(wave_kernels, isa_best())};
}

double wave_height(const Wave *wave, Vec2 spot) {
    return wave->amplitude * sin(wave->k.x * spot.x) * cos(wave->k.y * spot.y);
}

double wave_peak(const Wave *wave, Vec2 size) {
    return fabs(wave->amplitude) * sin(min(wave->k.x * size.x, PI) / 2);
}

static inline Quadratic surface_quadratic(const Wave *wave, Vec2 spot) {
    Vec2 k = wave->k;
    double sin_x = wave->amplitude * sin(k.x * spot.x), cos_x = wave->amplitude * cos(k.x * spot.x);
    double sin_y = sin(k.y * spot.y), cos_y = cos(k.y * spot.y), z = sin_x * cos_y;
    return (Quadratic){z,
                       {k.x * cos_x * cos_y, -k.y * sin_x * sin_y},
                       -square(k.x) * z,
                       -k.x * k.y * cos_x * sin_y,
                       -square(k.y) * z};
}

static Vec3 normal_of(const Quadratic *surface) {
    return vec3_unit(vec3_at(vec2_scale(surface->gradient, -1), 1));
}

// The offsets from the spot to the two crests, or troughs, of its rectangle.
static void find_extremes(const Wave *wave, Vec2 spot, bool crests, Vec2 offsets[2]) {
    Vec2 half = vec2_scale(wave->wavelength, 0.5);
    double x = spot.x - copysign(half.x / 2, crests ? wave->amplitude : -wave->amplitude);
    Vec2 first = {-remainder(x, wave->wavelength.x), -remainder(spot.y, wave->wavelength.y)};
    offsets[0] = first;
    offsets[1] = (Vec2){first.x - copysign(half.x, first.x), first.y - copysign(half.y, first.y)};
}

static double stride_of(const Wave *wave) {
    return min(wave->wavelength.x, wave->wavelength.y) * WAVE_STRIDE;
}

// ---- Drop-cutter: the greatest of the wave's height less the cutter's

typedef struct {
    const Wave *wave;
    const Cutter *cutter;
    Vec2 spot;
    Drop drop;
} WaveDrop;

static void rest_on(WaveDrop *query, Vec2 offset) {
    const Cutter *cutter = query->cutter;
    double distance = vec2_length(offset);
    if (distance > cutter->radius)
        offset = vec2_scale(offset, cutter->radius / distance);
    Vec2 under = vec2_add(query->spot, offset);
    Quadratic surface = surface_quadratic(query->wave, under);
    double z = surface.value - cutter_height(cutter, min(distance, cutter->radius));
    if (z > query->drop.z)
        query->drop = (Drop){z, vec3_at(under, surface.value), normal_of(&surface), true};
}

// Over the offset from the axis.
static inline Quadratic ball_quadratic(const void *context, Vec2 at) {
    const WaveDrop *query = context;
    double depth_squared = square(query->cutter->corner) - vec2_dot(at, at);
    if (depth_squared <= 0)
        return (Quadratic){.value = -INFINITY};
    Quadratic f = surface_quadratic(query->wave, vec2_add(query->spot, at));
    double depth = sqrt(depth_squared), bend = 1 / depth;
    Vec2 slope = vec2_scale(at, bend);
    return (Quadratic){f.value + depth, vec2_sub(f.gradient, slope), f.xx - bend * (1 + square(slope.x)),
                       f.xy - bend * slope.x * slope.y, f.yy - bend * (1 + square(slope.y))};
}

static void rest_ball(WaveDrop *query, Vec2 start) {
    Climb climb = {ball_quadratic, query, stride_of(query->wave), -INFINITY, INFINITY};
    rest_on(query, climb_from(&climb, start));
}

// A band round the cutter: its corner or its flank. Both variables are angles of a kind, so that one
// stride suits them: x is the bearing, and y runs up the band.
typedef struct {
    WaveDrop *query;
    bool flank;
} CutterBand;

// The distance from the axis (x) and the height (y), with their derivatives up the band.
typedef struct {
    Vec2 at, first, second;
} BandProfile;

static inline BandProfile band_profile(const CutterBand *band, double up) {
    const Cutter *cutter = band->query->cutter;
    if (band->flank) {
        Vec2 run = {cutter->radius, cutter->radius * cutter->flank_slope};
        return (BandProfile){vec2_scale(run, up), run, {0, 0}};
    }
    double out = cutter->corner * sin(up), down = cutter->corner * cos(up);
    return (BandProfile){{cutter->flat + out, -down}, {down, out}, {-out, down}};
}

static inline Quadratic band_quadratic(const void *context, Vec2 at) {
    const CutterBand *band = context;
    BandProfile profile = band_profile(band, at.y);
    double d = profile.at.x, rate = profile.first.x;
    Vec2 out = {cos(at.x), sin(at.x)}, side = vec2_left(out);
    Quadratic f = surface_quadratic(band->query->wave, vec2_step(band->query->spot, out, d));
    Vec2 turn = {f.xx * out.x + f.xy * out.y, f.xy * out.x + f.yy * out.y};
    double f_out = vec2_dot(f.gradient, out), f_side = vec2_dot(f.gradient, side),
           f_out_out = vec2_dot(turn, out);
    return (Quadratic){f.value - profile.at.y,
                       {d * f_side, rate * f_out - profile.first.y},
                       d * (d * (f.xx + f.yy - f_out_out) - f_out),
                       rate * (f_side + d * vec2_dot(turn, side)),
                       square(rate) * f_out_out + profile.second.x * f_out - profile.second.y};
}

static void rest_band(WaveDrop *query, bool flank, Vec2 toward, double up) {
    const Cutter *cutter = query->cutter;
    CutterBand band = {query, flank};
    Climb climb = {band_quadratic, &band, min(stride_of(query->wave) / cutter->radius, 0.5),
                   flank ? cutter->flank_radius / cutter->radius : 0,
                   flank                ? 1
                   : cutter->corner > 0 ? PI / 2 - cutter->taper
                                        : 0};
    Vec2 top = climb_from(&climb, (Vec2){atan2(toward.y, toward.x), clamp(up, climb.least_y, climb.most_y)});
    rest_on(query, vec2_scale((Vec2){cos(top.x), sin(top.x)}, band_profile(&band, top.y).at.x));
}

// Climbs toward a crest, from no further up the cutter's corner than the slope whose sine is given.
static void rest_toward(WaveDrop *query, Vec2 crest, double sine) {
    const Cutter *cutter = query->cutter;
    double distance = vec2_length(crest);
    if (cutter->corner > 0)
        sine = min(sine, (distance - cutter->flat) / cutter->corner);
    if (cutter->flat > 0)
        rest_band(query, false, crest, asin(sine));
    else if (cutter->corner > 0)
        rest_ball(query, vec2_scale(crest, sine * cutter->corner / distance));
    // A straight flank can bridge a hollow, and so rest at either end or between.
    for (int share = 1; cutter->taper > 0 && share <= 16; share *= 2)
        rest_band(query, true, crest, min(distance / cutter->radius, 1) / share);
}

Drop wave_drop(const Wave *wave, const Cutter *cutter, Vec2 spot) {
    Quadratic under = surface_quadratic(wave, spot);
    Vec3 normal = normal_of(&under);
    WaveDrop query = {wave, cutter, spot, {under.value, vec3_at(spot, under.value), normal, true}};
    if (cutter->radius == 0 || wave->amplitude == 0)
        return query.drop;
    double swing = cutter->radius * wave->curvature; // the most that the slope can change under the cutter
    if (cutter_kind(cutter) == CUTTER_BALL && swing < 1) {
        // It fits every trough, so there is one answer.
        rest_ball(&query, vec2_scale(vec3_xy(normal), -cutter->radius));
        return query.drop;
    }
    Vec2 uphill = vec2_scale(vec2_unit(under.gradient), cutter->radius + MESH_EPSILON);
    if (cutter->taper == 0 && swing < 0.5 && vec2_length(under.gradient) > 2 * swing) { // on one flank only
        rest_toward(&query, uphill, vec2_length(vec3_xy(normal)));
        return query.drop;
    }
    double top = fabs(wave->amplitude);
    Vec2 crests[2];
    find_extremes(wave, spot, true, crests);
    for (int i = 0; i < 2; i++)
        if (vec2_length(crests[i]) <= cutter->flat)
            return (Drop){top, vec3_at(vec2_add(spot, crests[i]), top), VEC3_UP, true};
    double steepest = top * max(wave->k.x, wave->k.y), sine = steepest / sqrt(1 + square(steepest));
    for (int i = 0; i < 2; i++)
        rest_toward(&query, crests[i], sine);
    for (int i = 0; i < 4 && cutter->taper > 0; i++) // it may also rest with its rim straight across a valley
        rest_band(&query, true, i % 2 ? (Vec2){crests[i / 2].x, 0} : (Vec2){0, crests[i / 2].y}, 1);
    if (swing >= 1 || cutter->taper > 0) // or part of the way up
        rest_toward(&query, uphill, vec2_length(vec3_xy(normal)));

    return query.drop;
}

// ---- Distance

typedef struct {
    const Wave *wave;
    Vec3 point;
} WaveDistance;

// Minus half the squared distance, over the offset from the point.
static inline Quadratic closeness_quadratic(const void *context, Vec2 at) {
    const WaveDistance *query = context;
    Quadratic f = surface_quadratic(query->wave, vec2_add(vec3_xy(query->point), at));
    double gap = query->point.z - f.value;
    Vec2 g = f.gradient;
    return (Quadratic){-(vec2_dot(at, at) + square(gap)) / 2, vec2_sub(vec2_scale(g, gap), at),
                       gap * f.xx - 1 - square(g.x), gap * f.xy - g.x * g.y, gap * f.yy - 1 - square(g.y)};
}

static Nearest nearest_from(const Wave *wave, Vec3 point, Vec2 start, double gap) {
    WaveDistance query = {wave, point};
    Climb climb = {closeness_quadratic, &query, stride_of(wave), -INFINITY, INFINITY};
    Vec2 closest = vec2_add(vec3_xy(point), climb_from(&climb, start));
    Quadratic surface = surface_quadratic(wave, closest);
    Vec3 nearest = vec3_at(closest, surface.value);
    return (Nearest){copysign(vec3_distance(point, nearest), gap), nearest, normal_of(&surface), true};
}

Nearest wave_nearest(const Wave *wave, Vec3 point) {
    Quadratic under = surface_quadratic(wave, vec3_xy(point));
    double gap = point.z - under.value;
    Vec2 start = vec2_scale(under.gradient, gap / (1 + vec2_dot(under.gradient, under.gradient)));
    Nearest best = nearest_from(wave, point, start, gap);
    if (fabs(best.distance) * wave->curvature < 1) // a ball of this radius rolls everywhere: one answer
        return best;
    Vec2 extremes[2];
    find_extremes(wave, vec3_xy(point), gap > 0, extremes);
    for (int i = 0; i < 2; i++) {
        Nearest other = nearest_from(wave, point, extremes[i], gap);
        best = fabs(other.distance) < fabs(best.distance) ? other : best;
    }
    return best;
}
