// The viewer's other files: it saves the scene and screenshots, and reads a line of a program.
#include "api/view/view.h"
#include "plot/canvas.h"

#include "io/input.h"
#include "io/output.h"

#include <string.h>

typedef struct {
    ViewQuery base;
    const char *path;
} SceneQuery;

// The file is opened first, since that makes the folder from which its scene names other files.
static bool save_scene(Task *task, const OpenJob *view, const void *asked, Answer *answer) {
    answer->json = json_object();
    const SceneQuery *query = asked;
    const char *path = query->path;
    if (!view_protect_inputs(task, query->base.job))
        return false;
    char *folder = strndup(path, (size_t)(file_name(path) - path));
    FILE *file = folder ? output_open(task, NULL, path) : NULL;
    Text yaml = {0};
    if (file)
        scene_write(view->scene, folder, &yaml);
    if (file && !yaml.failed)
        fwrite(yaml.chars, 1, yaml.length, file);
    bool ok = (file && output_close(task, file) && !yaml.failed) || fail_memory(task);
    text_free(&yaml);
    free(folder);
    return ok;
}

bool cuspmap_save_scene(const cuspmap_result *job, const char *path, cuspmap_error *error) {
    return view_save(&(SceneQuery){{job, save_scene}, path}.base, error);
}

bool cuspmap_save_picture(const cuspmap_result *job, void *rgb, int width, int height, const char *path,
                          cuspmap_error *error) {
    Task task = {0};
    Canvas canvas = {width, height, rgb, .failed = !rgb};
    bool ok =
        view_protect_inputs(&task, job) && canvas_write(&task, &canvas, NULL, path) && output_commit(&task);
    *error = task.error;

    task_free(&task);
    return ok;
}

void cuspmap_program_line(const char *path, long number, char *line, size_t size) {
    Task task = {0};
    Text text = {0};
    const char *at = number > 0 && input_read_text(&task, path, &text) ? text.chars : "";
    for (long passed = 1; *at && passed < number; passed++) {
        at = strchrnul(at, '\n');
        at += *at != '\0';
    }
    snprintf(line, size, "%.*s", (int)min((double)strcspn(at, "\n"), (double)size), at);
    text_free(&text);
    task_free(&task);
}
