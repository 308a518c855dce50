// A pattern search: a ring of samples round the highest so far, which shrinks when it gains little.
#include "finish/maps/climb.h"

#include "finish/maps/samples.h"

enum { RING_SAMPLES = 16, MOST_RINGS = 40 };

static void measure_ring(const Inspection *inspection, const MeasurePlan *plan, Vec2 centre, double radius,
                         Samples *samples) {
    const Surface *surface = inspection->workpiece.surface;
    for (int k = 0; k < RING_SAMPLES; k++) {
        double angle = 2 * PI * k / RING_SAMPLES;
        Vec2 spot = vec2_step(centre, (Vec2){cos(angle), sin(angle)}, radius);
        Cut cut = surface_at(surface, inspection->workpiece.until, spot);
        Vec3 point = vec3_at(spot, cut.reach.z);
        if (!box2_holds(plan->region, spot) || stock_is_pierced(&surface->stock, point.z))
            continue;
        Touch touch =
            cut.move == NO_MOVE ? (Touch){.normal = VEC3_UP} : touch_of_move(surface, cut.move, point);
        samples_add(samples, point, touch.normal, VEC3_UP, cut.move,
                    cut.move == NO_MOVE ? STATE_UNCUT : STATE_CUT, touch.distance);
    }
    // With no ridges to go by, each sample tells its own excess. No depth of cut is wanted.
    Sampler sampler = {*inspection, {.isa = isa_best()}, .operation = SIZE_MAX, .cell = plan->cell};
    samples_measure(&sampler, samples);
}

static void climb(const Inspection *inspection, const MeasurePlan *plan, bool gouge, Tally *tally) {
    double radius = plan->cell, unit = gouge ? UM_PER_MM : 1;
    for (int ring = 0; ring < MOST_RINGS && radius > EXCESS_SHARE * tally->max / unit; ring++) {
        double before = tally->max;
        Samples samples = {0};
        measure_ring(inspection, plan, vec3_xy(tally->highest.at), radius, &samples);
        for (int k = 0; k < samples.count; k++)
            tally_raise(tally, gouge ? -samples.values[MAP_DEVIATION][k] : samples.left[k],
                        (Site){samples.points[k], samples.moves[k]});
        radius /= tally->max > (1 + EXCESS_SHARE) * before ? 1 : 2;
    }
}

void climb_gouge(const Inspection *inspection, const MeasurePlan *plan, Tally *gouge_um) {
    if (gouge_um->max > SLIGHT_GOUGE * UM_PER_MM)
        climb(inspection, plan, true, gouge_um);
}

void climb_left(const Inspection *inspection, const MeasurePlan *plan, Tally *left_mm) {
    if (left_mm->max > TOUCHING)
        climb(inspection, plan, false, left_mm);
}
