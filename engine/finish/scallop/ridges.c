#include "finish/scallop/ridges.h"

#include "finish/maps/spot.h"
#include "finish/roughness/roughness.h"
#include "finish/scallop/cusp.h"

// A scallop's shape changes slowly along its ridge, and costs far more than its height.
typedef struct {
    uint32_t stretches[2];
    double scallop, shape;
} KnownShape;

enum { KNOWN_SHAPES = 64 };

typedef struct {
    const RidgeSearch *search;
    const Surface *surface;
    const Tile *tile; // NULL for a volume
    Vec3 origin;
    Ridges *ridges;
    KnownShape shapes[KNOWN_SHAPES];
} Finder;

RidgeTallies ridge_tallies_empty(void) {
    Tally empty = TALLY_EMPTY;
    return (RidgeTallies){empty, empty, empty, empty, empty, empty, empty};
}

static double shape_of(Finder *finder, const Crossing *crossing, const Cusp *cusp) {
    const Surface *surface = finder->surface;
    uint32_t a = surface->places[crossing->sides[0].move].stretch,
             b = surface->places[crossing->sides[1].move].stretch;
    uint32_t first = a < b ? a : b, second = a < b ? b : a;
    KnownShape *known = &finder->shapes[first % KNOWN_SHAPES];
    if (known->stretches[0] != first || known->stretches[1] != second ||
        fabs(known->scallop - cusp->scallop) > 0.1 * cusp->scallop) {
        double shape = cusp_is_arc(surface, crossing, cusp) ? ARC_SHAPE : cusp_shape(surface, crossing, cusp);
        *known = (KnownShape){{first, second}, cusp->scallop, shape};
    }
    return known->shape;
}

static Roughness roughness_at(Finder *finder, const Crossing *crossing, const Cusp *cusp) {
    const Surface *surface = finder->surface;
    const Machining *machining = surface->machining;
    // The later pass cuts into the earlier one's marks, so it speaks for both.
    const Cut *cut = &crossing->sides[crossing->sides[1].move > crossing->sides[0].move];
    const Move *move = surface_move(surface, cut->move);
    double length = move_length(move);
    Lay lay = {.tool = surface_tool(surface, cut->move),
               .scallop = cusp->scallop,
               .shape = shape_of(finder, crossing, cusp),
               .normal = cusp->normal,
               .direction = vec3_scale(vec3_sub(move->to, move->from), length > 0 ? 1 / length : 0),
               .axis = move_axis(move),
               .reverse = move->flags & MOVE_REVERSE};
    lay.spacing = vec3_length(vec3_cross(vec3_sub(cusp->lowest[1], cusp->lowest[0]), lay.direction));
    if (move->rpm > 0 && move->feed > 0) {
        double feed = pace_feed(&machining->machine, machining->paces[cut->move], length,
                                vec3_distance(move->from, cut->reach.tip));
        lay.feed_per_tooth = feed / (move->rpm * (double)lay.tool->flutes);
    }
    return roughness_of_lay(&lay);
}

// A pass's lowest point is where it gouges most, and it seldom falls on a sample.
static void tally_gouges(Finder *finder, const Crossing *crossing, const Cusp *cusp) {
    Tally *gouge = &finder->search->tallies->gouge;
    for (int side = 0; side < 2; side++) {
        Vec3 point = cusp->lowest[side];
        if (-cusp->clearances[side] * UM_PER_MM <= max(gouge->max, 0) ||
            !box2_holds(finder->search->region, vec3_xy(point)) ||
            stock_is_pierced(&finder->surface->stock, point.z))
            continue;
        Nearest near = spot_nearest(finder->search->specimen, point, cusp->normal);
        if (near.over)
            tally_raise(gouge, -near.distance * UM_PER_MM, (Site){point, crossing->sides[side].move});
    }
}

