// Crossings in a heightfield. Where two neighbouring samples belong to different passes, the two moves'
// surfaces are intersected along the line between them. If a third move undercuts that point, it owns part of
// the line, and both halves are searched again. So every ridge on the line is found, however many lie within
// one cell.
#include "finish/scallop/crossing.h"

#include "math/roots.h"

#include <assert.h>

// A spot, and the move that owns it.
typedef struct {
    Vec2 spot;
    uint32_t move;
} OwnedSpot;

// Two moves over the line between two spots.
typedef struct {
    Vec2 from, step;
    const Cutter *cutter;
    const Envelope *envelopes[2];
} EnvelopePair;

// How far the first move's surface lies above the second's.
static inline double compare_at(const EnvelopePair *pair, double t, Crossing *crossing) {
    Vec2 spot = vec2_step(pair->from, pair->step, t);
    Reach first = envelope_reach(pair->envelopes[0], pair->cutter, spot);
    Reach second = envelope_reach(pair->envelopes[1], pair->cutter, spot);
    crossing->sides[0].reach = first;
    crossing->sides[1].reach = second;
    crossing->point = vec3_at(spot, max(first.z, second.z));
    return first.z - second.z;
}

static void solve_between(const EnvelopePair *pair, Bracket bracket, Crossing *crossing) {
    for (int step = 0; step < MOST_ROOT_STEPS; step++) {
        double t = bracket_guess(&bracket), difference = compare_at(pair, t, crossing);
        bracket_narrow(&bracket, t, difference);
        if (fabs(difference) < LEVEL_TOLERANCE || bracket_width(&bracket) < square(LEAST_RISER))
            return;
    }
}

// Narrows `span` to the part of the line that both cutters pass over.
static bool shared_span(const EnvelopePair *pair, Span *span) {
    return envelope_covers(pair->envelopes[0], pair->cutter, pair->from, pair->step, span) &&
           envelope_covers(pair->envelopes[1], pair->cutter, pair->from, pair->step, span);
}

// Finds where the second move takes over from the first. False if their footprints leave a gap.
static bool solve(const EnvelopePair *pair, Crossing *crossing) {
    Span whole = {0, 1}, span = whole;
    double at_low = compare_at(pair, 0, crossing), at_high = compare_at(pair, 1, crossing);
    if (!isfinite(at_low + at_high) || at_low > LEVEL_TOLERANCE || at_high < -LEVEL_TOLERANCE) {
        double beyond = RIM_ROUNDING / vec2_length(pair->step);
        span = whole = (Span){-beyond, 1 + beyond};
        if (!shared_span(pair, &span))
            return false;
        at_low = compare_at(pair, span.low, crossing);
        at_high = compare_at(pair, span.high, crossing);
    }
    if (at_low < -LEVEL_TOLERANCE && at_high > LEVEL_TOLERANCE) {
        solve_between(pair, (Bracket){span.low, at_low, span.high, at_high}, crossing);
        return true;
    }
    // The lower surface ends at its cutter's rim, in a riser. Or else the two tie, within the sweep's
    // rounding.
    bool at_first_rim = span.high < whole.high && at_high < 0;
    bool at_second_rim = span.low > whole.low && at_low > 0;
    bool high_end = at_first_rim || (!at_second_rim && max(at_low, at_high) <= LEVEL_TOLERANCE);
    double difference = high_end ? at_high : compare_at(pair, span.low, crossing);
    if ((at_first_rim || at_second_rim) && fabs(difference) > LEVEL_TOLERANCE)
        crossing->riser = fabs(difference);
    return isfinite(difference);
}

// A move that undercuts the crossing, which means that a third pass lies between the two.
static OwnedSpot intruder_at(Workpiece workpiece, const EnvelopePair *pair, const Crossing *crossing) {
    Vec2 spot = vec3_xy(crossing->point);
    if (crossing->riser > 0) { // look just behind the riser, where the lower cutter does not reach
        const Reach *lower = &crossing->sides[crossing->sides[1].reach.z < crossing->sides[0].reach.z].reach;
        spot = vec2_step(spot, vec2_sub(spot, vec3_xy(lower->tip)), RIDGE_NUDGE / pair->cutter->radius);
    }
    uint32_t known[2] = {crossing->sides[0].move, crossing->sides[1].move};
    double ceiling = crossing->point.z - 5 * LEVEL_TOLERANCE;
    uint32_t move = heightfield_cut_below(workpiece.field, workpiece.operations, spot, ceiling, known).move;
    return (OwnedSpot){spot, move == known[0] || move == known[1] ? NO_MOVE : move};
}

