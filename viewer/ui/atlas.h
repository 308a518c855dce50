// A texture of glyphs at the screen's own density, each rasterised when it is first needed.
#pragma once

#include "base/font.h"
#include "geometry/buffer.h"

typedef enum { FACE_SMALL, FACE_BODY, FACE_HEADING, FACE_STRONG, FACE_TITLE, FACE_COUNT } FontFace;

// A letter is drawn in this many versions, each shifted by part of a pixel, so that words space evenly.
enum { GLYPH_PHASES = 3 };

// In pixels.
typedef struct {
    uint32_t key;
    int x, y; // in the atlas
    GlyphBox box;
} Glyph;

typedef struct GlyphAtlas GlyphAtlas;

// NULL when memory runs out.
GlyphAtlas *atlas_new(double density);
void atlas_free(GlyphAtlas *atlas);

const Font *atlas_font(const GlyphAtlas *atlas, FontFace face);
// `index` is that of a GlyphRun, and `phase` is below GLYPH_PHASES.
const Glyph *atlas_glyph(GlyphAtlas *atlas, FontFace face, int index, int phase);
// A filled circle, whose quarters round the corners of boxes. Its middle is solid.
const Glyph *atlas_disc(GlyphAtlas *atlas, int radius);

// A square of coverage bytes. Its serial changes whenever it does.
const Buffer *atlas_pixels(const GlyphAtlas *atlas, int *side);

// The em, in points.
double face_size(FontFace face);
