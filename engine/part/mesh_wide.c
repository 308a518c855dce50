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
    search_mesh(mesh, (Search){plumb_boxes, plumb_triangles, plumb_visit}, &plumb, INFINITY);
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

// The tip's z on the lowest plane of this slope that covers the triangle, whose corners lie `along` the
// slope.
WIDE_INLINE Wide rest_on_cover(const Lowering *cutter, Corners t, Wide3 along, Wide slope) {
    Wide cover = wide_max3(t.a.z - slope * along.x, t.b.z - slope * along.y, t.c.z - slope * along.z);
    Wide gentle = wide_min(slope, wide(cutter->flank_slope));
    Wide lift = cutter->flat * gentle + cutter->corner * (wide_sqrt(1 + gentle * gentle) - 1) +
                cutter->radius * (slope - gentle);
    return cover + lift + cutter->slack * (1 + slope);
}

WIDE_INLINE Wide3 corners_along(Corners t, Wide x, Wide y) {
    return (Wide3){t.a.x * x + t.a.y * y, t.b.x * x + t.b.y * y, t.c.x * x + t.c.y * y};
}

WIDE_INLINE Wide3 in_plan(Wide3 a, Wide x, Wide y) {
    return (Wide3){a.x - x, a.y - y, wide(0)};
}

// Tries the facet's own plane, and then planes that rise toward the point of its edges nearest to where the
// cutter would touch that plane: one as steep as the facet, and one as steep as the cutter.
WIDE_INLINE Wide lowering_triangles(void *query, const Leaf *leaf, int lane) {
    const Lowering *cutter = query;
    Corners t = corners_from(leaf, lane, cutter->origin);
    Wide3 cross = corners_cross(t);
    Wide level_squared = cross.x * cross.x + cross.y * cross.y + TINY, level = wide_sqrt(level_squared);
    Wide uphill = wide_select(wide_less(cross.z, wide(0)), wide(1), wide(-1)) / level;
    Wide up_x = cross.x * uphill, up_y = cross.y * uphill;
    Wide slope = wide_min(level / (wide_abs(cross.z) + 1e-9F), wide(STEEPEST));
    Wide z = rest_on_cover(cutter, t, corners_along(t, up_x, up_y), slope);

    Wide reach = cutter->flat + cutter->corner * level / wide_sqrt(level_squared + cross.z * cross.z);
    Wide x = up_x * reach, y = up_y * reach;
    Wide3 edge =
        corners_nearest_origin((Corners){in_plan(t.a, x, y), in_plan(t.b, x, y), in_plan(t.c, x, y)});
    x += edge.x;
    y += edge.y;
    Wide distance = wide_sqrt(x * x + y * y + TINY), inverse = 1 / distance;
    Wide3 along = corners_along(t, x * inverse, y * inverse);
    z = wide_min(rest_on_cover(cutter, t, along, wide_max((x * up_x + y * up_y) * inverse * slope, wide(0))),
                 z);
    Wide out = wide_max(distance - cutter->flat, wide(0));
    Wide own_slope = out / wide_sqrt(wide_max(cutter->corner * cutter->corner - out * out, wide(TINY)));
    z = wide_min(rest_on_cover(cutter, t, along, wide_min(own_slope, wide(cutter->flank_slope))), z);

    Mask within = wide_at_most(wide_min3(along.x, along.y, along.z), wide(cutter->radius + cutter->slack));
    return wide_select(within, -wide_min(z, wide_max3(t.a.z, t.b.z, t.c.z)), wide(INFINITY));
}

WIDE_INLINE float lowering_visit(void *query, const Leaf *leaf, int lane) {
    Lowering *lowering = query;
    triangle_lift(&lowering->mesh->triangles.items[leaf->triangle[lane]], lowering->cutter, lowering->spot,
                  &lowering->drop);
    return float_above(-lowering->drop.z);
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
    search_mesh(mesh, (Search){lowering_boxes, lowering_triangles, lowering_visit}, &lowering, INFINITY);
    return lowering.drop;
}

// ---- Nearest point: the cost is the distance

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
    return wide_sqrt(wide3_dot(gap, gap));
}

WIDE_INLINE Wide distance_along(Corners t, Wide3 direction) {
    return corners_least_along(t, direction) / wide_sqrt(wide3_dot(direction, direction) + TINY);
}

WIDE_INLINE Wide approach_triangles(void *query, const Leaf *leaf, int lane) {
    const Approach *approach = query;
    Corners t = corners_from(leaf, lane, approach->origin);
    Wide3 cross = corners_cross(t);
    cross =
        wide3_select(wide_less(wide3_dot(cross, t.a), wide(0)), (Wide3){-cross.x, -cross.y, -cross.z}, cross);
    return wide_max(distance_along(t, cross), distance_along(t, corners_nearest_origin(t)));
}

WIDE_INLINE float approach_visit(void *query, const Leaf *leaf, int lane) {
    Approach *approach = query;
    Vec3 point = triangle_nearest(&approach->mesh->triangles.items[leaf->triangle[lane]], approach->point);
    double distance = vec3_distance(point, approach->point);
    if (distance < approach->foot.distance)
        approach->foot = (Foot){point, distance, leaf->triangle[lane]};
    return (float)approach->foot.distance + approach->slack;
}

static Foot foot(const Mesh *mesh, Vec3 point) {
    double size = greater(greater(fabs(point.x), fabs(point.y)), fabs(point.z));
    Approach approach = {wide3(point), mesh, point, search_slack(mesh, size), {.distance = INFINITY}};
    search_mesh(mesh, (Search){approach_boxes, approach_triangles, approach_visit}, &approach, INFINITY);
    return approach.foot;
}

const MeshKernels WIDE_NAME(mesh_kernels) = {height, drop, foot, WIDE_NAME(mesh_patch)};
