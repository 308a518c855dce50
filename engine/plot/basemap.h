// The inside of a Basemap, and the painting of a heatmap's pixels over it. For heatmap.c.
#pragma once

#include "plot/heatmap.h"
#include "plot/resample.h"

enum { FULL_SHADE = 256 }; // a shade this far above zero would give white

// What the zones other than the first amount to in one pixel.
typedef struct {
    Colour colour;
    uint8_t cover; // out of 255
    uint8_t zone;  // the one with most of it
} ZoneMix;

struct Basemap {
    Box2 bounds; // of the grid
    Filter filter;
    double stretch;   // pixels per mm in y, over those in x
    double sharpness; // pixels across the filter's blur of an edge
    int8_t *shades;
    ZoneMix *mixes;
    const ZoneStyle *zone_styles;
    size_t zone_count;
};

// Paints the map with its top left corner at (left, top).
bool basemap_paint(const Basemap *basemap, const Heatmap *heatmap, Canvas *canvas, int left, int top,
                   LegendItems *seen);

// The opacity of hatching at a pixel: lines that rise to the right, or fall.
double hatching(int x, int y, bool rising);
