// Checks a boundary's shapes, and measures the distance to them.
#include "cam/boundaries/boundary.h"

#include "cam/tolerances.h"

static const Boundary boundary_defaults = BOUNDARY_DEFAULTS;
static const char *const stop_names[] = {"inside", "on", "past", NULL};

bool boundary_has_outline(const Boundary *boundary) {
    return !isnan(boundary->rectangle.min.x) || !isnan(boundary->circle.x) || boundary->polygon.items;
}

// ---- Checks

static bool straddles(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
    Vec2 along = vec2_sub(b, a);
    return vec2_cross(along, vec2_sub(c, a)) * vec2_cross(along, vec2_sub(d, a)) < 0;
}

static bool check_polygon(const Vec2 *corners, size_t count, FieldError *error) {
    if (count > POLYGON_MOST_CORNERS)
        return fail_field(error, "polygon", "the polygon has %zu corners; thin it to at most %d", count,
                          POLYGON_MOST_CORNERS);
    double area = 0;
    for (size_t i = 0; i < count; i++) {
        Vec2 a = corners[i], b = corners[(i + 1) % count];
        if (fabs(a.x) > COORDINATE_LIMIT || fabs(a.y) > COORDINATE_LIMIT)
            return fail_field(error, "polygon", "corner %zu is over 100 m away; check its units", i + 1);
        area += vec2_cross(vec2_sub(a, corners[0]), vec2_sub(b, corners[0]));
        for (size_t j = i + 2; j < count; j++) {
            Vec2 c = corners[j], d = corners[(j + 1) % count];
            if (straddles(a, b, c, d) && straddles(c, d, a, b))
                return fail_field(
                    error, "polygon",
                    "the polygon crosses itself, on the sides after corners %zu and %zu; list the "
                    "corners in order round it",
                    i + 1, j + 1);
        }
    }
    return fabs(area) > POLYGON_LEAST_AREA ||
           fail_field(error, "polygon",
                      "the polygon encloses nothing; give three or more corners round an area");
}

static bool check_shape(const Boundary *shape, FieldError *error) {
    Box2 box = shape->rectangle;
    bool is_rectangle = !isnan(box.min.x);
    if (is_rectangle + !isnan(shape->circle.x) + (shape->polygon.items != NULL) > 1)
        return fail_field(error, NULL,
                          "there is more than one shape; keep one of rectangle, circle and polygon");
    if (is_rectangle && !(box.min.x < box.max.x && box.min.y < box.max.y))
        return fail_field(error, "rectangle",
                          "the rectangle is empty; write [x0, y0, x1, y1] with x0 < x1 and y0 < y1");
    if (shape->circle.z <= 0)
        return fail_field(error, "circle", "the circle is empty; write [x, y, radius] with a radius above 0");
    for (size_t side = 0; side < COUNT_OF(shape->sides); side++)
        if (shape->sides[side] != STOP_UNSTATED && !is_rectangle)
            return fail_field(
                error, NULL,
                "only a rectangle has a left, right, front and back; use `cutter` for other shapes");
    return !shape->polygon.items || check_polygon(shape->polygon.items, shape->polygon.count, error);
}

static bool finish_island(void *island, FieldError *error) {
    if (!boundary_has_outline(island))
        return fail_field(error, NULL, "the island is empty; give it a rectangle, a circle or a polygon");
    return check_shape(island, error);
}

static bool finish_boundary(void *boundary, FieldError *error) {
    if (!boundary_is_given(boundary))
        return fail_field(error, NULL,
                          "the boundary is empty; give it a rectangle, a circle, a polygon or islands");
    return check_shape(boundary, error);
}

#define KEY(name, type) .key = #name, .kind = (type), .offset = offsetof(Boundary, name)
#define WITHIN_REACH .least = -COORDINATE_LIMIT, .most = COORDINATE_LIMIT
#define SIDE(name, index, edge)                                                                              \
    .key = #name, .kind = FIELD_CHOICE, .offset = offsetof(Boundary, sides[index]), .choices = stop_names,   \
    .help = "In place of `cutter`, for a rectangle's side at " edge
// clang-format off
#define SHAPE_FIELDS \
    {KEY(rectangle, FIELD_LENGTH), .help = "[x0, y0, x1, y1]", .count = 4, WITHIN_REACH}, \
    {KEY(circle, FIELD_LENGTH), .help = "[x, y, radius]", .count = 3, WITHIN_REACH}, \
    {KEY(polygon, FIELD_POINTS), .help = "Its corners in order: [[x, y], ...]"}
// clang-format on

static const Field island_fields[] = {
    SHAPE_FIELDS,
    {KEY(cutter, FIELD_CHOICE), .choices = stop_names,
     .help = "`inside` the zone keeps the cutter off the island; default: as for the boundary"},
    {0},
};

static const Section island_section = {"island", sizeof(Boundary), &boundary_defaults, island_fields,
                                       NULL,     finish_island};

static const Field boundary_fields[] = {
    SHAPE_FIELDS,
    {KEY(cutter, FIELD_CHOICE), .choices = stop_names,
     .help = "Stops wholly inside the line, with its axis on it (the default), or wholly past it"},
    {SIDE(left, 0, "x0")},
    {SIDE(right, 2, "x1")},
    {SIDE(front, 1, "y0")},
    {SIDE(back, 3, "y1")},
    {KEY(islands, FIELD_LIST), .help = "Areas to leave alone", .section = &island_section},
    {0},
};

