#include "plot/text.h"

#include <assert.h>

enum { GLYPH_SIDE = 160 };   // pixels: room for the largest glyph of a title, several times over
#define CAPITAL_HEIGHT 0.729 // of the em, in DejaVu Sans

double text_width(TextStyle style, const char *string) {
    Font font = font_sized(style.bold, style.size);
    return font_fit(&font, string ? string : "", INFINITY).width;
}

// `origin` is the whole pixel where the baseline starts.
static void draw_glyph(Canvas *canvas, const GlyphRun *run, const TextStyle *style, Vec2 origin) {
    float shift = (float)(run->x - floor(run->x));
    GlyphBox box = font_glyph_box(run->font, run->glyph, shift);
    box.width = min_int(box.width, GLYPH_SIDE);
    box.height = min_int(box.height, GLYPH_SIDE);
    uint8_t coverage[GLYPH_SIDE * GLYPH_SIDE] = {0};
    font_rasterise(run->font, run->glyph, shift, box, coverage, box.width);
    for (int j = 0; j < box.height; j++)
        for (int i = 0; i < box.width; i++) {
            int along = (int)floor(run->x) + box.left + i, down = box.top + j;
            canvas_blend(canvas, (int)origin.x + (style->upward ? down : along),
                         (int)origin.y + (style->upward ? -along - 1 : down), style->colour,
                         coverage[j * box.width + i] / 255.0);
        }
}

void canvas_text(Canvas *canvas, Vec2 at, TextStyle style, const char *string) {
    assert(style.size > 0);
    if (!string ||
        !box2_holds(box2_grown(canvas_bounds(canvas), 1e4), at)) // farther out, an int might overflow
        return;
    Font font = font_sized(style.bold, style.size);
    GlyphRun run = font_lay_out(&font, string, style.room > 0 ? style.room : INFINITY);
    double back = run.width * style.align / 2, drop = style.size * CAPITAL_HEIGHT / 2;
    Vec2 origin = style.upward ? (Vec2){round(at.x + drop), round(at.y + back)}
                               : (Vec2){round(at.x - back), round(at.y + drop)};
    while (glyph_run_next(&run))
        draw_glyph(canvas, &run, &style, origin);
}
