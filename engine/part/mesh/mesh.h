// A triangle mesh and its index: a bounding volume hierarchy (BVH), sixteen boxes to a node, laid out for
// SIMD.
//
// The index holds floats, and serves only to rule triangles out. Answers come from the doubles.
#pragma once

#include "base/isa.h"
#include "part/affine.h"
#include "part/mesh/triangle.h"
#include "part/patch.h"

#include <stdint.h>

#define TRIANGLE_LIMIT 50000000

enum { BVH_WIDTH = 16, BVH_MOST_LEVELS = 7 };

typedef struct {
    float corner[3][3][BVH_WIDTH]; // by corner, then axis; rounded up
    uint32_t triangle[BVH_WIDTH];
} BvhLeaf;

// The boxes of its children, rounded outward.
typedef struct {
    float min[3][BVH_WIDTH], max[3][BVH_WIDTH];
} BvhBranch;

// A second box for each of a branch's leaves, turned to fit it. On a slope that is far the tighter.
typedef struct {
    float centre[3][BVH_WIDTH], half[3][BVH_WIDTH];
    float axis[3][3][BVH_WIDTH]; // unit; the last is across the surface, and never points down
} BvhSlabs;

typedef struct MeshKernels MeshKernels;

// Node i of a level has the nodes from BVH_WIDTH * i of the level below as its children. Level 0 is the
// leaves, whose children are triangles.
typedef struct {
    TriangleList triangles; // in the file's order
    Box3 bounds;
    double extent; // the largest coordinate, which decides how far floats can be trusted
    BvhLeaf *leaves;
    BvhSlabs *slabs;                      // beside the branches of level 1
    BvhBranch *branches[BVH_MOST_LEVELS]; // from level 1
    size_t children[BVH_MOST_LEVELS];     // of all of a level's nodes together
    int root;                             // the level that has one node
    const MeshKernels *kernels;
} Mesh;

// Indexes `mesh->triangles`, of which there must be some. Free the mesh even on failure.
bool mesh_index(Task *task, Mesh *mesh, Isa isa);
void mesh_free(Mesh *mesh);

typedef struct {
    Vec3 point;
    double distance;
    uint32_t triangle;
} ClosestPoint;

enum { MOST_VERTICAL_HITS = 64 };

// Where a vertical passes through the mesh. Triangles that coincide count once.
typedef struct {
    struct {
        double z;
        int facing; // 1 up, -1 down
    } items[MOST_VERTICAL_HITS];
    int count; // MOST_VERTICAL_HITS if there are too many
} VerticalHits;

// The queries, built once for each instruction set.
struct MeshKernels {
    void (*crossings)(const Mesh *mesh, Vec2 spot, VerticalHits *crossings);
    double (*lift)(const Mesh *mesh, const Cutter *cutter, const Affine *frame, double length);
    double (*height)(const Mesh *mesh, Vec2 spot);
    Drop (*drop)(const Mesh *mesh, const Cutter *cutter, Vec2 spot); // z is -INFINITY off the edge
    bool (*obstructs)(const Mesh *mesh, const Cutter *cutter, Vec3 from, Vec3 to);
    ClosestPoint (*closest)(const Mesh *mesh, Vec3 point);
    PatchPoints (*patch)(const Mesh *mesh, Patch *patch);
    PatchPoints (*tops)(const Mesh *mesh, double allowance, Patch *patch);
};

extern const MeshKernels ISA_EACH(mesh_kernels);

// Takes the triangles over, even on failure.
Part *part_of_triangles(Task *task, TriangleList *triangles, Isa isa);

// NULL for an analytic shape.
const Mesh *part_mesh(const Part *part);

// `solid` is as for part_nearest_solid.
Nearest mesh_nearest(const Mesh *mesh, Vec3 point, bool solid);

// The least float that is at least `value`.
static inline float float_above(double value) {
    union {
        float value;
        int32_t bits;
    } near = {(float)value};
    near.bits += (near.value < value) * (near.bits < 0 ? -1 : 1);
    return near.value;
}

static inline float float_below(double value) {
    return -float_above(-value);
}
