// Scenes, and KEY=VALUE settings after a form feed. A scene that is read must say the same when it is written
// and read again.
#include "scene/scene.h"
#include "fuzz.h"

#include <string.h>

static Scene *read_with_settings(Task *task, char *text, size_t size) {
    char *setting = memchr(text, '\f', size);
    Tree *tree = tree_parse(task, "fuzz.yaml", text, setting ? (size_t)(setting - text) : size);
    while (tree && setting) {
        char *key = setting + 1;
        setting = strchr(key, '\f');
        if (setting)
            *setting = '\0';
        text_make_printable(key);
        char *equals = strchr(key, '=');
        if (equals)
            *equals = '\0';
        if (equals && !scene_set(task, tree, key, equals + 1, "--set")) {
            tree_free(tree);
            tree = NULL;
        }
    }
    Tree *copy = tree ? tree_copy(task, tree) : NULL;
    tree_free(tree);
    return scene_from_tree(task, copy);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Task task = {0};
    Text text = {0}, first = {0}, second = {0};
    text_add_bytes(&text, data, size);
    Scene *scene = read_with_settings(&task, text.chars, size);
    require((scene != NULL) == (task.error.status == CUSPMAP_OK));
    require(scene || strchr(task.error.message, ';') || strlen(task.error.message) > 1000);
    if (scene) {
        scene_write(scene, NULL, &first);
        Scene *again = scene_from_tree(&task, tree_parse(&task, "fuzz.yaml", first.chars, first.length));
        require(again != NULL);
        scene_write(again, NULL, &second);
        require(strcmp(first.chars, second.chars) == 0);
        scene_free(again);
    }
    scene_free(scene);
    text_free(&second);
    text_free(&first);
    text_free(&text);
    task_free(&task);
    return 0;
}
