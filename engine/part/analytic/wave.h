// The surface z = A sin(kx x) cos(ky y).
#pragma once

#include "base/isa.h"
#include "part/patch.h"
#include "part/tolerances.h"

typedef struct WaveKernels WaveKernels;

typedef struct {
    double amplitude;
    Vec2 wavelength, k; // k is in radians per mm
    double curvature;   // no second derivative exceeds it
    const WaveKernels *kernels;
} Wave;

struct WaveKernels {
    PatchPoints (*patch)(const Wave *wave, Patch *patch);
    PatchPoints (*tops)(const Wave *wave, double allowance, Patch *patch);
};

extern const WaveKernels ISA_EACH(wave_kernels);

Wave wave_new(double amplitude, Vec2 wavelength);
double wave_height(const Wave *wave, Vec2 spot);

// The greatest height within a rectangle of this size about the origin. The least is its negative.
double wave_peak(const Wave *wave, Vec2 size);

Drop wave_drop(const Wave *wave, const Cutter *cutter, Vec2 spot);
Nearest wave_nearest(const Wave *wave, Vec3 point);
