// Signed distance from a patch of points to a mesh. Two searches serve all the points: one finds those that
// are over or under the mesh, the other their distances. Each triangle is put in terms of the patch's centre
// in doubles, so the floats that follow hold only small numbers, however large or far out the triangle is.
#include "part/mesh/footprint.h"

typedef struct {
    _Alignas(64) float at[3][PATCH_POINTS]; // from the centre
    float side[PATCH_POINTS];               // -1 inside, else 1
    float distance[PATCH_POINTS], direction[3][PATCH_POINTS];
    float away[3][BVH_WIDTH],
        clear[BVH_WIDTH]; // for each triangle of a leaf: all of it lies `clear` along `away`
    Simd3 origin;
    Boxes box;
    const Mesh *mesh;
    Vec3 centre;
    float half, half_z, slack;
    float tilt_x, tilt_y, thickness; // the points lie within `thickness` of this plane through the centre
    float limit;
    int visits;
    PatchPoints over, inside, doubtful; // the doubtful are over a triangle too steep for floats
} PatchQuery;

// ---- Over and inside: the cost is minus z

SIMD_INLINE Simd cover_boxes(const void *query, const BvhBranch *branch, int lane) {
    const PatchQuery *points = query;
    return boxes_over_square(boxes_of_branch(branch, lane), points->origin, points->half + points->slack);
}

SIMD_INLINE Simd cover_triangles(void *query, const BvhLeaf *leaf, int lane) {
    const PatchQuery *points = query;
    return corners_over_square(corners_from(leaf, lane, (Simd3){points->origin.x, points->origin.y, simd(0)}),
                               points->half, points->slack);
}

SIMD_INLINE float cover_visit(void *query, const BvhLeaf *leaf, int lane) {
    PatchQuery *points = query;
    Triangle triangle = triangle_from(points->mesh, leaf, lane, points->centre);
    TriangleFootprint footprint = footprint_of(&triangle, points->half);
    Simd3 up = simd3(footprint.up);
    Simd level = simd((float)vec3_dot(footprint.up, triangle.corner[0]));
    PatchPoints over = 0, under = 0;
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 p = simd3_load(points->at, i);
        over |= points_where(footprint_holds(&footprint, p), i);
        under |= points_where(simd_less(simd3_dot(p, up), level), i);
    }
    if (footprint.steep) {
        points->doubtful |= over;
    } else {
        points->over |= over;
        points->inside |= over & under;
    }
    if (++points->visits > PATCH_MOST_VISITS || points->inside == ALL_POINTS)
        return -INFINITY;
    return points->over == ALL_POINTS ? points->half_z + points->slack - (float)points->centre.z : INFINITY;
}

// ---- Distance: the cost is a triangle's distance from any point, and the limit the greatest so far

SIMD_INLINE Simd near_boxes(const void *query, const BvhBranch *branch, int lane) {
    const PatchQuery *points = query;
    Simd3 gap = boxes_gap(boxes_of_branch(branch, lane), points->box);
    return simd_sqrt(simd3_dot(gap, gap));
}

SIMD_INLINE Simd patch_extent_along(const PatchQuery *points, Simd3 way) {
    return points->half *
               (simd_abs(way.x + way.z * points->tilt_x) + simd_abs(way.y + way.z * points->tilt_y)) +
           points->thickness * simd_abs(way.z);
}

SIMD_INLINE Simd near_slabs(const void *query, const BvhBranch *branch, const BvhSlabs *slabs, int lane) {
    const PatchQuery *points = query;
    Simd3 gap = slabs_gap(slabs, lane, points->origin);
    Simd3 extent = {patch_extent_along(points, simd3_load(slabs->axis[0], lane)),
                    patch_extent_along(points, simd3_load(slabs->axis[1], lane)),
                    patch_extent_along(points, simd3_load(slabs->axis[2], lane))};
    gap = simd3_positive(simd3_sub(gap, extent));
    return simd_max(simd_sqrt(simd3_dot(gap, gap)), near_boxes(query, branch, lane));
}

SIMD_INLINE Simd near_triangles(void *query, const BvhLeaf *leaf, int lane) {
    PatchQuery *points = query;
    Corners t = corners_from(leaf, lane, points->origin);
    Simd3 away = simd3_unit(corners_nearest_origin(t));
    Simd clear = corners_least_along(t, away);
    simd3_store(points->away, lane, away);
    simd_store(points->clear + lane, clear - points->slack);
    return clear - patch_extent_along(points, away);
}

SIMD_INLINE bool may_be_nearer(const PatchQuery *points, int lane) {
    Simd3 away = {simd(points->away[0][lane]), simd(points->away[1][lane]), simd(points->away[2][lane])};
    Simd reach = simd(-INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES)
        reach = simd_max(reach, simd3_dot(simd3_load(points->at, i), away) + simd_load(points->distance + i));
    return simd_bits(simd_less(simd(points->clear[lane]), reach));
}

