// Drop-cutter on a mesh, by branch and bound (search.h). Each bound is a plane that parts some triangles from
// the cutter. Any plane gives a true bound, so rounding in the choice of one costs a little time and never an
// answer.
#include "part/mesh/search.h"

// ---- An upright cutter: the cost is minus the tip's z

typedef struct {
    Simd3 origin;
    const Mesh *mesh;
    const Cutter *cutter;
    Vec2 spot;
    float radius, flat, corner, flank_radius, flank_slope, slack;
    // A cutter that is swept runs this far each way from the spot, and `swing` is that length in XY.
    Vec3 half;
    float swing;
    Drop drop;
    Vec3 lowest; // the point of the resting cutter that lies furthest against drop.normal
} DropQuery;

SIMD_INLINE Simd bound_on_boxes(const DropQuery *cutter, Boxes boxes) {
    Simd3 gap = boxes_gap(boxes, (Boxes){cutter->origin, cutter->origin});
    Simd distance = simd_sqrt(gap.x * gap.x + gap.y * gap.y) - (cutter->slack + cutter->swing);
    Simd rounded = simd_min(distance, simd(cutter->flank_radius));
    Simd out = simd_clamp(rounded - cutter->flat, simd(0), simd(cutter->corner));
    Simd rise = cutter->corner - simd_sqrt((cutter->corner - out) * (cutter->corner + out)) +
                (distance - rounded) * cutter->flank_slope;
    Simd cost = simd_max(rise - cutter->slack, simd(0)) - boxes.max.z - (float)cutter->half.z;
    return simd_select(simd_at_most(distance, simd(cutter->radius)), cost, simd(INFINITY));
}

SIMD_INLINE Simd drop_boxes(const void *query, const BvhBranch *branch, int lane) {
    return bound_on_boxes(query, boxes_of_branch(branch, lane));
}

// How high the tip stands on a plane through the axis's foot that rises toward (x, y), with a margin for
// rounding.
SIMD_INLINE Simd lift_on_slope(const DropQuery *cutter, Simd x, Simd y, Simd slope) {
    Simd gentle = simd_min(slope, simd(cutter->flank_slope));
    Simd lift = cutter->flat * gentle + cutter->corner * (simd_sqrt(1 + gentle * gentle) - 1) +
                cutter->radius * (slope - gentle) + cutter->slack * (1 + slope);
    if (cutter->swing == 0)
        return lift;
    Simd3 half = simd3(cutter->half);
    return lift + simd_abs(half.z - slope * (x * half.x + y * half.y));
}

SIMD_INLINE Simd slope_of_cutter(const DropQuery *cutter, Simd distance) {
    Simd out = simd_max(distance - cutter->flat, simd(0));
    return simd_min(out / simd_sqrt(simd_max(cutter->corner * cutter->corner - out * out, simd(SIMD_TINY))),
                    simd(cutter->flank_slope));
}

// A surface's slope, and where the cutter would touch it.
typedef struct {
    Simd up_x, up_y, slope, reach;
} SurfaceSlope;

SIMD_INLINE SurfaceSlope incline_of(const DropQuery *cutter, Simd3 normal) {
    Simd level_squared = normal.x * normal.x + normal.y * normal.y + SIMD_TINY,
         level = simd_sqrt(level_squared);
    Simd uphill = simd_select(simd_less(normal.z, simd(0)), simd(1), simd(-1)) / level;
    return (SurfaceSlope){normal.x * uphill, normal.y * uphill,
                          simd_min(level / (simd_abs(normal.z) + (float)MESH_EPSILON), simd(STEEPEST_BOUND)),
                          cutter->flat +
                              cutter->corner * level / simd_sqrt(level_squared + normal.z * normal.z)};
}

SIMD_INLINE Simd rest_on_slab(const DropQuery *cutter, const BvhSlabs *slabs, int lane, Simd x, Simd y,
                              Simd slope) {
    Simd3 normal = {-slope * x, -slope * y, simd(1)};
    return simd3_dot(simd3_sub(simd3_load(slabs->centre, lane), cutter->origin), normal) +
           simd3_dot(slabs_shadows(slabs, lane, normal), simd3_load(slabs->half, lane)) +
           lift_on_slope(cutter, x, y, slope);
}

// Tries planes that rise toward the point of the box nearest to where the cutter would touch the slab: one as
// steep as the slab, and one as steep as the cutter.
SIMD_INLINE Simd drop_slabs(const void *query, const BvhBranch *branch, const BvhSlabs *slabs, int lane) {
    const DropQuery *cutter = query;
    Boxes boxes = boxes_of_branch(branch, lane);
    SurfaceSlope incline = incline_of(cutter, simd3_load(slabs->axis[2], lane));
    Simd x = simd_clamp(incline.up_x * incline.reach, boxes.min.x - cutter->origin.x,
                        boxes.max.x - cutter->origin.x);
    Simd y = simd_clamp(incline.up_y * incline.reach, boxes.min.y - cutter->origin.y,
                        boxes.max.y - cutter->origin.y);
    Simd distance = simd_sqrt(x * x + y * y + SIMD_TINY), inverse = 1 / distance;
    x *= inverse;
    y *= inverse;
    Simd slope = simd_max((x * incline.up_x + y * incline.up_y) * incline.slope, simd(0));
    Simd z = simd_min(rest_on_slab(cutter, slabs, lane, x, y, slope),
                      rest_on_slab(cutter, slabs, lane, x, y, slope_of_cutter(cutter, distance)));
    return simd_max(-z, drop_boxes(query, branch, lane));
}

