#include "nc/arc.h"

#include "nc/tolerances.h"

Vec3 plane_normal(ArcPlane plane) {
    return (Vec3){plane == PLANE_YZ, plane == PLANE_ZX, plane == PLANE_XY};
}

// Start, end and centre may each be rounded in both axes.
double arc_slack(double unit) {
    return 2 * sqrt(2) * (unit == 1 ? NC_ROUNDING_MM : NC_ROUNDING_INCH * unit);
}

static Vec3 in_plane(const Arc *arc, Vec3 direction) {
    return vec3_step(direction, arc->normal, -vec3_dot(direction, arc->normal));
}

static Vec3 radial(const Arc *arc, Vec3 point) {
    return in_plane(arc, vec3_sub(point, arc->centre));
}

double arc_radius_at(const Arc *arc, Vec3 point) {
    return vec3_length(radial(arc, point));
}

bool arc_fits(const Arc *arc, Vec3 from, Vec3 to, double slack) {
    double start = arc_radius_at(arc, from), end = arc_radius_at(arc, to);
    return min(start, end) > NC_SAME_POINT &&
           fabs(start - end) <= max(slack, min(start / NC_RADIUS_MISMATCH_PARTS, NC_MOST_RADIUS_MISMATCH));
}

double arc_sweep(const Arc *arc, Vec3 from, Vec3 to) {
    Vec3 start = radial(arc, from), end = radial(arc, to);
    double angle = atan2(vec3_dot(vec3_cross(start, end), arc->normal), vec3_dot(start, end));
    if (fabs(angle) * vec3_length(start) < NC_SAME_POINT)
        return 2 * PI;
    return angle > 0 ? angle : angle + 2 * PI;
}

bool arc_centre_from_radius(Arc *arc, Vec3 from, Vec3 to, double radius, double slack) {
    Vec3 chord = in_plane(arc, vec3_sub(to, from));
    double half = vec3_length(chord) / 2;
    if (half < NC_SAME_POINT || half > fabs(radius) + slack)
        return false;
    double aside = copysign(sqrt(max(radius * radius - half * half, 0)), radius);
    arc->centre = vec3_step(vec3_step(from, chord, 0.5), vec3_cross(arc->normal, chord), aside / (2 * half));
    return true;
}

double arc_length(const Arc *arc, Vec3 from, Vec3 to) {
    return hypot(arc_radius_at(arc, from) * arc->sweep, vec3_dot(vec3_sub(to, from), arc->normal));
}

// A chord over the angle a lies r (1 - cos(a / 2)) from its arc, which is below r a² / 8.
double arc_chord_count(const Arc *arc, Vec3 from, double tolerance) {
    assert(tolerance > 0);
    return ceil(arc->sweep / min(sqrt(8 * tolerance / arc_radius_at(arc, from)), NC_WIDEST_CHORD));
}

Helix arc_helix(const Arc *arc, Vec3 from, Vec3 to) {
    Vec3 start = radial(arc, from), out = vec3_unit(start);
    double radius = vec3_length(start);
    return (Helix){.centre = vec3_sub(from, start),
                   .out = out,
                   .across = vec3_cross(arc->normal, out),
                   .climb = vec3_scale(arc->normal, vec3_dot(vec3_sub(to, from), arc->normal)),
                   .radius = radius,
                   .growth = arc_radius_at(arc, to) - radius,
                   .sweep = arc->sweep};
}

Vec3 helix_point(const Helix *helix, double t) {
    double radius = helix->radius + helix->growth * t, angle = helix->sweep * t;
    Vec3 point = vec3_step(helix->centre, helix->climb, t);
    return vec3_step(vec3_step(point, helix->out, radius * cos(angle)), helix->across, radius * sin(angle));
}
