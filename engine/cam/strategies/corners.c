// Level curves traced on a grid have their corners cut off. Where two straight runs meet in a turn to the
// right, as they do at a ridge, this extends them until they cross.
#include "cam/strategies/isoline.h"

// Round a closed ring. Its last point repeats its first, and is skipped.
static Vec2 corner_at(const Pass *ring, size_t index) {
    assert(ring->closed);
    return pass_spot(ring, index % (ring->points.count - 1));
}

static Vec2 heading_from(const Pass *ring, size_t index) {
    return vec2_unit(vec2_sub(corner_at(ring, index + 1), corner_at(ring, index)));
}

static bool turns_at(const Pass *ring, size_t index) {
    Vec2 before = heading_from(ring, index - 1), after = heading_from(ring, index);
    return vec2_dot(before, after) < cos(CORNER_SLIGHT_TURN);
}

// The last point of the cut that begins at `first`, and the corner that replaces them; or `first` itself.
static size_t restore(const Pass *ring, size_t first, size_t end, double cell, Vec2 *corner) {
    size_t last = first;
    *corner = corner_at(ring, first);
    if (!turns_at(ring, first) || turns_at(ring, first - 1))
        return first;
    for (size_t k = first + 1;
         k < end && vec2_distance(corner_at(ring, k), *corner) < CORNER_WIDEST_CUT * cell; k++)
        last = turns_at(ring, k) ? k : last;
    Vec2 before = heading_from(ring, first - 1), after = heading_from(ring, last);
    double sine = vec2_cross(before, after),
           run = vec2_cross(vec2_sub(corner_at(ring, last), *corner), after) / sine;
    if (sine > -4 * CORNER_SLIGHT_TURN || turns_at(ring, last + 1) ||
        !(run > 0 && run < CORNER_WIDEST_CUT * cell))
        return first;
    *corner = vec2_step(*corner, before, run);
    return last;
}

static bool sharpen(const void *cell, Pass *ring, Passes *made) {
    size_t count = ring->points.count - 1, start = 2 * count;
    while (ring->closed && start < 3 * count && (turns_at(ring, start) || turns_at(ring, start + 1)))
        start++;
    if (!ring->closed || start == 3 * count)
        return passes_take(made, ring);
    Pass sharp = pass_like(ring);
    bool ok = true;
    for (size_t k = start; ok && k <= start + count; k++) {
        Vec2 corner;
        k = restore(ring, k, start + count, *(const double *)cell, &corner);
        ok = pass_add(&sharp, vec3_at(corner, pass_tip(ring, 0).z));
    }
    return passes_take(made, &sharp) && ok;
}

bool isolines_sharpen(Task *task, const Grid *grid, Passes *rings) {
    return passes_change(task, rings, sharpen, &grid->cell);
}
