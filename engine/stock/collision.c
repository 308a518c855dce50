// Each rapid, shank and holder is tested against the stock that the moves before it left.
//
// For a heightfield, a quadtree over the stock keeps a ceiling for each cell: a height that no material there
// exceeds. Cutting only lowers the stock, so a ceiling stays true, and is looked at again only when something
// dips under it. Cells that stay in doubt are split down to a sixteenth of the cutter's radius, and only an
// exact sample of the surface raises an alarm. So there are no false ones, but a fin thinner than that may be
// missed.
#include "stock/collision.h"

#include "stock/collision_solid.h"

#include <float.h>
#include <string.h>

enum { REPORT_EVERY = 256, RECENT = 6 };

typedef struct {
    float ceiling;
    uint32_t children; // the first of four, or 0
} Cell;

typedef struct {
    Vec2 centre;
    double half;
} Square;

typedef struct {
    const Surface *surface;
    const Machining *machining;
    ARRAY(Cell) cells;
    Square root;
    double widest;           // the largest cutter's radius so far
    uint32_t recent[RECENT]; // moves that lately cleared a spot, the latest first
} Inspection;

// A piece of the tool along one move, slimmed by the clearance.
typedef struct {
    Cutter shape;
    double lift;         // of its underside above the tool's tip
    double flute_radius; // of the flutes below it, which clear its way down; 0 for the flutes themselves
    double finest;       // half the side of the smallest cell
    const Move *move;
    const Envelope *envelope;
    Collision worst;
} Piece;

static Cutter slimmed(const Cutter *cutter, double by) {
    double radius = cutter->radius - by, corner = max(cutter->corner - by, 0);
    if (cutter->taper > 0)
        return cutter_tapered(radius, max(cutter->flat - by, 0), corner, cutter->taper);
    return cutter_round(radius, corner);
}

// Its underside at any spot is the lowest of the original's within `by` of that spot.
static Cutter widened(Cutter cutter, double by) {
    cutter.radius += by;
    cutter.flat += by;
    cutter.flank_radius += by;
    return cutter;
}

static Box2 square_box(Square square) {
    return box2_grown((Box2){square.centre, square.centre}, square.half);
}

static Square square_quarter(Square square, unsigned quarter) {
    Vec2 toward = {quarter & 1 ? 1 : -1, quarter & 2 ? 1 : -1};
    return (Square){vec2_step(square.centre, toward, square.half / 2), square.half / 2};
}

static double uncut_ceiling(Inspection *inspection, Square square) {
    const Stock *stock = &inspection->surface->stock;
    if (!box2_meets(square_box(square), box3_xy(stock->box)))
        return -INFINITY;
    if (!stock->model)
        return stock->box.max.z;
    Cutter lid = cutter_round(M_SQRT2 * square.half, 0);
    return min(part_drop(stock->model, &lid, stock->allowance, square.centre).z, stock->box.max.z);
}

static double swept_height(const Inspection *inspection, uint32_t move, Vec2 spot) {
    const Machining *machining = inspection->machining;
    const Operation *operation = machining_operation(machining, move);
    return envelope_reach(surface_envelope(inspection->surface, move), &operation->tool.cutter, spot).z;
}

// A swept cutter's underside is convex, so over a square it is highest at a corner.
static double ceiling_under(const Inspection *inspection, uint32_t move, Square square) {
    double ceiling = -INFINITY;
    for (unsigned corner = 0; corner < 4 && ceiling < INFINITY; corner++) {
        Vec2 spot = square_quarter((Square){square.centre, 2 * square.half}, corner).centre;
        ceiling = max(ceiling, swept_height(inspection, move, spot));
    }
    return ceiling > inspection->surface->stock.box.min.z ? ceiling : -INFINITY;
}

// Going down, the flutes clear all that they meet at their own height. So over a spot that they pass, the
// piece matters only until they get there.
static double piece_underside(const Piece *piece, Vec2 spot) {
    double z = envelope_reach(piece->envelope, &piece->shape, spot).z;
    if (piece->flute_radius > 0 && piece->move->to.z < piece->move->from.z) {
        Vec3 from = piece->move->from, to = piece->move->to;
        Envelope mirrored = envelope_between((Vec3){from.x, from.y, -from.z}, (Vec3){to.x, to.y, -to.z});
        Cutter flutes = cutter_round(piece->flute_radius, 0);
        z = max(z, -envelope_reach(&mirrored, &flutes, spot).z);
    }
    return z + piece->lift;
}