// At a riser, the lower cutter meets the ridge with its flank.
static Vec3 side_normal(const EnvelopePair *pair, const Crossing *crossing, int side) {
    const Reach *reach = &crossing->sides[side].reach;
    Vec3 to_tip = vec3_sub(reach->tip, crossing->point);
    if (crossing->riser > 0 && reach->z < crossing->point.z)
        return vec3_at(vec2_unit(vec3_xy(to_tip)), 0);
    if (cutter_kind(pair->cutter) == CUTTER_BALL)
        return vec3_step(VEC3_UP, vec3_at(vec3_xy(to_tip), reach->tip.z - reach->z),
                         1 / pair->cutter->radius);
    return envelope_normal(pair->envelopes[side], pair->cutter, vec3_xy(crossing->point), reach);
}

static bool visit(const CrossingSearch *search, const EnvelopePair *pair, Crossing *crossing) {
    for (int side = 0; side < 2; side++)
        crossing->normals[side] = side_normal(pair, crossing, side);
    return search->visitor(search->context, crossing);
}

// Footprints that only touch, as at a step-over of the whole diameter, meet at the rim of each.
static bool visit_rims(const CrossingSearch *search, const EnvelopePair *pair, Crossing *crossing) {
    for (int side = 0; side < 2; side++)
        crossing->sides[side].reach =
            envelope_reach(pair->envelopes[side], pair->cutter, vec2_step(pair->from, pair->step, side));
    double first = crossing->sides[0].reach.z, second = crossing->sides[1].reach.z;
    crossing->point = vec3_at(pair->from, max(first, second));
    crossing->riser = fabs(first - second) > LEAST_RISER ? fabs(first - second) : 0;
    return isinf(crossing->point.z) || visit(search, pair, crossing);
}

static bool search_line(CrossingSearch *search, OwnedSpot from, OwnedSpot to, int depth) {
    const Surface *surface = search->workpiece.surface;
    if (!crossing_is_wanted(surface, from.move, to.move, search->first_operation))
        return true;
    EnvelopePair pair = {from.spot,
                         vec2_sub(to.spot, from.spot),
                         &surface_tool(surface, from.move)->cutter,
                         {surface_envelope(surface, from.move), surface_envelope(surface, to.move)}};
    Crossing crossing = {.sides = {{.move = from.move}, {.move = to.move}}};
    OwnedSpot middle = {vec2_lerp(from.spot, to.spot, 0.5), NO_MOVE};
    if (solve(&pair, &crossing)) {
        middle = intruder_at(search->workpiece, &pair, &crossing);
        // Within the rounding of a line's end, two moves may each undercut the other for ever.
        if (middle.move == NO_MOVE ||
            (depth > DEEPEST_RIDGE_SPLIT / 2 && min(vec2_distance(middle.spot, from.spot),
                                                    vec2_distance(middle.spot, to.spot)) < 2 * RIM_ROUNDING))
            return visit(search, &pair, &crossing);
    } else if (vec2_length(pair.step) < RIM_ROUNDING) {
        return visit_rims(search, &pair, &crossing);
    } else {
        middle.move = workpiece_cut_below(search->workpiece, middle.spot, INFINITY).move;
    }
    if (depth < DEEPEST_RIDGE_SPLIT && ++search->splits < MOST_RIDGE_SPLITS)
        return search_line(search, from, middle, depth + 1) && search_line(search, middle, to, depth + 1);
    tally_count(search->unresolved,
                (Site){vec3_at(middle.spot, surface_move(surface, to.move)->to.z), to.move});
    return true;
}

// ---- The lines of a tile

// One row's owners, from one before its start to one past its end. Where nothing is cut the stretch is 0.
typedef struct {
    uint32_t moves[TILE_SIDE + 2], stretches[TILE_SIDE + 2];
} OwnerRow;

// A line that leaves the stock ends at its edge, so that the ridges in the last part of a cell are found too.
static Vec2 spot_in_stock(const Box3 *stock, const Grid *grid, double i, double j) {
    Vec2 spot = grid_point(grid, i, j);
    return (Vec2){clamp(spot.x, stock->min.x, stock->max.x), clamp(spot.y, stock->min.y, stock->max.y)};
}

