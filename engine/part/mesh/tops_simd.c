// The top of a thickened mesh over a patch. A thickened triangle is the triangle moved along its normal, with
// a rounded rod on each edge.
#include "part/mesh/footprint.h"

typedef struct {
    _Alignas(64) float at[3][PATCH_POINTS]; // from the centre; z is the top so far
    // For each triangle of a leaf: thickened, it ends `reach` along `toward`.
    float toward[3][BVH_WIDTH], reach[BVH_WIDTH];
    Simd3 origin;
    const Mesh *mesh;
    Vec3 centre; // on the top, so the triangles nearest to it are those that matter most
    double allowance;
    float half, slack;
    float floor; // a triangle wholly under this height cannot raise any point
    int visits;
    PatchPoints doubtful;
} TopsQuery;

#define UNCOVERED (-1e30F) // below any top, and safe to multiply

SIMD_INLINE Simd tops_boxes(const void *query, const BvhBranch *branch, int lane) {
    const TopsQuery *tops = query;
    Boxes boxes = boxes_of_branch(branch, lane);
    Simd top = -boxes_over_square(boxes, tops->origin, tops->half + (float)tops->allowance + tops->slack);
    Simd3 gap = boxes_gap(boxes, (Boxes){tops->origin, tops->origin});
    return simd_select(simd_less(simd(tops->floor), top), simd3_dot(gap, gap), simd(INFINITY));
}

SIMD_INLINE Simd tops_triangles(void *query, const BvhLeaf *leaf, int lane) {
    TopsQuery *tops = query;
    Corners t = corners_from(leaf, lane, tops->origin);
    Simd top = tops->origin.z - corners_over_square(t, tops->half + (float)tops->allowance, tops->slack);
    Simd3 nearest = corners_nearest_origin(t);
    Simd3 away = simd3_unit((Simd3){nearest.x, nearest.y, simd_min(nearest.z, simd(0))});
    simd3_store(tops->toward, lane, simd3_scale(away, simd(-1)));
    simd_store(tops->reach + lane, (float)tops->allowance + tops->slack - corners_least_along(t, away));
    return simd_select(simd_less(simd(tops->floor - tops->slack), top), simd3_dot(nearest, nearest),
                       simd(INFINITY));
}

SIMD_INLINE bool may_raise(const TopsQuery *tops, int lane) {
    Simd3 toward = {simd(tops->toward[0][lane]), simd(tops->toward[1][lane]), simd(tops->toward[2][lane])};
    Simd least = simd(INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES)
        least = simd_min(least, simd3_dot(simd3_load(tops->at, i), toward));
    return simd_bits(simd_less(least, simd(tops->reach[lane])));
}

SIMD_INLINE void raise_on_facet(TopsQuery *tops, const Triangle *triangle) {
    Vec3 shift = vec3_scale(triangle_normal(triangle), tops->allowance);
    Triangle moved = {{vec3_add(triangle->corner[0], shift), vec3_add(triangle->corner[1], shift),
                       vec3_add(triangle->corner[2], shift)}};
    TriangleFootprint footprint = footprint_of(&moved, tops->half);
    Vec3 up = footprint.steep ? VEC3_UP : vec3_scale(footprint.up, 1 / footprint.up.z);
    float level = (float)vec3_dot(up, moved.corner[0]);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 p = simd3_load(tops->at, i);
        SimdMask over = footprint_holds(&footprint, p);
        if (footprint.steep)
            tops->doubtful |= points_where(over, i);
        else
            simd_store(tops->at[2] + i,
                       simd_select(over, simd_max(level - (float)up.x * p.x - (float)up.y * p.y, p.z), p.z));
    }
}

