#include "support/reference.h"

#include "support/support.h"

// ---- Searches

typedef double LineScore(const void *context, double t);
typedef double PlaneScore(const void *context, Vec2 at);

// Golden section, for a score with one peak. Returns where that is.
static double best_on_line(LineScore *score, const void *context, double low, double high, int steps) {
    const double golden = 0.6180339887498949;
    double a = lerp(high, low, golden), b = lerp(low, high, golden);
    double at_a = score(context, a), at_b = score(context, b);
    for (int step = 0; step < steps; step++) {
        if (at_a < at_b) {
            low = a, a = b, at_a = at_b;
            at_b = score(context, b = lerp(low, high, golden));
        } else {
            high = b, b = a, at_b = at_a;
            at_a = score(context, a = lerp(high, low, golden));
        }
    }
    return at_a < at_b ? b : a;
}

typedef struct {
    double score;
    Vec2 at;
} ScoredSpot;

static int best_first(const void *left, const void *right) {
    double a = ((const ScoredSpot *)left)->score, b = ((const ScoredSpot *)right)->score;
    return (a < b) - (a > b);
}

// A lattice over a square, whose best points then breed by differential evolution. That follows creases and
// cliffs, on which a finer and finer lattice would stall.
static ScoredSpot best_in_square(PlaneScore *score, const void *context, Vec2 centre, double half) {
    enum { SIDE = 17, KEPT = 20, GENERATIONS = 50 };
    ScoredSpot spots[SIDE * SIDE];
    for (int j = 0; j < SIDE; j++)
        for (int i = 0; i < SIDE; i++) {
            Vec2 at = vec2_step(centre, (Vec2){2.0 * i / (SIDE - 1) - 1, 2.0 * j / (SIDE - 1) - 1}, half);
            spots[j * SIDE + i] = (ScoredSpot){score(context, at), at};
        }
    qsort(spots, COUNT_OF(spots), sizeof *spots, best_first);
    Random random = {1};
    for (int generation = 0; generation < GENERATIONS; generation++) {
        for (int k = 0; k < KEPT; k++) {
            Vec2 at = spots[random_below(&random, KEPT / 4)].at;
            at = vec2_step(at, vec2_sub(spots[k].at, spots[random_below(&random, KEPT)].at),
                           random_between(&random, 0.3, 1));
            double value = score(context, at);
            if (value > spots[k].score)
                spots[k] = (ScoredSpot){value, at};
        }
        qsort(spots, KEPT, sizeof *spots, best_first);
    }
    return spots[0];
}

// ---- The mesh

void reference_add_face(Reference *reference, Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
    cr_assert(reference->count + 2 <= MOST_REFERENCE_FACETS);
    const Vec3 corners[] = {a, b, c, a, c, d};
    for (int k = 0; k < 6; k++)
        reference->facets[reference->count + k / 3][k % 3] =
            (Vec3){(float)corners[k].x, (float)corners[k].y, (float)corners[k].z};
    reference->count += 2;
}

void reference_write_stl(const Reference *reference, const char *path) {
    Text text = {0};
    text_addf(&text, "solid\n");
    for (int k = 0; k < reference->count; k++) {
        text_addf(&text, "facet normal 0 0 0\nouter loop\n");
        for (const Vec3 *corner = reference->facets[k]; corner < reference->facets[k] + 3; corner++)
            text_addf(&text, "vertex %.17g %.17g %.17g\n", corner->x, corner->y, corner->z);
        text_addf(&text, "endloop\nendfacet\n");
    }
    text_addf(&text, "endsolid\n");
    write_text(path, text.chars);
    text_free(&text);
}

static Vec3 upward_normal(const Vec3 *facet) {
    Vec3 normal = vec3_unit(vec3_cross(vec3_sub(facet[1], facet[0]), vec3_sub(facet[2], facet[0])));
    return vec3_scale(normal, normal.z < 0 ? -1 : 1);
}

static double facet_height(const Vec3 *facet, Vec2 spot) {
    double sum = 0, z = 0, least = INFINITY, most = -INFINITY;
    for (int k = 0; k < 3; k++) {
        double weight = vec2_cross(vec2_sub(vec3_xy(facet[(k + 1) % 3]), spot),
                                   vec2_sub(vec3_xy(facet[(k + 2) % 3]), spot));
        sum += weight, z += weight * facet[k].z;
        least = min(least, weight), most = max(most, weight);
    }
    return least * most >= 0 && fabs(sum) > 1e-12 ? z / sum : -INFINITY;
}

