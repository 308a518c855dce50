#include "plot/text.h"

#include <stb_truetype.h>

enum { GLYPH_SIDE = 160, ELLIPSIS = 0x2026, REPLACEMENT = 0xFFFD };
#define CAPITAL_HEIGHT 0.729 // of the em, in DejaVu Sans

extern const unsigned char embedded_regular_font[], embedded_bold_font[];

const unsigned char *lettering_font(bool bold) {
    return bold ? embedded_bold_font : embedded_regular_font;
}

typedef struct {
    stbtt_fontinfo font;
    float scale;
    double x;     // how far the line has come
    int previous; // glyph, for kerning
} Pen;

static Pen pen_for(TextStyle style) {
    Pen pen = {0};
    stbtt_InitFont(&pen.font, lettering_font(style.bold), 0);
    pen.scale = stbtt_ScaleForMappingEmToPixels(&pen.font, (float)style.size);
    return pen;
}

static int take_character(const char **string) {
    const unsigned char *bytes = (const unsigned char *)*string;
    size_t length = text_character_length(*string);
    *string += length ? length : 1;
    if (length <= 1)
        return length && *bytes >= ' ' ? *bytes : REPLACEMENT;
    int code = *bytes & 0x7F >> length;
    for (size_t i = 1; i < length; i++)
        code = code << 6 | (bytes[i] & 0x3F);
    return code;
}

// Moves on by one character, and returns where it starts.
static double advance(Pen *pen, int character) {
    int glyph = stbtt_FindGlyphIndex(&pen->font, character), width = 0;
    int kerning = pen->previous ? stbtt_GetGlyphKernAdvance(&pen->font, pen->previous, glyph) : 0;
    stbtt_GetGlyphHMetrics(&pen->font, glyph, &width, NULL);
    double start = pen->x + kerning * pen->scale;
    pen->x = start + width * pen->scale;
    pen->previous = glyph;
    return start;
}

// Takes the characters that fit in `room`, and returns the rest.
static const char *fit(Pen *pen, const char *string, double room) {
    while (*string) {
        const char *next = string;
        double before = pen->x;
        advance(pen, take_character(&next));
        if (pen->x > room) {
            pen->x = before;
            break;
        }
        string = next;
    }
    return string;
}

double text_width(TextStyle style, const char *string) {
    Pen pen = pen_for(style);
    fit(&pen, string ? string : "", INFINITY);
    return pen.x;
}

// `origin` is the whole pixel where the baseline starts.
static void draw_character(Canvas *canvas, Pen *pen, const TextStyle *style, Vec2 origin, int character) {
    double start = advance(pen, character);
    float shift = (float)(start - floor(start));
    int x0, y0, x1, y1;
    stbtt_GetGlyphBitmapBoxSubpixel(&pen->font, pen->previous, pen->scale, pen->scale, shift, 0, &x0, &y0,
                                    &x1, &y1);
    int width = min_int(x1 - x0, GLYPH_SIDE), height = min_int(y1 - y0, GLYPH_SIDE);
    unsigned char coverage[GLYPH_SIDE * GLYPH_SIDE] = {0};
    stbtt_MakeGlyphBitmapSubpixel(&pen->font, coverage, width, height, width, pen->scale, pen->scale, shift,
                                  0, pen->previous);
    for (int j = 0; j < height; j++)
        for (int i = 0; i < width; i++) {
            int along = (int)floor(start) + x0 + i, down = y0 + j;
            canvas_blend(canvas, (int)origin.x + (style->upward ? down : along),
                         (int)origin.y + (style->upward ? -along - 1 : down), style->colour,
                         coverage[j * width + i] / 255.0);
        }
}

void canvas_text(Canvas *canvas, Vec2 at, TextStyle style, const char *string) {
    if (!string || !box2_holds(box2_grown(canvas_bounds(canvas), 1e4), at))
        return;
    Pen pen = pen_for(style), ruler = pen;
    const char *end = fit(&ruler, string, style.room > 0 ? style.room : INFINITY);
    if (*end) {
        ruler = pen;
        end = fit(&ruler, string, style.room - style.size);
        advance(&ruler, ELLIPSIS);
    }
    double back = ruler.x * style.align / 2, drop = style.size * CAPITAL_HEIGHT / 2;
    Vec2 origin = style.upward ? (Vec2){round(at.x + drop), round(at.y + back)}
                               : (Vec2){round(at.x - back), round(at.y + drop)};
    while (string < end)
        draw_character(canvas, &pen, &style, origin, take_character(&string));
    if (*end)
        draw_character(canvas, &pen, &style, origin, ELLIPSIS);
}
