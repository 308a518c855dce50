// The machined stock as STL. A skin is closed already; a heightfield is closed here.
//
// The nodes are the samples, and a ring round them on the grid's bounds. A quad of four nodes that all have
// material is solid. Each strip of solid quads between two rows is zipped up with triangles, once on top and
// once below. Both strips at a row use the same nodes of it, so no crack can open; and a node is used only if
// it is on a wall, or if the top's profile along the row needs it.
#include "report/export/export.h"

#include "io/output.h"
#include "report/tolerances.h"

#include <stdint.h>
#include <string.h>

enum { HEADER_SIZE = 80, TRIANGLE_SIZE = 50 };
typedef enum { TOP = 1, UNDERSIDE = 2 } SolidFace;

typedef struct {
    FILE *file;
    uint64_t triangles;
} StlFile;

typedef struct {
    const HeightMap *map;
    float bottom;
    int columns, rows; // of nodes
    StlFile stl;
} HeightSolid;

// NaN where there is no material.
static float node_height(const HeightSolid *solid, int i, int j) {
    const Grid *grid = &solid->map->grid;
    size_t at = (size_t)clamp_int(j - 1, 0, grid->ny - 1) * grid->nx + clamp_int(i - 1, 0, grid->nx - 1);
    float z = (float)(solid->map->values[at] * solid->map->unit_mm);
    return z > solid->bottom && z < INFINITY ? z : NAN;
}

// Quad (i, j) has node (i, j) at its lowest corner.
static bool is_solid(const HeightSolid *solid, int i, int j) {
    return i >= 0 && j >= 0 && i + 1 < solid->columns && j + 1 < solid->rows &&
           !isnan(node_height(solid, i, j) + node_height(solid, i + 1, j) + node_height(solid, i, j + 1) +
                  node_height(solid, i + 1, j + 1));
}

// A row of nodes, with the quads on each side of it. Those arrays run from -1 to `columns` - 1.
typedef struct {
    int j;
    const uint8_t *below, *above;
    uint8_t *uses; // the faces that use each node
} NodeRow;

static Vec2 node_place(const HeightSolid *solid, double i, double j) {
    const Grid *grid = &solid->map->grid;
    return grid_point(grid, clamp(i - 1, -0.5, grid->nx - 0.5), clamp(j - 1, -0.5, grid->ny - 0.5));
}

// Where two quads touch only at a corner, four walls would share an edge. Each gives way a little.
static Vec3 corner(const HeightSolid *solid, const NodeRow *row, int i, bool from_above, SolidFace face) {
    Vec2 place = node_place(solid, i, row->j);
    const uint8_t *own = from_above ? row->above : row->below, *other = from_above ? row->below : row->above;
    if (own[i] != own[i - 1] && other[i] != other[i - 1] && own[i] != other[i])
        place = vec2_lerp(place, node_place(solid, own[i] ? i + 1 : i - 1, row->j + (from_above ? 1 : -1)),
                          STL_CORNER_GAP);
    return vec3_at(place, face == TOP ? node_height(solid, i, row->j) : solid->bottom);
}

// Anticlockwise, seen from outside.
static void put_triangle(StlFile *stl, Vec3 a, Vec3 b, Vec3 c) {
    Vec3 points[] = {vec3_unit(vec3_cross(vec3_sub(b, a), vec3_sub(c, a))), a, b, c};
    unsigned char record[TRIANGLE_SIZE] = {0};
    for (size_t k = 0; k < COUNT_OF(points); k++) {
        float numbers[] = {(float)points[k].x + 0.0F, (float)points[k].y + 0.0F, (float)points[k].z + 0.0F};
        memcpy(record + k * sizeof numbers, numbers, sizeof numbers);
    }
    fwrite(record, 1, sizeof record, stl->file);
    stl->triangles++;
}

// The material is on the left of the way from one top corner to the other.
static void put_wall(HeightSolid *solid, Vec3 from, Vec3 to) {
    Vec3 from_foot = {from.x, from.y, solid->bottom}, to_foot = {to.x, to.y, solid->bottom};
    put_triangle(&solid->stl, from_foot, to_foot, to);
    put_triangle(&solid->stl, from_foot, to, from);
}

// Goes on from the last node used for as long as a straight line stays within the tolerance of those between.
static void choose_nodes(const HeightSolid *solid, NodeRow *row) {
    double least = -INFINITY, most = INFINITY;
    Vec2 last = {0, 0};
    for (int i = 0; i < solid->columns; i++) {
        bool inner = row->below[i - 1] && row->below[i] && row->above[i - 1] && row->above[i];
        Vec2 here = {node_place(solid, i, 0).x, node_height(solid, i, row->j)};
        row->uses[i] = inner ? 0 : TOP | UNDERSIDE;
        if (inner) {
            least = max(least, (here.y - STL_TOLERANCE - last.y) / (here.x - last.x));
            most = min(most, (here.y + STL_TOLERANCE - last.y) / (here.x - last.x));
            double slope =
                (node_height(solid, i + 1, row->j) - last.y) / (node_place(solid, i + 1, 0).x - last.x);
            row->uses[i] = slope >= least && slope <= most ? 0 : TOP;
        }
        if (row->uses[i])
            last = here, least = -INFINITY, most = INFINITY;
    }
}