double reference_height(const Reference *reference, Vec2 spot) {
    double z = -INFINITY;
    for (int k = 0; k < reference->count; k++)
        z = max(z, facet_height(reference->facets[k], spot));
    return z;
}

static Vec3 nearest_on_facet(const Vec3 *facet, Vec3 point) {
    Vec3 normal = vec3_cross(vec3_sub(facet[1], facet[0]), vec3_sub(facet[2], facet[0])), best = facet[0];
    bool within = true;
    for (int k = 0; k < 3; k++) {
        Vec3 edge = vec3_sub(facet[(k + 1) % 3], facet[k]), offset = vec3_sub(point, facet[k]);
        Vec3 foot = vec3_step(facet[k], edge, clamp(vec3_dot(offset, edge) / vec3_dot(edge, edge), 0, 1));
        best = vec3_distance(foot, point) < vec3_distance(best, point) ? foot : best;
        within = within && vec3_dot(vec3_cross(edge, offset), normal) > 0;
    }
    double above = vec3_dot(vec3_sub(point, facet[0]), normal) / vec3_dot(normal, normal);
    return within ? vec3_step(point, normal, -above) : best;
}

static Vec3 nearest_on_mesh(const Reference *reference, Vec3 point) {
    Vec3 best = reference->facets[0][0];
    for (int k = 0; k < reference->count; k++) {
        Vec3 foot = nearest_on_facet(reference->facets[k], point);
        best = vec3_distance(foot, point) < vec3_distance(best, point) ? foot : best;
    }
    return best;
}

double reference_distance(const Reference *reference, Vec3 point) {
    return vec3_distance(nearest_on_mesh(reference, point), point);
}

// ---- The cutter on the mesh

typedef struct {
    double radius, corner;
    Vec2 spot;
    Vec3 from, to;
} EdgeUnderCutter;

static double tip_on_edge(const void *context, double t) {
    const EdgeUnderCutter *edge = context;
    Vec3 point = vec3_lerp(edge->from, edge->to, t);
    double out = max(vec2_distance(vec3_xy(point), edge->spot) - (edge->radius - edge->corner), 0);
    return point.z - edge->corner + sqrt(max(square(edge->corner) - square(out), 0));
}

// Returns the higher of `z` and the tip's height on the edge.
static double rest_on_edge(const EdgeUnderCutter *edge, double z) {
    Vec2 run = vec3_xy(vec3_sub(edge->to, edge->from)), offset = vec2_sub(edge->spot, vec3_xy(edge->from));
    double length_squared = max(vec2_dot(run, run), 1e-30), middle = vec2_dot(offset, run) / length_squared;
    double half_squared = square(edge->radius) - square(vec2_length(vec2_step(offset, run, -middle)));
    if (half_squared < 0 || max(edge->from.z, edge->to.z) <= z)
        return z;
    double half = sqrt(half_squared / length_squared);
    double low = max(middle - half, 0), high = min(middle + half, 1);
    if (low > high)
        return z;
    z = max(z, max(tip_on_edge(edge, low), tip_on_edge(edge, high)));
    if (edge->corner == 0 || edge->from.z == edge->to.z)
        return max(z, tip_on_edge(edge, clamp(middle, low, high)));
    return max(z, tip_on_edge(edge, best_on_line(tip_on_edge, edge, low, high, 22)));
}

// The same for an edge's triangle.
static double rest_on_facet(EdgeUnderCutter edge, const Vec3 *facet, double z) {
    if (max(facet[0].z, max(facet[1].z, facet[2].z)) <= z)
        return z;
    Vec3 normal = upward_normal(facet);
    double sine = vec2_length(vec3_xy(normal));
    double out = sine > 0 ? (edge.radius - edge.corner) / sine + edge.corner : 0;
    double on_face = facet_height(facet, vec2_step(edge.spot, vec3_xy(normal), -out));
    if (isfinite(on_face))
        return max(z, on_face - edge.corner * (1 - normal.z));
    for (int k = 0; k < 3; k++) {
        edge.from = facet[k], edge.to = facet[(k + 1) % 3];
        z = rest_on_edge(&edge, z);
    }
    return z;
}

double reference_drop(const Reference *reference, double allowance, Vec2 spot) {
    EdgeUnderCutter edge = {reference->radius + allowance, max(reference->corner + allowance, 0),
                            .spot = spot};
    double z = -INFINITY;
    for (int k = 0; k < reference->count; k++)
        z = rest_on_facet(edge, reference->facets[k], z);
    return z + allowance;
}

