// Points, boxes and rectangles.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define LENGTH_OF(fixed) ((int)(sizeof(fixed) / sizeof *(fixed)))

typedef struct {
    double x, y;
} Point;

typedef struct {
    double x, y, z;
} V3;

typedef struct {
    V3 min, max;
} Block;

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

// NaN gives `low`.
static inline double within(double value, double low, double high) {
    return value > high ? high : value > low ? value : low;
}

static inline V3 v3_along(V3 from, V3 direction, double k) {
    return (V3){from.x + k * direction.x, from.y + k * direction.y, from.z + k * direction.z};
}
static inline V3 v3_from(V3 from, V3 to) {
    return v3_along(to, from, -1);
}
static inline V3 v3_between(V3 from, V3 to, double share) {
    return v3_along(from, v3_from(from, to), share);
}
static inline double v3_dot(V3 a, V3 b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}
static inline double v3_length(V3 a) {
    return sqrt(v3_dot(a, a));
}
static inline V3 v3_of(const double *xyz) {
    return (V3){xyz[0], xyz[1], xyz[2]};
}

static inline V3 block_centre(Block block) {
    return v3_between(block.min, block.max, 0.5);
}
static inline double block_diagonal(Block block) {
    return v3_length(v3_from(block.min, block.max));
}
// `index` is from 0 to 7.
static inline V3 block_corner(Block block, int index) {
    return (V3){index & 1 ? block.max.x : block.min.x, index & 2 ? block.max.y : block.min.y,
                index & 4 ? block.max.z : block.min.z};
}
static inline Rect block_plan(Block block) {
    return (Rect){block.min.x, block.min.y, block.max.x - block.min.x, block.max.y - block.min.y};
}

static inline bool rect_holds(Rect rect, Point p) {
    return p.x >= rect.x && p.x < rect.x + rect.w && p.y >= rect.y && p.y < rect.y + rect.h;
}
static inline Point rect_centre(Rect rect) {
    return (Point){rect.x + rect.w / 2, rect.y + rect.h / 2};
}
static inline Rect rect_inset(Rect rect, double x, double y) {
    return (Rect){rect.x + x, rect.y + y, rect.w - 2 * x, rect.h - 2 * y};
}
static inline Rect rect_common(Rect a, Rect b) {
    double x = fmax(a.x, b.x), y = fmax(a.y, b.y);
    return (Rect){x, y, fmin(a.x + a.w, b.x + b.w) - x, fmin(a.y + a.h, b.y + b.h) - y};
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

// The least of 1, 2, 5, 10... that is at least `value`, which is above 0.
static inline double round_step(double value) {
    double decade = pow(10, floor(log10(value))), digit = value / decade - 1e-9;
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

// FNV-1a, to notice that something has changed.
static inline uint64_t fingerprint(const void *bytes, size_t count) {
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < count; i++) {
        uint8_t byte = 0;
        memcpy(&byte, (const char *)bytes + i, 1);
        hash = (hash ^ byte) * 0x100000001b3;
    }
    return hash;
}
