// From a recipe to moves: the stages in their order.
#include "cam/lean.h"
#include "cam/touch_up.h"
#include "cam/strategies/strategy.h"

// The strategies that answer for the scallop on all of the part. The others keep their plain patterns.
static bool holds_scallop(const Recipe *recipe) {
    return !isnan(recipe->scallop_um) &&
           (recipe->strategy == STRATEGY_CONSTANT_SCALLOP || recipe->strategy == STRATEGY_STEEP_SHALLOW);
}

static Recipe with_defaults(Recipe recipe, double radius) {
    if (holds_scallop(&recipe)) // no detour could mend a chord that strays by as much as the scallop
        recipe.tolerance = lesser(recipe.tolerance, recipe.scallop_um / UM_PER_MM / 5);
    if (recipe.strategy == STRATEGY_NONE)
        recipe.strategy = STRATEGY_ZIGZAG;
    if (recipe.shallow == STRATEGY_NONE)
        recipe.shallow = STRATEGY_ZIGZAG;
    if (recipe.strategy == STRATEGY_ROUGH)
        recipe.stepover = given_or(recipe.stepover, radius);
    if (recipe.strategy == STRATEGY_STEEP_SHALLOW)
        recipe.stepdown = given_or(recipe.stepdown, recipe.stepover);
    recipe.plunge_feed = given_or(recipe.plunge_feed, recipe.feed / 2);
    recipe.steep_slope = given_or(recipe.steep_slope,
                                  recipe.strategy == STRATEGY_STEEP_SHALLOW ? 45 : STEEPEST_FROM_ABOVE - 5);
    recipe.overlap = given_or(recipe.overlap, radius / 3);
    recipe.ramp_angle = given_or(recipe.ramp_angle, 5);
    recipe.stay_down = given_or(recipe.stay_down, recipe.strategy == STRATEGY_ONE_WAY ? 0 : 4 * radius);
    return recipe;
}

// Far enough for the cutter to touch all of the part, or for roughing all of the stock. Square corners would
// take it off a mesh, and all the way down.
static Zone zone_for(const Recipe *recipe, const Workpiece *workpiece) {
    bool roughs = recipe->strategy == STRATEGY_ROUGH;
    double radius = workpiece->cutter->radius;
    double reach =
        greater(radius - SAMPLING_SHARE * recipe->tolerance, radius / 2) + (roughs ? 0 : recipe->allowance);
    Box2 box = box3_xy(roughs ? workpiece->stock : part_bounds(workpiece->part));
    return zone_of(&recipe->boundary, radius, box2_grown(box, reach),
                   roughs || part_is_mesh(workpiece->part) ? reach : 0);
}

// Its zone points into `recipe`, which must have its defaults.
static Setup setup_for(const Recipe *recipe, const Workpiece *workpiece) {
    const Cutter *cutter = workpiece->cutter;
    Setup setup = {*recipe, workpiece, cutter, zone_for(recipe, workpiece),
                   .slack = SAMPLING_SHARE * recipe->tolerance};
    double rim = cutter->taper > 0 ? greater(cutter->flank_radius, cutter->radius / 50) : cutter->radius;
    setup.stride = lesser(sqrt(8 * (rim + recipe->allowance) * setup.slack), cutter->radius / 2);
    setup.slack = lesser(setup.slack, setup.stride / 4);
    return setup;
}

static bool check_setup(Task *task, const Setup *setup) {
    const Recipe *recipe = &setup->recipe;
    if (recipe->stepover > 2 * setup->cutter->radius)
        return fail_input(
            task, recipe->where,
            "a step-over of %g mm is wider than the cutter and would leave stock standing; use at most %g",
            recipe->stepover, 2 * setup->cutter->radius);
    if (recipe->scallop_um > UM_PER_MM * setup->cutter->radius / 2)
        return fail_input(task, recipe->where,
                          "a scallop of %g µm is too high for this cutter; use at most %g",
                          recipe->scallop_um, UM_PER_MM * setup->cutter->radius / 2);
    if (box2_is_empty(setup->zone.box))
        return fail_input(task, recipe->where,
                          "the cutter does not fit inside the boundary; use a smaller one, or `cutter: on`");
    return true;
}

// Fine enough to find the hollows that the cutter fits, and to follow the spacing.
static bool chart_if_needed(Task *task, const Setup *setup, Chart *chart) {
    const Recipe *recipe = &setup->recipe;
    if (recipe->strategy < STRATEGY_CONSTANT_SCALLOP && isnan(recipe->scallop_um) && isnan(recipe->rest))
        return true;
    double cell = setup->cutter->radius / 8;
    if (recipe->strategy == STRATEGY_CONSTANT_SCALLOP || recipe->shallow == STRATEGY_CONSTANT_SCALLOP)
        cell = clamp(0.7 * spacing_on_plane(setup, PI / 4), cell / 3, cell);
    return chart_make(task, setup, cell, chart);
}

static bool lay_curves(Task *task, const Setup *setup, Strategy pattern, Passes *curves) {
    switch (pattern) {
    case STRATEGY_OFFSET:
        return offset_rings(task, setup, curves);
    case STRATEGY_SPIRAL:
        return spiral_turns(task, setup, curves);
    case STRATEGY_RADIAL:
        return radial_lines(task, setup, curves);
    default:
        return raster_lines(task, setup, pattern == STRATEGY_ONE_WAY, curves);
    }
}

