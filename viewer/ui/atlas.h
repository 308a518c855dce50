// A texture of glyphs at the screen's own density, each rasterised when it is first needed.
#pragma once

#include "base/font.h"
#include "geometry/buffer.h"

typedef enum { FACE_SMALL, FACE_BODY, FACE_HEADING, FACE_STRONG, FACE_TITLE, FACE_COUNT } FontFace;

extern const double face_sizes[FACE_COUNT]; // the em, in points

// A letter is drawn in this many versions, each shifted by part of a pixel, so that words space evenly.
enum { GLYPH_PHASES = 3 };

// In pixels.
typedef struct {
    uint32_t key;
    int x, y; // in the atlas
    GlyphBox box;
} Glyph;

enum { GLYPH_SLOT_BITS = 13, GLYPH_SLOTS = 1 << GLYPH_SLOT_BITS };

typedef struct {
    Font fonts[FACE_COUNT];
    Buffer pixels; // a square of coverage bytes, whose serial changes whenever it does
    int side;
    int x, y, row_height; // the next free place in it
    int count;
    Glyph slots[GLYPH_SLOTS]; // a hash table
} GlyphAtlas;

// Empties it, for a screen with this many pixels to a point. False when memory runs out.
bool atlas_reset(GlyphAtlas *atlas, double density);

// `index` is that of a GlyphRun, and `phase` is below GLYPH_PHASES.
const Glyph *atlas_glyph(GlyphAtlas *atlas, FontFace face, int index, int phase);
// A filled circle, whose quarters round the corners of boxes. Its middle is solid.
const Glyph *atlas_disc(GlyphAtlas *atlas, int radius);
