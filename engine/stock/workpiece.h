// The stock as its first few operations leave it: the one interface through which either engine is measured.
#pragma once

#include "stock/heightfield/heightfield.h"
#include "stock/voxel/carve.h"

// With neither a field nor a volume, every question goes to the surface itself, which is slower.
typedef struct {
    const Surface *surface;
    size_t until;      // only the moves before this one cut
    size_t operations; // how many have begun by then
    const Heightfield *field;
    const Volume *volume;
} Workpiece;

Workpiece workpiece_of(const Surface *surface, size_t until);

// What an operation found. It keeps the field, but a volume holds just one state.
static inline Workpiece workpiece_before(Workpiece workpiece, size_t operation) {
    return (Workpiece){workpiece.surface, workpiece.surface->machining->operations.items[operation].first,
                       operation, workpiece.field, NULL};
}

// For a heightfield only.
static inline Cut workpiece_cut_below(Workpiece workpiece, Vec2 spot, double ceiling) {
    return workpiece.field ? heightfield_cut_below(workpiece.field, workpiece.operations, spot, ceiling, NULL)
                           : surface_cut_below(workpiece.surface, workpiece.until, spot, ceiling);
}

// Some move that cleared the point, or NO_MOVE.
static inline uint32_t workpiece_cleared_by(Workpiece workpiece, Vec3 point) {
    if (workpiece.volume)
        return volume_cleared_by(workpiece.volume, point);
    if (workpiece.surface->bodies)
        return solid_cleared_by(workpiece.surface, workpiece.until, point);
    return workpiece_cut_below(workpiece, vec3_xy(point), point.z).move;
}

// One thread's working memory for either engine. Zero it to start.
typedef struct {
    SweepScratch sweep;
    CarveScratch carve;
} StockScratch;

void stock_scratch_free(StockScratch *scratch);

// A small stock of its own round one place, at any pitch.
typedef struct {
    Workpiece workpiece;
    Vec3 origin;
    Heightfield field;
    Volume volume;
} Window;

// A heightfield's window has at most TILE_SIDE samples each way, and a volume's takes no more than
// CHUNK_SIDE. False when memory runs out; free it even then.
bool window_open(Window *window, Workpiece workpiece, Vec3 centre, double width, int samples,
                 StockScratch *scratch);
void window_free(Window *window);
