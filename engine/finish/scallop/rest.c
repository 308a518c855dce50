#include "finish/scallop/rest.h"

Finisher rest_finisher(const Surface *surface, size_t operations, uint32_t move, double allowance) {
    Finisher finisher = {&surface_tool(surface, move)->cutter, move_axis(surface_move(surface, move)),
                         max(allowance, 0), false};
    for (size_t k = surface->places[move].operation + 1; allowance > REST_GAP && k < operations; k++) {
        const Operation *operation = &surface->machining->operations.items[k];
        const Cutter *cutter = &operation->tool.cutter;
        bool is_cone = cutter->taper > 0 && cutter->corner == 0; // drills and chamfer mills finish no surface
        if (!is_cone && (!finisher.later || cutter->radius < finisher.cutter->radius))
            finisher = (Finisher){
                cutter, move_axis(surface_move(surface, (operation->first + operation->end) / 2)), 0, true};
    }
    return finisher;
}

// How the cutter stands to the part when its tip is at some place.
typedef struct {
    double room; // along the normal of the point to be reached; negative if it does not fit
    Vec3 push;   // the direction in which the part then pushes it
} Fit;

static Fit fit_at(const Part *part, const Finisher *finisher, Vec3 tip, Vec3 normal) {
    const Cutter *cutter = finisher->cutter;
    if (finisher->axis.z < 1) {
        // Another axis might get a tilted cutter's flank or heel clear, so only its rounding is held against
        // it.
        Vec3 contact = vec3_add(tip, cutter_contact_along(cutter, finisher->axis, normal));
        Nearest near = part_nearest(part, vec3_step(contact, normal, cutter->corner));
        return (Fit){near.distance - cutter->corner - finisher->allowance + 1e-7, near.normal};
    }
    Drop drop = part_drop(part, cutter, finisher->allowance, vec3_xy(tip));
    double room = tip.z + 1e-7 - drop.z;
    // Beside a wall, a drop tells only whether the cutter fits.
    return (Fit){!drop.touches || (room >= 0 && normal.z < 0.1) ? REST_GAP : room * max(normal.z, 0.1),
                 drop.normal};
}

// On a level floor any point of the flat may do the touching, which gets it right up to a wall.
static bool flat_fits(const Part *part, const Finisher *finisher, Vec3 touch, Vec3 normal) {
    enum { SIDES = 16 };
    double flat = finisher->cutter->flat;
    bool level = flat > 0 && 2 * flat * vec2_length(vec3_xy(normal)) < REST_GAP;
    for (int side = 0; level && side < SIDES; side++) {
        double angle = 2 * PI * side / SIDES;
        if (fit_at(part, finisher, vec3_step(touch, (Vec3){cos(angle), sin(angle), 0}, flat), normal).room >=
            0)
            return true;
    }
    return false;
}

double rest_thickness(const Part *part, const Finisher *finisher, const Nearest *near) {
    Vec3 normal = near->normal;
    if (finisher->axis.z == 1 && normal.z < -1e-3) // an overhang
        return INFINITY;
    Vec3 touch = vec3_step(near->point, normal, finisher->allowance + REST_GAP);
    Vec3 tip = vec3_sub(touch, cutter_contact_along(finisher->cutter, finisher->axis, normal));
    // A flat that skims the top of a wall touches its edge, but does not clear what stands beside it.
    if (finisher->axis.z == 1 && normal.z < 0.1)
        tip.z -= clamp(near->distance / 2, 0, REST_GAP);
    Fit fit = fit_at(part, finisher, tip, normal);
    if (fit.room >= 0)
        return max(REST_GAP - fit.room, 0);
    // A rounded cutter may still come close enough if it backs away from what stops it, along the surface.
    Vec3 away = vec3_unit(vec3_step(fit.push, normal, -vec3_dot(fit.push, normal)));
    double furthest = sqrt(2 * finisher->cutter->corner * REST_GAP);
    static const double shares[] = {0.5, 0.95};
    for (size_t k = 0; furthest > 0 && k < COUNT_OF(shares); k++) {
        Vec3 backed =
            vec3_step(vec3_step(tip, away, shares[k] * furthest), normal, -REST_GAP * square(shares[k]));
        if (fit_at(part, finisher, backed, normal).room >= 0)
            return REST_GAP;
    }
    return flat_fits(part, finisher, touch, normal) ? 0 : INFINITY;
}
