// Height, drop-cutter and nearest point on a mesh.
//
// Each bound on a triangle is a plane that parts it from the query. Any plane gives a true bound, so
// rounding in the choice of one costs a little time and never an answer.
#include "part/search.h"

// ---- Height: the cost is minus z

typedef struct {
    Wide3 origin;
    const Mesh *mesh;
    Vec2 spot;
    float slack;
    double z;
} Plumb;

WIDE_INLINE Wide plumb_boxes(const void *query, const Branch *branch, int lane) {
    const Plumb *plumb = query;
    return boxes_over_square(boxes_of_branch(branch, lane), plumb->origin, plumb->slack);
}

WIDE_INLINE Wide plumb_triangles(void *query, const Leaf *leaf, int lane) {
    const Plumb *plumb = query;
    return corners_over_square(corners_from(leaf, lane, plumb->origin), 0, plumb->slack);
}

WIDE_INLINE float plumb_visit(void *query, const Leaf *leaf, int lane) {
    Plumb *plumb = query;
    plumb->z =
        greater(triangle_height(&plumb->mesh->triangles.items[leaf->triangle[lane]], plumb->spot), plumb->z);
    return float_above(-plumb->z);
}

static double height(const Mesh *mesh, Vec2 spot) {
    Plumb plumb = {wide3(vec3_at(spot, 0)), mesh, spot, search_slack(mesh, 0), -INFINITY};
    search_mesh(mesh, (Search){plumb_boxes, NULL, plumb_triangles, plumb_visit}, &plumb, INFINITY);
    return plumb.z;
}

// ---- Drop-cutter: the cost is minus the tip's z

#define STEEPEST 1000.0F // of the planes that are tried

typedef struct {
    Wide3 origin;
    const Mesh *mesh;
    const Cutter *cutter;
    Vec2 spot;
    float radius, flat, corner, flank_radius, flank_slope, slack;
    Drop drop;
    Vec3 lowest; // the point of the resting cutter that lies furthest against drop.normal
} Lowering;

WIDE_INLINE Wide lowering_boxes(const void *query, const Branch *branch, int lane) {
    const Lowering *cutter = query;
    Boxes boxes = boxes_of_branch(branch, lane);
    Wide3 gap = boxes_gap(boxes, (Boxes){cutter->origin, cutter->origin});
    Wide distance = wide_sqrt(gap.x * gap.x + gap.y * gap.y) - cutter->slack;
    Wide rounded = wide_min(distance, wide(cutter->flank_radius));
    Wide out = wide_clamp(rounded - cutter->flat, wide(0), wide(cutter->corner));
    Wide rise = cutter->corner - wide_sqrt((cutter->corner - out) * (cutter->corner + out)) +
                (distance - rounded) * cutter->flank_slope;
    Wide cost = wide_max(rise - cutter->slack, wide(0)) - boxes.max.z;
    return wide_select(wide_at_most(distance, wide(cutter->radius)), cost, wide(INFINITY));
}

// How high the tip stands on a plane of this slope through the axis's foot, with a margin for rounding.
WIDE_INLINE Wide lift_on_slope(const Lowering *cutter, Wide slope) {
    Wide gentle = wide_min(slope, wide(cutter->flank_slope));
    return cutter->flat * gentle + cutter->corner * (wide_sqrt(1 + gentle * gentle) - 1) +
           cutter->radius * (slope - gentle) + cutter->slack * (1 + slope);
}

WIDE_INLINE Wide slope_of_cutter(const Lowering *cutter, Wide distance) {
    Wide out = wide_max(distance - cutter->flat, wide(0));
    return wide_min(out / wide_sqrt(wide_max(cutter->corner * cutter->corner - out * out, wide(TINY))),
                    wide(cutter->flank_slope));
}

// A surface's slope, and where the cutter would touch it.
typedef struct {
    Wide up_x, up_y, slope, reach;
} Incline;

WIDE_INLINE Incline incline_of(const Lowering *cutter, Wide3 normal) {
    Wide level_squared = normal.x * normal.x + normal.y * normal.y + TINY, level = wide_sqrt(level_squared);
    Wide uphill = wide_select(wide_less(normal.z, wide(0)), wide(1), wide(-1)) / level;
    return (Incline){normal.x * uphill, normal.y * uphill,
                     wide_min(level / (wide_abs(normal.z) + 1e-9F), wide(STEEPEST)),
                     cutter->flat + cutter->corner * level / wide_sqrt(level_squared + normal.z * normal.z)};
}

