// The real window on a display of its own, worked by real mouse and key events. The viewer describes each
// frame in a file, and every step waits for what it expects to read there.
#include "support/support.h"
#include "support/viewer_scenes.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define PATIENCE_S 120

static pid_t display, viewer;
static json_t *state;

// It dies with the test, even if that crashes.
static pid_t spawn(const char *command) {
    pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        execl("/bin/sh", "sh", "-c", command, (char *)NULL);
        _exit(127);
    }
    cr_assert(child > 0);
    return child;
}

static void open_display(void) {
    need_program("Xvfb");
    need_program("xdotool");
    // With -r keys do not repeat, as one would if a busy machine were slow to let it go.
    display =
        spawn("exec Xvfb -r -displayfd 3 -screen 0 1280x900x24 -nolisten tcp -noreset 3>display 2>/dev/null");
    double start = clock_seconds();
    Ran ran;
    while (!strchr((ran = run_shell("cat display")).out, '\n')) {
        cr_assert(clock_seconds() - start < PATIENCE_S, "Xvfb does not start");
        usleep(20000);
    }
    char name[32];
    snprintf(name, sizeof name, ":%ld", strtol(ran.out, NULL, 10));
    setenv("DISPLAY", name, 1);
    setenv("SDL_VIDEODRIVER", "x11", 1);
    setenv("CUSPMAP_VIEW_SCALE", "1", 1);
    // Mesa never frees some memory. The tests of the app find the viewer's own leaks.
    setenv("ASAN_OPTIONS", "detect_leaks=0", 1);
    write_text("plane.yaml", PLANE_SCENE("1"));
}

static void close_display(void) {
    pid_t children[] = {viewer, display};
    for (size_t i = 0; i < COUNT_OF(children); i++)
        if (children[i] > 0 && kill(children[i], SIGTERM) == 0)
            waitpid(children[i], NULL, 0);
    json_decref(state);
    scratch_leave();
}

TestSuite(window, .init = scratch_enter, .fini = close_display);

// Once it is reaped, its number may be another process's.
static bool viewer_has_ended(int *status) {
    if (waitpid(viewer, status, WNOHANG) == 0)
        return false;
    viewer = 0;
    return true;
}

static void read_state(const char *awaited, double since) {
    cr_assert(clock_seconds() - since < PATIENCE_S, "waited in vain for %s", awaited);
    cr_assert(!viewer_has_ended(NULL), "the viewer ended before %s", awaited);
    usleep(10000);
    json_decref(state);
    state = json_load_file("state.json", 0, NULL);
}

// NaN for what the last frame does not have.
static double now(const char *path) {
    char copy[96], *rest = NULL;
    snprintf(copy, sizeof copy, "%s", path);
    json_t *value = state;
    for (char *key = strtok_r(copy, ".", &rest); key; key = strtok_r(NULL, ".", &rest))
        value = json_is_array(value) ? json_array_get(value, strtoul(key, NULL, 10))
                                     : json_object_get(value, key);
    return json_is_boolean(value)  ? json_is_true(value)
           : json_is_number(value) ? json_number_value(value)
                                   : NAN;
}

static char window_id[32];

#define xdotool(...) cr_assert_eq(run_shell("timeout 120 xdotool " __VA_ARGS__).status, 0)

// Events arrive in order, so once an unbound key shows in a frame, all input before it has been handled.
// Without this a step could go on from a frame in the middle of a drag, or between two keys.
static void catch_up(void) {
    static int turn;
    const char *key = turn++ % 2 ? "F9" : "F8", *shown = NULL;
    xdotool("key %s", key);
    for (double since = clock_seconds(); !shown || strcmp(shown, key) != 0;) {
        read_state(key, since);
        shown = json_string_value(json_object_get(state, "last_key"));
    }
}

