// Entries (lead-ins): ramps, helices and arcs down to the start of a pass. Each is built backward from that
// start, as a track that does not gouge, and is then lifted clear of the track by more and more.
#include "cam/linking/link.h"

static Vec2 opening_heading(const Pass *pass) {
    for (size_t i = 1; i < pass->points.count; i++)
        if (vec2_distance(pass_spot(pass, i), pass_spot(pass, 0)) > ENTRY_HEADING_RUN)
            return vec2_unit(vec2_sub(pass_spot(pass, i), pass_spot(pass, 0)));
    return (Vec2){1, 0};
}

static double run_to(const Pass *pass, size_t index) {
    return vec2_distance(pass_spot(pass, index - 1), pass_spot(pass, index));
}

// Goes round a closed track, rising at the ramp angle until it is `depth` above it.
static bool ramp_up(const LinkSpec *linking, const Pass *track, double depth, Pass *entry) {
    assert(track->points.count > 1);
    double gradient = tan(radians(linking->ramp_angle)), lift = 0;
    bool ok = pass_add(entry, pass_tip(track, 0));
    for (size_t i = 1; ok && lift < depth && entry->points.count < ENTRY_MOST_POINTS;
         i = i + 1 < track->points.count ? i + 1 : 1) {
        double rise = gradient * run_to(track, i), part = lift + rise > depth ? (depth - lift) / rise : 1;
        lift = min(lift + rise, depth);
        Vec3 below = vec3_lerp(pass_tip(track, i - 1), pass_tip(track, i), part);
        ok = pass_add(entry, vec3_step(below, VEC3_UP, lift));
    }
    return ok;
}

// The first two diameters of the pass, there and back, and never below its start.
static bool make_ramp(const Planner *planner, const Pass *pass, double depth, Pass *entry) {
    Pass track = {0};
    Vec3 start = pass_tip(pass, 0);
    double wanted = 4 * planner->cutter->radius, left = wanted;
    bool ok = pass_add(&track, start);
    for (size_t i = 1; ok && left > 0 && i < pass->points.count; i++) {
        double run = run_to(pass, i);
        Vec3 tip = vec3_lerp(pass_tip(pass, i - 1), pass_tip(pass, i), run > left ? left / run : 1);
        ok = pass_add(&track, vec3_at(vec3_xy(tip), max(tip.z, start.z)));
        left -= run;
    }
    bool has_room = left < RAMP_ROOM * wanted;
    ok =
        ok && pass_retrace(&track, 0) && (!has_room || ramp_up(&planner->spec.linking, &track, depth, entry));
    array_free(&track.points);
    return ok;
}

// Projects `length` of a circle that leads into the pass at a tangent; a curvature of 0 is a straight line.
// The track is left empty if it leaves the containment or climbs by more than `most_rise`.
static bool make_track(const Planner *planner, const Pass *pass, double curvature, double length,
                       double most_rise, Pass *track) {
    Vec3 start = pass_tip(pass, 0);
    Vec2 heading = opening_heading(pass);
    int steps = (int)clamp(ceil(length / planner->stride), ENTRY_FEWEST_CHORDS, ENTRY_MOST_CHORDS);
    Pass curve = {0};
    bool ok = true, fits = true;
    for (int step = 0; ok && step <= steps; step++) {
        double gone = length * step / steps, turn = gone * curvature;
        Vec2 spot = vec2_step(vec3_xy(start), heading, curvature != 0 ? -sin(turn) / curvature : -gone);
        spot = vec2_step(spot, vec2_left(heading), curvature != 0 ? (1 - cos(turn)) / curvature : 0);
        fits = fits && (!boundary_is_given(&planner->spec.boundary) ||
                        containment_depth(&planner->containment, spot) >= -planner->slack);
        ok = pass_add(&curve, vec3_at(spot, 0));
    }
    ok = ok && (!fits || (pass_add(track, start) && project_curve(planner, &curve, start.z, track)));
    for (size_t i = 0; i < track->points.count; i++)
        fits = fits && pass_tip(track, i).z <= start.z + most_rise;
    if (!fits)
        track->points.count = 0;
    array_free(&curve.points);
    return ok;
}

// Narrow enough to leave no core standing. Anticlockwise, which climbs, if there is room on that side.
static bool make_helix(const Planner *planner, const Pass *pass, double depth, Pass *entry) {
    double radius = HELIX_RADIUS * planner->cutter->radius;
    Pass track = {0};
    bool ok = true;
    for (int side = 1; ok && side >= -1 && track.points.count == 0; side -= 2)
        ok = make_track(planner, pass, side / radius, 2 * PI * radius, radius / 2, &track);
    ok = ok && (track.points.count == 0 || ramp_up(&planner->spec.linking, &track, depth, entry));
    array_free(&track.points);
    return ok;
}

// A quarter circle upward, straight behind the start if there is room, or else curling to one side.
static bool make_arc(const Planner *planner, const Pass *pass, Pass *entry) {
    double radius = planner->cutter->radius;
    const double curvatures[] = {0, 1 / radius, -1 / radius};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(curvatures) && entry->points.count == 0; i++)
        ok = make_track(planner, pass, curvatures[i], radius, 2 * radius, entry);
    double gone = 0;
    for (size_t i = 1; i < entry->points.count; i++) {
        gone = min(gone + run_to(entry, i), radius);
        entry->points.items[i].tip.z += radius - sqrt(square(radius) - square(gone));
    }
    return ok;
}

bool entry_make(const Planner *planner, const Pass *pass, double depth, Pass *entry) {
    EntryKind kind = planner->spec.linking.entry;
    bool ok = true;
    if (kind == ENTRY_ARC)
        ok = make_arc(planner, pass, entry);
    if (kind == ENTRY_HELIX && depth > 0)
        ok = make_helix(planner, pass, depth, entry);
    if (ok && kind != ENTRY_PLUNGE && depth > 0 && entry->points.count == 0)
        ok = make_ramp(planner, pass, depth, entry);
    pass_reverse(entry);
    if (kind != ENTRY_RAMP && entry->points.count > 0)
        pass_thin(entry, (1 - SAMPLING_SHARE - THINNING_SHARE) * planner->spec.tolerance);
    return ok;
}