double reference_clearance(const Reference *reference, Vec3 tip) {
    double low = -reference->radius, high = 4 * reference->radius;
    while (high - low > 1e-6) {
        double middle = (low + high) / 2;
        *(reference_drop(reference, middle, vec3_xy(tip)) > tip.z ? &high : &low) = middle;
    }
    return low;
}

static double depth_in_cutter(const Reference *reference, Vec3 tip, Vec3 point) {
    double out = vec2_distance(vec3_xy(point), vec3_xy(tip)) - (reference->radius - reference->corner);
    double down = tip.z + reference->corner - point.z;
    return reference->corner - (out > 0 && down > 0 ? sqrt(out * out + down * down) : max(out, down));
}

typedef struct {
    const Reference *reference;
    TipMove move;
    Vec3 point;
} PointByMove;

static double depth_along_move(const void *context, double t) {
    const PointByMove *by = context;
    return depth_in_cutter(by->reference, vec3_lerp(by->move.from, by->move.to, t), by->point);
}

double reference_depth_in_move(const Reference *reference, TipMove move, Vec3 point, Vec3 *tip) {
    PointByMove by = {reference, move, point};
    double t = best_on_line(depth_along_move, &by, 0, 1, 36);
    *tip = vec3_lerp(move.from, move.to, t);
    return depth_along_move(&by, t);
}

// ---- Excess: the least, over all ways from the point, of the furthest that some resting cutter reaches

enum { MOST_WAYS = 8 };

typedef struct {
    const Reference *reference;
    double allowance, floor, limit;
    Vec3 point, way;
    Vec3 tips[MOST_WAYS + 1]; // the cutters that have reached furthest so far
    int tip_count;
} ClosingSearch;

static Vec3 resting_tip(const ClosingSearch *search, Vec2 spot) {
    return vec3_at(spot, max(reference_drop(search->reference, search->allowance, spot), search->floor));
}

static double depth_at_rest(const void *context, Vec2 spot) {
    const ClosingSearch *search = context;
    return depth_in_cutter(search->reference, resting_tip(search, spot), search->point);
}

static double reach_of(const ClosingSearch *search, Vec3 tip, Vec3 way) {
    double inside = 0, outside = 2 * search->limit;
    double depth = depth_in_cutter(search->reference, tip, search->point);
    for (int step = 0; step < 14 && depth > 0; step++) {
        double t = (inside + outside) / 2;
        *(depth_in_cutter(search->reference, tip, vec3_step(search->point, way, t)) > 0 ? &inside
                                                                                        : &outside) = t;
    }
    return depth > 0 ? outside : depth;
}

static double reach_at_rest(const void *context, Vec2 spot) {
    const ClosingSearch *search = context;
    return reach_of(search, resting_tip(search, spot), search->way);
}

// Straight down at the origin, and level on the unit circle.
static Vec3 way_of(Vec2 at) {
    return vec3_unit(vec3_at(vec2_scale(at, 2), vec2_dot(at, at) - 1));
}

static double shortness_of_way(const void *context, Vec2 at) {
    const ClosingSearch *search = context;
    double reach = 0;
    for (int k = 0; k < search->tip_count; k++)
        reach = max(reach, reach_of(search, search->tips[k], way_of(at)));
    return -reach;
}

double reference_excess(const Reference *reference, double allowance, Vec3 point) {
    Vec3 face = nearest_on_mesh(reference, point);
    ClosingSearch search = {reference, allowance,
                            INFINITY,  vec3_distance(face, point) - allowance,
                            point,     .way = vec3_unit(vec3_sub(face, point))};
    for (int k = 0; k < 3 * reference->count; k++)
        search.floor = min(search.floor, reference->facets[k / 3][k % 3].z);
    ScoredSpot deepest = best_in_square(depth_at_rest, &search, vec3_xy(point), reference->radius);
    if (deepest.score <= reference->corner) // one cutter's rounding or end then shows it
        return max(deepest.score, 0);
    search.tips[search.tip_count++] = resting_tip(&search, deepest.at);
    double least = deepest.score, most = search.limit;
    while (search.tip_count <= MOST_WAYS && most > 1.005 * least) {
        ScoredSpot furthest = best_in_square(reach_at_rest, &search, vec3_xy(point), reference->radius);
        search.tips[search.tip_count++] = resting_tip(&search, furthest.at);
        most = min(most, furthest.score);
        ScoredSpot shortest = best_in_square(shortness_of_way, &search, (Vec2){0, 0}, 1);
        least = -shortest.score;
        search.way = way_of(shortest.at);
    }
    return clamp(most, min(least, search.limit), search.limit);
}

