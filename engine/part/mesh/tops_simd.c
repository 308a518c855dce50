// The top of a thickened mesh over a patch. A thickened triangle is the triangle moved along its normal, with
// a rounded rod on each edge.
#include "part/mesh/outline.h"

typedef struct {
    _Alignas(64) float x[PATCH_POINTS], y[PATCH_POINTS], z[PATCH_POINTS]; // from the centre
    float toward[3][FAN],
        reach[FAN]; // for each triangle of a leaf: thickened, it ends `reach` along `toward`
    Wide3 origin;
    const Mesh *mesh;
    Vec3 centre; // on the top, so the triangles nearest to it are those that matter most
    double allowance;
    float half, slack;
    float floor; // a triangle wholly under this height cannot raise any point
    int visits;
    PatchPoints doubtful;
} Skin;

#define UNCOVERED (-1e30F) // below any top, and safe to multiply

WIDE_INLINE Wide3 skin_points(const Skin *skin, int i) {
    return (Wide3){wide_load(skin->x + i), wide_load(skin->y + i), wide_load(skin->z + i)};
}

WIDE_INLINE Wide skin_boxes(const void *query, const Branch *branch, int lane) {
    const Skin *skin = query;
    Boxes boxes = boxes_of_branch(branch, lane);
    Wide top = -boxes_over_square(boxes, skin->origin, skin->half + (float)skin->allowance + skin->slack);
    Wide3 gap = boxes_gap(boxes, (Boxes){skin->origin, skin->origin});
    return wide_select(wide_less(wide(skin->floor), top), wide3_dot(gap, gap), wide(INFINITY));
}

WIDE_INLINE Wide skin_triangles(void *query, const Leaf *leaf, int lane) {
    Skin *skin = query;
    Corners t = corners_from(leaf, lane, skin->origin);
    Wide top = skin->origin.z - corners_over_square(t, skin->half + (float)skin->allowance, skin->slack);
    Wide3 nearest = corners_nearest_origin(t);
    Wide3 away = wide3_unit((Wide3){nearest.x, nearest.y, wide_min(nearest.z, wide(0))});
    wide_store(skin->toward[0] + lane, -away.x);
    wide_store(skin->toward[1] + lane, -away.y);
    wide_store(skin->toward[2] + lane, -away.z);
    wide_store(skin->reach + lane, (float)skin->allowance + skin->slack - corners_least_along(t, away));
    return wide_select(wide_less(wide(skin->floor - skin->slack), top), wide3_dot(nearest, nearest),
                       wide(INFINITY));
}

WIDE_INLINE bool may_raise(const Skin *skin, int lane) {
    Wide3 toward = {wide(skin->toward[0][lane]), wide(skin->toward[1][lane]), wide(skin->toward[2][lane])};
    Wide least = wide(INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES)
        least = wide_min(least, wide3_dot(skin_points(skin, i), toward));
    return wide_bits(wide_less(least, wide(skin->reach[lane])));
}

WIDE_INLINE void raise_on_facet(Skin *skin, const Triangle *triangle) {
    Vec3 shift = vec3_scale(triangle_normal(triangle), skin->allowance);
    Triangle moved = {{vec3_add(triangle->corner[0], shift), vec3_add(triangle->corner[1], shift),
                       vec3_add(triangle->corner[2], shift)}};
    Outline outline = outline_of(&moved, skin->half);
    Vec3 up = outline.steep ? VEC3_UP : vec3_scale(outline.up, 1 / outline.up.z);
    float level = (float)vec3_dot(up, moved.corner[0]);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Wide3 p = skin_points(skin, i);
        Mask over = outline_holds(&outline, p);
        if (outline.steep)
            skin->doubtful |= points_where(over, i);
        else
            wide_store(skin->z + i,
                       wide_select(over, wide_max(level - (float)up.x * p.x - (float)up.y * p.y, p.z), p.z));
    }
}