SIMD_INLINE Simd3 corners_along(Corners t, Simd x, Simd y) {
    return (Simd3){t.a.x * x + t.a.y * y, t.b.x * x + t.b.y * y, t.c.x * x + t.c.y * y};
}

// On the lowest plane that rises toward (x, y) at this slope and covers the triangle.
SIMD_INLINE Simd rest_on_cover(const DropQuery *cutter, Corners t, Simd x, Simd y, Simd slope) {
    Simd3 along = corners_along(t, x, y);
    return simd_max3(t.a.z - slope * along.x, t.b.z - slope * along.y, t.c.z - slope * along.z) +
           lift_on_slope(cutter, x, y, slope);
}

SIMD_INLINE Simd3 in_plan(Simd3 a, Simd x, Simd y) {
    return (Simd3){a.x - x, a.y - y, simd(0)};
}

// Tries the facet's own plane, and the same two planes for the nearest point of its edges.
SIMD_INLINE Simd bound_on_triangles(const DropQuery *cutter, Corners t) {
    SurfaceSlope incline = incline_of(cutter, corners_cross(t));
    Simd z = rest_on_cover(cutter, t, incline.up_x, incline.up_y, incline.slope);

    Simd x = incline.up_x * incline.reach, y = incline.up_y * incline.reach;
    Simd3 edge =
        corners_nearest_origin((Corners){in_plan(t.a, x, y), in_plan(t.b, x, y), in_plan(t.c, x, y)});
    x += edge.x;
    y += edge.y;
    Simd distance = simd_sqrt(x * x + y * y + SIMD_TINY), inverse = 1 / distance;
    x *= inverse;
    y *= inverse;
    Simd slope = simd_max((x * incline.up_x + y * incline.up_y) * incline.slope, simd(0));
    z = simd_min3(rest_on_cover(cutter, t, x, y, slope),
                  rest_on_cover(cutter, t, x, y, slope_of_cutter(cutter, distance)), z);

    Simd3 along = corners_along(t, x, y);
    SimdMask within = simd_at_most(simd_min3(along.x, along.y, along.z),
                                   simd(cutter->radius + cutter->slack + cutter->swing));
    return simd_select(within, -simd_min(z, simd_max3(t.a.z, t.b.z, t.c.z) + (float)cutter->half.z),
                       simd(INFINITY));
}

SIMD_INLINE Simd drop_triangles(void *query, const BvhLeaf *leaf, int lane) {
    const DropQuery *cutter = query;
    return bound_on_triangles(cutter, corners_from(leaf, lane, cutter->origin));
}

// Whether the plane on which the cutter now rests covers the triangle too, as it does round a convex contact.
SIMD_INLINE bool is_covered(const DropQuery *dropping, const Triangle *triangle) {
    Vec3 normal = dropping->drop.normal;
    double highest = -INFINITY;
    for (int k = 0; k < 3; k++)
        highest = max(highest, vec3_dot(vec3_sub(triangle->corner[k], dropping->lowest), normal));
    return dropping->drop.touches && highest < MESH_ROUNDING * normal.z - MESH_ROUNDING / 100;
}

SIMD_INLINE float drop_visit(void *query, const BvhLeaf *leaf, int lane) {
    DropQuery *dropping = query;
    const Triangle *triangle = &dropping->mesh->triangles.items[leaf->triangle[lane]];
    Drop *drop = &dropping->drop;
    if (!is_covered(dropping, triangle) && triangle_lift(triangle, dropping->cutter, dropping->spot, drop))
        dropping->lowest =
            vec3_add(vec3_at(dropping->spot, drop->z), cutter_contact(dropping->cutter, drop->normal));
    return float_above(-drop->z);
}

SIMD_INLINE DropQuery drop_query_at(const Mesh *mesh, const Cutter *cutter, Vec2 spot) {
    bool tapered = cutter->taper > 0;
    return (DropQuery){.origin = simd3(vec3_at(spot, 0)),
                       .mesh = mesh,
                       .cutter = cutter,
                       .spot = spot,
                       .radius = (float)cutter->radius,
                       .flat = (float)cutter->flat,
                       .corner = (float)cutter->corner,
                       .flank_radius = (float)(tapered ? cutter->flank_radius : cutter->radius),
                       .flank_slope = tapered ? (float)cutter->flank_slope : STEEPEST_BOUND,
                       .slack = search_slack(mesh, cutter->radius),
                       .drop = {.z = -INFINITY}};
}

Drop SIMD_NAME(mesh_drop)(const Mesh *mesh, const Cutter *cutter, Vec2 spot) {
    DropQuery dropping = drop_query_at(mesh, cutter, spot);
    search_mesh(mesh, (MeshSearch){drop_boxes, drop_slabs, drop_triangles, drop_visit}, &dropping, INFINITY);
    return dropping.drop;
}