const Section boundary_section = {"boundary", sizeof(Boundary), &boundary_defaults, boundary_fields,
                                  NULL,       finish_boundary};

// ---- Distance

// How far the axis stays back from the line.
static double inset(const Containment *containment, BoundaryStop own) {
    BoundaryStop stop = own != STOP_UNSTATED ? own : containment->boundary->cutter;
    return stop == STOP_INSIDE ? containment->radius : stop == STOP_PAST ? -containment->radius : 0;
}

double box2_depth(Box2 box, Vec2 spot) {
    return min(min(spot.x - box.min.x, box.max.x - spot.x), min(spot.y - box.min.y, box.max.y - spot.y));
}

Vec2 box2_clamp(Box2 box, Vec2 spot) {
    return (Vec2){clamp(spot.x, box.min.x, box.max.x), clamp(spot.y, box.min.y, box.max.y)};
}

// Inside is found by the parity of the sides that a ray toward +X crosses.
static double polygon_depth(const Vec2 *corners, size_t count, Vec2 spot) {
    double least = INFINITY;
    bool inside = false;
    for (size_t i = 0, last = count - 1; i < count; last = i++) {
        Vec2 a = corners[last], b = corners[i], side = vec2_sub(b, a), to = vec2_sub(spot, a);
        double along = vec2_dot(to, side);
        Vec2 gap = along <= 0 ? to : vec2_step(to, side, -min(along / vec2_dot(side, side), 1));
        least = min(least, vec2_dot(gap, gap));
        if ((a.y > spot.y) != (b.y > spot.y) && (vec2_cross(side, to) > 0) == (side.y > 0))
            inside = !inside;
    }
    return inside ? sqrt(least) : -sqrt(least);
}

static double shape_depth(const Boundary *shape, Vec2 spot) {
    if (shape->polygon.items)
        return polygon_depth(shape->polygon.items, shape->polygon.count, spot);
    if (!isnan(shape->circle.x))
        return shape->circle.z - vec2_distance(spot, vec3_xy(shape->circle));
    Box2 box = shape->rectangle;
    Vec2 corners[] = {box.min, {box.max.x, box.min.y}, box.max, {box.min.x, box.max.y}};
    return polygon_depth(corners, COUNT_OF(corners), spot);
}

static Box2 outline_box(const Containment *containment) {
    const Boundary *outline = containment->boundary;
    const BoundaryStop *sides = outline->sides;
    Box2 box = outline->rectangle;
    if (!isnan(box.min.x))
        return (Box2){vec2_add(box.min, (Vec2){inset(containment, sides[0]), inset(containment, sides[1])}),
                      vec2_sub(box.max, (Vec2){inset(containment, sides[2]), inset(containment, sides[3])})};
    box = BOX2_EMPTY;
    if (!isnan(outline->circle.x))
        box = box2_grown(box2_with(box, vec3_xy(outline->circle)), outline->circle.z);
    for (size_t i = 0; i < outline->polygon.count; i++)
        box = box2_with(box, ((const Vec2 *)outline->polygon.items)[i]);
    return box2_grown(box, -inset(containment, outline->cutter));
}

Containment containment_of(const Boundary *boundary, double radius, Box2 otherwise, double rounding) {
    Containment containment = {boundary, radius, otherwise, rounding};
    return boundary_has_outline(boundary) ? (Containment){boundary, radius, outline_box(&containment), 0}
                                          : containment;
}

// The nearest point of what is left of the box when it is shrunk by its rounding.
static Vec2 nearest_in_core(const Containment *containment, Vec2 spot) {
    return box2_clamp(box2_grown(containment->box, -containment->rounding), spot);
}

Vec2 containment_clamp(const Containment *containment, Vec2 spot) {
    Vec2 core = nearest_in_core(containment, spot);
    double out = vec2_distance(core, spot);
    return out > containment->rounding ? vec2_lerp(core, spot, containment->rounding / out) : spot;
}

static double rounded_depth(const Containment *containment, Vec2 spot) {
    double out = containment->rounding > 0 ? vec2_distance(nearest_in_core(containment, spot), spot) : 0;
    return out > 0 ? containment->rounding - out : box2_depth(containment->box, spot);
}

double containment_depth(const Containment *containment, Vec2 spot) {
    const Boundary *outline = containment->boundary, *islands = outline->islands.items;
    bool is_box = !outline->polygon.items && isnan(outline->circle.x);
    double depth = is_box ? rounded_depth(containment, spot)
                          : shape_depth(outline, spot) - inset(containment, outline->cutter);
    for (size_t i = 0; i < outline->islands.count; i++)
        depth = min(depth, -shape_depth(&islands[i], spot) - inset(containment, islands[i].cutter));
    return depth;
}

Vec2 containment_inward(const Containment *containment, Vec2 spot) {
    double depth = containment_depth(containment, spot);
    return vec2_unit((Vec2){containment_depth(containment, (Vec2){spot.x + GRADIENT_NUDGE, spot.y}) - depth,
                            containment_depth(containment, (Vec2){spot.x, spot.y + GRADIENT_NUDGE}) - depth});
}