#define watch_for(condition)                                                                                 \
    for (double since = clock_seconds(); read_state(#condition, since), !(condition);)
#define await(condition)                                                                                     \
    do {                                                                                                     \
        catch_up();                                                                                          \
        watch_for(condition);                                                                                \
    } while (0)
#define await_rest(condition) await((condition) && now("settled") == 1)

static void move_to(double x, double y) {
    xdotool("mousemove --window %s %.0f %.0f", window_id, x, y);
}

static void drag(Vec2 from, Vec2 to) {
    move_to(from.x, from.y);
    xdotool("mousedown 1");
    move_to((from.x + to.x) / 2, (from.y + to.y) / 2);
    move_to(to.x, to.y);
    xdotool("mouseup 1");
}

static Vec2 in_rect(const char *path, double across, double down) {
    json_t *rect = json_at(state, path);
    return (Vec2){number_at(rect, "0") + across * number_at(rect, "2"),
                  number_at(rect, "1") + down * number_at(rect, "3")};
}

// In a fitted view from the top, which is centred on the origin.
static Vec2 over(double x, double y) {
    return vec2_step(in_rect("b.rect", 0.5, 0.5), (Vec2){x, -y}, 1 / now("camera.scale"));
}

static void orbit(void) {
    double yaw = now("camera.yaw"), picture = now("picture");
    Vec2 middle = in_rect("b.rect", 0.5, 0.5);
    drag(middle, (Vec2){middle.x + 100, middle.y});
    await_rest(fabs(now("camera.yaw") - (yaw - 0.7)) < 1e-6);
    cr_assert(now("picture") != picture);
    xdotool("key z f");
    await_rest(now("camera.yaw") == 0);
}

static void probe(void) {
    Vec2 at = over(3, 2.25);
    move_to(at.x, at.y);
    await(fabs(now("hover.y") - 2.25) < 0.05);
    assert_near(now("hover.answer.values.height"), ball_rise(now("hover.y") - 2), 1e-6);
    xdotool("click 1");
    await(fabs(now("pin.x") - 3) < 0.05);
    assert_near(now("pin.answer.values.scallop"), plane_scallop_um(1), 0.01);
    cr_assert_str_eq(json_string_value(json_at(state, "pin.answer.operation")), "finish");
}

static void section(void) {
    double height = now("b.rect.3");
    xdotool("key s");
    drag(over(2, -4), over(2, 4));
    await_rest(fabs(now("section.length_mm") - 8) < 0.1);
    cr_assert(now("b.rect.3") < height, "the plot takes no room");
    xdotool("key Escape Escape");
    await_rest(now("b.rect.3") == height);
}

static void change_stepover(void) {
    double picture = now("picture");
    drag(in_rect("controls.Step-over", 0.6, 0.5), in_rect("controls.Step-over", 0.45, 0.5));
    await_rest(now("b.last_operation.stepover") < 0.55);
    assert_near(now("b.report.surface.scallop_um.max"), plane_scallop_um(now("b.last_operation.stepover")),
                0.01);
    cr_assert(now("b.report.passed") == 1 && now("picture") != picture);
}

static void play(void) {
    double end = now("b.position"), picture = now("picture");
    drag(in_rect("controls.Timeline", 0.9, 0.5), in_rect("controls.Timeline", 0.1, 0.5));
    await_rest(now("b.position") < end / 4);
    cr_assert(now("picture") != picture);
    Vec2 at = over(0, 4);
    move_to(at.x, at.y);
    await(fabs(now("hover.y") - 4) < 0.05);
    assert_near(now("hover.answer.values.height"), 0.5, 0);
    xdotool("key Up Up Up space");
    await_rest(now("b.position") == end);
    cr_assert(now("hover.answer.values.height") < 0.02, "the material is still there");
}

Test(window, orbit_probe_section_stepover_and_playback) {
    open_display();
    viewer = spawn("CUSPMAP_VIEW_STATE=state.json exec '" BINARY_DIR "/cuspmap' view plane.yaml");
    watch_for(now("results") == 1 && now("settled") == 1);
    cr_assert(now("b.report.passed") == 0);
    Ran found = run_shell("timeout 120 xdotool search --sync --name plane.yaml");
    snprintf(window_id, sizeof window_id, "%ld", strtol(found.out, NULL, 10));
    xdotool("windowfocus --sync %s", window_id);
    orbit();
    probe();
    section();
    change_stepover();
    play();
    double width = now("b.rect.2");
    xdotool("windowsize %s 1000 700", window_id);
    await_rest(now("b.rect.2") < width);
    xdotool("key ctrl+q");
    int status = -1;
    for (double since = clock_seconds(); !viewer_has_ended(&status); usleep(10000))
        cr_assert(clock_seconds() - since < PATIENCE_S, "the viewer does not quit");
    cr_assert_eq(status, 0);
}

Test(window, a_screenshot_or_its_error) {
    open_display();
    Ran ran = run_cuspmap("view plane.yaml --map depth --screenshot shots/a.png --json");
    assert_near(number_at(printed_json(ran), "surface.scallop_um.max"), plane_scallop_um(1), 0.01);
    cr_assert_eq(run_shell("test $(wc -c <shots/a.png) -gt 30000").status, 0);
    ran = run_cuspmap("view plane.yaml --map shine --screenshot b.png");
    cr_assert(ran.status == 2 && access("b.png", F_OK) != 0);
    assert_contains(ran.err, "choose from height, deviation, scallop");
}

Test(window, with_no_display_it_points_to_run) {
    Ran ran = run_shell("env -u DISPLAY -u WAYLAND_DISPLAY -u SDL_VIDEODRIVER XDG_RUNTIME_DIR=\"$PWD\" "
                        "ASAN_OPTIONS=detect_leaks=0 timeout 100 '" BINARY_DIR "/cuspmap' view");
    cr_assert_eq(ran.status, 3);
    assert_contains(ran.err, "no display");
    assert_contains(ran.err, "cuspmap run");
}