static int next_node(const NodeRow *row, int i, int end, SolidFace face) {
    for (i++; i <= end && !(row->uses[i] & face);)
        i++;
    return i;
}

static void triangulate_strip(HeightSolid *solid, const NodeRow *near, const NodeRow *far, int first, int end,
                              SolidFace face) {
    Vec3 a = corner(solid, near, first, true, face), b = corner(solid, far, first, false, face);
    int i = next_node(near, first, end, face), k = next_node(far, first, end, face);
    while (i <= end || k <= end) {
        bool along_near = i <= k;
        Vec3 next = along_near ? corner(solid, near, i, true, face) : corner(solid, far, k, false, face);
        put_triangle(&solid->stl, a, face == TOP ? next : b, face == TOP ? b : next);
        if (along_near)
            a = next, i = next_node(near, i, end, face);
        else
            b = next, k = next_node(far, k, end, face);
    }
}

static void put_strip(HeightSolid *solid, const NodeRow *near, const NodeRow *far, int first, int end) {
    triangulate_strip(solid, near, far, first, end, TOP);
    triangulate_strip(solid, near, far, first, end, UNDERSIDE);
    put_wall(solid, corner(solid, far, first, false, TOP), corner(solid, near, first, true, TOP));
    put_wall(solid, corner(solid, near, end, true, TOP), corner(solid, far, end, false, TOP));
    for (int i = first; i < end; i++) {
        if (!near->below[i])
            put_wall(solid, corner(solid, near, i, true, TOP), corner(solid, near, i + 1, true, TOP));
        if (!far->above[i])
            put_wall(solid, corner(solid, far, i + 1, false, TOP), corner(solid, far, i, false, TOP));
    }
}

static void put_strips(HeightSolid *solid, const NodeRow *near, const NodeRow *far) {
    for (int i = 0, first = 0; i < solid->columns; i++) {
        if (near->above[i] && !near->above[i - 1])
            first = i;
        if (!near->above[i] && near->above[i - 1])
            put_strip(solid, near, far, first, i);
    }
}

static bool put_rows(Task *task, HeightSolid *solid) {
    size_t pitch = (size_t)solid->columns + 1;
    uint8_t *scratch = calloc(5, pitch); // three rows of quads and two of nodes, used in turn
    bool ok = scratch || fail_memory(task);
    NodeRow near = {0};
    for (int j = 0; ok && j < solid->rows; j++) {
        uint8_t *quads = scratch + (size_t)(j % 3) * pitch + 1;
        for (int i = 0; i < solid->columns; i++)
            quads[i] = is_solid(solid, i, j);
        NodeRow far = {j, scratch + (size_t)((j + 2) % 3) * pitch + 1, quads,
                       scratch + (size_t)(3 + j % 2) * pitch};
        choose_nodes(solid, &far);
        if (j > 0)
            put_strips(solid, &near, &far);
        near = far;
        ok = task_progress(task, "export", (double)j / solid->rows);
    }
    free(scratch);
    return ok;
}

static StlFile stl_open(Task *task, const char *folder, const char *name) {
    static const char header[HEADER_SIZE + sizeof(uint32_t)] = "Machined stock from cuspmap, in mm";
    StlFile stl = {output_open(task, folder, name), 0};
    if (stl.file)
        fwrite(header, 1, sizeof header, stl.file);
    return stl;
}

static bool stl_close(Task *task, StlFile *stl) {
    if (fseek(stl->file, HEADER_SIZE, SEEK_SET) == 0) // else the flush failed, which closing reports
        fwrite(&(uint32_t){(uint32_t)stl->triangles}, sizeof(uint32_t), 1, stl->file);
    return output_close(task, stl->file) &&
           (stl->triangles <= UINT32_MAX ||
            fail_input(task, NOWHERE,
                       "the surface has more triangles than an STL can hold; use a larger cell"));
}

bool stl_write_solid(Task *task, const char *folder, const char *name, const HeightMap *map, double bottom) {
    HeightSolid solid = {map, (float)bottom, map->grid.nx + 2, map->grid.ny + 2,
                         stl_open(task, folder, name)};
    if (!solid.stl.file)
        return false;
    bool ok = put_rows(task, &solid);
    return stl_close(task, &solid.stl) && ok;
}

bool stl_write_skin(Task *task, const char *folder, const char *name, const Skin *skin) {
    enum { PROGRESS_STRIDE = 1 << 16 };
    StlFile stl = stl_open(task, folder, name);
    if (!stl.file)
        return false;
    bool ok = true;
    for (size_t i = 0; ok && i < skin->triangles.count; i++) {
        const uint32_t *corners = skin->triangles.items[i].corners;
        put_triangle(&stl, skin_point(skin, corners[0]), skin_point(skin, corners[1]),
                     skin_point(skin, corners[2]));
        ok = i % PROGRESS_STRIDE || task_progress(task, "export", (double)i / (double)skin->triangles.count);
    }
    return stl_close(task, &stl) && ok;
}
