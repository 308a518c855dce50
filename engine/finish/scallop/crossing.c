// Crossings in a heightfield, on the lines between its samples.
#include "finish/scallop/crossing.h"

#include "math/roots.h"

#include <string.h>

#define RIM_ROUNDING 5e-5 // mm

// How many times a line may be split for passes that neither of its ends shows.
enum { MOST_SPLITS = 4096, DEEPEST_SPLIT = 48 };

typedef struct {
    Workpiece workpiece;
    const Surface *surface;
    size_t first_operation;
    CrossingVisitor *visitor;
    void *context;
    int splits;
    int stride; // between the lines that are searched
} Search;

// A spot, and the move that owns it.
typedef struct {
    Vec2 spot;
    uint32_t move;
} End;

// Two moves over the line between two spots.
typedef struct {
    Vec2 from, step;
    const Cutter *cutter;
    const Envelope *envelopes[2];
} Contest;

// How far the first move's surface lies above the second's.
static inline double compare_at(const Contest *contest, double t, Crossing *crossing) {
    Vec2 spot = vec2_step(contest->from, contest->step, t);
    Reach first = envelope_reach(contest->envelopes[0], contest->cutter, spot);
    Reach second = envelope_reach(contest->envelopes[1], contest->cutter, spot);
    crossing->sides[0].reach = first;
    crossing->sides[1].reach = second;
    crossing->point = vec3_at(spot, max(first.z, second.z));
    return first.z - second.z;
}

static void solve_between(const Contest *contest, Bracket bracket, Crossing *crossing) {
    for (int step = 0; step < 60; step++) {
        double t = bracket_guess(&bracket), difference = compare_at(contest, t, crossing);
        bracket_narrow(&bracket, t, difference);
        if (fabs(difference) < LEVEL_TOLERANCE || bracket_width(&bracket) < 1e-12)
            return;
    }
}

// Narrows `span` to the part of the line that both cutters pass over.
static bool shared_span(const Contest *contest, Span *span) {
    return envelope_covers(contest->envelopes[0], contest->cutter, contest->from, contest->step, span) &&
           envelope_covers(contest->envelopes[1], contest->cutter, contest->from, contest->step, span);
}

// Finds where the second move takes over from the first. False if their footprints leave a gap.
static bool solve(const Contest *contest, Crossing *crossing) {
    Span whole = {0, 1}, span = whole;
    double at_low = compare_at(contest, 0, crossing), at_high = compare_at(contest, 1, crossing);
    if (!isfinite(at_low + at_high) || at_low > LEVEL_TOLERANCE || at_high < -LEVEL_TOLERANCE) {
        // The sweep's floats may put a sample that lies on a rim on its wrong side, so look just beyond the
        // ends.
        double beyond = RIM_ROUNDING / vec2_length(contest->step);
        span = whole = (Span){-beyond, 1 + beyond};
        if (!shared_span(contest, &span))
            return false;
        at_low = compare_at(contest, span.low, crossing);
        at_high = compare_at(contest, span.high, crossing);
    }
    if (at_low < -LEVEL_TOLERANCE && at_high > LEVEL_TOLERANCE) {
        solve_between(contest, (Bracket){span.low, at_low, span.high, at_high}, crossing);
        return true;
    }
    // The lower surface ends at its cutter's rim, in a riser. Or else the two tie, within the sweep's
    // rounding.
    bool at_first_rim =
        span.high < whole.high && at_high<0, at_second_rim = span.low> whole.low && at_low > 0;
    bool high_end =
        at_first_rim || (!at_second_rim && at_high <= LEVEL_TOLERANCE && at_low <= LEVEL_TOLERANCE);
    double difference = high_end ? at_high : compare_at(contest, span.low, crossing);
    if ((at_first_rim || at_second_rim) && fabs(difference) > LEVEL_TOLERANCE)
        crossing->riser = fabs(difference);
    return isfinite(difference);
}

// A move that undercuts the crossing, which means that a third pass lies between the two.
static End intruder_at(const Search *search, const Contest *contest, const Crossing *crossing) {
    Vec2 spot = vec3_xy(crossing->point);
    if (crossing->riser > 0) { // look just behind the riser, where the lower cutter does not reach
        const Reach *lower = &crossing->sides[crossing->sides[1].reach.z < crossing->sides[0].reach.z].reach;
        spot = vec2_step(spot, vec2_sub(spot, vec3_xy(lower->tip)), 1e-7 / contest->cutter->radius);
    }
    uint32_t known[2] = {crossing->sides[0].move, crossing->sides[1].move};
    double ceiling = crossing->point.z - 5 * LEVEL_TOLERANCE;
    uint32_t move =
        heightfield_cut_below(search->workpiece.field, search->workpiece.operations, spot, ceiling, known)
            .move;
    return (End){spot, move == known[0] || move == known[1] ? NO_MOVE : move};
}