static void tally_ridge(Finder *finder, const Crossing *crossing, const Cusp *cusp, const Ridge *ridge) {
    const RidgeSearch *search = finder->search;
    RidgeTallies *tallies = search->tallies;
    if (!tallies || !box2_holds(search->region, vec3_xy(crossing->point)))
        return;
    const Cut *sides = crossing->sides;
    Site site = {crossing->point, sides[0].move > sides[1].move ? sides[0].move : sides[1].move};
    bool has_part = finder->search->specimen->part != NULL;
    if (search->steps && crossing->riser > 1e-6 && !cusp->rest && !(has_part && cusp->wall))
        tally_add(&tallies->step, search->steps, crossing->riser, 1, site);
    tally_raise(&tallies->scallop, ridge->scallop, site);
    tally_raise(&tallies->ra, ridge->ra, site);
    tally_raise(&tallies->rz, ridge->rz, site);
    if (!has_part)
        return;
    tally_raise(&tallies->deviation, cusp->deviation * UM_PER_MM, site);
    if (cusp->rest)
        tally_raise(&tallies->rest, cusp->deviation, site);
    tally_gouges(finder, crossing, cusp);
}

static bool add_ridge(void *context, const Crossing *crossing) {
    Finder *finder = context;
    const Surface *surface = finder->surface;
    const RidgeSearch *search = finder->search;
    Cusp cusp;
    if (!stock_holds(&surface->stock, crossing->point) ||
        !(search->specimen->part
              ? cusp_on_part(search->specimen, search->workpiece, finder->tile, crossing, &cusp)
              : cusp_on_stand_in(search->workpiece, finder->tile, crossing, &cusp)))
        return true;
    Vec3 at = vec3_sub(crossing->point, finder->origin);
    Ridge ridge = {.x = (float)at.x,
                   .y = (float)at.y,
                   .z = (float)at.z,
                   .scallop = NAN,
                   .ra = NAN,
                   .rz = NAN,
                   .allowance = (float)cusp.allowance,
                   .explained = (float)cusp.explained,
                   .normal = {(float)cusp.normal.x, (float)cusp.normal.y, (float)cusp.normal.z},
                   .operation = surface->places[crossing->sides[0].move].operation};
    if (!cusp.rest && !cusp.wall) {
        Roughness roughness = roughness_at(finder, crossing, &cusp);
        ridge.scallop = (float)(cusp.scallop * UM_PER_MM);
        ridge.ra = (float)(roughness.ra * UM_PER_MM);
        ridge.rz = (float)(roughness.rz * UM_PER_MM);
    }
    tally_ridge(finder, crossing, &cusp, &ridge);
    // The cells beside a wall or a corner take their values from the next true scallop.
    return cusp.wall || cusp.rest || array_push(finder->ridges, ridge);
}

bool ridges_find(const RidgeSearch *search, const Tile *tile, Ridges *ridges) {
    Finder finder = {.search = search,
                     .surface = search->workpiece.surface,
                     .tile = tile,
                     .origin = vec3_at(tile->grid.origin, 0),
                     .ridges = ridges};
    return crossings_visit(search->workpiece, tile, search->first_operation, search->skip, add_ridge,
                           &finder);
}

bool ridges_find_in_chunk(const RidgeSearch *search, size_t chunk, Ridges *ridges) {
    Finder finder = {.search = search,
                     .surface = search->workpiece.surface,
                     .origin = search->workpiece.volume->lattice.origin,
                     .ridges = ridges};
    return crossings_visit_chunk(search->workpiece, chunk, search->first_operation, add_ridge, &finder);
}

bool ridges_find_round(const RidgeSearch *search, Vec3 centre, double width, int samples,
                       StockScratch *scratch, Ridges *ridges) {
    Window window;
    bool ok = window_open(&window, search->workpiece, centre, width, samples, scratch);
    RidgeSearch here = *search;
    here.workpiece = window.workpiece;
    ok = ok && (here.workpiece.volume ? ridges_find_in_chunk(&here, 0, ridges)
                                      : ridges_find(&here, &window.field.tiles[0], ridges));
    window_free(&window);
    return ok;
}