// ---- A swept cutter: the same as a cutter at rest, over triangles that are swept instead

SIMD_INLINE float swept_visit(void *query, const BvhLeaf *leaf, int lane) {
    DropQuery *dropping = query;
    const Vec3 *corner = dropping->mesh->triangles.items[leaf->triangle[lane]].corner, half = dropping->half;
    for (int k = 0; k < 3; k++) {
        Vec3 a = corner[k], b = corner[(k + 1) % 3];
        Triangle sides[] = {{{vec3_sub(a, half), vec3_sub(b, half), vec3_add(b, half)}},
                            {{vec3_sub(a, half), vec3_add(b, half), vec3_add(a, half)}}};
        for (size_t i = 0; i < COUNT_OF(sides); i++)
            if (triangle_lift(&sides[i], dropping->cutter, dropping->spot, &dropping->drop))
                return -INFINITY;
    }
    return float_above(-dropping->drop.z);
}

bool SIMD_NAME(mesh_obstructs)(const Mesh *mesh, const Cutter *cutter, Vec3 from, Vec3 to) {
    Vec3 middle = vec3_lerp(from, to, 0.5);
    DropQuery dropping = drop_query_at(mesh, cutter, vec3_xy(middle));
    dropping.half = vec3_sub(from.z > to.z ? from : to, middle);
    dropping.swing = (float)vec2_length(vec3_xy(dropping.half)) + dropping.slack;
    dropping.drop.z = middle.z;
    search_mesh(mesh, (MeshSearch){drop_boxes, drop_slabs, drop_triangles, swept_visit}, &dropping,
                float_above(-middle.z));
    return dropping.drop.touches;
}

// ---- A tilted cutter: the same, with the mesh turned into the cutter's own axes

typedef struct {
    DropQuery upright;
    Simd3 tip, x, y, z;
    const Affine *frame;
    double length;
} TiltedQuery;

SIMD_INLINE Simd3 turned(const TiltedQuery *tilted, Simd3 a) {
    return (Simd3){simd3_dot(a, tilted->x), simd3_dot(a, tilted->y), simd3_dot(a, tilted->z)};
}

SIMD_INLINE Simd box_shadow(Simd3 half, Simd3 way) {
    return half.x * simd_abs(way.x) + half.y * simd_abs(way.y) + half.z * simd_abs(way.z);
}

SIMD_INLINE Simd tilted_boxes(const void *query, const BvhBranch *branch, int lane) {
    const TiltedQuery *tilted = query;
    Boxes boxes = boxes_of_branch(branch, lane);
    Simd3 half = simd3_scale(simd3_sub(boxes.max, boxes.min), simd(0.5F));
    Simd3 centre = turned(tilted, simd3_sub(simd3_sub(boxes.max, half), tilted->tip));
    half = (Simd3){box_shadow(half, tilted->x), box_shadow(half, tilted->y), box_shadow(half, tilted->z)};
    boxes = (Boxes){simd3_sub(centre, half), simd3_add(centre, half)};
    SimdMask in_reach = simd_at_most(boxes.min.z, simd((float)tilted->length + tilted->upright.slack));
    return simd_select(in_reach, bound_on_boxes(&tilted->upright, boxes), simd(INFINITY));
}

SIMD_INLINE Simd tilted_triangles(void *query, const BvhLeaf *leaf, int lane) {
    const TiltedQuery *tilted = query;
    Corners t = corners_from(leaf, lane, tilted->tip);
    return bound_on_triangles(&tilted->upright,
                              (Corners){turned(tilted, t.a), turned(tilted, t.b), turned(tilted, t.c)});
}

SIMD_INLINE float tilted_visit(void *query, const BvhLeaf *leaf, int lane) {
    TiltedQuery *tilted = query;
    DropQuery *upright = &tilted->upright;
    const Affine *frame = tilted->frame;
    Triangle triangle = upright->mesh->triangles.items[leaf->triangle[lane]], pieces[2];
    for (Vec3 *corner = triangle.corner; corner < triangle.corner + 3; corner++)
        *corner = affine_components(frame, vec3_sub(*corner, frame->origin));
    for (int i = 0, count = triangle_below(&triangle, tilted->length, pieces); i < count; i++)
        triangle_lift(&pieces[i], upright->cutter, upright->spot, &upright->drop);
    return (float)-upright->drop.z + upright->slack;
}

double SIMD_NAME(mesh_lift)(const Mesh *mesh, const Cutter *cutter, const Affine *frame, double length) {
    TiltedQuery tilted = {drop_query_at(mesh, cutter, (Vec2){0, 0}),
                          simd3(frame->origin),
                          simd3(frame->x),
                          simd3(frame->y),
                          simd3(frame->z),
                          frame,
                          length};
    tilted.upright.slack = 2 * search_slack(mesh, vec3_length(frame->origin) + cutter->radius);
    search_mesh(mesh, (MeshSearch){tilted_boxes, NULL, tilted_triangles, tilted_visit}, &tilted, INFINITY);
    return tilted.upright.drop.z;
}