// As stroke_reach for a ball, upside down. Lengths run from the edge's point nearest to the centre in plan.
WIDE_INLINE void raise_on_edge(Skin *skin, Vec3 a, Vec3 b) {
    Vec3 high = a.z > b.z ? a : b, run = vec3_sub(a.z > b.z ? b : a, high);
    double length = greater(vec2_length(vec3_xy(run)), 1e-12);
    Vec2 heading = length > 1e-12 ? vec2_scale(vec3_xy(run), 1 / length) : (Vec2){1, 0};
    double before = clamp(-vec2_dot(vec3_xy(high), heading), 0, length), slope = run.z / length;
    Vec3 from = vec3_step(high, vec3_at(heading, slope), before);
    float ahead = (float)vec2_dot(vec3_xy(from), heading), aside = (float)vec2_cross(heading, vec3_xy(from));
    float sine = (float)(slope / sqrt(1 + square(slope))), radius = (float)skin->allowance;
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Wide3 p = skin_points(skin, i);
        Wide along = (float)heading.x * p.x + (float)heading.y * p.y - ahead;
        Wide across = (float)heading.x * p.y - (float)heading.y * p.x - aside;
        Wide chord_squared = (radius - across) * (radius + across);
        Wide lead = sine * wide_sqrt(wide_max(chord_squared, wide(0)));
        Wide travel = wide_clamp(along + lead, wide((float)-before), wide((float)(length - before)));
        Wide rise_squared = chord_squared - (along - travel) * (along - travel);
        Wide z = (float)from.z + (float)slope * travel + wide_sqrt(wide_max(rise_squared, wide(0)));
        Wide past = along - wide_clamp(along, wide((float)-before), wide((float)(length - before)));
        wide_store(skin->z + i, wide_select(wide_at_most(past * past, chord_squared), wide_max(z, p.z), p.z));
    }
}

WIDE_INLINE float skin_visit(void *query, const Leaf *leaf, int lane) {
    Skin *skin = query;
    if (!may_raise(skin, lane))
        return INFINITY;
    Triangle triangle = triangle_from(skin->mesh, leaf, lane, skin->centre);
    raise_on_facet(skin, &triangle);
    for (int k = 0; k < 3 && skin->allowance > 0; k++)
        raise_on_edge(skin, triangle.corner[k], triangle.corner[k == 2 ? 0 : k + 1]);
    Wide lowest = wide(INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES)
        lowest = wide_min(lowest, wide_load(skin->z + i));
    skin->floor = (float)(skin->centre.z + wide_least(lowest) - skin->allowance) - skin->slack;
    return ++skin->visits > MOST_VISITS ? -INFINITY : INFINITY;
}

PatchPoints WIDE_NAME(mesh_tops)(const Mesh *mesh, double allowance, Patch *patch) {
    Skin skin = {
        .mesh = mesh, .allowance = allowance, .half = PATCH_MIDDLE * (float)patch->cell, .floor = UNCOVERED};
    if (skin.half + allowance > WIDEST)
        return ALL_POINTS;
    Cutter ball = cutter_round(allowance, allowance);
    Vec2 centre = patch_centre(patch);
    skin.centre = vec3_at(
        centre, (float)greater(mesh->kernels->drop(mesh, &ball, centre).z + allowance, mesh->bounds.min.z));
    skin.origin = wide3(skin.centre);
    skin.slack = search_slack(mesh, skin.half + allowance);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Wide3 p = patch_spots(i, (float)patch->cell);
        wide_store(skin.x + i, p.x);
        wide_store(skin.y + i, p.y);
        wide_store(skin.z + i, wide(UNCOVERED));
    }
    search_mesh(mesh, (Search){skin_boxes, NULL, skin_triangles, skin_visit}, &skin, INFINITY);
    for (int i = 0; i < PATCH_POINTS; i += LANES) {
        Wide z = wide_load(skin.z + i);
        Mask covered = wide_less(wide(UNCOVERED), z);
        skin.doubtful |= points_where(covered & wide_less(wide(WIDEST), wide_abs(z)), i);
        wide_store(patch->z + i, wide_select(covered, z + skin.origin.z, wide(-INFINITY)));
    }
    return skin.visits > MOST_VISITS ? ALL_POINTS : skin.doubtful;
}
