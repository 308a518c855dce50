// Anti-aliased text in DejaVu Sans, which is built into the library.
#pragma once

#include "plot/canvas.h"

typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } Align;

typedef struct {
    double size; // of the em, in pixels
    Colour colour;
    Align align;
    bool bold;
    bool upward; // turned to read from bottom to top
    double room; // longer text is cut short with an ellipsis; 0 for no bound
} TextStyle;

// One line of UTF-8. `at` is half-way up a capital letter, at the left end, the centre or the right end.
void canvas_text(Canvas *canvas, Vec2 at, TextStyle style, const char *string);

// In pixels, whatever `room` is.
double text_width(TextStyle style, const char *string);

// The TrueType file, for those who need glyphs of their own.
const unsigned char *lettering_font(bool bold);