// A pattern seen from above. Where a scallop sets its step-over, slopes up to `steepest` count.
static bool lay_pattern(Task *task, const Setup *given, const Chart *chart, Strategy pattern, double steepest,
                        Passes *passes) {
    if (pattern == STRATEGY_CONSTANT_SCALLOP)
        return constant_scallop_passes(task, given, chart, passes);
    Setup setup = *given;
    Recipe *recipe = &setup.recipe;
    if (!isnan(recipe->scallop_um)) {
        Vec2 across = pattern <= STRATEGY_ONE_WAY ? vec2_left(heading_at(recipe->angle)) : (Vec2){0, 0};
        recipe->stepover = spacing_everywhere(task, &setup, chart, across, steepest);
    }
    return lay_curves(task, &setup, pattern, passes) &&
           (recipe->boundary_pass == BOUNDARY_PASS_NONE ||
            outline_rings(task, &setup,
                          recipe->boundary_pass == BOUNDARY_PASS_BEFORE ? -1 : passes_next_rank(passes),
                          passes)) &&
           drape_passes(task, &setup, passes, setup_thinning(&setup));
}

static bool confine(Task *task, const Setup *setup, const Chart *chart, NodeTest *test, Passes *passes) {
    Mask mask = {0};
    bool ok = mask_make(task, setup, chart, test, &mask) && passes_clip(task, passes, mask_area(&mask));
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

static bool add_steep(Task *task, const Setup *setup, const Chart *chart, Passes *passes) {
    Mask mask = {0};
    Passes levels = {0};
    bool ok = mask_make(task, setup, chart, node_is_steep, &mask) &&
              waterline_passes(task, setup, chart, &mask, &levels);
    free(mask.depths);
    return add_after(task, passes, &levels) && ok;
}

// Passes that run beside an inner corner leave more in it than between themselves.
static bool add_corners(Task *task, const Setup *setup, const Chart *chart, Passes *passes) {
    Passes corners = {0};
    bool ok =
        pencil_passes(task, setup, chart, &corners) && confine(task, setup, chart, node_is_on_part, &corners);
    return add_after(task, passes, &corners) && ok;
}

static bool lay_passes(Task *task, const Setup *setup, const Chart *chart, Passes *passes) {
    const Recipe *recipe = &setup->recipe;
    switch (recipe->strategy) {
    case STRATEGY_CONSTANT_SCALLOP:
        return constant_scallop_passes(task, setup, chart, passes) && add_steep(task, setup, chart, passes);
    case STRATEGY_WATERLINE:
        return waterline_passes(task, setup, chart, NULL, passes);
    case STRATEGY_STEEP_SHALLOW:
        return lay_pattern(task, setup, chart, recipe->shallow, recipe->steep_slope, passes) &&
               confine(task, setup, chart, node_is_shallow, passes) && add_steep(task, setup, chart, passes);
    case STRATEGY_PENCIL:
        return pencil_passes(task, setup, chart, passes);
    case STRATEGY_ROUGH:
        return rough_passes(task, setup, chart, passes);
    default:
        return lay_pattern(task, setup, chart, recipe->strategy, 90, passes);
    }
}

static const char *why_idle(const Recipe *recipe) {
    if (!isnan(recipe->rest))
        return "no more than `rest` is left where the cutter can reach";
    switch (recipe->strategy) {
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

static bool explain_idle(Task *task, const Recipe *recipe) {
    if (!why_idle(recipe))
        return fail_input(task, recipe->where,
                          "no pass lies inside the boundary; widen it, or use a smaller cutter or step-over");
    task_warn(task, recipe->where, "this operation has nothing to cut, and is left out: %s",
              why_idle(recipe));
    return true;
}

bool recipe_generate(Task *task, const Recipe *recipe, const Workpiece *workpiece, Path *path) {
    if (!workpiece->part)
        return fail_input(task, recipe->where,
                          "a strategy needs a part to follow; add `part`, or give a program");
    if (recipe_leans(recipe))
        return lean_generate(task, recipe, workpiece, path);
    Recipe full = with_defaults(*recipe, workpiece->cutter->radius);
    Setup setup = setup_for(&full, workpiece);
    Chart chart = {0};
    Passes passes = {0};
    bool ok = check_setup(task, &setup) && chart_if_needed(task, &setup, &chart) &&
              lay_passes(task, &setup, &chart, &passes) &&
              (!holds_scallop(recipe) || add_corners(task, &setup, &chart, &passes)) &&
              (isnan(recipe->rest) || confine(task, &setup, &chart, node_has_rest, &passes));
    free(chart.drops);
    if (ok && passes.count == 0)
        ok = explain_idle(task, recipe);
    else
        ok = ok && order_passes(task, &setup, &passes) && link_passes(task, &setup, &passes, path);
    passes_free(&passes);
    return ok && (path->count == 0 || !holds_scallop(recipe) || !workpiece->find_flaws ||
                  mend_path(task, &setup, path));
}
