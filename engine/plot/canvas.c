// Each shape's coverage of a pixel follows from the distance between its edge and the pixel's centre.
#include "plot/canvas.h"

#include <assert.h>
#include <string.h>

bool canvas_open(Canvas *canvas, int width, int height) {
    assert(width > 0 && height > 0);
    size_t size = (size_t)width * (size_t)height * sizeof(Colour);
    Colour *pixels = malloc(size);
    if (!pixels) {
        *canvas = (Canvas){.failed = true};
        return false;
    }
    memset(pixels, 255, size);
    *canvas = (Canvas){width, height, pixels, {{0, 0}, {width, height}}, false};
    return true;
}

void canvas_free(Canvas *canvas) {
    free(canvas->pixels);
    *canvas = (Canvas){0};
}

void canvas_blend(Canvas *canvas, int x, int y, Colour colour, double opacity) {
    if (opacity > 0 && x >= 0 && y >= 0 && x < canvas->width && y < canvas->height &&
        box2_holds(canvas->clip, (Vec2){x + 0.5, y + 0.5})) {
        Colour *pixel = &canvas->pixels[(size_t)y * canvas->width + x];
        *pixel = opacity >= 1 ? colour : colour_mix(*pixel, colour, opacity);
    }
}

// The pixels that a box touches: x from x0 to below x1, and likewise y.
typedef struct {
    int x0, y0, x1, y1;
} PixelRange;

static PixelRange pixels_in(const Canvas *canvas, Box2 box) {
    if (box2_is_empty(box))
        return (PixelRange){0};
    box = box2_common(box2_common(box, canvas->clip), canvas_bounds(canvas));
    if (box2_is_empty(box))
        return (PixelRange){0};
    return (PixelRange){(int)box.min.x, (int)box.min.y, (int)ceil(box.max.x), (int)ceil(box.max.y)};
}

static double overlap(int pixel, double low, double high) {
    return min(pixel + 1, high) - max(pixel, low);
}

void canvas_fill(Canvas *canvas, Box2 box, Colour colour, double opacity) {
    PixelRange range = pixels_in(canvas, box);
    for (int y = range.y0; y < range.y1; y++)
        for (int x = range.x0; x < range.x1; x++)
            canvas_blend(canvas, x, y, colour,
                         opacity * overlap(x, box.min.x, box.max.x) * overlap(y, box.min.y, box.max.y));
}

void canvas_frame(Canvas *canvas, Box2 box, Colour colour) {
    Box2 outer = box2_grown(box, 1);
    canvas_fill(canvas, (Box2){outer.min, {outer.max.x, box.min.y}}, colour, 1);
    canvas_fill(canvas, (Box2){{outer.min.x, box.max.y}, outer.max}, colour, 1);
    canvas_fill(canvas, (Box2){outer.min, {box.min.x, outer.max.y}}, colour, 1);
    canvas_fill(canvas, (Box2){{box.max.x, outer.min.y}, outer.max}, colour, 1);
}

void canvas_line(Canvas *canvas, Vec2 from, Vec2 to, double width, Colour colour) {
    Vec2 along = vec2_sub(to, from);
    double reach = width / 2 + 0.5, length_squared = vec2_dot(along, along);
    if (!isfinite(length_squared))
        return;
    PixelRange range = pixels_in(canvas, box2_grown(box2_with((Box2){from, from}, to), reach));
    for (int y = range.y0; y < range.y1; y++) {
        double left = range.x0, right = range.x1;
        if (fabs(along.y) > 1) { // only a short run of each row is near a slanted line
            double middle = from.x + (y + 0.5 - from.y) / along.y * along.x;
            double half = reach * sqrt(length_squared) / fabs(along.y) + 1;
            left = clamp(middle - half, range.x0, range.x1);
            right = clamp(middle + half, range.x0, range.x1);
        }
        for (int x = (int)left; x < right; x++) {
            Vec2 offset = vec2_sub((Vec2){x + 0.5, y + 0.5}, from);
            double t = clamp(vec2_dot(offset, along) / max(length_squared, 1e-12), 0, 1);
            canvas_blend(canvas, x, y, colour, reach - vec2_length(vec2_step(offset, along, -t)));
        }
    }
}

void canvas_dashes(Canvas *canvas, Vec2 from, Vec2 to, double width, Colour colour) {
    double length = vec2_distance(from, to);
    int count = (int)clamp(round(length / (7 * width + 2)), 1, 2000);
    double period = 1 / (count - 0.45); // so that a dash lies at each end
    for (int i = 0; i < count; i++)
        canvas_line(canvas, vec2_lerp(from, to, i * period), vec2_lerp(from, to, (i + 0.55) * period), width,
                    colour);
}

void canvas_ring(Canvas *canvas, Vec2 centre, double radius, double width, Colour colour) {
    double reach = width / 2 + 0.5;
    PixelRange range = pixels_in(canvas, box2_grown((Box2){centre, centre}, radius + reach));
    for (int y = range.y0; y < range.y1; y++)
        for (int x = range.x0; x < range.x1; x++)
            canvas_blend(canvas, x, y, colour,
                         reach - fabs(vec2_distance((Vec2){x + 0.5, y + 0.5}, centre) - radius));
}

void canvas_disc(Canvas *canvas, Vec2 centre, double radius, Colour colour) {
    canvas_ring(canvas, centre, 0, 2 * radius, colour);
}

void canvas_triangle(Canvas *canvas, Vec2 a, Vec2 b, Vec2 c, Colour colour) {
    bool turns_left = vec2_cross(vec2_sub(b, a), vec2_sub(c, a)) > 0;
    Vec2 corners[3] = {a, turns_left ? b : c, turns_left ? c : b}, sides[3];
    for (int i = 0; i < 3; i++)
        sides[i] = vec2_unit(vec2_sub(corners[(i + 1) % 3], corners[i]));
    PixelRange range = pixels_in(canvas, box2_with(box2_with((Box2){a, a}, b), c));
    for (int y = range.y0; y < range.y1; y++)
        for (int x = range.x0; x < range.x1; x++) {
            double inside = INFINITY;
            for (int i = 0; i < 3; i++)
                inside = min(inside, vec2_cross(sides[i], vec2_sub((Vec2){x + 0.5, y + 0.5}, corners[i])));
            canvas_blend(canvas, x, y, colour, inside + 0.5);
        }
}

void canvas_paste(Canvas *canvas, const Canvas *piece, int x, int y) {
    PixelRange range = pixels_in(canvas, (Box2){{x, y}, {x + piece->width, y + piece->height}});
    for (int row = range.y0; row < range.y1 && range.x1 > range.x0; row++)
        memcpy(&canvas->pixels[(size_t)row * canvas->width + range.x0],
               &piece->pixels[(size_t)(row - y) * piece->width + (range.x0 - x)],
               (size_t)(range.x1 - range.x0) * sizeof(Colour));
    canvas->failed |= piece->failed;
}
