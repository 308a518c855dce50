// stb_truetype reads the fonts and fills the outlines. There is no shaping: one glyph follows another.
#include "base/font.h"

#include "base/text.h"

#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <stb_truetype.h>

enum { ELLIPSIS = 0x2026, REPLACEMENT = 0xFFFD };

extern const unsigned char embedded_regular_font[], embedded_bold_font[];

static stbtt_fontinfo faces[2]; // regular and bold

static void read_faces(void) {
    stbtt_InitFont(&faces[0], embedded_regular_font, 0);
    stbtt_InitFont(&faces[1], embedded_bold_font, 0);
}

Font font_sized(bool bold, double size) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_faces);
    float scale = stbtt_ScaleForMappingEmToPixels(&faces[bold], (float)size);
    return (Font){bold, true, size, scale, scale, 0};
}

void font_snap_height(Font *font, char letter) {
    int top = 0;
    stbtt_GetCodepointBox(&faces[font->bold], letter, NULL, NULL, NULL, &top);
    assert(top > 0);
    font->scale_y = roundf(font->scale_x * (float)top) / (float)top;
}

static int take_character(const char **string) {
    size_t length = text_character_length(*string);
    unsigned code = text_character(*string, length);
    *string += length ? length : 1;
    return length && code >= ' ' ? (int)code : REPLACEMENT;
}

static void place(GlyphRun *run, int character) {
    const Font *font = run->font;
    const stbtt_fontinfo *face = &faces[font->bold];
    int glyph = stbtt_FindGlyphIndex(face, character), advance = 0;
    int kerning = font->kerned && run->glyph ? stbtt_GetGlyphKernAdvance(face, run->glyph, glyph) : 0;
    stbtt_GetGlyphHMetrics(face, glyph, &advance, NULL);
    run->x = run->pen + kerning * font->scale_x;
    run->pen = run->x + advance * font->scale_x + font->tracking;
    run->glyph = glyph;
}

GlyphRun font_fit(const Font *font, const char *string, double room) {
    GlyphRun run = {font, string, .end = string}, trial = run;
    while (*trial.next) {
        place(&trial, take_character(&trial.next));
        if (trial.pen > room)
            break;
        run.end = trial.next;
        run.width = trial.pen;
    }
    return run;
}

GlyphRun font_lay_out(const Font *font, const char *string, double room) {
    GlyphRun run = font_fit(font, string, room);
    if (!*run.end)
        return run;
    run = font_fit(font, string, room - font->size); // an ellipsis is an em wide
    GlyphRun tail = {font, .pen = run.width};
    place(&tail, ELLIPSIS);
    run.ellipsis = true;
    run.width = tail.pen;
    return run;
}

bool glyph_run_next(GlyphRun *run) {
    bool at_end = run->next >= run->end;
    if (at_end && !run->ellipsis)
        return false;
    run->ellipsis = run->ellipsis && !at_end;
    place(run, at_end ? ELLIPSIS : take_character(&run->next));
    return true;
}

GlyphBox font_glyph_box(const Font *font, int glyph, float shift) {
    int x0, y0, x1, y1;
    stbtt_GetGlyphBitmapBoxSubpixel(&faces[font->bold], glyph, font->scale_x, font->scale_y, shift, 0, &x0,
                                    &y0, &x1, &y1);
    return (GlyphBox){x0, y0, x1 - x0, y1 - y0};
}

void font_rasterise(const Font *font, int glyph, float shift, GlyphBox box, uint8_t *coverage, int stride) {
    assert(box.width <= stride);
    stbtt_MakeGlyphBitmapSubpixel(&faces[font->bold], coverage, box.width, box.height, stride, font->scale_x,
                                  font->scale_y, shift, 0, glyph);
}
