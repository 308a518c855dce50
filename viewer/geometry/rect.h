// Rectangles and colours on the screen.
#pragma once

#include "base/array.h"
#include "math/vec.h"

#include <stdint.h>

// On the screen, y runs down from the top left corner, in points: pixels of a screen of ordinary density.
typedef struct {
    double x, y, w, h;
} Rect;

typedef struct {
    uint8_t r, g, b, a;
} Rgba;

#define RGB(hex) ((Rgba){(hex) >> 16 & 255, (hex) >> 8 & 255, (hex)&255, 255})

static inline Rgba faded(Rgba colour, double opacity) {
    colour.a = (uint8_t)(colour.a * opacity);
    return colour;
}

static inline Rect footprint(Box3 box) {
    return (Rect){box.min.x, box.min.y, box.max.x - box.min.x, box.max.y - box.min.y};
}

static inline bool rect_holds(Rect rect, Vec2 p) {
    return p.x >= rect.x && p.x < rect.x + rect.w && p.y >= rect.y && p.y < rect.y + rect.h;
}
static inline Vec2 rect_centre(Rect rect) {
    return (Vec2){rect.x + rect.w / 2, rect.y + rect.h / 2};
}
static inline Rect rect_inset(Rect rect, double x, double y) {
    return (Rect){rect.x + x, rect.y + y, rect.w - 2 * x, rect.h - 2 * y};
}

// Each takes a strip off `rect` and returns it.
static inline Rect cut_top(Rect *rect, double height) {
    rect->y += height;
    rect->h -= height;
    return (Rect){rect->x, rect->y - height, rect->w, height};
}
static inline Rect cut_bottom(Rect *rect, double height) {
    rect->h -= height;
    return (Rect){rect->x, rect->y + rect->h, rect->w, height};
}
static inline Rect cut_left(Rect *rect, double width) {
    rect->x += width;
    rect->w -= width;
    return (Rect){rect->x - width, rect->y, width, rect->h};
}
static inline Rect cut_right(Rect *rect, double width) {
    rect->w -= width;
    return (Rect){rect->x + rect->w, rect->y, width, rect->h};
}
