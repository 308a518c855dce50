// The real window on a job of four million cells: the time of a frame while orbiting, and the time from a
// change of step-over to its first picture. With no display it runs itself under Xvfb.
#include "window/window.h"

#include <stdio.h>
#include <time.h>
#include <unistd.h>

static double seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void settle(Viewer *viewer) {
    do
        viewer_step(viewer);
    while (!app_is_settled(&viewer->app));
}

static void print_times(const char *what, double wall, double cpu, int count) {
    printf("%s\t%.1f\tms\n", what, 1000 * (seconds(CLOCK_MONOTONIC) - wall) / count);
    printf("%s, CPU time\t%.1f\tms\n", what, 1000 * (seconds(CLOCK_PROCESS_CPUTIME_ID) - cpu) / count);
}

static void orbit(Viewer *viewer, const char *what) {
    enum { WARM_UP = 5, FRAMES = 60 };
    Vec2 at = rect_centre(viewer->app.view.screen.viewport);
    double wall = 0, cpu = 0;
    settle(viewer);
    gui_input(&viewer->gui, (InputEvent){INPUT_PRESS, .at = at});
    for (int i = -WARM_UP; i < FRAMES; i++) {
        wall = i ? wall : seconds(CLOCK_MONOTONIC);
        cpu = i ? cpu : seconds(CLOCK_PROCESS_CPUTIME_ID);
        at.x += 5;
        gui_input(&viewer->gui, (InputEvent){INPUT_MOVE, .at = at});
        viewer->dirty = true;
        viewer_step(viewer);
    }
    glFinish();
    print_times(what, wall, cpu, FRAMES);
    gui_input(&viewer->gui, (InputEvent){INPUT_RELEASE, .at = at});
}

static void change(Viewer *viewer, const char *name) {
    App *app = &viewer->app;
    settle(viewer);
    int results = app->source.results;
    double wall = seconds(CLOCK_MONOTONIC), cpu = seconds(CLOCK_PROCESS_CPUTIME_ID);
    app_press(app, "[");
    while (app->source.results == results && app->messages.error.status == CUSPMAP_OK)
        viewer_step(viewer);
    glFinish();
    if (app->source.results > results)
        print_times(textf("first picture after a change, %s", name).text, wall, cpu, 1);
}

static void run(Viewer *viewer) {
    static const char *const scenes[] = {"plane.yaml", "dome.yaml", "bowl.yaml", "bull-nose.yaml",
                                         "mould.yaml"};
    App *app = &viewer->app;
    orbit(viewer, "frame while orbiting 4 million cells");
    app_press(app, "P");
    orbit(viewer, "the same with the path");
    app_press(app, "P");
    viewport_zoom(&app->view, rect_centre(app->view.screen.viewport), 8);
    orbit(viewer, "the same zoomed in");
    viewport_fit(&app->view);
    change(viewer, "4 million cells");
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        app_load(app, textf("%s/scenes/%s", SOURCE_DIR, scenes[i]).text);
        change(viewer, scenes[i]);
    }
}

int main(int count, char **arguments) {
    static Viewer viewer;
    static LaunchArgument job[] = {
        {false, "set", "part={shape: wave, amplitude: 3, wavelength: [50, 63], size: [100, 100]}"},
        {false, "set", "operations=[{stepover: 0.5, rpm: 12000, feed: 1800}]"},
        {false, "set", "tools={ball: {shape: ball, diameter: 6}}"},
        {false, "cell", "0.05"}};
    if (!getenv("OMP_WAIT_POLICY") || (!getenv("DISPLAY") && count == 1)) {
        setenv("OMP_WAIT_POLICY", "passive", 1); // as `cuspmap view` does
        if (getenv("DISPLAY"))
            execv(arguments[0], arguments);
        else
            execlp("xvfb-run", "xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", arguments[0], "again",
                   (char *)NULL);
        perror("cannot start again under a display");
        return 1;
    }
    Launch launch = {.job = {.items = job, .count = COUNT_OF(job)}, .folder = "."};
    cuspmap_error error = {0};
    if (viewer_open(&viewer, &launch, &error)) {
        SDL_GL_SetSwapInterval(0);
        run(&viewer);
        error = viewer.app.messages.error;
    }
    viewer_close(&viewer);
    if (error.status != CUSPMAP_OK)
        fprintf(stderr, "%s\n", error.message);
    return (int)error.status;
}
