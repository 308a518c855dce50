// Works out each piece's load. The stock before any move is known exactly, so the pieces need no order.
#include "forces/loads.h"

#include "base/parallel.h"
#include "forces/force.h"

#include <string.h>

enum { PIECES_PER_BATCH = 512 };

#define FOCUS_RADII 2 // how far the cutter travels between two gatherings of the moves near it

const char *const cut_kind_names[] = {"air", "climb", "conventional", "slot", "plunge"};

typedef struct {
    const Surface *surface;
    Loads *loads;
    Isa isa;
} LoadsWork;

// A piece, and the move that it belongs to.
typedef struct {
    size_t move, piece;
} PieceIndex;

static PieceIndex piece_of(const LoadsWork *work, size_t piece) {
    size_t low = 0, high = work->surface->machining->path.count;
    while (high - low > 1)
        *(work->loads->firsts[(low + high) / 2] <= piece ? &low : &high) = (low + high) / 2;
    return (PieceIndex){low, piece};
}

static PieceIndex piece_after(const LoadsWork *work, PieceIndex at) {
    return (PieceIndex){at.move + (at.piece + 1 == work->loads->firsts[at.move + 1]), at.piece + 1};
}

static Vec3 piece_tip(const LoadsWork *work, PieceIndex at) {
    const Move *move = surface_move(work->surface, at.move);
    double start = loads_start(work->loads, at.move, at.piece);
    return vec3_lerp(move->from, move->to, (start + work->loads->pieces[at.piece].end) / 2);
}

static Vec3 piece_axis(const LoadsWork *work, PieceIndex at) {
    return work->surface->bodies ? work->surface->bodies[at.move].axis : VEC3_UP;
}

static bool may_cut(const LoadsWork *work, PieceIndex at) {
    const Move *move = surface_move(work->surface, at.move);
    const Box3 *box = &work->surface->stock.box;
    Vec3 tip = piece_tip(work, at);
    Box2 within = box2_grown(box3_xy(*box), surface_tool(work->surface, at.move)->cutter.radius);
    return !move_is_rapid(move) && !vec3_equal(move->from, move->to) &&
           (piece_axis(work, at).z < 1 || (tip.z < box->max.z && box2_holds(within, vec3_xy(tip))));
}

// ---- One piece

// Turning clockwise, an edge ends its chip at zero thickness on the right of the path.
static CutKind kind_of(const CutterPose *pose, Span sideways, bool reverse) {
    if (pose->advance < LOAD_PLUNGE_SINE && pose->ascent < 0)
        return CUT_PLUNGE;
    double bias = (sideways.low + sideways.high) / (sideways.high - sideways.low);
    return fabs(bias) < LOAD_SLOT_BIAS ? CUT_SLOT : (bias < 0) != reverse ? CUT_CLIMB : CUT_CONVENTIONAL;
}

static Vec3 middle_of(const CutterPose *pose, const Engagement *engagement) {
    const EngagedArc *arc = &engagement->arcs.items[engagement->arcs.count / 2];
    double angle = (arc->angles.low + arc->angles.high) / 2;
    Vec3 outward = frame_out_of_xy(&pose->frame, (Vec2){cos(angle), sin(angle)});
    return vec3_step(vec3_scale(outward, arc->ring.radius), pose->frame.z, arc->ring.height);
}

static void store(float *to, Vec3 vector) {
    memcpy(to, (float[]){(float)vector.x, (float)vector.y, (float)vector.z}, 3 * sizeof *to);
}

static void measure_piece(const LoadsWork *work, LocalStock *local, Engagement *engagement, PieceIndex at) {
    const Move *move = surface_move(work->surface, at.move);
    const Tool *tool = surface_tool(work->surface, at.move);
    Load *load = &work->loads->pieces[at.piece];
    CutterPose pose = cutter_pose(piece_tip(work, at), piece_axis(work, at), vec3_sub(move->to, move->from));
    local->until = at.move;
    engagement_find(local, &tool->cutter, &pose, engagement);
    load->unresolved = engagement->unresolved;
    double section = engaged_section(&pose, engagement);
    if (section < LOAD_LEAST_SECTION)
        return;
    bool stated = move->rpm > 0 && load->feed > 0;
    CuttingConditions conditions = {tool, work->loads->material,
                                    stated ? load->feed / ((double)move->rpm * tool->flutes) : NAN,
                                    move->flags & MOVE_REVERSE};
    Forces forces =
        stated ? forces_of(&conditions, &pose, engagement) : (Forces){NAN, NAN, {NAN, NAN, NAN}, NAN};
    load->kind = kind_of(&pose, engagement->sideways, conditions.reverse);
    load->axial_depth = (float)(engagement->heights.high - engagement->heights.low);
    load->radial_width = (float)(engagement->sideways.high - engagement->sideways.low);
    load->section_mm2 = (float)section;
    load->chip = (float)(conditions.feed_per_tooth * engaged_bite(&pose, engagement));
    load->force_n = (float)forces.peak_n;
    load->rubbing_n = (float)forces.rubbing_n;
    load->torque_nm = (float)forces.torque_nm;
    load->power_kw = (float)(forces.torque_nm * move->rpm * (2 * PI / 60000)); // from N m and turns a minute
    store(load->deflection_um, vec3_scale(forces.bending_n, tool_compliance(tool) * UM_PER_MM));
    store(load->contact, middle_of(&pose, engagement));
}