// Near the piece's rim the sample moves on to it, so that a graze along a wall is found.
static Vec2 sample_spot(const Piece *piece, Square square) {
    const Envelope *envelope = piece->envelope;
    Vec2 start = vec3_xy(envelope->start);
    double along = clamp(vec2_dot(vec2_sub(square.centre, start), envelope->heading), 0, envelope->length);
    Vec2 axis = vec2_step(start, envelope->heading, along), offset = vec2_sub(square.centre, axis);
    double rim = piece->shape.radius - 1e-6;
    bool at_rim = square.half <= piece->finest && vec2_length(offset) > rim - square.half;
    return at_rim ? vec2_step(axis, vec2_unit(offset), rim) : square.centre;
}

static void remember(Inspection *inspection, uint32_t move) {
    size_t place = 0;
    while (place < RECENT - 1 && inspection->recent[place] != move)
        place++;
    memmove(inspection->recent + 1, inspection->recent, place * sizeof move);
    inspection->recent[0] = move;
}

// Looks for a collision at one spot, and returns a ceiling for its square. Most spots are cleared by a move
// that cleared one nearby, which spares the search for the lowest.
static double sample(Inspection *inspection, Piece *piece, Square square) {
    Vec2 spot = sample_spot(piece, square);
    double z = max(piece_underside(piece, spot), inspection->surface->stock.box.min.z + COLLISION_CLEARANCE);
    uint32_t move = NO_MOVE;
    for (int i = 0; i < RECENT && move == NO_MOVE && inspection->recent[i] != NO_MOVE; i++)
        if (swept_height(inspection, inspection->recent[i], spot) <= z + piece->worst.depth)
            move = inspection->recent[i];
    if (move == NO_MOVE) {
        Cut cut = surface_at(inspection->surface, piece->worst.move, spot);
        if (cut.reach.z - z > piece->worst.depth) {
            piece->worst.depth = cut.reach.z - z;
            piece->worst.at = vec3_at(spot, z - COLLISION_CLEARANCE);
        }
        move = cut.move;
    }
    if (move == NO_MOVE)
        return INFINITY;
    remember(inspection, move);
    return ceiling_under(inspection, move, square);
}

static bool split_cell(Inspection *inspection, uint32_t index, Square square) {
    size_t first = inspection->cells.count;
    if (first > UINT32_MAX - 4 || !array_reserve(&inspection->cells, first + 4))
        return false;
    Cell *cells = inspection->cells.items;
    for (unsigned quarter = 0; quarter < 4; quarter++)
        cells[first + quarter] = (Cell){(float)uncut_ceiling(inspection, square_quarter(square, quarter)), 0};
    cells[index].children = (uint32_t)first;
    inspection->cells.count += 4;
    return true;
}

// False when memory runs out. Once there is a collision, only a clearly deeper one is worth looking for.
static bool inspect_cell(Inspection *inspection, Piece *piece, uint32_t index, Square square, float above) {
    Cell cell = inspection->cells.items[index];
    Cutter shadow = widened(piece->shape, M_SQRT2 * square.half);
    double lowest = max(envelope_reach(piece->envelope, &shadow, square.centre).z + piece->lift,
                        inspection->surface->stock.box.min.z);
    cell.ceiling = (float)min(cell.ceiling, above);
    if (cell.ceiling > lowest + 1.25 * piece->worst.depth && square.half <= inspection->widest)
        cell.ceiling = (float)min(cell.ceiling, sample(inspection, piece, square));
    if (cell.ceiling > lowest + 1.25 * piece->worst.depth && square.half > piece->finest) {
        if (!cell.children && !split_cell(inspection, index, square))
            return false;
        cell.children = inspection->cells.items[index].children;
        double highest = -INFINITY;
        for (unsigned quarter = 0; quarter < 4; quarter++) {
            if (!inspect_cell(inspection, piece, cell.children + quarter, square_quarter(square, quarter),
                              cell.ceiling))
                return false;
            highest = max(highest, inspection->cells.items[cell.children + quarter].ceiling);
        }
        cell.ceiling = (float)highest;
    }
    inspection->cells.items[index] = cell;
    return true;
}

static bool is_vertical(const Move *move) {
    return move->from.x == move->to.x && move->from.y == move->to.y;
}

// Whether the tool has just been at least as low on this very line: a retract, or the return of a peck.
static bool retraces_plunge(const Toolpath *path, const Operation *operation, size_t index) {
    const Move *move = &path->items[index];
    double lowest = min(move->from.z, move->to.z);
    for (size_t back = 1; is_vertical(move) && back <= 4 && back <= index - operation->first; back++) {
        const Move *earlier = move - back;
        if (earlier->to.x == move->to.x && earlier->to.y == move->to.y && earlier->to.z <= lowest)
            return true;
    }
    return false;
}

