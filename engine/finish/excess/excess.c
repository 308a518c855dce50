// Where the cutter can touch the part under a point, the excess is all of the material there, and one drop
// shows it. Elsewhere we look for the position in XY at which the dropped cutter holds the point deepest.
//
//        \   ( o )   /        The cutter is stopped by both walls. The excess of p is its depth in the
//         \  ( p )  /         cutter, and the rest material lies below.
//          \ `---' /
//           \     /
//
// The search is the centre-of-gravity method. A polygon holds the best position. Each trial drops the cutter
// over the polygon's centroid, the normal at the contact tells which way is worse, and that half is cut off.
// It needs no smoothness, which matters because the best position is nearly always wedged in a crease. It
// finds only the nearest summit, so the cutter is also tried all round the point.
#include "finish/excess/excess.h"

#include "finish/tolerances.h"
#include "math/frame.h"
#include "math/polygon.h"

#include <assert.h>

// Positions are in a frame whose Z is the way from which the cutter comes.
typedef struct {
    const CutterAccess *access;
    Cutter cutter;
    Frame frame;
    Vec3 origin, point;
} ExcessSearch;

// The cutter at rest on the part.
typedef struct {
    Vec3 tip, contact, normal;
    double depth; // of the point in it; negative outside
} RestingCutter;

CutterAccess access_of_move(const Surface *surface, const Part *part, uint32_t move, double allowance) {
    const Tool *tool = surface_tool(surface, move);
    Vec3 axis = move_axis(surface_move(surface, move));
    bool undercuts = surface->bodies && tool->shank_diameter < tool->diameter;
    return (CutterAccess){part,           &tool->cutter, axis, axis.z == 1 && !undercuts, max(allowance, 0),
                          surface->lowest};
}

// Another axis might get a leaning cutter's flank or heel clear, so only the ball of its rounding is held
// against it. That ball starts on the part's tangent plane, and is pushed out until it is clear.
static Drop push_ball_out(const ExcessSearch *search, Vec2 spot) {
    enum { MOST_PUSHES = 16 };
    const double least_grip = 0.1; // of a push, so that a face along the way does not send it far
    double radius = search->cutter.radius, clear = radius + search->access->allowance;
    Drop drop = {.touches = true};
    for (int push = 0; push < MOST_PUSHES; push++) {
        Vec3 centre = vec3_at(spot, drop.z + radius);
        Nearest near = part_nearest_solid(search->access->part,
                                          vec3_add(search->origin, frame_out_of(&search->frame, centre)));
        drop.normal = frame_into(&search->frame, near.normal);
        drop.contact = vec3_step(centre, drop.normal, -near.distance);
        if (near.distance > clear - EXCESS_TOLERANCE / 4)
            break;
        drop.z += (clear - near.distance) / max(drop.normal.z, least_grip);
    }
    return drop;
}

static RestingCutter rest_over(const ExcessSearch *search, Vec2 spot) {
    const CutterAccess *access = search->access;
    Drop drop = access->from_above
                    ? part_drop_to(access->part, access->cutter, access->allowance, spot, access->floor)
                    : push_ball_out(search, spot);
    Vec3 tip = vec3_at(spot, drop.z);
    return (RestingCutter){tip, drop.contact, drop.normal,
                           -cutter_distance(&search->cutter, vec3_sub(search->point, tip))};
}

// The unit direction from the point toward the cutter's nearest face.
static Vec3 way_out(const ExcessSearch *search, const RestingCutter *resting) {
    Vec3 offset = vec3_sub(search->point, resting->tip);
    Vec3 outward = vec3_at(vec2_unit(vec3_xy(offset)), 0);
    double sideways =
        cutter_distance(&search->cutter, vec3_step(offset, outward, RIDGE_NUDGE)) + resting->depth;
    double upward =
        cutter_distance(&search->cutter, vec3_step(offset, VEC3_UP, RIDGE_NUDGE)) + resting->depth;
    return vec3_unit(vec3_at(vec2_scale(vec3_xy(outward), sideways), upward));
}

// How the depth falls as the cutter slides over the part, for each mm in XY.
static Vec2 loss_gradient(const ExcessSearch *search, const RestingCutter *resting) {
    Vec3 out = way_out(search, resting), normal = resting->normal;
    return vec2_sub(vec2_scale(vec3_xy(normal), out.z / max(normal.z, RIDGE_NUDGE)), vec3_xy(out));
}

