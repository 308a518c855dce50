// Seeded random programs must give the moves that LinuxCNC's interpreter, rs274, gives.
#include "random_program.h"
#include "reading.h"

TestSuite(linuxcnc, .init = scratch_enter, .fini = scratch_leave);

// Follows rs274's calls along our moves. It prints four decimals, in the program's unit.
typedef struct {
    const ParsedProgram *parsed;
    size_t next;
    double at[3], work[3], preset[3]; // mm
    double unit, feed;
    int first; // the first axis of the plane
    bool started;
} LinuxCncRun;

// A line, or with a sweep an arc in the plane that LinuxCNC has in force.
typedef struct {
    double to[3], centre[2], sweep;
    bool rapid;
} InterpretedMove;

static Vec3 point_along(const LinuxCncRun *reference, const InterpretedMove *expected, double t) {
    int a = reference->first, b = (a + 1) % 3;
    double point[3];
    for (int i = 0; i < 3; i++)
        point[i] = lerp(reference->at[i], expected->to[i], t);
    if (expected->sweep != 0) {
        double x = reference->at[a] - expected->centre[0], y = reference->at[b] - expected->centre[1],
               angle = expected->sweep * t;
        point[a] = expected->centre[0] + x * cos(angle) - y * sin(angle);
        point[b] = expected->centre[1] + x * sin(angle) + y * cos(angle);
    }
    return (Vec3){point[0], point[1], point[2]};
}

// The share of LinuxCNC's move that a move covers: by angle on an arc, and by length on a line.
static double share_of(const LinuxCncRun *reference, const InterpretedMove *expected, const Move *move) {
    if (expected->sweep == 0)
        return move_length(move) /
               vec3_distance(point_along(reference, expected, 0), point_along(reference, expected, 1));
    int a = reference->first, b = (a + 1) % 3;
    double from[] = {move->from.x, move->from.y, move->from.z}, to[] = {move->to.x, move->to.y, move->to.z};
    Vec2 u = {from[a] - expected->centre[0], from[b] - expected->centre[1]};
    Vec2 v = {to[a] - expected->centre[0], to[b] - expected->centre[1]};
    return move->flags & MOVE_ARC ? fabs(atan2(vec2_cross(u, v), vec2_dot(u, v)) / expected->sweep)
                                  : INFINITY;
}

static bool follow(LinuxCncRun *reference, const InterpretedMove *expected) {
    const ParsedProgram *parsed = reference->parsed;
    double gone = 0, share = 0, tolerance = 5e-4 * reference->unit;
    Vec3 at = point_along(reference, expected, 0), end = {expected->to[0], expected->to[1], expected->to[2]};
    for (; reference->started && reference->next < parsed->count; reference->next++) {
        const Move *move = &parsed->moves[reference->next];
        double last_share = share;
        share = share_of(reference, expected, move);
        if (!(gone + max(last_share, share) / 2 < 1))
            break;
        gone += share;
        at = move->to;
        if (vec3_distance(at, point_along(reference, expected, gone)) > tolerance ||
            move_is_rapid(move) != expected->rapid ||
            (!expected->rapid && fabs(move->feed - reference->feed) > 0.01))
            return false;
    }
    bool ok = !reference->started || vec3_distance(at, end) <= tolerance;
    reference->started = true;
    memcpy(reference->at, expected->to, sizeof reference->at);
    return ok;
}

static double placed(const LinuxCncRun *reference, int axis, double value) {
    return value * reference->unit + reference->work[axis] + reference->preset[axis];
}

static bool follow_arc(LinuxCncRun *reference, const double *values) {
    int a = reference->first, b = (a + 1) % 3, c = (a + 2) % 3;
    InterpretedMove arc = {.centre = {placed(reference, a, values[2]), placed(reference, b, values[3])}};
    arc.to[a] = placed(reference, a, values[0]);
    arc.to[b] = placed(reference, b, values[1]);
    arc.to[c] = placed(reference, c, values[5]);
    double way = copysign(1, values[4]);
    double angle = way * (atan2(arc.to[b] - arc.centre[1], arc.to[a] - arc.centre[0]) -
                          atan2(reference->at[b] - arc.centre[1], reference->at[a] - arc.centre[0]));
    angle = fmod(angle + 4 * PI - 1e-3, 2 * PI) + 1e-3;
    arc.sweep = way * (angle + 2 * PI * (fabs(values[4]) - 1));
    return follow(reference, &arc);
}

static bool follow_call(LinuxCncRun *reference, const char *call) {
    double values[6] = {0};
    const char *at = strchr(call, '(');
    for (size_t i = 0; at && i < COUNT_OF(values); i++)
        at = scan_number(at + strspn(at, "(, "), &values[i]);
    if (strstr(call, "USE_LENGTH_UNITS"))
        reference->unit = strstr(call, "INCHES") ? MM_PER_INCH : 1;
    if (strstr(call, "SELECT_PLANE"))
        reference->first = strstr(call, "_XY") ? 0 : strstr(call, "_YZ") ? 1 : 2;
    if (strstr(call, "SET_FEED_RATE"))
        reference->feed = values[0] * reference->unit;
    InterpretedMove line = {.rapid = strstr(call, "STRAIGHT_TRAVERSE") != NULL};
    for (int axis = 0; axis < 3; axis++) {
        reference->work[axis] =
            strstr(call, "SET_G5X_OFFSET") ? values[axis + 1] * reference->unit : reference->work[axis];
        reference->preset[axis] =
            strstr(call, "SET_G92_OFFSET") ? values[axis] * reference->unit : reference->preset[axis];
        line.to[axis] = placed(reference, axis, values[axis]);
    }
    return strstr(call, "ARC_FEED") ? follow_arc(reference, values)
                                    : !strstr(call, "STRAIGHT_") || follow(reference, &line);
}

// False if rs274 refuses the program.
static bool compare(const char *text, int seed) {
    write_text("p.ngc", text);
    // It keeps its tool table in the home folder, which two runs at once must not share.
    Ran ran = run_shell("HOME=$PWD timeout 20 rs274 -g p.ngc");
    if (ran.status != 0)
        return false;
    LinuxCncRun reference = {.parsed = read_program(text), .unit = 1};
    char *calls = strdup(ran.out), *rest = calls;
    for (const char *call; (call = strsep(&rest, "\n"));)
        cr_assert(follow_call(&reference, call), "seed %d differs near line %u at %s\n%s", seed,
                  reference.parsed->moves[reference.next - (reference.next > 0)].line, call, text);
    free(calls);
    cr_assert_eq(reference.next, reference.parsed->count, "seed %d has moves left over\n%s", seed, text);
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