WIDE_INLINE Wide rest_on_slab(const Lowering *cutter, const Slabs *slabs, int lane, Wide x, Wide y,
                              Wide slope) {
    Wide3 normal = {-slope * x, -slope * y, wide(1)};
    return wide3_dot(wide3_sub(wide3_load(slabs->centre, lane), cutter->origin), normal) +
           wide3_dot(slabs_shadows(slabs, lane, normal), wide3_load(slabs->half, lane)) +
           lift_on_slope(cutter, slope);
}

// Tries planes that rise toward the point of the box nearest to where the cutter would touch the slab: one as
// steep as the slab, and one as steep as the cutter.
WIDE_INLINE Wide lowering_slabs(const void *query, const Branch *branch, const Slabs *slabs, int lane) {
    const Lowering *cutter = query;
    Boxes boxes = boxes_of_branch(branch, lane);
    Incline incline = incline_of(cutter, wide3_load(slabs->axis[2], lane));
    Wide x = wide_clamp(incline.up_x * incline.reach, boxes.min.x - cutter->origin.x,
                        boxes.max.x - cutter->origin.x);
    Wide y = wide_clamp(incline.up_y * incline.reach, boxes.min.y - cutter->origin.y,
                        boxes.max.y - cutter->origin.y);
    Wide distance = wide_sqrt(x * x + y * y + TINY), inverse = 1 / distance;
    x *= inverse;
    y *= inverse;
    Wide slope = wide_max((x * incline.up_x + y * incline.up_y) * incline.slope, wide(0));
    Wide z = wide_min(rest_on_slab(cutter, slabs, lane, x, y, slope),
                      rest_on_slab(cutter, slabs, lane, x, y, slope_of_cutter(cutter, distance)));
    return wide_max(-z, lowering_boxes(query, branch, lane));
}

// On the lowest plane of this slope that covers the triangle, whose corners lie `along` the slope.
WIDE_INLINE Wide rest_on_cover(const Lowering *cutter, Corners t, Wide3 along, Wide slope) {
    return wide_max3(t.a.z - slope * along.x, t.b.z - slope * along.y, t.c.z - slope * along.z) +
           lift_on_slope(cutter, slope);
}

WIDE_INLINE Wide3 corners_along(Corners t, Wide x, Wide y) {
    return (Wide3){t.a.x * x + t.a.y * y, t.b.x * x + t.b.y * y, t.c.x * x + t.c.y * y};
}

WIDE_INLINE Wide3 in_plan(Wide3 a, Wide x, Wide y) {
    return (Wide3){a.x - x, a.y - y, wide(0)};
}

// Tries the facet's own plane, and the same two planes for the nearest point of its edges.
WIDE_INLINE Wide lowering_triangles(void *query, const Leaf *leaf, int lane) {
    const Lowering *cutter = query;
    Corners t = corners_from(leaf, lane, cutter->origin);
    Incline incline = incline_of(cutter, corners_cross(t));
    Wide z = rest_on_cover(cutter, t, corners_along(t, incline.up_x, incline.up_y), incline.slope);

    Wide x = incline.up_x * incline.reach, y = incline.up_y * incline.reach;
    Wide3 edge =
        corners_nearest_origin((Corners){in_plan(t.a, x, y), in_plan(t.b, x, y), in_plan(t.c, x, y)});
    x += edge.x;
    y += edge.y;
    Wide distance = wide_sqrt(x * x + y * y + TINY), inverse = 1 / distance;
    Wide3 along = corners_along(t, x * inverse, y * inverse);
    Wide slope = wide_max((x * incline.up_x + y * incline.up_y) * inverse * incline.slope, wide(0));
    z = wide_min3(rest_on_cover(cutter, t, along, slope),
                  rest_on_cover(cutter, t, along, slope_of_cutter(cutter, distance)), z);

    Mask within = wide_at_most(wide_min3(along.x, along.y, along.z), wide(cutter->radius + cutter->slack));
    return wide_select(within, -wide_min(z, wide_max3(t.a.z, t.b.z, t.c.z)), wide(INFINITY));
}

