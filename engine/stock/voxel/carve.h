// Carving one chunk of a volume.
#pragma once

#include "stock/columns.h"
#include "stock/voxel/volume.h"

// Bodies as columns of floats, relative to the chunk's corner. See SweptBody.
enum {
    BODY_ORIGIN = 0, // three columns each
    BODY_HEADING = 3,
    BODY_AXIS = 6,
    BODY_LENGTH = 9,
    BODY_RISE,
    BODY_HEIGHT,
    BODY_FLAT,
    BODY_CORNER,
    BODY_RADIUS,
    BODY_TAPER_SINE,
    BODY_TAPER_COSINE,
    BODY_MOVE,
    BODY_COLUMNS,
};

// A set of columns for the moves near the chunk, and one each for cubes of 32, 16, 8 and 4 cells.
enum { CARVE_LEVELS = 5, CARVE_SPARE_COLUMNS = 6 };

// A body lies within this range of each of a brick's rays.
typedef struct {
    float low[BRICK_RAYS], high[BRICK_RAYS];
    uint64_t rays; // a bit for each that it may meet
    uint32_t move;
} RayBounds;

// One thread's working memory. Zero it to start.
typedef struct {
    MoveList near;
    ColumnStore columns;
    ARRAY(RayBounds) bounds;
    ARRAY(uint32_t) candidates; // the indices in `bounds` of those that may still cut one ray
    ChunkDetail detail;
} CarveScratch;

void carve_scratch_free(CarveScratch *scratch);

// False when memory runs out.
bool carve_chunk(Volume *volume, size_t chunk, CarveScratch *scratch);

// ---- Between carve.c, its kernel and dexels.c

// Ray r runs along axis r / 16. Its place on the next two axes, in cyclic order, is r % 4 and r / 4 % 4.
static inline Node3 ray_start(int ray) {
    int axis = ray >> 4, u = ray & 3, v = ray >> 2 & 3;
    return axis == 0 ? (Node3){{0, u, v}} : axis == 1 ? (Node3){{v, 0, u}} : (Node3){{u, v, 0}};
}

typedef struct {
    const Volume *volume;
    Node3 corner; // of the chunk
    CarveScratch *scratch;
    MoveColumns moves; // all that come near the chunk
    double material_mm3;
    uint32_t overfull_rays;
} CarveWork;

// A cube of cells within the chunk.
typedef struct {
    Node3 corner;
    int side;
} Cube;

typedef enum { STOCK_NOWHERE, STOCK_PARTLY, STOCK_THROUGHOUT } StockShare;

StockShare carve_stock_share(const CarveWork *work, Cube cube);
// Records one fill for each brick's place in the cube.
void carve_fill(CarveWork *work, Cube cube, uint32_t fill);

// Cuts a brick's rays exactly, by the bodies in scratch->bounds. Those in `cleared` are known to be all air.
bool carve_brick(CarveWork *work, Cube cube, StockShare share, uint64_t cleared);

// The area that the vertical rays from a cube's nodes stand for, within the tallied area.
double carve_area(const CarveWork *work, Cube cube);

// False when memory runs out.
typedef bool CarveKernel(CarveWork *work);

extern CarveKernel ISA_EACH(carve_kernel);
