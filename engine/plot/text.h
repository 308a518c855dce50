// Anti-aliased text on a canvas.
#pragma once

#include "base/font.h"
#include "plot/canvas.h"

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
