// Patterns that are drawn in XY without regard to the part: parallel lines, a spiral and spokes.
#include "cam/strategies/strategy.h"

// The least and the greatest of `direction` · corner, over the corners of a box.
static Vec2 extent(Box2 box, Vec2 direction) {
    Vec2 size = box2_size(box);
    double middle = vec2_dot(box2_centre(box), direction);
    double half = (fabs(direction.x) * size.x + fabs(direction.y) * size.y) / 2;
    return (Vec2){middle - half, middle + half};
}

Vec2 heading_at(double angle) {
    Vec2 heading = {cos(radians(angle)), sin(radians(angle))};
    return fmod(angle, 90) == 0 ? (Vec2){round(heading.x), round(heading.y)} : heading;
}

static bool add_line(Passes *lines, Pass line, Vec2 from, Vec2 to) {
    bool ok = pass_add(&line, vec3_at(from, 0)) && pass_add(&line, vec3_at(to, 0));
    return passes_take(lines, &line) && ok;
}

bool raster_lines(Task *task, const Setup *setup, bool one_way, Passes *lines) {
    const Recipe *recipe = &setup->recipe;
    Vec2 heading = heading_at(recipe->angle), left = vec2_left(heading);
    Vec2 along = extent(setup->zone.box, heading), across = extent(setup->zone.box, left);
    double first = ceil(across.x / recipe->stepover - 1e-9), last = floor(across.y / recipe->stepover + 1e-9);
    if (!setup_affords(task, setup, (last - first + 1) * (along.y - along.x)) ||
        !setup_affords_rows(task, setup, last - first))
        return false;
    // A cutter that turns clockwise climbs when the uncut stock is on its right.
    bool rightward = one_way && recipe->direction != DIRECTION_CONVENTIONAL;
    for (int rank = 0; rank <= last - first; rank++) {
        Vec2 foot = vec2_scale(left, (rightward ? last - rank : first + rank) * recipe->stepover);
        if (!add_line(lines, (Pass){.rank = rank, .reversible = !one_way}, vec2_step(foot, heading, along.x),
                      vec2_step(foot, heading, along.y)))
            return fail_memory(task);
    }
    return passes_clip(task, lines, setup_area(setup));
}

static Vec2 centre_of(const Setup *setup) {
    return isnan(setup->recipe.centre.x) ? box2_centre(setup->zone.box) : setup->recipe.centre;
}

// From the centre to the furthest point of the zone.
static double outer_radius(const Setup *setup) {
    const Boundary *outline = setup->zone.boundary;
    Box2 box = setup->zone.box;
    Vec2 off = vec2_sub(centre_of(setup), box2_centre(box)), size = box2_size(box);
    if (!isnan(outline->circle.x))
        return vec2_length(off) + size.x / 2;
    return hypot(fabs(off.x) + size.x / 2, fabs(off.y) + size.y / 2);
}

bool radial_lines(Task *task, const Setup *setup, Passes *lines) {
    double radius = outer_radius(setup), count = ceil(PI * radius / setup->recipe.stepover);
    if (!setup_affords(task, setup, 2 * radius * count) || !setup_affords_rows(task, setup, count))
        return false;
    for (int rank = 0; rank < count; rank++) {
        Vec2 centre = centre_of(setup), heading = heading_at(setup->recipe.angle + 180 * rank / count);
        if (!add_line(lines, (Pass){.rank = rank, .reversible = true}, vec2_step(centre, heading, -radius),
                      vec2_step(centre, heading, radius)))
            return fail_memory(task);
    }
    return passes_clip(task, lines, setup_area(setup));
}

typedef struct {
    const Setup *setup;
    double radius;
    size_t count; // of turns; the last is a circle
} Spiral;

// With no boundary the turns are pressed into the box, so that the pass is never broken.
static bool spiral_turn(const void *context, size_t index, Passes *made) {
    const Spiral *spiral = context;
    const Setup *setup = spiral->setup;
    const Recipe *recipe = &setup->recipe;
    bool inward = recipe->order == ORDER_OUTSIDE_IN, confined = boundary_is_given(&recipe->boundary);
    bool clockwise =
        recipe->direction == DIRECTION_CLOCKWISE || (recipe->direction != DIRECTION_ANTICLOCKWISE &&
                                                     inward != (recipe->direction == DIRECTION_CONVENTIONAL));
    double turn = (double)(inward ? spiral->count - 1 - index : index), sense = clockwise == inward ? 1 : -1;
    int steps = 8 + (int)(2 * PI * sqrt((turn + 1) * recipe->stepover / (8 * setup->slack)));
    Pass pass = {.rank = (int)index};
    bool ok = true;
    for (int step = 0; ok && step <= steps; step++) {
        double part = (double)step / steps, radius = lesser((turn + part) * recipe->stepover, spiral->radius);
        Vec2 spot = vec2_step(centre_of(setup), heading_at(360 * sense * part), radius);
        if (!confined)
            spot = zone_pressed_in(&setup->zone, spot);
        ok = pass_add(&pass, vec3_at(spot, 0));
    }
    if (inward)
        pass_reverse(&pass);
    return passes_take(made, &pass) && ok;
}

bool spiral_turns(Task *task, const Setup *setup, Passes *turns) {
    bool confined = boundary_is_given(&setup->recipe.boundary);
    double radius = outer_radius(setup), count = ceil(radius / setup->recipe.stepover) + confined;
    return setup_affords(task, setup, PI * radius * count) && setup_affords_rows(task, setup, count) &&
           passes_make(task, (size_t)count, spiral_turn, &(Spiral){setup, radius, (size_t)count}, turns) &&
           (!confined || passes_clip(task, turns, setup_area(setup)));
}