// Whether the plane on which the cutter now rests covers the triangle too, as it does round a convex contact.
WIDE_INLINE bool is_covered(const Lowering *lowering, const Triangle *triangle) {
    Vec3 normal = lowering->drop.normal;
    double highest = -INFINITY;
    for (int k = 0; k < 3; k++)
        highest = greater(highest, vec3_dot(vec3_sub(triangle->corner[k], lowering->lowest), normal));
    return lowering->drop.touches && highest < 1e-12 * normal.z - 1e-14;
}

WIDE_INLINE float lowering_visit(void *query, const Leaf *leaf, int lane) {
    Lowering *lowering = query;
    const Triangle *triangle = &lowering->mesh->triangles.items[leaf->triangle[lane]];
    Drop *drop = &lowering->drop;
    if (!is_covered(lowering, triangle) && triangle_lift(triangle, lowering->cutter, lowering->spot, drop))
        lowering->lowest =
            vec3_add(vec3_at(lowering->spot, drop->z), cutter_contact(lowering->cutter, drop->normal));
    return float_above(-drop->z);
}

static Drop drop(const Mesh *mesh, const Cutter *cutter, Vec2 spot) {
    bool tapered = cutter->taper > 0;
    Lowering lowering = {.origin = wide3(vec3_at(spot, 0)),
                         .mesh = mesh,
                         .cutter = cutter,
                         .spot = spot,
                         .radius = (float)cutter->radius,
                         .flat = (float)cutter->flat,
                         .corner = (float)cutter->corner,
                         .flank_radius = (float)(tapered ? cutter->flank_radius : cutter->radius),
                         .flank_slope = tapered ? (float)cutter->flank_slope : STEEPEST,
                         .slack = search_slack(mesh, cutter->radius),
                         .drop = {.z = -INFINITY}};
    search_mesh(mesh, (Search){lowering_boxes, lowering_slabs, lowering_triangles, lowering_visit}, &lowering,
                INFINITY);
    return lowering.drop;
}

// ---- Nearest point: the cost is the squared distance

typedef struct {
    Wide3 origin;
    const Mesh *mesh;
    Vec3 point;
    float slack;
    Foot foot;
} Approach;

WIDE_INLINE Wide approach_boxes(const void *query, const Branch *branch, int lane) {
    const Approach *approach = query;
    Wide3 gap = boxes_gap(boxes_of_branch(branch, lane), (Boxes){approach->origin, approach->origin});
    return wide3_dot(gap, gap);
}

WIDE_INLINE Wide approach_slabs(const void *query, const Branch *branch, const Slabs *slabs, int lane) {
    const Approach *approach = query;
    Wide3 gap = wide3_positive(slabs_gap(slabs, lane, approach->origin));
    return wide_max(wide3_dot(gap, gap), approach_boxes(query, branch, lane));
}

WIDE_INLINE Wide squared_distance_along(Corners t, Wide3 direction) {
    Wide least = wide_max(corners_least_along(t, direction), wide(0));
    return least * (least * (1 / (wide3_dot(direction, direction) + TINY)));
}

WIDE_INLINE Wide approach_triangles(void *query, const Leaf *leaf, int lane) {
    const Approach *approach = query;
    Corners t = corners_from(leaf, lane, approach->origin);
    Wide3 cross = corners_cross(t);
    cross =
        wide3_select(wide_less(wide3_dot(cross, t.a), wide(0)), (Wide3){-cross.x, -cross.y, -cross.z}, cross);
    return wide_max(squared_distance_along(t, cross), squared_distance_along(t, corners_nearest_origin(t)));
}

WIDE_INLINE float approach_visit(void *query, const Leaf *leaf, int lane) {
    Approach *approach = query;
    Vec3 point = triangle_nearest(&approach->mesh->triangles.items[leaf->triangle[lane]], approach->point);
    double distance = vec3_distance(point, approach->point);
    if (distance < approach->foot.distance)
        approach->foot = (Foot){point, distance, leaf->triangle[lane]};
    return (float)square(approach->foot.distance + approach->slack);
}

static Foot foot(const Mesh *mesh, Vec3 point) {
    double size = greater(greater(fabs(point.x), fabs(point.y)), fabs(point.z));
    Approach approach = {wide3(point), mesh, point, search_slack(mesh, size), {.distance = INFINITY}};
    search_mesh(mesh, (Search){approach_boxes, approach_slabs, approach_triangles, approach_visit}, &approach,
                INFINITY);
    return approach.foot;
}

const MeshKernels WIDE_NAME(mesh_kernels) = {height, drop, foot, WIDE_NAME(mesh_patch), WIDE_NAME(mesh_tops)};