// False if that piece of the tool is not to be tested on this move.
static bool piece_of(const Inspection *inspection, const Operation *operation, size_t index,
                     CollisionKind kind, Piece *piece) {
    const Tool *tool = &operation->tool;
    const Toolpath *path = &inspection->machining->path;
    const Move *move = &path->items[index];
    double lift = kind == COLLISION_RAPID ? 0 : kind == COLLISION_SHANK ? tool->flute_length : tool->stickout;
    if (isnan(lift) || (kind == COLLISION_RAPID && !move_is_rapid(move)) ||
        (kind == COLLISION_HOLDER && isnan(tool->holder_diameter)))
        return false;
    // Above a neck, the flutes would leave material overhanging: that is no better than rubbing it.
    double radius = tool->cutter.radius;
    double width = max((kind == COLLISION_SHANK ? tool->shank_diameter : tool->holder_diameter) / 2, radius);
    if (!inspection->surface->bodies &&
        (min(move->from.z, move->to.z) + lift + COLLISION_CLEARANCE >= inspection->cells.items[0].ceiling ||
         retraces_plunge(path, operation, index) ||
         (kind != COLLISION_RAPID && width == radius && is_vertical(move))))
        return false;
    Cutter shape = kind == COLLISION_RAPID ? tool->cutter : cutter_round(width, 0);
    *piece = (Piece){.shape = slimmed(&shape, min(COLLISION_CLEARANCE, radius / 2)),
                     .lift = lift + COLLISION_CLEARANCE,
                     .flute_radius = kind == COLLISION_RAPID ? 0 : radius,
                     .finest = max(shape.radius / 32, COLLISION_CLEARANCE),
                     .move = move,
                     .envelope = surface_envelope(inspection->surface, index),
                     .worst = {.kind = kind, .move = (uint32_t)index}};
    return true;
}

// The depth is left 0 if the move is clear.
static bool inspect_move(Inspection *inspection, const Operation *operation, size_t index, Collision *found) {
    static const CollisionKind gravest_first[] = {COLLISION_RAPID, COLLISION_HOLDER, COLLISION_SHANK};
    for (size_t i = 0; i < COUNT_OF(gravest_first); i++) {
        Piece piece;
        if (!piece_of(inspection, operation, index, gravest_first[i], &piece))
            continue;
        if (index > 0)
            remember(inspection, (uint32_t)index - 1);
        if (inspection->surface->bodies)
            collision_in_solid(inspection->surface, &piece.shape, piece.lift, &piece.worst);
        else if (!inspect_cell(inspection, &piece, 0, inspection->root, FLT_MAX))
            return false;
        if (piece.worst.depth > 0) {
            *found = piece.worst;
            found->depth += COLLISION_CLEARANCE;
            break;
        }
    }
    return true;
}

// A bit for each line that has collided, since an arc, a cycle or a loop makes many moves of one line.
static uint8_t *new_line_marks(const Toolpath *path, const Operation *operation) {
    uint32_t last = 0;
    for (size_t i = operation->first; i < operation->end; i++)
        last = path->items[i].line > last ? path->items[i].line : last;
    return calloc(last / 8 + 1, 1);
}

// Generated moves have no lines. Of those, each unbroken run that collides counts once.
static bool inspect_operation(Task *task, Inspection *inspection, const Operation *operation,
                              Collisions *collisions) {
    const Toolpath *path = &inspection->machining->path;
    uint8_t *marks = new_line_marks(path, operation);
    bool ok = marks, in_run = false;
    inspection->widest = max(inspection->widest, max(operation->tool.cutter.radius, COLLISION_CLEARANCE) * 2);
    for (size_t i = operation->first; ok && i < operation->end; i++) {
        uint32_t line = path->items[i].line;
        if (line && marks[line / 8] >> line % 8 & 1)
            continue;
        Collision found = {0};
        ok = inspect_move(inspection, operation, i, &found) &&
             (i % REPORT_EVERY ||
              task_progress(task, "Checking for collisions", (double)i / (double)path->count));
        if (ok && found.depth > 0 && (line || !in_run)) {
            marks[line / 8] |= 1U << line % 8;
            ok = array_push(collisions, found);
        }
        in_run = found.depth > 0;
    }
    free(marks);
    return ok || fail_memory(task); // a cancellation is already recorded, and stands
}

bool collisions_find(Task *task, const Surface *surface, Collisions *collisions) {
    const Machining *machining = surface->machining;
    Box2 plan = box3_xy(surface->stock.box);
    Inspection inspection = {.surface = surface,
                             .machining = machining,
                             .root = {box2_centre(plan), max(box2_size(plan).x, box2_size(plan).y) / 2}};
    memset(inspection.recent, 0xFF, sizeof inspection.recent); // NO_MOVE
    bool ok = array_push(&inspection.cells, (Cell){(float)surface->stock.box.max.z, 0}) || fail_memory(task);
    for (size_t i = 0; ok && i < machining->operations.count; i++)
        ok = inspect_operation(task, &inspection, &machining->operations.items[i], collisions);
    array_free(&inspection.cells);
    return ok;
}