// As envelope_reach for a ball, upside down. Lengths run from the edge's point nearest to the centre in plan.
SIMD_INLINE void raise_on_edge(TopsQuery *tops, Vec3 a, Vec3 b) {
    Vec3 high = a.z > b.z ? a : b, run = vec3_sub(a.z > b.z ? b : a, high);
    double length = max(vec2_length(vec3_xy(run)), MESH_ROUNDING);
    Vec2 heading = length > MESH_ROUNDING ? vec2_scale(vec3_xy(run), 1 / length) : (Vec2){1, 0};
    double before = clamp(-vec2_dot(vec3_xy(high), heading), 0, length), slope = run.z / length;
    Vec3 from = vec3_step(high, vec3_at(heading, slope), before);
    float ahead = (float)vec2_dot(vec3_xy(from), heading), aside = (float)vec2_cross(heading, vec3_xy(from));
    float sine = (float)(slope / sqrt(1 + square(slope))), radius = (float)tops->allowance;
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 p = simd3_load(tops->at, i);
        Simd along = (float)heading.x * p.x + (float)heading.y * p.y - ahead;
        Simd across = (float)heading.x * p.y - (float)heading.y * p.x - aside;
        Simd chord_squared = (radius - across) * (radius + across);
        Simd lead = sine * simd_sqrt(simd_max(chord_squared, simd(0)));
        Simd travel = simd_clamp(along + lead, simd((float)-before), simd((float)(length - before)));
        Simd rise_squared = chord_squared - (along - travel) * (along - travel);
        Simd z = (float)from.z + (float)slope * travel + simd_sqrt(simd_max(rise_squared, simd(0)));
        Simd past = along - simd_clamp(along, simd((float)-before), simd((float)(length - before)));
        simd_store(tops->at[2] + i,
                   simd_select(simd_at_most(past * past, chord_squared), simd_max(z, p.z), p.z));
    }
}

SIMD_INLINE float tops_visit(void *query, const BvhLeaf *leaf, int lane) {
    TopsQuery *tops = query;
    if (!may_raise(tops, lane))
        return INFINITY;
    Triangle triangle = triangle_from(tops->mesh, leaf, lane, tops->centre);
    raise_on_facet(tops, &triangle);
    for (int k = 0; k < 3 && tops->allowance > 0; k++)
        raise_on_edge(tops, triangle.corner[k], triangle.corner[k == 2 ? 0 : k + 1]);
    Simd lowest = simd(INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES)
        lowest = simd_min(lowest, simd_load(tops->at[2] + i));
    tops->floor = (float)(tops->centre.z + simd_least(lowest) - tops->allowance) - tops->slack;
    return ++tops->visits > PATCH_MOST_VISITS ? -INFINITY : INFINITY;
}

PatchPoints SIMD_NAME(mesh_tops)(const Mesh *mesh, double allowance, Patch *patch) {
    TopsQuery tops = {
        .mesh = mesh, .allowance = allowance, .half = PATCH_MIDDLE * (float)patch->cell, .floor = UNCOVERED};
    if (tops.half + allowance > PATCH_WIDEST)
        return ALL_POINTS;
    Cutter ball = cutter_round(allowance, allowance);
    Vec2 centre = patch_centre(patch);
    tops.centre = vec3_at(
        centre, (float)max(mesh->kernels->drop(mesh, &ball, centre).z + allowance, mesh->bounds.min.z));
    tops.origin = simd3(tops.centre);
    tops.slack = search_slack(mesh, tops.half + allowance);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 p = patch_spots(i, (float)patch->cell);
        p.z = simd(UNCOVERED);
        simd3_store(tops.at, i, p);
    }
    search_mesh(mesh, (MeshSearch){tops_boxes, NULL, tops_triangles, tops_visit}, &tops, INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd z = simd_load(tops.at[2] + i);
        SimdMask covered = simd_less(simd(UNCOVERED), z);
        tops.doubtful |= points_where(covered & simd_less(simd(PATCH_WIDEST), simd_abs(z)), i);
        simd_store(patch->z + i,
                   simd_select(covered, z + (float)(tops.centre.z - patch->datum), simd(-INFINITY)));
    }
    return tops.visits > PATCH_MOST_VISITS ? ALL_POINTS : tops.doubtful;
}
