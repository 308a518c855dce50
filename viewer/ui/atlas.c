#include "ui/atlas.h"

#include "base/text.h"

#include <cuspmap_view.h>
#include <stb_truetype.h>
#include <stdlib.h>
#include <string.h>

enum { SLOTS = 8192 };

struct GlyphAtlas {
    stbtt_fontinfo fonts[2];
    double density;
    Buffer pixels;
    int side, x, y, row_height; // the next free place in it
    int count;
    Glyph slots[SLOTS];
};

double face_size(FontFace face) {
    static const double sizes[FACE_COUNT] = {11, 12, 10, 12, 16};
    return sizes[face];
}

GlyphAtlas *atlas_new(double density) {
    GlyphAtlas *atlas = calloc(1, sizeof *atlas);
    if (!atlas)
        return NULL;
    atlas->density = density;
    atlas->side = density > 1.5 ? 2048 : 1024;
    size_t size = (size_t)atlas->side * (size_t)atlas->side;
    void *pixels = buffer_extend(&atlas->pixels, size);
    if (pixels && stbtt_InitFont(&atlas->fonts[0], cuspmap_font(false), 0) &&
        stbtt_InitFont(&atlas->fonts[1], cuspmap_font(true), 0)) {
        memset(pixels, 0, size);
        return atlas;
    }
    atlas_free(atlas);
    return NULL;
}

void atlas_free(GlyphAtlas *atlas) {
    if (atlas)
        buffer_free(&atlas->pixels);
    free(atlas);
}

const Buffer *atlas_pixels(const GlyphAtlas *atlas, int *side) {
    *side = atlas->side;
    return &atlas->pixels;
}

// The slot that has this key, or else a free one for it. A full table or atlas starts afresh.
static Glyph *slot_for(GlyphAtlas *atlas, uint32_t key) {
    if (atlas->count > SLOTS / 2 || atlas->y > atlas->side - 200) {
        memset(atlas->slots, 0, sizeof atlas->slots);
        atlas->count = atlas->x = atlas->y = atlas->row_height = 0;
    }
    uint32_t index = key * 2654435761U >> 19;
    while (atlas->slots[index].key && atlas->slots[index].key != key)
        index = (index + 1) % SLOTS;
    return &atlas->slots[index];
}

// Finds room for a glyph whose size is set, and returns its first pixel.
static uint8_t *place(GlyphAtlas *atlas, Glyph *glyph) {
    if (atlas->x + glyph->w > atlas->side) {
        atlas->y += atlas->row_height;
        atlas->x = atlas->row_height = 0;
    }
    glyph->x = atlas->x;
    glyph->y = atlas->y;
    atlas->x += glyph->w + 1;
    atlas->row_height = glyph->h >= atlas->row_height ? glyph->h + 1 : atlas->row_height;
    atlas->count++;
    size_t size = atlas->pixels.size;
    buffer_rewind(&atlas->pixels);
    return (uint8_t *)buffer_extend(&atlas->pixels, size) + (size_t)glyph->y * (size_t)atlas->side + glyph->x;
}

const Glyph *atlas_glyph(GlyphAtlas *atlas, FontFace face, uint32_t character, int phase) {
    uint32_t key = character << 8 | (uint32_t)face << 4 | (uint32_t)phase;
    Glyph *glyph = slot_for(atlas, key);
    if (glyph->key)
        return glyph;
    const stbtt_fontinfo *font = &atlas->fonts[face >= FACE_HEADING];
    float across = stbtt_ScaleForMappingEmToPixels(font, (float)(face_size(face) * atlas->density));
    // Small letters stand a whole number of pixels high, so that their tops are as crisp as their feet.
    int x0 = 0, y0 = 0, x1 = 0, y1 = 0, advance = 0;
    stbtt_GetCodepointBox(font, face == FACE_HEADING ? 'H' : 'x', &x0, &y0, &x1, &y1);
    float up = roundf(across * (float)y1) / (float)y1, shift = (float)phase / GLYPH_PHASES;
    stbtt_GetCodepointHMetrics(font, (int)character, &advance, NULL);
    stbtt_GetCodepointBitmapBoxSubpixel(font, (int)character, across, up, shift, 0, &x0, &y0, &x1, &y1);
    *glyph = (Glyph){key, 0, 0, x1 - x0, y1 - y0, x0, y0, (double)advance * across};
    glyph->advance += face == FACE_HEADING ? 0.6 * atlas->density : 0;
    uint8_t *pixels = place(atlas, glyph);
    stbtt_MakeCodepointBitmapSubpixel(font, pixels, glyph->w, glyph->h, atlas->side, across, up, shift, 0,
                                      (int)character);
    // Blending is not in linear light, which would leave pale letters on a dark ground too thin.
    for (int y = 0; y < glyph->h; y++)
        for (uint8_t *at = pixels + y * atlas->side, *end = at + glyph->w; at < end; at++)
            *at = (uint8_t)(255 * pow(*at / 255.0, 0.8) + 0.5);
    return glyph;
}

const Glyph *atlas_disc(GlyphAtlas *atlas, int radius) {
    uint32_t key = (uint32_t)radius << 8 | 0xFF;
    Glyph *glyph = slot_for(atlas, key);
    if (glyph->key)
        return glyph;
    *glyph = (Glyph){.key = key, .w = 2 * radius, .h = 2 * radius};
    uint8_t *pixels = place(atlas, glyph);
    for (int y = 0; y < glyph->h; y++)
        for (int x = 0; x < glyph->w; x++)
            pixels[y * atlas->side + x] =
                (uint8_t)(255 * clamp(radius + 0.5 - hypot(x + 0.5 - radius, y + 0.5 - radius), 0, 1));
    return glyph;
}

uint32_t next_character(const char **text) {
    size_t length = text_character_length(*text);
    uint32_t code = (uint8_t) * (*text)++;
    if (length > 1)
        code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++)
        code = code << 6 | (*(*text)++ & 0x3FU);
    return length == 0 || code < ' ' || (code >= 0x7F && code < 0xA0) ? '?' : code;
}
