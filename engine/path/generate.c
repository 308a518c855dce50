// From a recipe to moves: the stages in their order.
#include "path/strategy.h"

static double or_else(double value, double otherwise) {
    return isnan(value) ? otherwise : value;
}

static Recipe with_defaults(Recipe recipe, double radius) {
    if (recipe.strategy == STRATEGY_NONE)
        recipe.strategy = STRATEGY_ZIGZAG;
    if (recipe.shallow == STRATEGY_NONE)
        recipe.shallow = STRATEGY_ZIGZAG;
    if (recipe.strategy == STRATEGY_ROUGH)
        recipe.stepover = or_else(recipe.stepover, radius);
    recipe.plunge_feed = or_else(recipe.plunge_feed, recipe.feed / 2);
    recipe.steep_slope = or_else(recipe.steep_slope, 45);
    recipe.overlap = or_else(recipe.overlap, radius / 3);
    recipe.ramp_angle = or_else(recipe.ramp_angle, 5);
    recipe.stay_down = or_else(recipe.stay_down, recipe.strategy == STRATEGY_ONE_WAY ? 0 : 4 * radius);
    return recipe;
}

// Far enough for the cutter to touch all of the part. Level passes go round the walls at a mesh's edge;
// the others turn just before they would fall down them.
static Box2 whole_part(const Recipe *recipe, const Workpiece *workpiece) {
    Box2 box = box3_xy(part_bounds(workpiece->part));
    double reach = workpiece->cutter->radius + recipe->allowance;
    if (recipe->strategy == STRATEGY_ROUGH && !box3_is_empty(workpiece->stock))
        box = box2_with(box2_with(box, vec3_xy(workpiece->stock.min)), vec3_xy(workpiece->stock.max));
    if (!part_is_mesh(workpiece->part))
        return box2_grown(box, reach);
    bool has_levels = recipe->strategy >= STRATEGY_WATERLINE;
    return box2_grown(box, reach + (has_levels ? 4 : -0.5) * recipe->tolerance);
}

static Setup setup_for(const Recipe *recipe, const Workpiece *workpiece) {
    const Cutter *cutter = workpiece->cutter;
    Setup setup = {with_defaults(*recipe, cutter->radius), workpiece, cutter,
                   zone_of(&recipe->boundary, cutter->radius, whole_part(recipe, workpiece)),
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
    if (box2_is_empty(setup->zone.box))
        return fail_input(task, recipe->where,
                          "the cutter does not fit inside the boundary; use a smaller one, or `cutter: on`");
    return true;
}

static bool lay_passes(Task *task, Setup *setup, Passes *passes) {
    return raster_lines(task, setup, setup->recipe.strategy == STRATEGY_ONE_WAY, passes) &&
           drape_passes(task, setup, passes, setup_thinning(setup));
}

bool recipe_generate(Task *task, const Recipe *recipe, const Workpiece *workpiece, Path *path) {
    if (!workpiece->part)
        return fail_input(task, recipe->where,
                          "a strategy needs a part to follow; add `part`, or give a program");
    if (recipe->strategy > STRATEGY_ONE_WAY || isnan(recipe->stepover))
        return fail_input(task, recipe->where,
                          "only zigzag and one-way with a stepover are built; use those");
    Setup setup = setup_for(recipe, workpiece);
    Passes passes = {0};
    bool ok = check_setup(task, &setup) && lay_passes(task, &setup, &passes);
    ok = ok && (passes.count > 0 ||
                fail_input(task, recipe->where, "no pass lies in the zone; widen the boundary"));
    ok = ok && order_passes(task, &setup, &passes) && link_passes(task, &setup, &passes, path);
    passes_free(&passes);
    return ok;
}