// An edge in its triangle's plane: its direction, its ends along that, and its line's place to the left.
typedef struct {
    float u, v, start, end, left;
} PlanarEdge;

// A triangle in axes of its own: u along its longest edge, v toward the third corner, and w off its plane.
typedef struct {
    Vec3 u, v, w;
    float level;
    PlanarEdge edges[3];
} TriangleFrame;

SIMD_INLINE PlanarEdge edge_between(Vec2 from, Vec2 to) {
    Vec2 run = vec2_sub(to, from);
    double length = vec2_length(run);
    run = length > 0 ? vec2_scale(run, 1 / length) : (Vec2){-1, 0};
    return (PlanarEdge){(float)run.x, (float)run.y, (float)vec2_dot(run, from), (float)vec2_dot(run, to),
                        (float)vec2_cross(run, from)};
}

SIMD_INLINE TriangleFrame triangle_frame(const Triangle *triangle) {
    static const int next[] = {1, 2, 0, 1};
    double spans[3];
    for (int k = 0; k < 3; k++) {
        Vec3 run = vec3_sub(triangle->corner[next[k]], triangle->corner[k]);
        spans[k] = vec3_dot(run, run);
    }
    int k = spans[1] > spans[0];
    k = spans[2] > spans[k] ? 2 : k;
    Vec3 a = triangle->corner[k], to_apex = vec3_sub(triangle->corner[next[k + 1]], a);
    double length = sqrt(spans[k]);
    Vec3 u = length > 0 ? vec3_scale(vec3_sub(triangle->corner[next[k]], a), 1 / length) : VEC3_UP;
    Vec2 apex = {vec3_dot(to_apex, u), 0};
    Vec3 v = vec3_step(to_apex, u, -apex.x);
    apex.y = vec3_length(v);
    v = apex.y > MESH_EPSILON ? vec3_scale(v, 1 / apex.y) : vec3_perpendicular(u);
    Vec3 w = vec3_cross(u, v);
    w = vec3_scale(w, copysign(1, w.z));
    Vec2 start = {vec3_dot(a, u), vec3_dot(a, v)}, end = {start.x + length, start.y};
    apex = vec2_add(start, apex);
    return (TriangleFrame){u,
                           v,
                           w,
                           (float)vec3_dot(a, w),
                           {{1, 0, (float)start.x, (float)end.x, (float)start.y},
                            edge_between(end, apex),
                            edge_between(apex, start)}};
}

// From the triangle to a point, within the triangle's plane.
typedef struct {
    Simd u, v, squared;
    SimdMask within;
} PlanarOffset;

SIMD_INLINE void offset_try_edge(PlanarOffset *offset, PlanarEdge edge, Simd u, Simd v) {
    Simd along = edge.u * u + edge.v * v, left = edge.u * v - edge.v * u - edge.left;
    Simd past = along - simd_clamp(along, simd(edge.start), simd(edge.end)),
         squared = past * past + left * left;
    SimdMask nearer = simd_less(squared, offset->squared);
    *offset =
        (PlanarOffset){simd_select(nearer, past * edge.u - left * edge.v, offset->u),
                       simd_select(nearer, past * edge.v + left * edge.u, offset->v),
                       simd_min(squared, offset->squared), offset->within & simd_at_most(simd(0), left)};
}

SIMD_INLINE Simd3 offset_in_frame(const TriangleFrame *frame, Simd3 p) {
    Simd u = simd3_dot(p, simd3(frame->u)), v = simd3_dot(p, simd3(frame->v));
    PlanarEdge base = frame->edges[0];
    Simd past = u - simd_clamp(u, simd(base.start), simd(base.end)), left = v - base.left;
    PlanarOffset offset = {past, left, past * past + left * left,
                           simd_at_most(simd_abs(past), simd(0)) & simd_at_most(simd(0), left)};
    offset_try_edge(&offset, frame->edges[1], u, v);
    offset_try_edge(&offset, frame->edges[2], u, v);
    return (Simd3){simd_select(offset.within, simd(0), offset.u),
                   simd_select(offset.within, simd(0), offset.v),
                   simd3_dot(p, simd3(frame->w)) - frame->level};
}

SIMD_INLINE void store_where(float *to, SimdMask mask, Simd value) {
    simd_store(to, simd_select(mask, value, simd_load(to)));
}