// Cuts off the positions that are no better than this trial, or by `margin` no better than the best. Returns
// whether the trial was on the level, where no slope leads on.
static bool rule_out(const ExcessSearch *search, const RestingCutter *trial, const RestingCutter *best,
                     double margin, Polygon *open) {
    Vec2 spot = vec3_xy(trial->tip), worse = loss_gradient(search, trial);
    Vec2 from_best = vec2_sub(spot, vec3_xy(best->tip));
    bool level = vec2_length(worse) < EXCESS_SHARE;
    if (level) { // a flat end on a level face can only get lower by leaving it
        worse = vec2_sub(vec3_xy(trial->contact), spot);
        margin = 0;
    }
    // On top of a wall, the slope says nothing of the ground below it.
    if (vec2_dot(worse, from_best) <= 0 && vec2_length(from_best) > 0)
        worse = from_best;
    if (vec2_length(worse) == 0)
        open->count = 0;
    polygon_clip(open, worse, vec2_dot(worse, spot) - margin);
    return level;
}

// A round end that misses the tangent plane by `miss` reaches its best not far from where it was tried.
static Box2 search_area(const ExcessSearch *search, Vec2 ideal, double miss) {
    const Cutter *cutter = &search->cutter;
    Vec2 spot = vec3_xy(search->point);
    Box2 area = box2_grown((Box2){spot, spot}, cutter->radius);
    double slide = 2 * sqrt(2 * cutter->corner * miss) + 2 * miss;
    return cutter_kind(cutter) == CUTTER_BALL ? box2_common(area, box2_grown((Box2){ideal, ideal}, slide))
                                              : area;
}

typedef struct {
    RestingCutter items[MOST_EXCESS_TRIALS];
    int count;
} ExcessTrials;

// Within `area`, and with what the earlier trials in it tell. False if the trials ran out.
static bool search_within(const ExcessSearch *search, Box2 area, double most, double tolerance,
                          ExcessTrials *trials, RestingCutter *best) {
    Polygon open = polygon_of_box(area);
    bool level = rule_out(search, best, best, tolerance, &open);
    int count = 0;
    for (int k = 0; k < trials->count; k++)
        if (box2_holds(area, vec3_xy(trials->items[k].tip))) {
            level &= rule_out(search, &trials->items[k], best, 0, &open);
            trials->items[count++] = trials->items[k];
        }
    for (trials->count = count; trials->count < MOST_EXCESS_TRIALS; trials->count++) {
        if (best->depth > most - tolerance ||
            polygon_width(&open) < (level ? NARROWEST_OPENING * search->cutter.radius : tolerance / 2))
            return true;
        RestingCutter next = trials->items[trials->count] = rest_over(search, polygon_centroid(&open));
        bool better = next.depth > best->depth;
        if (better)
            *best = next;
        level &= rule_out(search, &next, best, better ? tolerance : 0, &open);
    }
    return false;
}

// The positions that an edge or a corner forbids are bounded by a curve, so a straight cut from afar may take
// the best with it. The search goes on near its answer, without such cuts, until it gains no more.
static bool search_deepest(const ExcessSearch *search, Box2 area, double most, double tolerance,
                           RestingCutter *best) {
    enum { MOST_ROUNDS = 64 };
    ExcessTrials trials;
    trials.count = 0;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        double before = best->depth;
        if (!search_within(search, area, most, tolerance, &trials, best))
            return false;
        if (!part_is_mesh(search->access->part) || (round > 0 && best->depth < before + tolerance))
            return true;
        Vec2 spot = vec3_xy(best->tip);
        area = box2_grown((Box2){spot, spot}, NEARBY_SHARE * search->cutter.radius);
    }
    return false;
}

