// Seeded random programs must give the moves that LinuxCNC's interpreter, rs274, gives.
#include "random_program.h"
#include "reading.h"

TestSuite(linuxcnc, .init = scratch_enter, .fini = scratch_leave);

// Follows rs274's calls along our moves. It prints four decimals, in the program's unit.
typedef struct {
    const Reading *reading;
    size_t next;
    double at[3], work[3], preset[3]; // mm
    double unit, feed;
    int first; // the first axis of the plane
    bool started;
} Judge;

// A line, or with a sweep an arc in the judge's plane.
typedef struct {
    double to[3], centre[2], sweep;
    bool rapid;
} Stretch;

static Vec3 point_along(const Judge *judge, const Stretch *stretch, double t) {
    int a = judge->first, b = (a + 1) % 3;
    double point[3];
    for (int i = 0; i < 3; i++)
        point[i] = lerp(judge->at[i], stretch->to[i], t);
    if (stretch->sweep != 0) {
        double x = judge->at[a] - stretch->centre[0], y = judge->at[b] - stretch->centre[1],
               angle = stretch->sweep * t;
        point[a] = stretch->centre[0] + x * cos(angle) - y * sin(angle);
        point[b] = stretch->centre[1] + x * sin(angle) + y * cos(angle);
    }
    return (Vec3){point[0], point[1], point[2]};
}

// The share of the stretch that a move covers: by angle on an arc, and by length on a line.
static double share_of(const Judge *judge, const Stretch *stretch, const Move *move) {
    if (stretch->sweep == 0)
        return move_length(move) /
               vec3_distance(point_along(judge, stretch, 0), point_along(judge, stretch, 1));
    int a = judge->first, b = (a + 1) % 3;
    double from[] = {move->from.x, move->from.y, move->from.z}, to[] = {move->to.x, move->to.y, move->to.z};
    Vec2 u = {from[a] - stretch->centre[0], from[b] - stretch->centre[1]};
    Vec2 v = {to[a] - stretch->centre[0], to[b] - stretch->centre[1]};
    return move->flags & MOVE_ARC ? fabs(atan2(vec2_cross(u, v), vec2_dot(u, v)) / stretch->sweep) : INFINITY;
}

static bool follow(Judge *judge, const Stretch *stretch) {
    const Reading *reading = judge->reading;
    double gone = 0, share = 0, tolerance = 5e-4 * judge->unit;
    Vec3 at = point_along(judge, stretch, 0), end = {stretch->to[0], stretch->to[1], stretch->to[2]};
    for (; judge->started && judge->next < reading->count; judge->next++) {
        const Move *move = &reading->moves[judge->next];
        double last_share = share;
        share = share_of(judge, stretch, move);
        if (!(gone + max(last_share, share) / 2 < 1))
            break;
        gone += share;
        at = move->to;
        if (vec3_distance(at, point_along(judge, stretch, gone)) > tolerance ||
            move_is_rapid(move) != stretch->rapid ||
            (!stretch->rapid && fabs(move->feed - judge->feed) > 0.01))
            return false;
    }
    bool ok = !judge->started || vec3_distance(at, end) <= tolerance;
    judge->started = true;
    memcpy(judge->at, stretch->to, sizeof judge->at);
    return ok;
}

static double placed(const Judge *judge, int axis, double value) {
    return value * judge->unit + judge->work[axis] + judge->preset[axis];
}

static bool follow_arc(Judge *judge, const double *values) {
    int a = judge->first, b = (a + 1) % 3, c = (a + 2) % 3;
    Stretch arc = {.centre = {placed(judge, a, values[2]), placed(judge, b, values[3])}};
    arc.to[a] = placed(judge, a, values[0]);
    arc.to[b] = placed(judge, b, values[1]);
    arc.to[c] = placed(judge, c, values[5]);
    double way = copysign(1, values[4]);
    double angle = way * (atan2(arc.to[b] - arc.centre[1], arc.to[a] - arc.centre[0]) -
                          atan2(judge->at[b] - arc.centre[1], judge->at[a] - arc.centre[0]));
    angle = fmod(angle + 4 * PI - 1e-3, 2 * PI) + 1e-3;
    arc.sweep = way * (angle + 2 * PI * (fabs(values[4]) - 1));
    return follow(judge, &arc);
}

static bool follow_call(Judge *judge, const char *call) {
    double values[6] = {0};
    const char *at = strchr(call, '(');
    for (size_t i = 0; at && i < COUNT_OF(values); i++)
        at = scan_number(at + strspn(at, "(, "), &values[i]);
    if (strstr(call, "USE_LENGTH_UNITS"))
        judge->unit = strstr(call, "INCHES") ? MM_PER_INCH : 1;
    if (strstr(call, "SELECT_PLANE"))
        judge->first = strstr(call, "_XY") ? 0 : strstr(call, "_YZ") ? 1 : 2;
    if (strstr(call, "SET_FEED_RATE"))
        judge->feed = values[0] * judge->unit;
    Stretch line = {.rapid = strstr(call, "STRAIGHT_TRAVERSE") != NULL};
    for (int axis = 0; axis < 3; axis++) {
        judge->work[axis] =
            strstr(call, "SET_G5X_OFFSET") ? values[axis + 1] * judge->unit : judge->work[axis];
        judge->preset[axis] =
            strstr(call, "SET_G92_OFFSET") ? values[axis] * judge->unit : judge->preset[axis];
        line.to[axis] = placed(judge, axis, values[axis]);
    }
    return strstr(call, "ARC_FEED") ? follow_arc(judge, values)
                                    : !strstr(call, "STRAIGHT_") || follow(judge, &line);
}

// False if rs274 refuses the program.
static bool compare(const char *text, int seed) {
    write_text("p.ngc", text);
    // It keeps its tool table in the home folder, which two runs at once must not share.
    Ran ran = run_shell("HOME=$PWD timeout 20 rs274 -g p.ngc");
    if (ran.status != 0)
        return false;
    Judge judge = {.reading = read_program(text), .unit = 1};
    char *calls = strdup(ran.out), *rest = calls;
    for (const char *call; (call = strsep(&rest, "\n"));)
        cr_assert(follow_call(&judge, call), "seed %d differs near line %u at %s\n%s", seed,
                  judge.reading->moves[judge.next - (judge.next > 0)].line, call, text);
    free(calls);
    cr_assert_eq(judge.next, judge.reading->count, "seed %d has moves left over\n%s", seed, text);
    return true;
}

// RANDOM_PROGRAMS in the environment asks for a longer trial.
static void compare_many(void (*write)(Random *, Text *), double least_share) {
    need_program("rs274");
    double count = 12, compared = 0;
    const char *asked = getenv("RANDOM_PROGRAMS");
    if (asked)
        parse_number(asked, &count);
    for (int seed = 1; seed <= count; seed++) {
        Text text = {0};
        write(&(Random){(uint64_t)seed}, &text);
        compared += compare(text.chars, seed);
        text_free(&text);
    }
    cr_assert_geq(compared, least_share * count, "rs274 ran only %g of %g programs", compared, count);
}

Test(linuxcnc, random_programs_move_alike) {
    compare_many(write_random_program, 1);
}

Test(linuxcnc, compensated_contours_move_alike) {
    compare_many(write_random_contour, 0.8);
}