// ---- Gouge: how far a machined point lies in the part, or a point of the part in the cutter

typedef struct {
    const Reference *reference;
    const TipMove *moves;
    int count;
    double bottom;
} GougeSearch;

// The lowest that the moves reach over a spot, by resting the cutter on each as if it were an edge.
static double machined_height(const GougeSearch *search, Vec2 spot) {
    double z = -INFINITY;
    for (const TipMove *move = search->moves; move < search->moves + search->count; move++)
        z = rest_on_edge(&(EdgeUnderCutter){search->reference->radius, search->reference->corner, spot,
                                            vec3_at(vec3_xy(move->from), -move->from.z),
                                            vec3_at(vec3_xy(move->to), -move->to.z)},
                         z);
    return -z;
}

// To the nearest face that is not below the point.
static double least_gouge_over(const void *context, Vec2 spot) {
    const GougeSearch *search = context;
    const Reference *reference = search->reference;
    Vec3 point = vec3_at(spot, max(machined_height(search, spot), search->bottom));
    double gouge = reference_height(reference, spot) - point.z;
    for (int k = 0; k < reference->count && gouge > 0; k++) {
        Vec3 face = nearest_on_facet(reference->facets[k], point);
        gouge = face.z < point.z - 1e-9 ? gouge : min(gouge, vec3_distance(face, point));
    }
    return gouge;
}

// To the nearest face if that has been cut away, and otherwise straight up.
static double most_gouge_over(const void *context, Vec2 spot) {
    const double nudge = 1e-4;
    const GougeSearch *search = context;
    const Reference *reference = search->reference;
    Vec3 point = vec3_at(spot, max(machined_height(search, spot), search->bottom));
    Vec3 face = nearest_on_mesh(reference, point);
    Vec3 beyond = vec3_step(vec3_step(face, vec3_unit(vec3_sub(face, point)), nudge), VEC3_UP, nudge / 2);
    bool cut_away = beyond.z > max(reference_height(reference, vec3_xy(beyond)),
                                   machined_height(search, vec3_xy(beyond)));
    return min(reference_height(reference, spot) - point.z, cut_away ? vec3_distance(face, point) : INFINITY);
}

// One triangle, and one move. Both are convex, so the depth has one peak along the move.
typedef struct {
    Reference single;
    TipMove move;
} FacetByMove;

static double facet_depth_along(const void *context, double t) {
    const FacetByMove *by = context;
    return -reference_clearance(&by->single, vec3_lerp(by->move.from, by->move.to, t));
}

static double deepest_in_move(const Reference *reference, TipMove move) {
    enum { STATIONS = 16 }; // the clearance is capped, so the peak is first sought roughly
    FacetByMove by = {{.count = 1, .radius = reference->radius, .corner = reference->corner}, move};
    double deepest = 0;
    for (int k = 0; k < reference->count; k++) {
        memcpy(by.single.facets[0], reference->facets[k], sizeof reference->facets[k]);
        double best = -INFINITY, at = 0, step = 1.0 / STATIONS;
        for (int station = 0; station <= STATIONS; station++) {
            double depth = facet_depth_along(&by, station * step);
            at = depth > best ? station * step : at;
            best = max(best, depth);
        }
        at = best_on_line(facet_depth_along, &by, max(at - step, 0), min(at + step, 1), 24);
        deepest = max(deepest, max(best, facet_depth_along(&by, at)));
    }
    return deepest;
}

Span reference_gouge(const Reference *reference, const TipMove *moves, int count, double bottom, Vec2 hint) {
    double bounds[2] = {0, 0};
    for (const TipMove *move = moves; move < moves + count; move++) {
        double deepest = deepest_in_move(reference, *move);
        Vec2 from = vec3_xy(move->from), to = vec3_xy(move->to);
        for (int k = 0; k < 2 && deepest > 0; k++) {
            GougeSearch search = {reference, moves, count, bottom};
            PlaneScore *gouge_over = k ? most_gouge_over : least_gouge_over;
            ScoredSpot worst = best_in_square(gouge_over, &search, vec2_lerp(from, to, 0.5),
                                              vec2_distance(from, to) / 2 + reference->radius);
            bounds[k] = max(max(bounds[k], deepest), max(worst.score, gouge_over(&search, hint)));
        }
    }
    return (Span){bounds[0], max(bounds[0], bounds[1])};
}
