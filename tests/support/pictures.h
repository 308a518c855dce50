// Looking at pictures in tests.
#pragma once

#include "plot/canvas.h"

// Decoded by stb_image, which shares no code with the writer.
Canvas read_png(const char *path);

Colour pixel_at(const Canvas *canvas, double x, double y);

// The greatest difference in any channel.
int colour_difference(Colour a, Colour b);

// How many pixels' worth of black there is.
double ink_on(const Canvas *canvas);

// CIE L*a*b*, as x, y and z.
Vec3 cielab_of(Colour colour);
