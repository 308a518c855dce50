// Orders passes for short links: next comes the nearest pass that has none of lower rank left near it.
// So a zigzag finishes one side of an island before the other, and a waterline one pocket after another.
#include "cam/linking/link.h"

enum { SIDE = 32 }; // of the coarse map on which passes count as near: a row is the bits of one word

typedef struct {
    uint32_t rows[SIDE];
} Footprint;

typedef struct {
    Pass *pass;
    Box3 box;
    Footprint on, near;
    int waits; // for this many others
} OrderCandidate;

// Where to begin a pass: this far along the chord after a point.
typedef struct {
    double distance;
    size_t point;
    double fraction;
} PassStart;

typedef struct {
    Box2 box;
    double reach;
    OrderCandidate *candidates;
    size_t count;
} OrderWindow;

static void mark(const OrderWindow *window, Footprint *footprint, Vec2 a, Vec2 b) {
    Vec2 size = box2_size(window->box);
    int steps = 1 + (int)(SIDE * max(fabs(b.x - a.x) / size.x, fabs(b.y - a.y) / size.y));
    for (int step = 0; step <= steps; step++) {
        Vec2 at = vec2_sub(vec2_lerp(a, b, (double)step / steps), window->box.min);
        int column = (int)clamp(SIDE * at.x / size.x, 0, SIDE - 1),
            row = (int)clamp(SIDE * at.y / size.y, 0, SIDE - 1);
        footprint->rows[row] |= 1U << column;
    }
}

// Grown by the reach on every side.
static Footprint widened(const OrderWindow *window, const Footprint *footprint) {
    Vec2 size = box2_size(window->box);
    int columns = (int)ceil(SIDE * window->reach / size.x), rows = (int)ceil(SIDE * window->reach / size.y);
    Footprint wide = {0};
    for (int row = 0; row < SIDE; row++) {
        uint32_t bits = footprint->rows[row];
        for (int i = 0; bits && i < columns; i++)
            bits |= bits << 1 | bits >> 1;
        for (int other = max_int(row - rows, 0); bits && other <= min_int(row + rows, SIDE - 1); other++)
            wide.rows[other] |= bits;
    }
    return wide;
}

static bool waits_for(const OrderCandidate *later, const OrderCandidate *earlier) {
    if (earlier->pass->rank >= later->pass->rank)
        return false;
    uint32_t common = 0;
    for (int row = 0; row < SIDE; row++)
        common |= later->near.rows[row] & earlier->on.rows[row];
    return common != 0;
}

// Passes are admitted in the order of their ranks.
static void admit(OrderWindow *window, Pass *pass) {
    OrderCandidate candidate = {.pass = pass, .box = BOX3_EMPTY};
    for (size_t i = 0; i < pass->points.count; i++) {
        candidate.box = box3_with(candidate.box, pass_tip(pass, i));
        mark(window, &candidate.on, pass_spot(pass, i ? i - 1 : 0), pass_spot(pass, i));
    }
    candidate.near = widened(window, &candidate.on);
    for (size_t i = 0; i < window->count; i++)
        candidate.waits += waits_for(&candidate, &window->candidates[i]);
    window->candidates[window->count++] = candidate;
}

static void dismiss(OrderWindow *window, size_t index) {
    OrderCandidate gone = window->candidates[index];
    window->candidates[index] = window->candidates[--window->count];
    for (size_t i = 0; i < window->count; i++)
        window->candidates[i].waits -= waits_for(&window->candidates[i], &gone);
}

static PassStart nearest_start(const Pass *pass, Vec3 from) {
    PassStart best = {vec3_distance(from, pass_tip(pass, 0)), 0, 0};
    size_t last = pass->points.count - 1;
    if (!pass->closed && pass->reversible && vec3_distance(from, pass_end(pass)) < best.distance)
        return (PassStart){vec3_distance(from, pass_end(pass)), last, 0};
    for (size_t i = 0; pass->closed && i < last; i++) {
        Vec3 a = pass_tip(pass, i), b = pass_tip(pass, i + 1);
        double fraction = nearest_fraction(a, b, from),
               distance = vec3_distance(from, vec3_lerp(a, b, fraction));
        if (distance < best.distance)
            best = (PassStart){distance, i, fraction};
    }
    return best;
}

static double box_distance(Box3 box, Vec3 p) {
    return vec3_distance(p, vec3_at(box2_clamp(box3_xy(box), vec3_xy(p)), clamp(p.z, box.min.z, box.max.z)));
}

static size_t choose(const OrderWindow *window, Vec3 from, PassStart *best) {
    size_t chosen = 0;
    best->distance = INFINITY;
    for (size_t i = 0; i < window->count; i++) {
        const OrderCandidate *candidate = &window->candidates[i];
        if (candidate->waits > 0 || box_distance(candidate->box, from) >= best->distance)
            continue;
        PassStart start = nearest_start(candidate->pass, from);
        if (start.distance < best->distance) {
            *best = start;
            chosen = i;
        }
    }
    return chosen;
}

static bool begin_at(Pass *pass, PassStart start) {
    if (!pass->closed && start.point > 0)
        pass_reverse(pass);
    if (!pass->closed)
        return true;
    Vec3 tip = vec3_lerp(pass_tip(pass, start.point), pass_tip(pass, start.point + 1), start.fraction);
    size_t corners = pass->points.count - 1;
    Pass turned = pass_like(pass);
    bool ok = pass_add(&turned, tip);
    for (size_t i = 1; ok && i <= corners; i++)
        ok = array_push(&turned.points, pass->points.items[(start.point + i) % corners]);
    ok = ok && pass_add(&turned, tip);
    array_free(&pass->points);
    *pass = turned;
    return ok;
}

// Ties keep the order of the list.
static int by_rank(const void *left, const void *right) {
    const Pass *a = *(const Pass *const *)left, *b = *(const Pass *const *)right;
    return a->rank != b->rank ? three_way(a->rank, b->rank) : (a > b) - (a < b);
}

static bool take_in_order(Task *task, OrderWindow *window, Pass **ranked, size_t count, Passes *ordered) {
    Vec3 at = pass_tip(ranked[0], 0);
    for (size_t admitted = 0, done = 0; done < count; done++) {
        while (admitted < count && window->count < ORDER_WINDOW)
            admit(window, ranked[admitted++]);
        PassStart start = {0};
        size_t chosen = choose(window, at, &start);
        Pass *pass = window->candidates[chosen].pass;
        assert(window->candidates[chosen].waits == 0); // the lowest rank waits for none
        dismiss(window, chosen);
        if (!begin_at(pass, start) || !passes_take(ordered, pass))
            return fail_memory(task);
        at = pass_end(&array_last(ordered));
        if (!task_progress(task, "path", (double)done / (double)count))
            return false;
    }
    return true;
}

bool order_passes(Task *task, const Containment *containment, Passes *passes) {
    assert(passes->count > 0);
    double reach = 2 * containment->radius;
    OrderWindow window = {box2_grown(containment->box, reach), reach,
                          calloc(ORDER_WINDOW, sizeof(OrderCandidate)), 0};
    Pass **ranked = calloc(passes->count, sizeof(Pass *));
    Passes ordered = {0};
    bool ok = (window.candidates && ranked) || fail_memory(task);
    if (ok) {
        for (size_t i = 0; i < passes->count; i++)
            ranked[i] = &passes->items[i];
        qsort(ranked, passes->count, sizeof(Pass *), by_rank);
        ok = take_in_order(task, &window, ranked, passes->count, &ordered);
    }
    free(window.candidates);
    free(ranked);
    passes_free(passes);
    *passes = ordered;
    return ok;
}
