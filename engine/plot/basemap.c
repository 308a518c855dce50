// What lies under a heatmap, brought to its pixels: a hillshade from the heights, and the zones' colours.
#include "plot/basemap.h"
#include "plot/tolerances.h"

#include <string.h>

enum { FULL_ROOM_X = 1000, FULL_ROOM_Y = 760 };
#define THINNEST 0.12        // of the long side; a thinner map is stretched, and says so
#define HILLSHADE_DEPTH 0.16 // the most that shading changes a colour, which must still be read off the bar
#define SOLID_DEPTH 0.28
#define TYPICAL_SLOPE 0.6 // what a chosen exaggeration aims at

static bool choose_size(Basemap *basemap, const BasemapSpec *spec) {
    const Grid *grid = &spec->grid;
    double room_x = spec->room_x > 0 ? spec->room_x : FULL_ROOM_X;
    double room_y = spec->room_y > 0 ? spec->room_y : FULL_ROOM_Y;
    double pixels = min(room_x / grid->nx, room_y / grid->ny); // for a cell
    double width = grid->nx * pixels, height = grid->ny * pixels, least = THINNEST * max(width, height);
    double wider = width < least ? ceil(least / width) : 1,
           taller = height < least ? ceil(least / height) : 1;
    basemap->stretch = taller / wider;
    basemap->sharpness = clamp(pixels * 0.7, 1.2, 4); // any sharper would wipe out lone cells
    return filter_open(&basemap->filter, grid, (int)clamp(round(width * wider), 1, room_x),
                       (int)clamp(round(height * taller), 1, room_y));
}

typedef struct {
    const float *heights;
    int width, height;
    Vec2 pixel; // in mm
} HeightImage;

// NaN beside a void.
static Vec2 slope_at(const HeightImage *image, int x, int y) {
    int left = max_int(x - 1, 0), right = min_int(x + 1, image->width - 1);
    int above = max_int(y - 1, 0), below = min_int(y + 1, image->height - 1);
    const float *row = &image->heights[(size_t)y * image->width], *column = &image->heights[x];
    return (Vec2){(row[right] - row[left]) / ((right - left) * image->pixel.x),
                  (column[(size_t)above * image->width] - column[(size_t)below * image->width]) /
                      ((below - above) * image->pixel.y)};
}

// From -1 to 1, under a light from the upper left.
static double brightness(Vec2 slope, double exaggeration) {
    slope = vec2_scale(slope, exaggeration);
    return (0.6 * slope.x - 0.8 * slope.y) / sqrt(1 + vec2_dot(slope, slope));
}

enum { MEAN_STRIDE = 7 }; // pixels between those that a mean is taken over

static double choose_exaggeration(const HeightImage *image) {
    double sum = 0, count = 0;
    for (int y = 0; y < image->height; y += MEAN_STRIDE)
        for (int x = 0; x < image->width; x += MEAN_STRIDE) {
            double steepness = vec2_length(slope_at(image, x, y));
            if (isfinite(steepness))
                sum += steepness, count++;
        }
    return sum > 0 ? clamp(TYPICAL_SLOPE * count / sum, 1, 1000) : 1;
}

// Taken out of the shading, so that an inclined plane keeps the colours of the bar.
static double mean_brightness(const HeightImage *image, double exaggeration) {
    double sum = 0, count = 0;
    for (int y = 0; y < image->height; y += MEAN_STRIDE)
        for (int x = 0; x < image->width; x += MEAN_STRIDE) {
            double value = brightness(slope_at(image, x, y), exaggeration);
            if (isfinite(value))
                sum += value, count++;
        }
    return count > 0 ? sum / count : 0;
}

static void shade(const HeightImage *image, const BasemapSpec *spec, int8_t *shades) {
    double exaggeration = spec->exaggeration > 0 ? spec->exaggeration : choose_exaggeration(image);
    double depth = FULL_SHADE * (spec->solid ? SOLID_DEPTH : HILLSHADE_DEPTH);
    double mean = mean_brightness(image, exaggeration);
    for (int y = 0; y < image->height; y++)
        for (int x = 0; x < image->width; x++) {
            double change = 1.8 * (brightness(slope_at(image, x, y), exaggeration) - mean);
            change = isnan(change) ? 0 : clamp(change, -1, 1);
            *shades++ = (int8_t)(depth * change);
        }
}

static bool add_hillshade(Basemap *basemap, const BasemapSpec *spec, PixelRow *row) {
    const Filter *filter = &basemap->filter;
    size_t width = (size_t)filter->width;
    float *heights = malloc(width * (size_t)filter->height * sizeof *heights);
    if (!heights)
        return false;
    for (int y = 0; y < filter->height; y++) {
        filter_values(filter, spec->heights, y, row);
        for (size_t x = 0; x < width; x++)
            heights[y * width + x] = row->cover[x] > COVER_MOST ? row->values[x] : NAN;
    }
    Vec2 size = box2_size(basemap->bounds);
    HeightImage image = {
        heights, filter->width, filter->height, {size.x / filter->width, size.y / filter->height}};
    shade(&image, spec, basemap->shades);
    free(heights);
    return true;
}

static void add_zone(Basemap *basemap, const BasemapSpec *spec, uint8_t zone, PixelRow *row) {
    const Filter *filter = &basemap->filter;
    Colour colour = spec->zone_styles[zone].colour;
    ZoneMix *mix = basemap->mixes;
    for (int y = 0; y < filter->height; y++) {
        filter_cells(filter, spec->zones, zone, zone, y, row);
        for (int x = 0; x < filter->width; x++, mix++) {
            int cover = (int)(row->cover[x] * 255 + 0.5F);
            if (cover == 0)
                continue;
            double share = ((double)cover / (cover + mix->cover) - 0.5) * basemap->sharpness + 0.5;
            *mix = (ZoneMix){colour_mix(mix->colour, colour, clamp(share, 0, 1)),
                             (uint8_t)min_int(cover + mix->cover, 255), share > 0.5 ? zone : mix->zone};
        }
    }
}

static bool fill_in(Basemap *basemap, const BasemapSpec *spec) {
    size_t pixels = (size_t)basemap->filter.width * (size_t)basemap->filter.height;
    basemap->shades = calloc(pixels, sizeof *basemap->shades);
    basemap->mixes = calloc(pixels, sizeof *basemap->mixes);
    PixelRow row;
    if (!basemap->shades || !basemap->mixes || !pixel_row_open(&row, &basemap->filter))
        return false;
    for (size_t zone = 1; spec->zones && zone < basemap->zone_count; zone++)
        if (memchr(spec->zones, (int)zone, grid_count(&spec->grid)))
            add_zone(basemap, spec, (uint8_t)zone, &row);
    bool ok = !spec->heights || add_hillshade(basemap, spec, &row);
    pixel_row_free(&row);
    return ok;
}

Basemap *basemap_new(const BasemapSpec *spec) {
    static const ZoneStyle plain = {"No value", {214, 217, 221}};
    Basemap *basemap = calloc(1, sizeof *basemap);
    if (!basemap)
        return NULL;
    basemap->bounds = grid_bounds(&spec->grid);
    basemap->zone_styles = spec->zone_count ? spec->zone_styles : &plain;
    basemap->zone_count = (size_t)clamp((double)spec->zone_count, 1, ZONE_LIMIT);
    if (choose_size(basemap, spec) && fill_in(basemap, spec))
        return basemap;
    basemap_free(basemap);
    return NULL;
}

void basemap_free(Basemap *basemap) {
    if (!basemap)
        return;
    filter_free(&basemap->filter);
    free(basemap->shades);
    free(basemap->mixes);
    free(basemap);
}
