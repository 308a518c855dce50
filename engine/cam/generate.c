// From a recipe to moves: the stages in their order.
#include "cam/lean.h"
#include "cam/strategies/strategy.h"
#include "cam/touch_up.h"

// The strategies that answer for the scallop on all of the part. The others keep their plain patterns.
static bool holds_scallop(const OperationSpec *spec) {
    return !isnan(spec->scallop_um) &&
           (spec->strategy == STRATEGY_CONSTANT_SCALLOP || spec->strategy == STRATEGY_STEEP_SHALLOW);
}

static OperationSpec with_defaults(OperationSpec spec, double radius) {
    if (holds_scallop(&spec)) // no detour could mend a chord that strays by as much as the scallop
        spec.tolerance = min(spec.tolerance, spec.scallop_um / UM_PER_MM / 5);
    if (spec.strategy == STRATEGY_NONE)
        spec.strategy = STRATEGY_ZIGZAG;
    if (spec.shallow == STRATEGY_NONE)
        spec.shallow = STRATEGY_ZIGZAG;
    if (spec.strategy == STRATEGY_ROUGH)
        spec.stepover = given_or(spec.stepover, radius);
    if (spec.strategy == STRATEGY_STEEP_SHALLOW)
        spec.stepdown = given_or(spec.stepdown, spec.stepover);
    spec.plunge_feed = given_or(spec.plunge_feed, spec.feed / 2);
    spec.steep_slope =
        given_or(spec.steep_slope, spec.strategy == STRATEGY_STEEP_SHALLOW ? 45 : STEEPEST_FROM_ABOVE - 5);
    spec.overlap = given_or(spec.overlap, radius / 3);
    spec.ramp_angle = given_or(spec.ramp_angle, 5);
    spec.stay_down = given_or(spec.stay_down, spec.strategy == STRATEGY_ONE_WAY ? 0 : 4 * radius);
    return spec;
}

// Far enough for the cutter to touch all of the part, or for roughing all of the stock. Square corners would
// take it off a mesh, and all the way down.
static Zone zone_for(const OperationSpec *spec, const CamInput *input) {
    bool roughs = spec->strategy == STRATEGY_ROUGH;
    double radius = input->cutter->radius;
    double reach =
        max(radius - SAMPLING_SHARE * spec->tolerance, radius / 2) + (roughs ? 0 : spec->allowance);
    Box2 box = box3_xy(roughs ? input->stock : part_bounds(input->part));
    return zone_of(&spec->boundary, radius, box2_grown(box, reach),
                   roughs || part_is_mesh(input->part) ? reach : 0);
}

// Its zone points into `recipe`, which must have its defaults.
static Planner planner_for(const OperationSpec *spec, const CamInput *input) {
    const Cutter *cutter = input->cutter;
    Planner planner = {*spec, input, cutter, zone_for(spec, input),
                       .slack = SAMPLING_SHARE * spec->tolerance};
    double rim = cutter->taper > 0 ? max(cutter->flank_radius, cutter->radius / 50) : cutter->radius;
    planner.stride = min(sqrt(8 * (rim + spec->allowance) * planner.slack), cutter->radius / 2);
    planner.slack = min(planner.slack, planner.stride / 4);
    return planner;
}

static bool check_setup(Task *task, const Planner *planner) {
    const OperationSpec *spec = &planner->spec;
    if (spec->stepover > 2 * planner->cutter->radius)
        return fail_input(
            task, spec->where,
            "a step-over of %g mm is wider than the cutter and would leave stock standing; use at most %g",
            spec->stepover, 2 * planner->cutter->radius);
    if (spec->scallop_um > UM_PER_MM * planner->cutter->radius / 2)
        return fail_input(task, spec->where, "a scallop of %g µm is too high for this cutter; use at most %g",
                          spec->scallop_um, UM_PER_MM * planner->cutter->radius / 2);
    if (box2_is_empty(planner->zone.box))
        return fail_input(task, spec->where,
                          "the cutter does not fit inside the boundary; use a smaller one, or `cutter: on`");
    return true;
}

// Fine enough to find the hollows that the cutter fits, and to follow the spacing.
static bool chart_if_needed(Task *task, const Planner *planner, Chart *chart) {
    const OperationSpec *spec = &planner->spec;
    if (spec->strategy < STRATEGY_CONSTANT_SCALLOP && isnan(spec->scallop_um) && isnan(spec->rest))
        return true;
    double cell = planner->cutter->radius / 8;
    if (spec->strategy == STRATEGY_CONSTANT_SCALLOP || spec->shallow == STRATEGY_CONSTANT_SCALLOP)
        cell = clamp(0.7 * spacing_on_plane(planner, PI / 4), cell / 3, cell);
    return chart_make(task, planner, cell, chart);
}

static bool lay_curves(Task *task, const Planner *planner, Strategy pattern, Passes *curves) {
    switch (pattern) {
    case STRATEGY_OFFSET:
        return offset_rings(task, planner, curves);
    case STRATEGY_SPIRAL:
        return spiral_turns(task, planner, curves);
    case STRATEGY_RADIAL:
        return radial_lines(task, planner, curves);
    default:
        return raster_lines(task, planner, pattern == STRATEGY_ONE_WAY, curves);
    }
}