// A point that lies deeper than the rounding may be as near to the cutter's side as to its end. No one
// position then shows its depth in all of them together. That is its height over the plane that they rest on,
// and no more than the corner's diagonal; or on the axis, than its height over the tip.
static double depth_in_all(const ExcessSearch *search, const RestingCutter *best, double tolerance) {
    const Cutter *cutter = &search->cutter;
    Vec3 offset = vec3_sub(search->point, best->tip);
    double slack = 4 * tolerance + MAP_EXCESS_SHARE * best->depth;
    double to_side = cutter->radius - vec2_length(vec3_xy(offset));
    bool on_axis = to_side > cutter->radius - slack;
    if (best->depth < cutter->corner || to_side > best->depth + slack ||
        (offset.z > best->depth + slack && !on_axis))
        return best->depth;
    Vec3 contact = cutter_contact_along(cutter, VEC3_UP, best->normal);
    return clamp(vec3_dot(vec3_sub(offset, contact), best->normal), best->depth,
                 on_axis ? max(offset.z, best->depth) : lerp(cutter->corner, best->depth, M_SQRT2));
}

// Whether the cutter can take all `most` of the material: it rests in the ideal place, touching the part
// under the point. If there is more than its rounding spans, it must also get that far below the point, and
// not just skim it.
static bool takes_all(const ExcessSearch *search, const RestingCutter *resting, Vec3 ideal, Vec3 normal,
                      double most, double tolerance) {
    double lift = max(resting->tip.z - ideal.z, 0), corner = search->cutter.corner;
    double loss = lift * normal.z + (lift < 2 * corner ? square(lift) / (2 * corner) : lift);
    if (loss > tolerance / 2 || normal.z < -EXCESS_SHARE)
        return false;
    if (most <= corner || normal.z > 1 - EXCESS_SHARE)
        return true;
    Vec3 contact = cutter_contact_along(&search->cutter, VEC3_UP, normal);
    return rest_over(search, vec3_xy(vec3_sub(search->point, contact))).tip.z <
           search->point.z - most + tolerance;
}

// A wide end may rest on something far from the point, and get lower only by stepping off it. No slope leads
// there, so it is tried all round, with just enough of it over the point. The first try faces away from the
// nearest thing at the height on which it rests.
static void try_all_round(const ExcessSearch *search, double most, double tolerance, RestingCutter *best) {
    enum { WAYS = 8 };
    Vec2 spot = vec3_xy(search->point);
    Vec3 from = vec3_at(spot, max(best->contact.z, search->point.z));
    Vec2 away = vec3_xy(part_nearest(search->access->part, from).normal);
    double first = atan2(away.y, away.x), out = max(search->cutter.radius - most + tolerance / 2, 0);
    for (int k = 0; k < WAYS && best->depth < most - tolerance; k++) {
        double angle = first + 2 * PI * k / WAYS;
        RestingCutter next = rest_over(search, vec2_step(spot, (Vec2){cos(angle), sin(angle)}, out));
        *best = next.depth > best->depth ? next : *best;
    }
}

// On a level face the search has had no slope to follow. Any better position holds the point deeper from the
// side too, so the cutter steps off as far as that allows, and searches again from where it gets lowest.
// A map's many points are spared this.
static bool step_off_level(const ExcessSearch *search, double most, double tolerance, RestingCutter *best) {
    enum { WAYS = 32 };
    if (best->normal.z < 1 - EXCESS_SHARE || search->point.z - best->tip.z > most - tolerance)
        return true;
    double out = search->cutter.radius - max(best->depth, search->cutter.corner) - tolerance;
    RestingCutter lowest = *best;
    for (int k = 0; k < WAYS; k++) {
        Vec2 way = {cos(2 * PI * k / WAYS), sin(2 * PI * k / WAYS)};
        RestingCutter next = rest_over(search, vec2_step(vec3_xy(search->point), way, out));
        lowest = next.tip.z < lowest.tip.z - tolerance ? next : lowest;
    }
    if (lowest.tip.z == best->tip.z)
        return true;
    bool settled =
        search_deepest(search, search_area(search, vec3_xy(lowest.tip), 0), most, tolerance, &lowest);
    *best = lowest.depth > best->depth ? lowest : *best;
    return settled;
}

// If the cutter holds the point less deep than `least` because it just catches the top of a wall, it steps
// off.
static RestingCutter rest_beside_wall(const ExcessSearch *search, Vec2 spot, double least) {
    RestingCutter resting = rest_over(search, spot);
    Vec2 away = vec2_sub(spot, vec3_xy(resting.contact));
    double radius = search->cutter.radius, overlap = radius + search->access->allowance - vec2_length(away);
    return resting.depth < least && overlap < OTHER_SIDE_SHARE * radius
               ? rest_over(search, vec2_step(spot, vec2_unit(away), overlap + NARROWEST_OPENING * radius))
               : resting;
}

