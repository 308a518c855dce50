// Flat drawing: boxes, lines and text become triangles for the renderer. Positions are in points.
#pragma once

#include "base/task.h"
#include "ui/glyphs.h"

#define INK_STAGE RGB(0x14171c)
#define INK_PANEL RGB(0x1e2229)
#define INK_RULE RGB(0x323843)
#define INK_CONTROL RGB(0x2b313a)
#define INK_HOVER RGB(0x39414d)
#define INK_CHOSEN RGB(0x2f6cb3)
#define INK_ACCENT RGB(0x6cb2ff)
#define INK_TEXT RGB(0xe3e7ec)
#define INK_MUTED RGB(0x97a1ae)
#define INK_FAINT RGB(0x5f6976)
#define INK_GOOD RGB(0x5fce9b)
#define INK_BAD RGB(0xff7b7f)
#define INK_WARN RGB(0xf0b85a)

// In pixels.
typedef struct {
    float x, y, u, v;
    Rgba colour;
} InkVertex;

typedef struct {
    Buffer vertices;
    Glyphs *glyphs;
    double density;
} Ink;

typedef enum { TO_LEFT, TO_CENTRE, TO_RIGHT } Justify;

void ink_box(Ink *ink, Rect rect, Rgba colour);
void ink_rounded(Ink *ink, Rect rect, double radius, Rgba colour);
void ink_disc(Ink *ink, Vec2 centre, double radius, Rgba colour);
void ink_line(Ink *ink, Vec2 from, Vec2 to, double width, Rgba colour);
void ink_ring(Ink *ink, Vec2 centre, double radius, double width, Rgba colour);

double ink_width(Ink *ink, Face face, const char *text);
// One line, centred in the height of `rect`, and cut short with an ellipsis if it is too wide.
void ink_text(Ink *ink, Rect rect, Justify justify, Face face, Rgba colour, const char *text);
// Wraps the text to the width of `rect`, and returns its height. A transparent colour only measures it.
double ink_paragraph(Ink *ink, Rect rect, Face face, Rgba colour, const char *text);

// Short text made on the spot; it lasts until the end of the full expression or of its variable.
typedef struct {
    char text[256];
} Words;

Words words(const char *format, ...) PRINTF_LIKE(1);
// A value to the digits that suit its unit, with the unit; a dash for NaN.
Words measure_words(double value, const char *unit);
// Such as "4:07" or "1:04:07".
Words clock_words(double seconds);