// A pattern seen from above. Where a scallop sets its step-over, slopes up to `steepest` count.
static bool lay_pattern(Task *task, const Planner *given, const Chart *chart, Strategy pattern,
                        double steepest, Passes *passes) {
    if (pattern == STRATEGY_CONSTANT_SCALLOP)
        return constant_scallop_passes(task, given, chart, passes);
    Planner planner = *given;
    OperationSpec *spec = &planner.spec;
    if (!isnan(spec->scallop_um)) {
        Vec2 across = pattern <= STRATEGY_ONE_WAY ? vec2_left(heading_at(spec->angle)) : (Vec2){0, 0};
        spec->stepover = spacing_everywhere(task, &planner, chart, across, steepest);
    }
    return lay_curves(task, &planner, pattern, passes) &&
           (spec->boundary_pass == BOUNDARY_PASS_NONE ||
            outline_rings(task, &planner,
                          spec->boundary_pass == BOUNDARY_PASS_BEFORE ? -1 : passes_next_rank(passes),
                          passes)) &&
           drape_passes(task, &planner, passes, planner_thinning(&planner));
}

static bool confine(Task *task, const Planner *planner, const Chart *chart, NodeTest *test, Passes *passes) {
    Mask mask = {0};
    bool ok = mask_make(task, planner, chart, test, &mask) && passes_clip(task, passes, mask_area(&mask));
    free(mask.depths);
    return ok;
}

// Adds passes to be cut after those that are there. `more` is left empty even on failure.
static bool add_after(Task *task, Passes *passes, Passes *more) {
    int first = passes_next_rank(passes);
    for (size_t i = 0; i < more->count; i++)
        more->items[i].rank += first;
    return passes_append(passes, more) || fail_memory(task);
}

static bool add_steep(Task *task, const Planner *planner, const Chart *chart, Passes *passes) {
    Mask mask = {0};
    Passes levels = {0};
    bool ok = mask_make(task, planner, chart, node_is_steep, &mask) &&
              waterline_passes(task, planner, chart, &mask, &levels);
    free(mask.depths);
    return add_after(task, passes, &levels) && ok;
}

// Passes that run beside an inner corner leave more in it than between themselves.
static bool add_corners(Task *task, const Planner *planner, const Chart *chart, Passes *passes) {
    Passes corners = {0};
    bool ok = pencil_passes(task, planner, chart, &corners) &&
              confine(task, planner, chart, node_is_on_part, &corners);
    return add_after(task, passes, &corners) && ok;
}

static bool lay_passes(Task *task, const Planner *planner, const Chart *chart, Passes *passes) {
    const OperationSpec *spec = &planner->spec;
    switch (spec->strategy) {
    case STRATEGY_CONSTANT_SCALLOP:
        return constant_scallop_passes(task, planner, chart, passes) &&
               add_steep(task, planner, chart, passes);
    case STRATEGY_WATERLINE:
        return waterline_passes(task, planner, chart, NULL, passes);
    case STRATEGY_STEEP_SHALLOW:
        return lay_pattern(task, planner, chart, spec->shallow, spec->steep_slope, passes) &&
               confine(task, planner, chart, node_is_shallow, passes) &&
               add_steep(task, planner, chart, passes);
    case STRATEGY_PENCIL:
        return pencil_passes(task, planner, chart, passes);
    case STRATEGY_ROUGH:
        return rough_passes(task, planner, chart, passes);
    default:
        return lay_pattern(task, planner, chart, spec->strategy, 90, passes);
    }
}

static const char *why_idle(const OperationSpec *spec) {
    if (!isnan(spec->rest))
        return "no more than `rest` is left where the cutter can reach";
    switch (spec->strategy) {
    case STRATEGY_WATERLINE:
        return "no level meets a slope; use a smaller stepdown, or zigzag for a level part";
    case STRATEGY_PENCIL:
        return "no inner corner is tighter than the cutter";
    case STRATEGY_ROUGH:
        return "no level lies between the top of the stock and the part; use a smaller stepdown";
    default:
        return NULL;
    }
}

static bool explain_idle(Task *task, const OperationSpec *spec) {
    if (!why_idle(spec))
        return fail_input(task, spec->where,
                          "no pass lies inside the boundary; widen it, or use a smaller cutter or step-over");
    task_warn(task, spec->where, "this operation has nothing to cut, and is left out: %s", why_idle(spec));
    return true;
}

bool cam_generate(Task *task, const OperationSpec *spec, const CamInput *input, Toolpath *path) {
    if (!input->part)
        return fail_input(task, spec->where,
                          "a strategy needs a part to follow; add `part`, or give a program");
    if (operation_leans(spec))
        return lean_generate(task, spec, input, path);
    OperationSpec full = with_defaults(*spec, input->cutter->radius);
    Planner planner = planner_for(&full, input);
    Chart chart = {0};
    Passes passes = {0};
    bool ok = check_setup(task, &planner) && chart_if_needed(task, &planner, &chart) &&
              lay_passes(task, &planner, &chart, &passes) &&
              (!holds_scallop(spec) || add_corners(task, &planner, &chart, &passes)) &&
              (isnan(spec->rest) || confine(task, &planner, &chart, node_has_rest, &passes));
    free(chart.drops);
    if (ok && passes.count == 0)
        ok = explain_idle(task, spec);
    else
        ok = ok && order_passes(task, &planner, &passes) && link_passes(task, &planner, &passes, path);
    passes_free(&passes);
    return ok && (path->count == 0 || !holds_scallop(spec) || !input->find_flaws ||
                  mend_path(task, &planner, path));
}
