#include "support/pictures.h"

#include "support/support.h"

#include <stb_image.h>

Canvas read_png(const char *path) {
    Canvas canvas = {0};
    canvas.pixels = (Colour *)stbi_load(path, &canvas.width, &canvas.height, NULL, 3);
    cr_assert(canvas.pixels, "%s is not a PNG", path);
    return canvas;
}

Colour pixel_at(const Canvas *canvas, double x, double y) {
    cr_assert(x >= 0 && y >= 0 && x < canvas->width && y < canvas->height);
    return canvas->pixels[(size_t)y * canvas->width + (size_t)x];
}

int colour_difference(Colour a, Colour b) {
    return max_int(abs(a.r - b.r), max_int(abs(a.g - b.g), abs(a.b - b.b)));
}

double ink_on(const Canvas *canvas) {
    double ink = 0;
    for (int i = 0; i < canvas->width * canvas->height; i++)
        ink += 1 - canvas->pixels[i].g / 255.0;
    return ink;
}

static double linear(uint8_t channel) {
    double value = channel / 255.0;
    return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
}

static double compressed(double t) {
    return t > 216.0 / 24389 ? cbrt(t) : (t * 24389 / 27 + 16) / 116;
}

Vec3 cielab_of(Colour colour) {
    Vec3 rgb = {linear(colour.r), linear(colour.g), linear(colour.b)};
    double x = compressed(vec3_dot(rgb, (Vec3){0.4124, 0.3576, 0.1805}) / 0.9505);
    double y = compressed(vec3_dot(rgb, (Vec3){0.2126, 0.7152, 0.0722}));
    double z = compressed(vec3_dot(rgb, (Vec3){0.0193, 0.1192, 0.9505}) / 1.089);
    return (Vec3){116 * y - 16, 500 * (x - y), 200 * (y - z)};
}
