// Drop-cutter on a mesh. Each bound is a plane that parts some triangles from the cutter. Any plane gives a
// true bound, so rounding in the choice of one costs a little time and never an answer.
#include "part/mesh/search.h"

// ---- An upright cutter: the cost is minus the tip's z

#define STEEPEST 1000.0F // of the planes that are tried

typedef struct {
    Wide3 origin;
    const Mesh *mesh;
    const Cutter *cutter;
    Vec2 spot;
    float radius, flat, corner, flank_radius, flank_slope, slack;
    // A cutter that is swept runs this far each way from the spot, and `swing` is that length in XY.
    Vec3 half;
    float swing;
    Drop drop;
    Vec3 lowest; // the point of the resting cutter that lies furthest against drop.normal
} Lowering;

WIDE_INLINE Wide bound_on_boxes(const Lowering *cutter, Boxes boxes) {
    Wide3 gap = boxes_gap(boxes, (Boxes){cutter->origin, cutter->origin});
    Wide distance = wide_sqrt(gap.x * gap.x + gap.y * gap.y) - (cutter->slack + cutter->swing);
    Wide rounded = wide_min(distance, wide(cutter->flank_radius));
    Wide out = wide_clamp(rounded - cutter->flat, wide(0), wide(cutter->corner));
    Wide rise = cutter->corner - wide_sqrt((cutter->corner - out) * (cutter->corner + out)) +
                (distance - rounded) * cutter->flank_slope;
    Wide cost = wide_max(rise - cutter->slack, wide(0)) - boxes.max.z - (float)cutter->half.z;
    return wide_select(wide_at_most(distance, wide(cutter->radius)), cost, wide(INFINITY));
}

WIDE_INLINE Wide lowering_boxes(const void *query, const Branch *branch, int lane) {
    return bound_on_boxes(query, boxes_of_branch(branch, lane));
}