// Over a saddle the cutter gets lower on both sides of the point, and the search has found only one. So it is
// tried round the point, and searches again from wherever the slope leads away from the best so far.
static bool try_other_sides(const ExcessSearch *search, double most, double tolerance, RestingCutter *best) {
    enum { WAYS = 6 };
    double radius = search->cutter.radius;
    Vec2 spot = vec3_xy(search->point), found = vec3_xy(best->tip), offset = vec2_sub(found, spot);
    double first = atan2(offset.y, offset.x), out = max(vec2_length(offset), radius / 3);
    bool settled = true;
    for (int k = 1; k < WAYS && best->depth < most - tolerance; k++) {
        double angle = first + 2 * PI * k / WAYS;
        Vec2 start = vec2_step(spot, (Vec2){cos(angle), sin(angle)}, out);
        RestingCutter other = rest_beside_wall(search, start, best->depth - OTHER_SIDE_SHARE * radius);
        start = vec3_xy(other.tip);
        // Straight across, a crease may hide which way the slope leads.
        bool leads_back =
            k != WAYS / 2 && vec2_dot(loss_gradient(search, &other), vec2_sub(start, found)) >= 0;
        if (other.depth < best->depth - OTHER_SIDE_SHARE * radius ||
            (leads_back && other.depth <= best->depth))
            continue;
        settled &= search_deepest(search, box2_grown((Box2){start, start}, out / 2), most, tolerance, &other);
        *best = other.depth > best->depth ? other : *best;
    }
    return settled;
}

static ExcessSearch search_for(const CutterAccess *access, Vec3 point, const Nearest *near) {
    if (access->from_above)
        return (ExcessSearch){
            access, *access->cutter, frame_from_xz((Vec3){1, 0, 0}, VEC3_UP), {0, 0, 0}, point};
    double corner = access->cutter->corner;
    return (ExcessSearch){access,
                          cutter_round(corner, corner),
                          frame_from_xz(vec3_perpendicular(near->normal), near->normal),
                          vec3_step(near->point, near->normal, access->allowance),
                          {0, 0, near->distance - access->allowance}};
}

Excess excess_at(const CutterAccess *access, Vec3 point, const Nearest *near, const Vec3 *tips, int tip_count,
                 double share) {
    assert(access->allowance >= 0 && share > 0);
    double most = max(near->distance - access->allowance, 0), tolerance = max(share * most, EXCESS_TOLERANCE);
    Excess all = {most, 0, near->normal, true};
    if (most <= tolerance || (!access->from_above && access->cutter->corner == 0))
        return all;
    ExcessSearch search = search_for(access, point, near);
    Vec3 normal = frame_into(&search.frame, near->normal);
    // Half the tolerance clear, so that rounding does not land the cutter on top of a wall.
    Vec3 ideal = vec3_sub(vec3_step(search.point, normal, tolerance / 2 - most),
                          cutter_contact_along(&search.cutter, VEC3_UP, normal));
    RestingCutter best = rest_over(&search, vec3_xy(ideal));
    if (takes_all(&search, &best, ideal, normal, most, tolerance))
        return all;
    bool may_perch = access->from_above && search.cutter.flat > 0 && part_is_mesh(access->part);
    if (may_perch)
        try_all_round(&search, most, tolerance, &best);
    for (int k = 0; k < tip_count && access->from_above && best.depth < most / 2; k++) {
        RestingCutter known = rest_over(&search, vec3_xy(tips[k]));
        best = known.depth > best.depth ? known : best;
    }
    Box2 area = search_area(&search, vec3_xy(ideal), max(most - best.depth, 0));
    if (!search_deepest(&search, area, most, tolerance, &best) ||
        (access->from_above && part_is_mesh(access->part) && most - best.depth > REST_GAP &&
         !try_other_sides(&search, most, tolerance, &best)) ||
        (may_perch && share < MAP_EXCESS_SHARE && !step_off_level(&search, most, tolerance, &best))) {
        all.settled = false;
        return all;
    }
    double depth = clamp(depth_in_all(&search, &best, tolerance), 0, most);
    normal = depth > max(best.depth, 0) ? best.normal : vec3_scale(way_out(&search, &best), -1);
    return (Excess){depth, most - depth, frame_out_of(&search.frame, normal), true};
}
