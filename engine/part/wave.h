// The surface z = A sin(kx x) cos(ky y).
#pragma once

#include "part/part.h"

typedef struct {
    double amplitude; // never negative
    Vec2 wavelength, k;
    double crest_x;   // a crest stands at (crest_x, 0)
    double curvature; // no second derivative exceeds it
} Wave;

Wave wave_new(double amplitude, Vec2 wavelength);
double wave_height(const Wave *wave, Vec2 spot);

// The greatest height within a rectangle of this size about the origin. The least is its negative.
double wave_peak(const Wave *wave, Vec2 size);

Drop wave_drop(const Wave *wave, const Cutter *cutter, Vec2 spot);
Nearest wave_nearest(const Wave *wave, Vec3 point);
