// Height, drop-cutter and nearest point on one triangle. Each tries the face first, and then only those edges
// that the answer on its plane lies beyond.
#include "part/mesh/triangle.h"

#include "tool/envelope.h"

enum { ALL_EDGES = 7 };

// Where a spot lies in plan. Edge k runs from corner k to the next.
typedef struct {
    unsigned beyond; // a bit for each edge that it lies outside; all of them for a triangle seen edge-on
    double z;        // if there are none
    bool clear;      // whether it is more than MESH_EPSILON outside
} PlanLocation;

// An edge's weight is exactly the negative of its neighbour's, so nothing slips between two triangles.
static inline PlanLocation locate(const Triangle *triangle, Vec2 spot) {
    const Vec3 *corner = triangle->corner;
    Vec2 a = vec2_sub(vec3_xy(corner[0]), spot), b = vec2_sub(vec3_xy(corner[1]), spot);
    Vec2 c = vec2_sub(vec3_xy(corner[2]), spot);
    double ab = vec2_cross(a, b), bc = vec2_cross(b, c), ca = vec2_cross(c, a), area = ab + bc + ca;
    double thin = MESH_EPSILON * (fabs(a.x - b.x) + fabs(a.y - b.y) + fabs(a.x - c.x) + fabs(a.y - c.y));
    if (fabs(area) <= thin / 2)
        return (PlanLocation){.beyond = ALL_EDGES};
    double sign = copysign(1, area), least = min(min(sign * ab, sign * bc), sign * ca);
    if (least < 0)
        return (PlanLocation){.beyond = (sign * ab < 0) + 2U * (sign * bc < 0) + 4U * (sign * ca < 0),
                              .clear = least < -thin};
    return (PlanLocation){.z = corner[0].z +
                               (ca * (corner[1].z - corner[0].z) + ab * (corner[2].z - corner[0].z)) / area};
}

// Upside down, a cutter resting on an edge is the lowest point of that cutter swept along the edge.
static bool edge_lift(Vec3 a, Vec3 b, const Cutter *cutter, Vec2 spot, Drop *drop) {
    Envelope envelope = envelope_between((Vec3){a.x, a.y, -a.z}, (Vec3){b.x, b.y, -b.z});
    Reach reach = envelope_reach(&envelope, cutter, spot);
    if (!(-reach.z > drop->z))
        return false;
    Vec3 normal = envelope_normal(&envelope, cutter, spot, &reach);
    *drop =
        (Drop){-reach.z, {reach.tip.x, reach.tip.y, -reach.tip.z}, {-normal.x, -normal.y, normal.z}, true};
    return true;
}

static bool edges_lift(const Triangle *triangle, unsigned edges, const Cutter *cutter, Vec2 spot,
                       Drop *drop) {
    bool lifted = false;
    for (; edges; edges &= edges - 1) {
        int k = __builtin_ctz(edges);
        lifted |= edge_lift(triangle->corner[k], triangle->corner[k == 2 ? 0 : k + 1], cutter, spot, drop);
    }
    return lifted;
}

double triangle_height(const Triangle *triangle, Vec2 spot) {
    PlanLocation plan = locate(triangle, spot);
    if (!plan.beyond)
        return plan.z;
    Drop drop = {.z = -INFINITY};
    if (!plan.clear)
        edges_lift(triangle, plan.beyond, &(Cutter){.radius = MESH_EPSILON, .flat = MESH_EPSILON}, spot,
                   &drop);
    return drop.z;
}

// The cutter is convex. So if it would touch the triangle's plane outside the triangle, it rests on one of
// the edges that face that point.
bool triangle_lift(const Triangle *triangle, const Cutter *cutter, Vec2 spot, Drop *drop) {
    const Vec3 *corner = triangle->corner;
    if (max(max(corner[0].z, corner[1].z), corner[2].z) <= drop->z)
        return false;
    Vec3 normal = triangle_normal(triangle), offset = cutter_contact(cutter, normal);
    Vec2 under = vec2_add(spot, vec3_xy(offset));
    PlanLocation plan = locate(triangle, under);
    if (plan.beyond)
        return edges_lift(triangle, plan.beyond, cutter, spot, drop);
    if (plan.z - offset.z <= drop->z)
        return false;
    *drop = (Drop){plan.z - offset.z, vec3_at(under, plan.z), normal, true};
    return true;
}

Vec3 triangle_nearest(const Triangle *triangle, Vec3 point) {
    const Vec3 *corner = triangle->corner;
    Vec3 cross = triangle_cross(triangle), nearest = corner[0];
    Vec3 runs[] = {vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[1]),
                   vec3_sub(corner[0], corner[2])};
    double area_squared = vec3_dot(cross, cross), least = INFINITY;
    bool thin =
        area_squared <= square(MESH_EPSILON) * (vec3_dot(runs[0], runs[0]) + vec3_dot(runs[1], runs[1]));
    for (int k = 0; k < 3; k++) {
        if (!thin && vec3_dot(vec3_cross(runs[k], vec3_sub(point, corner[k])), cross) >= 0)
            continue;
        Vec3 on_edge = segment_nearest(corner[k], runs[k], point), gap = vec3_sub(point, on_edge);
        if (vec3_dot(gap, gap) < least) {
            least = vec3_dot(gap, gap);
            nearest = on_edge;
        }
    }
    if (least < INFINITY)
        return nearest;
    return vec3_step(point, cross, vec3_dot(vec3_sub(corner[0], point), cross) / area_squared);
}

int triangle_below(const Triangle *triangle, double level, Triangle pieces[2]) {
    Vec3 kept[4];
    int count = 0;
    for (int k = 0; k < 3; k++) {
        Vec3 from = triangle->corner[k], to = triangle->corner[(k + 1) % 3];
        if (from.z <= level)
            kept[count++] = from;
        if ((from.z <= level) != (to.z <= level))
            kept[count++] = vec3_lerp(from, to, (level - from.z) / (to.z - from.z));
    }
    for (int i = 0; i + 2 < count; i++)
        pieces[i] = (Triangle){{kept[0], kept[i + 1], kept[i + 2]}};
    return max_int(count - 2, 0);
}
