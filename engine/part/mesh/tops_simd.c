// The top of a thickened mesh over a patch. A thickened triangle is the triangle moved along its normal, with
// a rounded rod on each edge.
#include "part/mesh/footprint.h"

typedef struct {
    _Alignas(64) float x[PATCH_POINTS], y[PATCH_POINTS], z[PATCH_POINTS]; // from the centre
    float toward[3][BVH_WIDTH],
        reach[BVH_WIDTH]; // for each triangle of a leaf: thickened, it ends `reach` along `toward`
    Simd3 origin;
    const Mesh *mesh;
    Vec3 centre; // on the top, so the triangles nearest to it are those that matter most
    double allowance;
    float half, slack;
    float floor; // a triangle wholly under this height cannot raise any point
    int visits;
    PatchPoints doubtful;
} Skin;

#define UNCOVERED (-1e30F) // below any top, and safe to multiply

SIMD_INLINE Simd3 skin_points(const Skin *skin, int i) {
    return (Simd3){simd_load(skin->x + i), simd_load(skin->y + i), simd_load(skin->z + i)};
}

SIMD_INLINE Simd skin_boxes(const void *query, const BvhBranch *branch, int lane) {
    const Skin *skin = query;
    Boxes boxes = boxes_of_branch(branch, lane);
    Simd top = -boxes_over_square(boxes, skin->origin, skin->half + (float)skin->allowance + skin->slack);
    Simd3 gap = boxes_gap(boxes, (Boxes){skin->origin, skin->origin});
    return simd_select(simd_less(simd(skin->floor), top), simd3_dot(gap, gap), simd(INFINITY));
}

SIMD_INLINE Simd skin_triangles(void *query, const BvhLeaf *leaf, int lane) {
    Skin *skin = query;
    Corners t = corners_from(leaf, lane, skin->origin);
    Simd top = skin->origin.z - corners_over_square(t, skin->half + (float)skin->allowance, skin->slack);
    Simd3 nearest = corners_nearest_origin(t);
    Simd3 away = simd3_unit((Simd3){nearest.x, nearest.y, simd_min(nearest.z, simd(0))});
    simd_store(skin->toward[0] + lane, -away.x);
    simd_store(skin->toward[1] + lane, -away.y);
    simd_store(skin->toward[2] + lane, -away.z);
    simd_store(skin->reach + lane, (float)skin->allowance + skin->slack - corners_least_along(t, away));
    return simd_select(simd_less(simd(skin->floor - skin->slack), top), simd3_dot(nearest, nearest),
                       simd(INFINITY));
}

SIMD_INLINE bool may_raise(const Skin *skin, int lane) {
    Simd3 toward = {simd(skin->toward[0][lane]), simd(skin->toward[1][lane]), simd(skin->toward[2][lane])};
    Simd least = simd(INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES)
        least = simd_min(least, simd3_dot(skin_points(skin, i), toward));
    return simd_bits(simd_less(least, simd(skin->reach[lane])));
}

SIMD_INLINE void raise_on_facet(Skin *skin, const Triangle *triangle) {
    Vec3 shift = vec3_scale(triangle_normal(triangle), skin->allowance);
    Triangle moved = {{vec3_add(triangle->corner[0], shift), vec3_add(triangle->corner[1], shift),
                       vec3_add(triangle->corner[2], shift)}};
    TriangleFootprint footprint = footprint_of(&moved, skin->half);
    Vec3 up = footprint.steep ? VEC3_UP : vec3_scale(footprint.up, 1 / footprint.up.z);
    float level = (float)vec3_dot(up, moved.corner[0]);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 p = skin_points(skin, i);
        SimdMask over = footprint_holds(&footprint, p);
        if (footprint.steep)
            skin->doubtful |= points_where(over, i);
        else
            simd_store(skin->z + i,
                       simd_select(over, simd_max(level - (float)up.x * p.x - (float)up.y * p.y, p.z), p.z));
    }
}