// ---- Batches

// How many moves from this one on are together short and straight enough to share a load.
static size_t short_moves(const LoadsWork *work, PieceIndex first, size_t end) {
    const Surface *surface = work->surface;
    const Move *lead = surface_move(surface, first.move);
    const Load *pieces = work->loads->pieces + first.piece;
    Vec3 heading = move_direction(lead);
    double room = LOAD_SHARED_RADII * surface_tool(surface, first.move)->cutter.radius;
    size_t count = 0;
    for (;
         first.piece + count < end && work->loads->firsts[first.move + count + 1] == first.piece + count + 1;
         count++) {
        const Move *move = lead + count;
        double length = move_length(move);
        room -= length;
        if (room < 0 || length == 0 || move->flags != lead->flags || move->rpm != lead->rpm ||
            surface->places[first.move + count].stretch != surface->places[first.move].stretch ||
            fabsf(pieces[count].feed - pieces->feed) > LOAD_SAME_FEED * pieces->feed ||
            vec3_dot(heading, vec3_sub(move->to, move->from)) < LOAD_STRAIGHT_COSINE * length)
            break;
    }
    return count ? count : 1;
}

static void share_load(Load *pieces, size_t count) {
    Load load = pieces[count / 2];
    for (size_t i = 0; i < count; i++) {
        load.time_min = pieces[i].time_min;
        pieces[i] = load;
    }
}

// Focuses on the pieces from `first` on that lie close together, and gives the one after them.
static bool focus(const LoadsWork *work, LocalStock *local, PieceIndex first, size_t end, size_t *focused) {
    const Surface *surface = work->surface;
    double radius = surface_tool(surface, first.move)->cutter.radius;
    Box3 box = BOX3_EMPTY, tops = BOX3_EMPTY;
    PieceIndex next = first, last = first;
    for (; next.piece < end && surface->places[next.move].operation == surface->places[first.move].operation;
         next = piece_after(work, next)) {
        Box3 wider = box3_with(box, piece_tip(work, next));
        if (vec2_length(box2_size(box3_xy(wider))) > FOCUS_RADII * radius)
            break;
        box = wider;
        if (surface->bodies)
            tops = box3_with(tops, vec3_step(piece_tip(work, next), piece_axis(work, next),
                                             surface->bodies[next.move].height));
        last = next;
    }
    *focused = next.piece;
    box = surface->bodies ? box3_with(box3_with(box, tops.min), tops.max) : box;
    Vec3 margin = {radius, radius, radius};
    return local_stock_focus(local, (Box3){vec3_sub(box.min, margin), vec3_add(box.max, margin)},
                             piece_axis(work, first), last.move);
}

static bool measure_batch(void *context, size_t batch, int thread) {
    (void)thread;
    const LoadsWork *work = context;
    size_t total = work->loads->firsts[work->surface->machining->path.count],
           first = batch * PIECES_PER_BATCH;
    size_t end = min_size(first + PIECES_PER_BATCH, total), focused = 0;
    LocalStock local = local_stock_of(work->surface, work->isa);
    Engagement engagement = {0};
    bool ok = true;
    for (PieceIndex at = piece_of(work, first); ok && at.piece < end;) {
        size_t count = short_moves(work, at, end);
        PieceIndex middle = {at.move + count / 2, at.piece + count / 2};
        if (may_cut(work, middle) &&
            (ok = middle.piece < focused || focus(work, &local, middle, end, &focused))) {
            measure_piece(work, &local, &engagement, middle);
            share_load(work->loads->pieces + at.piece, count);
        }
        at = piece_after(work, (PieceIndex){at.move + count - 1, at.piece + count - 1});
    }
    local_stock_free(&local);
    array_free(&engagement.arcs);
    return ok && !engagement.failed;
}

static bool measure_pieces(Task *task, const Surface *surface, Loads *loads) {
    size_t batches =
        (loads->firsts[surface->machining->path.count] + PIECES_PER_BATCH - 1) / PIECES_PER_BATCH;
    return parallel_for(task, "loads", batches, measure_batch, &(LoadsWork){surface, loads, isa_best()});
}

Loads *loads_new(Task *task, const Surface *surface, const Material *material, Box2 region) {
    Loads *loads = calloc(1, sizeof *loads);
    if (loads)
        loads->material = material;
    if ((loads || fail_memory(task)) && loads_divide(task, surface, loads) &&
        measure_pieces(task, surface, loads) && loads_summarise(task, surface->machining, region, loads))
        return loads;
    loads_free(loads);
    return NULL;
}

void loads_free(Loads *loads) {
    if (!loads)
        return;
    free(loads->pieces);
    free(loads->firsts);
    free(loads->statistics);
    free(loads);
}
