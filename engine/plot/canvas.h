// An RGB picture in memory, and anti-aliased drawing on it.
//
// Positions are in pixels from the top left corner, y down. The centre of pixel (0, 0) is at (0.5, 0.5).
// Whatever falls outside the clip is left out. Canvases share nothing, so each thread may draw its own.
#pragma once

#include "base/text.h"
#include "plot/colour.h"

typedef struct {
    int width, height;
    Colour *pixels; // row 0 at the top
    Box2 clip;      // starts as the whole canvas
    bool failed;    // memory ran out while drawing; canvas_png then fails
} Canvas;

// White. False when memory runs out.
bool canvas_open(Canvas *canvas, int width, int height);
void canvas_free(Canvas *canvas);

static inline Box2 canvas_bounds(const Canvas *canvas) {
    return (Box2){{0, 0}, {canvas->width, canvas->height}};
}

void canvas_blend(Canvas *canvas, int x, int y, Colour colour, double opacity);
void canvas_fill(Canvas *canvas, Box2 box, Colour colour, double opacity);
// A one-pixel border just outside `box`.
void canvas_frame(Canvas *canvas, Box2 box, Colour colour);
void canvas_line(Canvas *canvas, Vec2 from, Vec2 to, double width, Colour colour);
void canvas_dashes(Canvas *canvas, Vec2 from, Vec2 to, double width, Colour colour);
void canvas_disc(Canvas *canvas, Vec2 centre, double radius, Colour colour);
void canvas_ring(Canvas *canvas, Vec2 centre, double radius, double width, Colour colour);
void canvas_triangle(Canvas *canvas, Vec2 a, Vec2 b, Vec2 c, Colour colour);
// Copies `piece` with its top left corner at (x, y).
void canvas_paste(Canvas *canvas, const Canvas *piece, int x, int y);

// Appends the bytes of a PNG file. Sets png->failed when memory runs out, now or while drawing.
void canvas_png(const Canvas *canvas, Text *png);

// Drafts `folder`/`name` as a PNG file.
bool canvas_write(Task *task, const Canvas *canvas, const char *folder, const char *name);

// Writes the canvas and frees it. If it was not `drawn`, memory ran out, and the task fails.
bool canvas_finish(Task *task, const char *folder, const char *name, Canvas *canvas, bool drawn);

// Compression. Each result is for the caller to free, and NULL when memory runs out.
unsigned char *zlib_pack(const void *bytes, size_t count, size_t *size);

// In stb.c.in.
unsigned char *png_encode(const void *rgb, int width, int height, size_t *size);
