#include "ui/atlas.h"

#include <assert.h>
#include <string.h>

enum { TALLEST_GLYPH = 200 }; // pixels, with room to spare at the highest density

const double face_sizes[FACE_COUNT] = {11, 12, 10, 12, 16};

bool atlas_reset(GlyphAtlas *atlas, double density) {
    buffer_free(&atlas->pixels);
    *atlas = (GlyphAtlas){.side = density > 1.5 ? 2048 : 1024};
    if (!buffer_extend(&atlas->pixels, (size_t)atlas->side * (size_t)atlas->side))
        return false;
    memset(atlas->pixels.bytes, 0, atlas->pixels.size);
    for (FontFace face = 0; face < FACE_COUNT; face++) {
        Font *font = &atlas->fonts[face];
        *font = font_sized(face >= FACE_HEADING, face_sizes[face] * density);
        font->kerned = false;
        font->tracking = face == FACE_HEADING ? 0.6 * density : 0; // headings are in capitals
        font_snap_height(font, face == FACE_HEADING ? 'H' : 'x');
    }
    return true;
}

// The slot that has this key, or else a free one for it. A full table or atlas starts afresh.
static Glyph *slot_for(GlyphAtlas *atlas, uint32_t key) {
    if (atlas->count > GLYPH_SLOTS / 2 || atlas->y > atlas->side - TALLEST_GLYPH) {
        memset(atlas->slots, 0, sizeof atlas->slots);
        atlas->count = atlas->x = atlas->y = atlas->row_height = 0;
    }
    uint32_t index = key * 2654435761U >> (32 - GLYPH_SLOT_BITS);
    while (atlas->slots[index].key && atlas->slots[index].key != key)
        index = (index + 1) % GLYPH_SLOTS;
    return &atlas->slots[index];
}

// Finds room for a glyph whose size is set, and returns its first pixel.
static uint8_t *place(GlyphAtlas *atlas, Glyph *glyph) {
    if (atlas->x + glyph->box.width > atlas->side) {
        atlas->y += atlas->row_height;
        atlas->x = atlas->row_height = 0;
    }
    glyph->x = atlas->x;
    glyph->y = atlas->y;
    atlas->x += glyph->box.width + 1;
    atlas->row_height = glyph->box.height >= atlas->row_height ? glyph->box.height + 1 : atlas->row_height;
    atlas->count++;
    size_t size = atlas->pixels.size;
    buffer_rewind(&atlas->pixels); // for a new serial
    return (uint8_t *)buffer_extend(&atlas->pixels, size) + (size_t)glyph->y * (size_t)atlas->side + glyph->x;
}

const Glyph *atlas_glyph(GlyphAtlas *atlas, FontFace face, int index, int phase) {
    assert(phase >= 0 && phase < GLYPH_PHASES);
    uint32_t key = (uint32_t)(index + 1) << 8 | (uint32_t)face << 4 | (uint32_t)phase;
    Glyph *glyph = slot_for(atlas, key);
    if (glyph->key)
        return glyph;
    float shift = (float)phase / GLYPH_PHASES;
    *glyph = (Glyph){.key = key, .box = font_glyph_box(&atlas->fonts[face], index, shift)};
    uint8_t *pixels = place(atlas, glyph);
    font_rasterise(&atlas->fonts[face], index, shift, glyph->box, pixels, atlas->side);
    // Blending is not in linear light, which would leave pale letters on a dark ground too thin.
    for (int y = 0; y < glyph->box.height; y++)
        for (uint8_t *at = pixels + y * atlas->side, *end = at + glyph->box.width; at < end; at++)
            *at = (uint8_t)(255 * pow(*at / 255.0, 0.8) + 0.5);
    return glyph;
}

const Glyph *atlas_disc(GlyphAtlas *atlas, int radius) {
    uint32_t key = (uint32_t)radius << 8 | 0xFF;
    Glyph *glyph = slot_for(atlas, key);
    if (glyph->key)
        return glyph;
    *glyph = (Glyph){.key = key, .box = {0, 0, 2 * radius, 2 * radius}};
    uint8_t *pixels = place(atlas, glyph);
    for (int y = 0; y < glyph->box.height; y++)
        for (int x = 0; x < glyph->box.width; x++)
            pixels[y * atlas->side + x] =
                (uint8_t)(255 * clamp(radius + 0.5 - hypot(x + 0.5 - radius, y + 0.5 - radius), 0, 1));
    return glyph;
}
