// Marching squares, one level to a thread, and root finding across each chord.
#include "cam/strategies/isoline.h"

#include "base/memory.h"

#define BYTES_PER_POINT 160 // with what the later stages add before it is thinned

enum { NEWTON_STEPS = 6, MOST_HALVINGS = 20 };

typedef ARRAY(uint32_t) Cells;

typedef struct {
    const Relief *relief;
    double slack;
    Cells *cells; // for each level, the nodes at the lower left of those that it crosses
} Tracing;

// ---- Solving

typedef struct {
    Vec2 spot;
    Vec2 uphill; // unit; zero where the function jumps
} Point;

// A search along a line toward higher ground. Until `low` and `high` are read they are only limits.
typedef struct {
    Vec2 origin, direction;
    double low, high;
    bool has_low, has_high;
} Search;

typedef struct {
    const Relief *relief;
    double level, slack;
    Pass pass;
    Passes *made;
} Pen;

static bool solve(const Pen *pen, Search *search, double at, Point *found) {
    double precision = pen->slack / 4, stride = 0.9 * precision;
    for (int trial = 0;; trial++) {
        Vec2 spot = vec2_step(search->origin, search->direction, at);
        Reading reading = pen->relief->read(pen->relief->context, spot);
        double excess = reading.value - pen->level, steepness = vec2_length(reading.gradient);
        if (fabs(excess) < precision * steepness && excess < 2 * precision) {
            *found = (Point){spot, vec2_scale(reading.gradient, 1 / steepness)};
            return true;
        }
        *(excess > 0 ? &search->high : &search->low) = at;
        *(excess > 0 ? &search->has_high : &search->has_low) = true;
        bool bracketed = search->has_low && search->has_high;
        if (search->high - search->low <= (bracketed ? precision : 0)) {
            *found = (Point){.spot = vec2_step(search->origin, search->direction, search->low)};
            return bracketed;
        }
        double slope = vec2_dot(reading.gradient, search->direction),
               newton = slope > 0 ? at - excess / slope : NAN;
        if (trial < NEWTON_STEPS && newton > search->low && newton < search->high) {
            at = newton;
        } else if (bracketed) {
            at = (search->low + search->high) / 2;
        } else {
            at = clamp(at + (excess > 0 ? -stride : stride), search->low, search->high);
            stride *= 5;
        }
    }
}

static bool draw(Pen *pen, Point point) {
    return pass_add(&pen->pass, vec3_at(point.spot, pen->level));
}

// Draws on from `a` to `b`. Where no way between them is found, the curve is broken.
static bool draw_to(Pen *pen, Point a, Point b, int halvings) {
    Vec2 chord = vec2_sub(b.spot, a.spot);
    double length = vec2_length(chord), ahead = vec2_dot(a.uphill, chord),
           behind = -vec2_dot(b.uphill, chord);
    bool is_smooth = vec2_dot(a.uphill, b.uphill) > 0.9, is_short = length <= pen->relief->stride;
    if (length <= pen->slack || (is_short && halvings >= MOST_HALVINGS) ||
        (is_short && is_smooth && max(fabs(ahead), fabs(behind)) <= 2 * pen->slack))
        return draw(pen, b);
    Search search = {vec2_lerp(a.spot, b.spot, 0.5),
                     vec2_scale(vec2_left(chord), -1 / length),
                     -0.8 * length,
                     0.8 * length,
                     false,
                     false};
    Point middle = {search.origin, {0, 0}}, solved = middle;
    bool is_solved =
        halvings < MOST_HALVINGS && solve(pen, &search, is_smooth ? (ahead + behind) / 8 : 0, &solved);
    if (is_solved && length <= 2 * pen->relief->stride &&
        vec2_distance(solved.spot, middle.spot) <= pen->slack)
        return draw(pen, solved) && draw(pen, b);
    if (!is_solved && is_short)
        return draw(pen, b);
    if (is_solved || (halvings < MOST_HALVINGS &&
                      pen->relief->read(pen->relief->context, middle.spot).value <= pen->level)) {
        middle = is_solved ? solved : middle;
        return draw_to(pen, a, middle, halvings + 1) && draw_to(pen, middle, b, halvings + 1);
    }
    pen->pass.closed = false;
    return passes_take(pen->made, &pen->pass) && draw(pen, b);
}

// Edge 2n runs from node n toward +X, and edge 2n + 1 toward +Y.
static Point cross_edge(const Pen *pen, uint32_t edge) {
    const Relief *relief = pen->relief;
    size_t low = edge / 2, high = low + (edge % 2 ? (size_t)relief->grid.nx : 1);
    if (relief->values[low] > pen->level) {
        low = high;
        high = edge / 2;
    }
    Vec2 origin = grid_node(&relief->grid, low);
    Search search = {origin, vec2_unit(vec2_sub(grid_node(&relief->grid, high), origin)),
                     0,      relief->grid.cell,
                     true,   true};
    double guess =
        search.high * (pen->level - relief->values[low]) / (relief->values[high] - relief->values[low]);
    Point point = {.spot = vec2_step(origin, search.direction, guess)};
    if (relief->read)
        solve(pen, &search, guess, &point);
    return point;
}

// ---- Joining

typedef struct {
    uint32_t from, to; // edges
    bool continues, drawn;
} Segment;

typedef ARRAY(Segment) Segments;

