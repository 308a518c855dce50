// Patterns that are drawn in XY without regard to the part: parallel lines, a spiral and spokes.
#include "path/strategy.h"

// The least and the greatest of `direction` · corner, over the corners of a box.
static Vec2 extent(Box2 box, Vec2 direction) {
    Vec2 size = box2_size(box);
    double middle = vec2_dot(box2_centre(box), direction);
    double half = (fabs(direction.x) * size.x + fabs(direction.y) * size.y) / 2;
    return (Vec2){middle - half, middle + half};
}

// Exact along the axes, so that a line lies on its multiple to the last bit.
static Vec2 heading_at(double angle) {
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
    if (!setup_affords(task, setup, (last - first + 1) * (along.y - along.x)))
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
