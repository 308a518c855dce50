// Triangulates by clipping ears: a convex corner whose triangle holds no other corner is cut off, over and
// over.
#include "part/formats/polygons.h"

#include <assert.h>
#include <string.h>

enum { MOST_CORNERS = 10000, REPORT_EVERY = 1 << 16 };

bool polygons_add_face(Task *task, Where where, Polygons *polygons, const double *corners, size_t count) {
    assert(count >= 3);
    if (count > MOST_CORNERS)
        return fail_input(task, where,
                          "a face has more than the limit of %d corners; export the mesh as triangles",
                          MOST_CORNERS);
    for (size_t i = 0; i < count; i++) {
        if (!is_whole(corners[i], 0, UINT32_MAX))
            return fail_no_such_vertex(task, where);
        if (!array_push(&polygons->corners, (uint32_t)corners[i]))
            return fail_memory(task);
    }
    return array_push(&polygons->faces, (PolygonFace){polygons->corners.count, where.line}) ||
           fail_memory(task);
}

// What is left of a face. Its corners turn anticlockwise about `normal`.
typedef struct {
    ARRAY(Vec3) corners;
    Vec3 normal;
    double level; // a turn of no more than this is rounding
} FaceOutline;

// Above 0 if `point` is to the left of the line.
static double turn_to(const FaceOutline *outline, Vec3 from, Vec3 to, Vec3 point) {
    return vec3_dot(vec3_cross(vec3_sub(to, from), vec3_sub(point, from)), outline->normal);
}

static void find_normal(FaceOutline *outline) {
    const Vec3 *corners = outline->corners.items;
    Vec3 sum = {0, 0, 0};
    for (size_t i = 2; i < outline->corners.count; i++)
        sum = vec3_add(sum, triangle_cross(&(Triangle){{corners[0], corners[i - 1], corners[i]}}));
    outline->normal = vec3_unit(sum);
    outline->level = MESH_ROUNDING * vec3_length(sum);
}

static Triangle ear_at(const FaceOutline *outline, size_t tip) {
    const Vec3 *corners = outline->corners.items;
    size_t count = outline->corners.count;
    return (Triangle){{corners[(tip + count - 1) % count], corners[tip], corners[(tip + 1) % count]}};
}

// A corner on its very edge spoils an ear too, but not one that repeats its own, as at the bridge to a hole.
static bool is_ear(const FaceOutline *outline, const Vec3 ear[3]) {
    if (!(turn_to(outline, ear[0], ear[1], ear[2]) > outline->level))
        return false;
    for (size_t i = 0; i < outline->corners.count; i++) {
        Vec3 point = outline->corners.items[i];
        bool spoils = true;
        for (int k = 0; k < 3 && spoils; k++)
            spoils = !vec3_equal(point, ear[k]) &&
                     turn_to(outline, ear[k], ear[(k + 1) % 3], point) >= -outline->level;
        if (spoils)
            return false;
    }
    return true;
}

// The first ear from `start` on, or else a corner that encloses nothing. The count if there is neither.
static size_t find_tip(const FaceOutline *outline, size_t start) {
    size_t count = outline->corners.count, flat = count;
    for (size_t i = 0; i < count; i++) {
        size_t tip = (start + i) % count;
        Triangle ear = ear_at(outline, tip);
        if (count == 3 || is_ear(outline, ear.corner))
            return tip;
        flat = fabs(turn_to(outline, ear.corner[0], ear.corner[1], ear.corner[2])) <= outline->level ? tip
                                                                                                     : flat;
    }
    return flat;
}

static bool clip_ears(Task *task, Where where, FaceOutline *outline, TriangleList *triangles) {
    if (outline->corners.count > 3)
        find_normal(outline);
    for (size_t tip = 1; outline->corners.count >= 3;) {
        tip = find_tip(outline, tip);
        if (tip == outline->corners.count)
            return fail_input(task, where, "a face's outline crosses itself; export the mesh as triangles");
        if (triangles->count == TRIANGLE_LIMIT)
            return fail_too_many_triangles(task, where);
        if (!array_push(triangles, ear_at(outline, tip)))
            return fail_memory(task);
        Vec3 *gone = outline->corners.items + tip;
        memmove(gone, gone + 1, (--outline->corners.count - tip) * sizeof *gone);
    }
    return true;
}

static bool take_outline(Task *task, Where where, const Polygons *polygons, size_t face,
                         FaceOutline *outline) {
    outline->corners.count = 0;
    for (size_t i = face ? polygons->faces.items[face - 1].end : 0; i < polygons->faces.items[face].end;
         i++) {
        if (polygons->corners.items[i] >= polygons->vertices.count)
            return fail_no_such_vertex(task, where);
        if (!array_push(&outline->corners, polygons->vertices.items[polygons->corners.items[i]]))
            return fail_memory(task);
    }
    return true;
}

bool polygons_finish(Task *task, const char *path, bool ok, Polygons *polygons, TriangleList *triangles) {
    FaceOutline outline = {0};
    for (size_t i = 0; ok && i < polygons->faces.count; i++) {
        Where where = {path, polygons->faces.items[i].line};
        ok = take_outline(task, where, polygons, i, &outline) &&
             clip_ears(task, where, &outline, triangles) &&
             (i % REPORT_EVERY || task_progress(task, MESH_STAGE, (double)i / (double)polygons->faces.count));
    }
    array_free(&outline.corners);
    array_free(&polygons->vertices);
    array_free(&polygons->corners);
    array_free(&polygons->faces);
    array_free(&polygons->listed);
    return ok;
}
