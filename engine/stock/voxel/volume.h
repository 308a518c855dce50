// The stock as a tri-dexel volume: three orthogonal grids of rays, whose intervals of material end at exact
// positions and remember the move that cut them. Unlike a heightfield it holds undercuts and upright walls.
//
//        |     |     |     |
//     ---o-----o-----o-----o---       o  a node in the air
//        |     |     |     |          #  a node in the material
//     ===#=x---o-----o--x==#===       x  a RayEnd, exactly where the surface crosses the ray
//        H     x     x     H
//     ===#=====#=====#=====#===
//
// The nodes give the surface's topology, as in marching cubes, and the ends give its position.
//
// Rays are stored in bricks of 4 x 4 x 4 cells, and only where the surface passes, so memory grows with
// its area. A chunk of 8 x 8 x 8 bricks is the unit of work, which one thread owns.
#pragma once

#include "base/isa.h"
#include "stock/solid.h"

enum {
    BRICK_SIDE = 4,
    BRICK_RAYS = 3 * BRICK_SIDE * BRICK_SIDE,
    CHUNK_BRICKS_ACROSS = 8,
    CHUNK_SIDE = CHUNK_BRICKS_ACROSS * BRICK_SIDE,
    CHUNK_BRICKS = CHUNK_BRICKS_ACROSS * CHUNK_BRICKS_ACROSS * CHUNK_BRICKS_ACROSS,
};

// A node of the lattice, or a count of them, indexed by axis.
typedef struct {
    int at[3];
} Node3;

typedef struct {
    Vec3 origin;
    double cell;
    Node3 size;
} Lattice;

static inline Vec3 lattice_point(const Lattice *lattice, Node3 node) {
    return vec3_step(lattice->origin, (Vec3){node.at[0], node.at[1], node.at[2]}, lattice->cell);
}

static inline Vec3 axis_direction(int axis) {
    static const Vec3 directions[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    assert(axis >= 0 && axis < 3);
    return directions[axis];
}

static inline Node3 node_sum(Node3 a, Node3 b) {
    return (Node3){{a.at[0] + b.at[0], a.at[1] + b.at[1], a.at[2] + b.at[2]}};
}

static inline Node3 node_step(Node3 node, int axis, int by) {
    return (Node3){
        {node.at[0] + by * (axis == 0), node.at[1] + by * (axis == 1), node.at[2] + by * (axis == 2)}};
}

// Where a ray passes between air and material.
typedef struct {
    uint32_t move;   // NO_MOVE on the stock's own skin
    float offset;    // mm along the ray from `node`, at most a cell
    uint8_t node[3]; // within the brick
    uint8_t axis : 2;
    uint8_t faces_up : 1; // the air lies further along the ray
    uint8_t parts : 1;    // it is the one end that stands between two unlike nodes
    uint8_t made_up : 1;  // for that purpose only, where rounding hid the true end
} RayEnd;

typedef struct {
    Node3 corner;
    uint64_t material; // a bit for each node, see brick_bit
    uint32_t first_end, end_count;
    uint32_t first_move, move_count; // the moves that may show in it
} Brick;

static inline int brick_bit(int i, int j, int k) {
    return (k * BRICK_SIDE + j) * BRICK_SIDE + i;
}

// What fills a brick's place or a whole chunk: the move that cleared it, one of these, or BRICK_FLAG
// with the index of a brick.
#define FILL_MATERIAL (NO_MOVE - 1)
#define FILL_NO_STOCK NO_MOVE
#define BRICK_FLAG 0x80000000U

static inline bool fill_is_brick(uint32_t fill) {
    return fill >= BRICK_FLAG && fill < FILL_MATERIAL;
}

typedef struct {
    uint32_t fills[CHUNK_BRICKS];
    ARRAY(Brick) bricks;
    ARRAY(RayEnd) ends;
    MoveList moves;
} ChunkDetail;

typedef struct {
    ChunkDetail *detail; // NULL if `fill` tells all
    uint32_t fill;
    uint32_t overfull_rays; // that had more gaps within one brick than they can hold
    double material_mm3;    // within the volume's tallied area
} Chunk;

typedef struct {
    const Surface *surface;
    size_t until; // only the moves before this one cut
    Isa isa;
    Lattice lattice;
    Box3 box;     // the stock's, cut down to lie inside the lattice
    Box2 tallied; // where material is summed
    Node3 across; // chunks along each axis
    Chunk *chunks;
} Volume;

static inline size_t volume_chunks(const Volume *volume) {
    return (size_t)volume->across.at[0] * (size_t)volume->across.at[1] * (size_t)volume->across.at[2];
}

static inline Node3 volume_chunk_corner(const Volume *volume, size_t chunk) {
    size_t columns = (size_t)volume->across.at[0], rows = (size_t)volume->across.at[1];
    return (Node3){{(int)(chunk % columns) * CHUNK_SIDE, (int)(chunk / columns % rows) * CHUNK_SIDE,
                    (int)(chunk / columns / rows) * CHUNK_SIDE}};
}

static inline Node3 brick_node(const Brick *brick, const RayEnd *end) {
    return node_sum(brick->corner, (Node3){{end->node[0], end->node[1], end->node[2]}});
}

static inline Vec3 volume_end_point(const Volume *volume, const Brick *brick, const RayEnd *end) {
    return vec3_step(lattice_point(&volume->lattice, brick_node(brick, end)), axis_direction(end->axis),
                     end->offset);
}

// False when memory runs out; free the volume even then.
bool volume_init(Volume *volume, const Surface *surface, size_t until, Lattice lattice);
void volume_free(Volume *volume);

// What the volume holds round a node.
typedef struct {
    uint32_t fill;
    size_t chunk;
    const ChunkDetail *detail;
    const Brick *brick; // NULL unless the fill is one
} BrickSlot;

BrickSlot volume_slot(const Volume *volume, Node3 node);

// Once every chunk is carved, gives each pair of unlike nodes its one end. False when memory runs out.
bool volume_settle(Volume *volume, size_t chunk);

// Some move that cleared the point, or NO_MOVE. Much faster than solid_cleared_by within the volume.
uint32_t volume_cleared_by(const Volume *volume, Vec3 point);

// A brick's nodes and the next ones along each axis, with the ends that part them.
enum { PADDED_SIDE = BRICK_SIDE + 1 };

typedef struct {
    BrickSlot slot;
    const RayEnd *end;
} RayEndRef;

typedef struct {
    // Both are indexed [k][j][i]. An end is meaningful only between unlike nodes, and is NULL outside bricks.
    bool material[PADDED_SIDE][PADDED_SIDE][PADDED_SIDE];
    RayEndRef ends[3][PADDED_SIDE][PADDED_SIDE][PADDED_SIDE];
} PaddedBrick;

// False if all its nodes are alike.
bool volume_padded_brick(const Volume *volume, Node3 corner, PaddedBrick *padded);

// The surface's way across one square of the lattice, with the material on its left.
typedef struct {
    const RayEndRef *from, *to;
} SquareSegment;

// Marching squares, for the one that starts at `node`, seen from further along `axis`. Returns how many
// segments cross it, up to two.
int march_square(const PaddedBrick *padded, Node3 node, int axis, SquareSegment segments[2]);
