// cuspmap-view, which `cuspmap view` hands over to.
#include "arguments.h"
#include "window/window.h"

#include <stdio.h>
#include <string.h>

// The values are main's arguments, which last. The options' names do not.
static void receive(void *to, const char *option, const char *value) {
    Launch *launch = to;
    const struct {
        const char *option, **value;
    } own[] = {{"map", &launch->map},
               {"screenshot", &launch->screenshot},
               {"output", &launch->folder},
               {"threads", &launch->threads},
               {"memory", &launch->memory}};
    for (size_t i = 0; option && i < COUNT_OF(own); i++)
        if (strcmp(option, own[i].option) == 0) {
            *own[i].value = value;
            return;
        }
    LaunchArgument given = {.is_operand = !option, .value = value};
    snprintf(given.option, sizeof given.option, "%s", option ? option : "");
    launch->failed = !array_push(&launch->job, given) || launch->failed;
}

static void run(Viewer *viewer, cuspmap_error *error) {
    App *app = &viewer->app;
    const char *screenshot = app->source.launch->screenshot;
    while (!app->quitting &&
           !(screenshot && (app_is_settled(app) || app->messages.error.status != CUSPMAP_OK)))
        viewer_step(viewer);
    if (screenshot || !live_model(&app->view))
        *error = app->messages.error;
    if (screenshot && app->quitting)
        *error = (cuspmap_error){CUSPMAP_CANCELLED, 0, "", "cancelled"};
    if (screenshot && error->status == CUSPMAP_OK)
        viewer_save(viewer, screenshot, error);
}

int main(int count, char **arguments) {
    static Viewer viewer;
    Launch launch = {.folder = "cuspmap-out"};
    TerminalFlags flags = {0};
    cuspmap_error error = {0};
    if (count < 1 || !arguments_read(arguments + 1, command_named("view"), receive, &launch, &flags)) {
        array_free(&launch.job);
        return CUSPMAP_BAD_INPUT;
    }
    if (launch.failed)
        error_or_memory(&error);
    else if (viewer_open(&viewer, &launch, &error))
        run(&viewer, &error);
    const JobModel *model = live_model(&viewer.app.view);
    if (flags.json && model && error.status == CUSPMAP_OK) {
        json_dumpf(model->report ? model->report : json_null(), stdout,
                   JSON_INDENT(2) | JSON_ENCODE_ANY | JSON_REAL_PRECISION(12));
        putchar('\n');
    }
    viewer_close(&viewer);
    array_free(&launch.job);
    return error.status == CUSPMAP_OK ? 0 : print_error(&error);
}