static bool cross_cell(const Relief *relief, double level, uint32_t node, Segments *segments) {
    uint32_t nx = (uint32_t)relief->grid.nx;
    const uint32_t corners[] = {node, node + 1, node + nx + 1, node + nx}; // anticlockwise
    const uint32_t edges[] = {2 * node, 2 * (node + 1) + 1, 2 * (node + nx), 2 * node + 1};
    bool high[4];
    double mean = 0;
    for (int k = 0; k < 4; k++) {
        high[k] = relief->values[corners[k]] > level;
        mean += relief->values[corners[k]] / 4;
    }
    if (relief->read && high[0] == high[2] && high[1] == high[3])
        mean = relief
                   ->read(relief->context,
                          vec2_step(grid_node(&relief->grid, node), (Vec2){1, 1}, relief->grid.cell / 2))
                   .value;
    // A curve comes in where the rim rises. At a saddle it turns away from the centre's side.
    int turn = mean > level ? 3 : 1;
    for (int in = 0; in < 4; in++) {
        if (high[in] || !high[(in + 1) % 4])
            continue;
        int out = (in + turn) % 4;
        while (!high[out] || high[(out + 1) % 4])
            out = (out + turn) % 4;
        if (!array_push(segments, (Segment){.from = edges[in], .to = edges[out]}))
            return false;
    }
    return true;
}

static int by_start(const void *left, const void *right) {
    uint32_t a = ((const Segment *)left)->from, b = ((const Segment *)right)->from;
    return (a > b) - (a < b);
}

static Segment *following(const Segments *segments, const Segment *segment) {
    return bsearch(&(Segment){.from = segment->to}, segments->items, segments->count, sizeof(Segment),
                   by_start);
}

static bool draw_chain(Pen *pen, const Segments *segments, Segment *segment) {
    Point at = cross_edge(pen, segment->from);
    pen->pass.closed = segment->continues;
    bool ok = draw(pen, at);
    for (; ok && segment && !segment->drawn; segment = following(segments, segment)) {
        Point next = cross_edge(pen, segment->to);
        ok = pen->relief->read ? draw_to(pen, at, next, 0) : draw(pen, next);
        segment->drawn = true;
        at = next;
    }
    return passes_take(pen->made, &pen->pass) && ok;
}

static bool trace_level(const void *context, size_t level, Passes *made) {
    const Tracing *tracing = context;
    const Cells *cells = &tracing->cells[level];
    Pen pen = {
        tracing->relief, tracing->relief->levels.items[level], tracing->slack, {.rank = (int)level}, made};
    Segments segments = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < cells->count; i++)
        ok = cross_cell(pen.relief, pen.level, cells->items[i], &segments);
    if (segments.count > 0)
        qsort(segments.items, segments.count, sizeof(Segment), by_start);
    for (size_t i = 0; i < segments.count; i++) {
        Segment *next = following(&segments, &segments.items[i]);
        if (next)
            next->continues = true;
    }
    for (int loops = 0; loops < 2; loops++) // what the open curves leave over is closed
        for (size_t i = 0; ok && i < segments.count; i++)
            if (!segments.items[i].drawn && segments.items[i].continues == loops)
                ok = draw_chain(&pen, &segments, &segments.items[i]);
    array_free(&segments);
    return ok;
}

static size_t first_level_from(const Levels *levels, double value) {
    size_t first = 0;
    for (size_t end = levels->count; first < end;) {
        size_t middle = (first + end) / 2;
        if (levels->items[middle] < value)
            first = middle + 1;
        else
            end = middle;
    }
    return first;
}

static bool sort_cell(const Tracing *tracing, int i, int j, double *crossings) {
    const Relief *relief = tracing->relief;
    size_t node = grid_index(&relief->grid, i, j);
    const double *near = &relief->values[node], *far = near + relief->grid.nx;
    double low = min(min(near[0], near[1]), min(far[0], far[1]));
    double high = max(max(near[0], near[1]), max(far[0], far[1]));
    for (size_t level = first_level_from(&relief->levels, low);
         level < relief->levels.count && relief->levels.items[level] < high; level++) {
        if (relief->wanted && !relief->wanted(relief->context, level, i, j))
            continue;
        if (!array_push(&tracing->cells[level], (uint32_t)node))
            return false;
        ++*crossings;
    }
    return true;
}

static bool affords(Task *task, const Planner *planner, const Relief *relief, double crossings,
                    size_t memory) {
    double points = crossings * max(relief->grid.cell / (relief->read ? relief->stride : planner->stride), 1);
    return planner_affords(task, planner, crossings * relief->grid.cell) &&
           (points * BYTES_PER_POINT <= (double)memory ||
            fail_system(
                task, planner->spec.where,
                "the passes would not fit in memory; use a wider spacing or tolerance, or a boundary"));
}

bool isolines_trace(Task *task, const Planner *planner, const Relief *relief, Passes *passes) {
    Tracing tracing = {relief, planner->slack, calloc(relief->levels.count + 1, sizeof(Cells))};
    if (!tracing.cells)
        return fail_memory(task);
    bool ok = true;
    double crossings = 0;
    size_t memory = memory_available();
    for (int j = 0; ok && j + 1 < relief->grid.ny; j++) {
        for (int i = 0; ok && i + 1 < relief->grid.nx; i++)
            ok = sort_cell(&tracing, i, j, &crossings) || fail_memory(task);
        ok = ok && affords(task, planner, relief, crossings, memory) &&
             task_progress(task, "path", (double)j / relief->grid.ny);
    }
    ok = ok && passes_make(task, relief->levels.count, trace_level, &tracing, passes);
    for (size_t level = 0; level < relief->levels.count; level++)
        array_free(&tracing.cells[level]);
    free(tracing.cells);
    return ok;
}
