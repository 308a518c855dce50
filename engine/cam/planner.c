#include "cam/planner.h"

#define MOST_ROWS 1e6
#define MOST_SAMPLES 3e8 // some minutes of work

static double depth_in_zone(const void *zone, Vec2 spot) {
    return zone_depth(zone, spot);
}

Area setup_area(const Setup *setup) {
    return (Area){depth_in_zone, &setup->zone, setup->stride / 2};
}

bool setup_affords(Task *task, const Setup *setup, double length) {
    if (length / setup->stride <= MOST_SAMPLES)
        return true;
    return fail_input(
        task, setup->recipe.where,
        "the passes would be %.3g km long, too much to follow within %g mm; use a wider spacing "
        "or tolerance, or a boundary, and check the part's units",
        length / 1e6, setup->recipe.tolerance);
}

bool setup_affords_rows(Task *task, const Setup *setup, double count) {
    return count <= MOST_ROWS ||
           fail_input(task, setup->recipe.where,
                      "there would be %.3g passes; use a wider spacing, and check the part's units", count);
}

bool setup_reserve_moves(Task *task, const Setup *setup, Path *path, size_t count) {
    if (count > MOVE_LIMIT)
        return fail_input(task, setup->recipe.where,
                          "the path would have %zu moves; use a wider spacing or tolerance", count);
    return array_reserve(path, count) || fail_memory(task);
}

Setup setup_round_walls(const Setup *setup) {
    Setup wider = *setup;
    if (part_is_mesh(setup->workpiece->part) && !boundary_has_outline(setup->zone.boundary)) {
        wider.zone.box = box2_grown(setup->zone.box, 4 * setup->recipe.tolerance);
        wider.zone.rounding += 4 * setup->recipe.tolerance;
    }
    return wider;
}