static bool search_line(Search *search, End from, End to, int depth) {
    const Surface *surface = search->surface;
    if (depth > DEEPEST_SPLIT || !crossing_is_wanted(surface, from.move, to.move, search->first_operation))
        return true;
    Contest contest = {from.spot,
                       vec2_sub(to.spot, from.spot),
                       &surface_tool(surface, from.move)->cutter,
                       {surface_envelope(surface, from.move), surface_envelope(surface, to.move)}};
    Crossing crossing = {.sides = {{.move = from.move}, {.move = to.move}}};
    End middle = {vec2_lerp(from.spot, to.spot, 0.5), NO_MOVE};
    if (solve(&contest, &crossing)) {
        middle = intruder_at(search, &contest, &crossing);
        if (middle.move == NO_MOVE)
            return search->visitor(search->context, &crossing);
    } else {
        middle.move = workpiece_cut_below(search->workpiece, middle.spot, INFINITY).move;
    }
    return ++search->splits > MOST_SPLITS ||
           (search_line(search, from, middle, depth + 1) && search_line(search, middle, to, depth + 1));
}

// One row's owners, and one more past its end. Where nothing is cut the stretch is 0.
typedef struct {
    uint32_t moves[TILE_SIDE + 1], stretches[TILE_SIDE + 1];
} Row;

static void read_row(const Search *search, const Tile *tile, int j, Row *row) {
    const Grid *grid = &tile->grid;
    int held = j < grid->ny ? grid->nx : 0;
    if (held)
        memcpy(row->moves, &tile->cells->owner[j * TILE_SIDE], (size_t)held * sizeof *row->moves);
    // The samples past the edge are the next tile's. Taking them afresh keeps each tile's work its own.
    for (int i = held; i <= grid->nx; i++) {
        Vec2 spot = grid_point(grid, i - (i == grid->nx) * 1e-6, j - (j == grid->ny) * 1e-6);
        row->moves[i] = workpiece_cut_below(search->workpiece, spot, INFINITY).move;
    }
    for (int i = 0; i <= grid->nx; i++)
        row->stretches[i] = row->moves[i] == NO_MOVE ? 0 : search->surface->places[row->moves[i]].stretch;
}

static bool search_row(Search *search, const Grid *grid, int j, const Row *row, const Row *next) {
    for (int i = 0; i < grid->nx; i++) {
        uint32_t stretch = row->stretches[i];
        if (stretch == row->stretches[i + 1] && stretch == next->stretches[i])
            continue;
        End here = {grid_point(grid, i, j), row->moves[i]};
        search->splits = 0;
        if (stretch != row->stretches[i + 1] && j % search->stride == 0 &&
            !search_line(search, here, (End){grid_point(grid, i + 1, j), row->moves[i + 1]}, 0))
            return false;
        if (stretch != next->stretches[i] && i % search->stride == 0 &&
            !search_line(search, here, (End){grid_point(grid, i, j + 1), next->moves[i]}, 0))
            return false;
    }
    return true;
}

bool crossings_visit(Workpiece workpiece, const Tile *tile, size_t first_operation, int skip,
                     CrossingVisitor *visitor, void *context) {
    Search search = {workpiece, workpiece.surface, first_operation, visitor, context, 0, skip + 1};
    Row rows[2];
    read_row(&search, tile, 0, &rows[0]);
    for (int j = 0; j < tile->grid.ny; j++) {
        read_row(&search, tile, j + 1, &rows[(j + 1) % 2]);
        if (!search_row(&search, &tile->grid, j, &rows[j % 2], &rows[(j + 1) % 2]))
            return false;
    }
    return true;
}

bool crossings_visit_line(Workpiece workpiece, Vec2 from, Vec2 to, CrossingVisitor *visitor, void *context) {
    Search search = {workpiece, workpiece.surface, 0, visitor, context, 0, 1};
    return search_line(&search, (End){from, workpiece_cut_below(workpiece, from, INFINITY).move},
                       (End){to, workpiece_cut_below(workpiece, to, INFINITY).move}, 0);
}