// How high the tip stands on a plane through the axis's foot that rises toward (x, y), with a margin for
// rounding.
WIDE_INLINE Wide lift_on_slope(const Lowering *cutter, Wide x, Wide y, Wide slope) {
    Wide gentle = wide_min(slope, wide(cutter->flank_slope));
    Wide lift = cutter->flat * gentle + cutter->corner * (wide_sqrt(1 + gentle * gentle) - 1) +
                cutter->radius * (slope - gentle) + cutter->slack * (1 + slope);
    if (cutter->swing == 0)
        return lift;
    Wide3 half = wide3(cutter->half);
    return lift + wide_abs(half.z - slope * (x * half.x + y * half.y));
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
           lift_on_slope(cutter, x, y, slope);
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

WIDE_INLINE Wide3 corners_along(Corners t, Wide x, Wide y) {
    return (Wide3){t.a.x * x + t.a.y * y, t.b.x * x + t.b.y * y, t.c.x * x + t.c.y * y};
}

// On the lowest plane that rises toward (x, y) at this slope and covers the triangle.
WIDE_INLINE Wide rest_on_cover(const Lowering *cutter, Corners t, Wide x, Wide y, Wide slope) {
    Wide3 along = corners_along(t, x, y);
    return wide_max3(t.a.z - slope * along.x, t.b.z - slope * along.y, t.c.z - slope * along.z) +
           lift_on_slope(cutter, x, y, slope);
}

WIDE_INLINE Wide3 in_plan(Wide3 a, Wide x, Wide y) {
    return (Wide3){a.x - x, a.y - y, wide(0)};
}

// Tries the facet's own plane, and the same two planes for the nearest point of its edges.
WIDE_INLINE Wide bound_on_triangles(const Lowering *cutter, Corners t) {
    Incline incline = incline_of(cutter, corners_cross(t));
    Wide z = rest_on_cover(cutter, t, incline.up_x, incline.up_y, incline.slope);

    Wide x = incline.up_x * incline.reach, y = incline.up_y * incline.reach;
    Wide3 edge =
        corners_nearest_origin((Corners){in_plan(t.a, x, y), in_plan(t.b, x, y), in_plan(t.c, x, y)});
    x += edge.x;
    y += edge.y;
    Wide distance = wide_sqrt(x * x + y * y + TINY), inverse = 1 / distance;
    x *= inverse;
    y *= inverse;
    Wide slope = wide_max((x * incline.up_x + y * incline.up_y) * incline.slope, wide(0));
    z = wide_min3(rest_on_cover(cutter, t, x, y, slope),
                  rest_on_cover(cutter, t, x, y, slope_of_cutter(cutter, distance)), z);

    Wide3 along = corners_along(t, x, y);
    Mask within = wide_at_most(wide_min3(along.x, along.y, along.z),
                               wide(cutter->radius + cutter->slack + cutter->swing));
    return wide_select(within, -wide_min(z, wide_max3(t.a.z, t.b.z, t.c.z) + (float)cutter->half.z),
                       wide(INFINITY));
}

WIDE_INLINE Wide lowering_triangles(void *query, const Leaf *leaf, int lane) {
    const Lowering *cutter = query;
    return bound_on_triangles(cutter, corners_from(leaf, lane, cutter->origin));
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

WIDE_INLINE Lowering lowering_over(const Mesh *mesh, const Cutter *cutter, Vec2 spot) {
    bool tapered = cutter->taper > 0;
    return (Lowering){.origin = wide3(vec3_at(spot, 0)),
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
}

Drop WIDE_NAME(mesh_drop)(const Mesh *mesh, const Cutter *cutter, Vec2 spot) {
    Lowering lowering = lowering_over(mesh, cutter, spot);
    search_mesh(mesh, (Search){lowering_boxes, lowering_slabs, lowering_triangles, lowering_visit}, &lowering,
                INFINITY);
    return lowering.drop;
}

// ---- A swept cutter: the same as a cutter at rest, over triangles that are swept instead

WIDE_INLINE float sweeping_visit(void *query, const Leaf *leaf, int lane) {
    Lowering *lowering = query;
    const Vec3 *corner = lowering->mesh->triangles.items[leaf->triangle[lane]].corner, half = lowering->half;
    for (int k = 0; k < 3; k++) {
        Vec3 a = corner[k], b = corner[(k + 1) % 3];
        Triangle sides[] = {{{vec3_sub(a, half), vec3_sub(b, half), vec3_add(b, half)}},
                            {{vec3_sub(a, half), vec3_add(b, half), vec3_add(a, half)}}};
        for (size_t i = 0; i < COUNT_OF(sides); i++)
            if (triangle_lift(&sides[i], lowering->cutter, lowering->spot, &lowering->drop))
                return -INFINITY;
    }
    return float_above(-lowering->drop.z);
}

bool WIDE_NAME(mesh_obstructs)(const Mesh *mesh, const Cutter *cutter, Vec3 from, Vec3 to) {
    Vec3 middle = vec3_lerp(from, to, 0.5);
    Lowering lowering = lowering_over(mesh, cutter, vec3_xy(middle));
    lowering.half = vec3_sub(from.z > to.z ? from : to, middle);
    lowering.swing = (float)vec2_length(vec3_xy(lowering.half)) + lowering.slack;
    lowering.drop.z = middle.z;
    search_mesh(mesh, (Search){lowering_boxes, lowering_slabs, lowering_triangles, sweeping_visit}, &lowering,
                float_above(-middle.z));
    return lowering.drop.touches;
}

// ---- A tilted cutter: the same, with the mesh turned into the cutter's own axes

typedef struct {
    Lowering upright;
    Wide3 tip, x, y, z;
    const Stance *stance;
    double length;
} Leaning;

WIDE_INLINE Wide3 turned(const Leaning *leaning, Wide3 a) {
    return (Wide3){wide3_dot(a, leaning->x), wide3_dot(a, leaning->y), wide3_dot(a, leaning->z)};
}

WIDE_INLINE Wide box_shadow(Wide3 half, Wide3 way) {
    return half.x * wide_abs(way.x) + half.y * wide_abs(way.y) + half.z * wide_abs(way.z);
}

WIDE_INLINE Wide leaning_boxes(const void *query, const Branch *branch, int lane) {
    const Leaning *leaning = query;
    Boxes boxes = boxes_of_branch(branch, lane);
    Wide3 half = wide3_scale(wide3_sub(boxes.max, boxes.min), wide(0.5F));
    Wide3 centre = turned(leaning, wide3_sub(wide3_sub(boxes.max, half), leaning->tip));
    half = (Wide3){box_shadow(half, leaning->x), box_shadow(half, leaning->y), box_shadow(half, leaning->z)};
    boxes = (Boxes){wide3_sub(centre, half), {centre.x + half.x, centre.y + half.y, centre.z + half.z}};
    Mask in_reach = wide_at_most(boxes.min.z, wide((float)leaning->length + leaning->upright.slack));
    return wide_select(in_reach, bound_on_boxes(&leaning->upright, boxes), wide(INFINITY));
}

WIDE_INLINE Wide leaning_triangles(void *query, const Leaf *leaf, int lane) {
    const Leaning *leaning = query;
    Corners t = corners_from(leaf, lane, leaning->tip);
    return bound_on_triangles(&leaning->upright,
                              (Corners){turned(leaning, t.a), turned(leaning, t.b), turned(leaning, t.c)});
}

WIDE_INLINE float leaning_visit(void *query, const Leaf *leaf, int lane) {
    Leaning *leaning = query;
    Lowering *upright = &leaning->upright;
    const Stance *stance = leaning->stance;
    Triangle triangle = upright->mesh->triangles.items[leaf->triangle[lane]], pieces[2];
    for (Vec3 *corner = triangle.corner; corner < triangle.corner + 3; corner++) {
        Vec3 offset = vec3_sub(*corner, stance->origin);
        *corner =
            (Vec3){vec3_dot(offset, stance->x), vec3_dot(offset, stance->y), vec3_dot(offset, stance->z)};
    }
    for (int i = 0, count = triangle_below(&triangle, leaning->length, pieces); i < count; i++)
        triangle_lift(&pieces[i], upright->cutter, upright->spot, &upright->drop);
    return (float)-upright->drop.z + upright->slack;
}

double WIDE_NAME(mesh_lift)(const Mesh *mesh, const Cutter *cutter, const Stance *stance, double length) {
    Leaning leaning = {lowering_over(mesh, cutter, (Vec2){0, 0}),
                       wide3(stance->origin),
                       wide3(stance->x),
                       wide3(stance->y),
                       wide3(stance->z),
                       stance,
                       length};
    leaning.upright.slack = 2 * search_slack(mesh, vec3_length(stance->origin) + cutter->radius);
    search_mesh(mesh, (Search){leaning_boxes, NULL, leaning_triangles, leaning_visit}, &leaning, INFINITY);
    return leaning.upright.drop.z;
}