// As envelope_reach for a ball, upside down. Lengths run from the edge's point nearest to the centre in plan.
SIMD_INLINE void raise_on_edge(Skin *skin, Vec3 a, Vec3 b) {
    Vec3 high = a.z > b.z ? a : b, run = vec3_sub(a.z > b.z ? b : a, high);
    double length = max(vec2_length(vec3_xy(run)), 1e-12);
    Vec2 heading = length > 1e-12 ? vec2_scale(vec3_xy(run), 1 / length) : (Vec2){1, 0};
    double before = clamp(-vec2_dot(vec3_xy(high), heading), 0, length), slope = run.z / length;
    Vec3 from = vec3_step(high, vec3_at(heading, slope), before);
    float ahead = (float)vec2_dot(vec3_xy(from), heading), aside = (float)vec2_cross(heading, vec3_xy(from));
    float sine = (float)(slope / sqrt(1 + square(slope))), radius = (float)skin->allowance;
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 p = skin_points(skin, i);
        Simd along = (float)heading.x * p.x + (float)heading.y * p.y - ahead;
        Simd across = (float)heading.x * p.y - (float)heading.y * p.x - aside;
        Simd chord_squared = (radius - across) * (radius + across);
        Simd lead = sine * simd_sqrt(simd_max(chord_squared, simd(0)));
        Simd travel = simd_clamp(along + lead, simd((float)-before), simd((float)(length - before)));
        Simd rise_squared = chord_squared - (along - travel) * (along - travel);
        Simd z = (float)from.z + (float)slope * travel + simd_sqrt(simd_max(rise_squared, simd(0)));
        Simd past = along - simd_clamp(along, simd((float)-before), simd((float)(length - before)));
        simd_store(skin->z + i, simd_select(simd_at_most(past * past, chord_squared), simd_max(z, p.z), p.z));
    }
}

SIMD_INLINE float skin_visit(void *query, const BvhLeaf *leaf, int lane) {
    Skin *skin = query;
    if (!may_raise(skin, lane))
        return INFINITY;
    Triangle triangle = triangle_from(skin->mesh, leaf, lane, skin->centre);
    raise_on_facet(skin, &triangle);
    for (int k = 0; k < 3 && skin->allowance > 0; k++)
        raise_on_edge(skin, triangle.corner[k], triangle.corner[k == 2 ? 0 : k + 1]);
    Simd lowest = simd(INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES)
        lowest = simd_min(lowest, simd_load(skin->z + i));
    skin->floor = (float)(skin->centre.z + simd_least(lowest) - skin->allowance) - skin->slack;
    return ++skin->visits > MOST_VISITS ? -INFINITY : INFINITY;
}

PatchPoints SIMD_NAME(mesh_tops)(const Mesh *mesh, double allowance, Patch *patch) {
    Skin skin = {
        .mesh = mesh, .allowance = allowance, .half = PATCH_MIDDLE * (float)patch->cell, .floor = UNCOVERED};
    if (skin.half + allowance > WIDEST)
        return ALL_POINTS;
    Cutter ball = cutter_round(allowance, allowance);
    Vec2 centre = patch_centre(patch);
    skin.centre = vec3_at(
        centre, (float)max(mesh->kernels->drop(mesh, &ball, centre).z + allowance, mesh->bounds.min.z));
    skin.origin = simd3(skin.centre);
    skin.slack = search_slack(mesh, skin.half + allowance);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd3 p = patch_spots(i, (float)patch->cell);
        simd_store(skin.x + i, p.x);
        simd_store(skin.y + i, p.y);
        simd_store(skin.z + i, simd(UNCOVERED));
    }
    search_mesh(mesh, (MeshSearch){skin_boxes, NULL, skin_triangles, skin_visit}, &skin, INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Simd z = simd_load(skin.z + i);
        SimdMask covered = simd_less(simd(UNCOVERED), z);
        skin.doubtful |= points_where(covered & simd_less(simd(WIDEST), simd_abs(z)), i);
        simd_store(patch->z + i, simd_select(covered, z + skin.origin.z, simd(-INFINITY)));
    }
    return skin.visits > MOST_VISITS ? ALL_POINTS : skin.doubtful;
}
