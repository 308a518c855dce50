// The stock as its first few operations leave it: the one interface through which either engine is measured.
#pragma once

#include "stock/voxel/carve.h"
#include "stock/heightfield/heightfield.h"

// With neither a field nor a volume, every question goes to the surface itself, which is slower.
typedef struct {
    const Surface *surface;
    size_t until;      // only the moves before this one cut
    size_t operations; // how many have begun by then
    const Heightfield *field;
    const Volume *volume;
} Layer;

Layer layer_of(const Surface *surface, size_t until);

// What an operation found. It keeps the layer's field, but a volume holds just one state.
static inline Layer layer_before(Layer layer, size_t operation) {
    return (Layer){layer.surface, layer.surface->machining->operations.items[operation].first, operation,
                   layer.field, NULL};
}

// For a heightfield only.
static inline Cut layer_cut_below(Layer layer, Vec2 spot, double ceiling) {
    return layer.field ? heightfield_cut_below(layer.field, layer.operations, spot, ceiling, NULL)
                       : surface_cut_below(layer.surface, layer.until, spot, ceiling);
}

// Some move that cleared the point, or NO_MOVE.
static inline uint32_t layer_cleared_by(Layer layer, Vec3 point) {
    if (layer.volume)
        return volume_cleared_by(layer.volume, point);
    if (layer.surface->bodies)
        return solid_cleared_by(layer.surface, layer.until, point);
    return layer_cut_below(layer, vec3_xy(point), point.z).move;
}

// One thread's working memory for either engine. Zero it to start.
typedef struct {
    SweepScratch sweep;
    CarveScratch carve;
} StockScratch;

void stock_scratch_free(StockScratch *scratch);

// A small stock of its own round one place, at any pitch.
typedef struct {
    Layer layer;
    Vec3 origin;
    Heightfield field;
    Volume volume;
} Window;

// A heightfield's window has at most TILE_SIDE samples each way, and a volume's always has CHUNK_SIDE.
// False when memory runs out; free it even then.
bool window_open(Window *window, Layer layer, Vec3 centre, double width, int samples, StockScratch *scratch);
void window_free(Window *window);
