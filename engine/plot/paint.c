// A heatmap's pixels: the value's colour or the zone's, then shading, then hatching.
#include "plot/basemap.h"
#include "plot/tolerances.h"

#include <assert.h>

enum { HATCH_PERIOD = 12 };

double hatching(int x, int y, bool rising) {
    static const double profile[HATCH_PERIOD] = {0.45, 0.95, 0.45};
    return profile[(rising ? x + y : x + (HATCH_PERIOD - 1) * y) % HATCH_PERIOD];
}

// Undoes the filter's blur of an edge, which on a coarse grid is many pixels wide.
static double sharpen(const Basemap *basemap, double share) {
    return clamp((share - 0.5) * basemap->sharpness + 0.5, 0, 1);
}

// Values are taken to lie in the first zone before any other.
static Colour partly_blank(const Basemap *basemap, ZoneMix mix, Colour colour, double cover,
                           LegendItems *seen) {
    double others = mix.cover / 255.0, first = max(1 - others - cover, 0), opacity = sharpen(basemap, cover);
    double share_of_others = mix.cover ? sharpen(basemap, others / (others + first)) : 0;
    if (opacity < 0.7)
        seen->zones[share_of_others > 0.5 ? mix.zone : 0] = true;
    Colour blank = colour_mix(basemap->zone_styles[0].colour, mix.colour, share_of_others);
    return opacity > 0 ? colour_mix(blank, colour, opacity) : blank;
}

// Light and shadow each have a part that does not scale with the colour, and so show on dark ones too.
static uint8_t shaded(uint8_t channel, int shade) {
    int reach = shade > 0 ? 210 - channel * 2 / 3 : 90 + channel / 2;
    return (uint8_t)clamp_int(channel + shade * reach / FULL_SHADE, 0, 255);
}

static void paint_row(const Basemap *basemap, const ColourScale *scale, const PixelRow *row, int y,
                      Colour *pixels, LegendItems *seen) {
    int width = basemap->filter.width;
    const int8_t *shades = &basemap->shades[(size_t)y * width];
    const ZoneMix *mixes = &basemap->mixes[(size_t)y * width];
    assert(scale->low < scale->high);
    double low = scale->low, steps = SCALE_STEPS / (scale->high - low);
    for (int x = 0; x < width; x++) {
        Colour colour = scale->colours[(int)clamp((row->values[x] - low) * steps, 0, SCALE_STEPS - 1)];
        if (row->cover[x] < COVER_FULL)
            colour = partly_blank(basemap, mixes[x], colour, row->cover[x], seen);
        pixels[x] =
            (Colour){shaded(colour.r, shades[x]), shaded(colour.g, shades[x]), shaded(colour.b, shades[x])};
    }
}

static void hatch_over_limit(const PixelRow *row, int width, double limit, int y, Colour *pixels,
                             LegendItems *seen) {
    for (int x = 0; x < width; x++)
        if (row->cover[x] > COVER_MOST && (limit > 0 ? row->values[x] > limit : row->values[x] < limit)) {
            pixels[x] = colour_mix(pixels[x], COLOUR_ALARM, hatching(x, y, true));
            seen->over_limit = true;
        }
}

static void hatch_cover(const PixelRow *row, int width, int y, Colour *pixels, LegendItems *seen) {
    for (int x = 0; x < width; x++)
        if (row->cover[x] > COVER_HATCHED) {
            bool dark = pixels[x].g < 140;
            pixels[x] = colour_mix(pixels[x], dark ? COLOUR_WHITE : COLOUR_TEXT, 0.7 * hatching(x, y, false));
            seen->hatched = true;
        }
}

bool basemap_paint(const Basemap *basemap, const Heatmap *heatmap, Canvas *canvas, int left, int top,
                   LegendItems *seen) {
    const Filter *filter = &basemap->filter;
    assert(left >= 0 && top >= 0 && left + filter->width <= canvas->width &&
           top + filter->height <= canvas->height);
    PixelRow row;
    if (!pixel_row_open(&row, filter))
        return false;
    for (int y = 0; y < filter->height; y++) {
        Colour *pixels = &canvas->pixels[(size_t)(top + y) * canvas->width + left];
        filter_values(filter, heatmap->values, y, &row);
        paint_row(basemap, heatmap->scale, &row, y, pixels, seen);
        if (fabs(heatmap->limit) > 0)
            hatch_over_limit(&row, filter->width, heatmap->limit, y, pixels, seen);
        if (fabs(heatmap->other_limit) > 0)
            hatch_over_limit(&row, filter->width, heatmap->other_limit, y, pixels, seen);
        if (heatmap->hatched) {
            filter_cells(filter, heatmap->hatched, 1, UINT8_MAX, y, &row);
            hatch_cover(&row, filter->width, y, pixels, seen);
        }
    }
    pixel_row_free(&row);
    return true;
}