// The samples round the tile are taken afresh, which keeps each tile's work its own. A line before its start
// is the last tile's, unless it starts outside the stock.
static uint32_t owner_beyond(Workpiece workpiece, const Tile *tile, int i, int j) {
    const Grid *grid = &tile->grid;
    const double inset = 1e-6; // of a cell, which keeps the spot within this tile's lists of moves
    const Box3 *stock = &workpiece.surface->stock.box;
    Vec2 spot = grid_point(grid, i - (i == grid->nx) * inset, j - (j == grid->ny) * inset);
    Vec2 within = spot_in_stock(stock, grid, i - (i == grid->nx) * inset, j - (j == grid->ny) * inset);
    Vec2 outside = {fabs(spot.x - within.x), fabs(spot.y - within.y)};
    bool is_wanted =
        max(outside.x, outside.y) < grid->cell && (i >= 0 || outside.x > 0) && (j >= 0 || outside.y > 0);
    if (!is_wanted)
        return NO_MOVE;
    // The nearest sample's move cuts about as low, which rules out most others.
    uint32_t near =
        tile->cells->owner[clamp_int(j, 0, grid->ny - 1) * TILE_SIDE + clamp_int(i, 0, grid->nx - 1)];
    double ceiling = near == NO_MOVE ? INFINITY
                                     : envelope_reach(surface_envelope(workpiece.surface, near),
                                                      &surface_tool(workpiece.surface, near)->cutter, within)
                                           .z;
    return workpiece_cut_below(workpiece, within, ceiling + STOCK_EPSILON).move;
}

static void read_row(Workpiece workpiece, const Tile *tile, int j, OwnerRow *row) {
    const Grid *grid = &tile->grid;
    for (int i = -1; i <= grid->nx; i++) {
        int cell = j * TILE_SIDE + i;
        bool held = i >= 0 && j >= 0 && i < grid->nx && j < grid->ny && tile->cells->z[cell] > -INFINITY;
        uint32_t move = row->moves[i + 1] =
            held ? tile->cells->owner[cell] : owner_beyond(workpiece, tile, i, j);
        row->stretches[i + 1] = move == NO_MOVE ? 0 : workpiece.surface->places[move].stretch;
    }
}

static bool search_row(CrossingSearch *search, const Grid *grid, int stride, int j, const OwnerRow *row,
                       const OwnerRow *next) {
    const Box3 *stock = &search->workpiece.surface->stock.box;
    for (int i = -1, k = 0; i < grid->nx; i++, k++) {
        uint32_t stretch = row->stretches[k];
        if (stretch == 0 || (stretch == row->stretches[k + 1] && stretch == next->stretches[k]))
            continue;
        OwnedSpot here = {spot_in_stock(stock, grid, i, j), row->moves[k]};
        search->splits = 0;
        if (stretch != row->stretches[k + 1] && j % stride == 0 &&
            !search_line(search, here, (OwnedSpot){spot_in_stock(stock, grid, i + 1, j), row->moves[k + 1]},
                         0))
            return false;
        if (stretch != next->stretches[k] && i % stride == 0 &&
            !search_line(search, here, (OwnedSpot){spot_in_stock(stock, grid, i, j + 1), next->moves[k]}, 0))
            return false;
    }
    return true;
}

bool crossings_visit(CrossingSearch *search, const Tile *tile, int stride) {
    assert(search->workpiece.field && stride > 0);
    OwnerRow rows[2];
    read_row(search->workpiece, tile, -1, &rows[0]);
    for (int j = -1; j < tile->grid.ny; j++) {
        read_row(search->workpiece, tile, j + 1, &rows[(j + 2) % 2]);
        if (!search_row(search, &tile->grid, stride, j, &rows[(j + 1) % 2], &rows[(j + 2) % 2]))
            return false;
    }
    return true;
}

bool crossings_visit_line(CrossingSearch *search, Vec2 from, Vec2 to) {
    assert(search->workpiece.field);
    search->splits = 0;
    return search_line(search, (OwnedSpot){from, workpiece_cut_below(search->workpiece, from, INFINITY).move},
                       (OwnedSpot){to, workpiece_cut_below(search->workpiece, to, INFINITY).move}, 0);
}
