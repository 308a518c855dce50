// Laying out and rasterising one line of UTF-8 in DejaVu Sans, which is built into the library.
// Lengths are in pixels, and y runs down from the baseline. Any thread may call these.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Align;

typedef struct {
    bool bold, kerned;
    double size;            // of the em
    float scale_x, scale_y; // pixels per unit of the outlines
    double tracking;        // added after each character
} Font;

// Kerned, and with no tracking.
Font font_sized(bool bold, double size);
// Stretches it so that `letter` is a whole number of pixels high, which makes small text crisp.
void font_snap_height(Font *font, char letter);

// A line being laid out from left to right.
typedef struct {
    const Font *font;
    const char *next, *end; // the characters still to come
    bool ellipsis;          // one follows them
    double width;           // of the whole line
    int glyph;              // the last one placed; 0 at first
    double x, pen;          // where that starts, and where it ends
} GlyphRun;

// As much of `string` as fits in `room`, with an ellipsis if that is not all of it.
GlyphRun font_lay_out(const Font *font, const char *string, double room);
// The same with no ellipsis.
GlyphRun font_fit(const Font *font, const char *string, double room);
// Places the next glyph; false at the end. Broken UTF-8 and control characters show as U+FFFD.
bool glyph_run_next(GlyphRun *run);

// A glyph's pixels, from the whole pixel at which it starts.
typedef struct {
    int left, top, width, height;
} GlyphBox;

// `shift`, from 0 to 1, is how far into that pixel it starts.
GlyphBox font_glyph_box(const Font *font, int glyph, float shift);
// Writes the coverage of each pixel of `box`, from 0 to 255, in rows that are `stride` bytes apart.
void font_rasterise(const Font *font, int glyph, float shift, GlyphBox box, uint8_t *coverage, int stride);