SIMD_INLINE float near_visit(void *query, const BvhLeaf *leaf, int lane) {
    PatchQuery *points = query;
    if (!may_be_nearer(points, lane))
        return points->limit;
    Triangle triangle = triangle_from(points->mesh, leaf, lane, points->centre);
    TriangleFrame frame = triangle_frame(&triangle);
    Vec3 u = frame.u, v = frame.v, w = frame.w;
    Simd3 if_touching = simd3((Vec3){0, 0, w.z > PATCH_STEEP_NORMAL});
    Simd farthest = simd(0);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 offset = offset_in_frame(&frame, simd3_load(points->at, i));
        Simd distance = simd_sqrt(simd3_dot(offset, offset)), before = simd_load(points->distance + i);
        SimdMask nearer = simd_less(distance, before);
        offset = simd3_select(simd_less(distance, simd(PATCH_TOUCHING)), if_touching,
                              simd3_scale(offset, simd_load(points->side + i)));
        store_where(points->direction[0] + i, nearer, simd3_dot(offset, simd3((Vec3){u.x, v.x, w.x})));
        store_where(points->direction[1] + i, nearer, simd3_dot(offset, simd3((Vec3){u.y, v.y, w.y})));
        store_where(points->direction[2] + i, nearer, simd3_dot(offset, simd3((Vec3){u.z, v.z, w.z})));
        simd_store(points->distance + i, simd_min(distance, before));
        farthest = simd_max(farthest, simd_min(distance, before));
    }
    points->limit = ++points->visits > PATCH_MOST_VISITS ? -INFINITY : points->slack - simd_least(-farthest);
    return points->limit;
}

// ---- The patch

// False if the points are too far apart, or some have no height.
SIMD_INLINE bool patch_query_init(PatchQuery *points, const Mesh *mesh, const Patch *patch) {
    const float cell = (float)patch->cell, *z = patch->z;
    Simd low = simd(INFINITY), high = -low, thickness = simd(0);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        if (simd_bits(simd_less(simd_abs(simd_load(z + i)), simd(INFINITY))) != (1U << LANES) - 1)
            return false;
        low = simd_min(low, simd_load(z + i));
        high = simd_max(high, simd_load(z + i));
    }
    float bottom = simd_least(low), top = -simd_least(-high), level = (bottom + top) / 2;
    points->mesh = mesh;
    points->half = PATCH_MIDDLE * cell;
    points->half_z = (top - bottom) / 2;
    points->centre = vec3_at(patch_centre(patch), patch->datum + level);
    points->slack = search_slack(mesh, fabs(points->centre.z) + points->half + points->half_z);
    points->origin = simd3(points->centre);
    Vec3 corner = {points->half, points->half, points->half_z};
    points->box = (Boxes){simd3(vec3_sub(points->centre, corner)), simd3(vec3_add(points->centre, corner))};
    float rising = z[PATCH_POINTS - 1] - z[0], crossing = z[PATCH_SIDE - 1] - z[PATCH_POINTS - PATCH_SIDE];
    points->tilt_x = (rising + crossing) / (4 * points->half + SIMD_TINY);
    points->tilt_y = (rising - crossing) / (4 * points->half + SIMD_TINY);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 p = patch_spots(i, cell);
        p.z = simd_load(z + i) - level;
        simd3_store(points->at, i, p);
        thickness = simd_max(thickness, simd_abs(p.z - points->tilt_x * p.x - points->tilt_y * p.y));
    }
    points->thickness = -simd_least(-thickness);
    points->over = points->inside = points->doubtful = 0;
    points->visits = 0;
    return points->half <= PATCH_WIDEST && points->half_z <= PATCH_WIDEST;
}

SIMD_INLINE void find_distances(PatchQuery *points) {
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        simd_store(points->side + i, simd_select(mask_from_bits(points->inside >> i), simd(-1), simd(1)));
        simd_store(points->distance + i,
                   simd_select(mask_from_bits(points->over >> i), simd(INFINITY), simd(0)));
        simd3_store(points->direction, i, simd3(VEC3_UP));
    }
    points->limit = INFINITY;
    if (points->over)
        search_mesh(points->mesh, (MeshSearch){near_boxes, near_slabs, near_triangles, near_visit}, points,
                    INFINITY);
}

PatchPoints SIMD_NAME(mesh_patch)(const Mesh *mesh, Patch *patch) {
    PatchQuery points;
    Box2 plan = {patch->origin, vec3_xy(patch_point(patch, PATCH_POINTS - 1))};
    if (!box2_meets(plan, box2_grown(box3_xy(mesh->bounds), search_slack(mesh, 0)))) {
        for (int i = 0; i < PATCH_POINTS; i += LANES)
            patch_store(patch, i, simd(NAN), simd3(VEC3_UP));
        return 0;
    }
    if (!patch_query_init(&points, mesh, patch))
        return ALL_POINTS;
    search_mesh(mesh, (MeshSearch){cover_boxes, NULL, cover_triangles, cover_visit}, &points, INFINITY);
    if (points.visits <= PATCH_MOST_VISITS)
        find_distances(&points);
    if (points.visits > PATCH_MOST_VISITS)
        return ALL_POINTS;
    PatchPoints left = points.doubtful & ~points.inside;
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 direction = simd3_load(points.direction, i);
        left |= points_where(simd_at_most(simd3_dot(direction, direction), simd(0)), i);
        Simd distance = simd_load(points.distance + i) * simd_load(points.side + i);
        patch_store(patch, i, simd_select(mask_from_bits(points.over >> i), distance, simd(NAN)),
                    simd3_unit(direction));
    }
    return left;
}
