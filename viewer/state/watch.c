#include "state/watch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    char *path;
    uint64_t stamp;
} Watched;

static size_t count_of(const Watch *watch) {
    return watch->files.size / sizeof(Watched);
}

static uint64_t stamp_of(const char *path) {
    struct stat about;
    if (stat(path, &about) != 0)
        return 0;
    int64_t signs[] = {about.st_mtim.tv_sec, about.st_mtim.tv_nsec, about.st_size, (int64_t)about.st_ino};
    return fingerprint(signs, sizeof signs);
}

void watch_add(Watch *watch, const char *path) {
    const Watched *files = watch->files.bytes;
    for (size_t i = 0; i < count_of(watch); i++)
        if (strcmp(files[i].path, path) == 0)
            return;
    char *copy = *path ? strdup(path) : NULL;
    Watched *added = copy ? buffer_extend(&watch->files, sizeof *added) : NULL;
    if (added)
        *added = (Watched){copy, stamp_of(path)};
    else
        free(copy);
}

bool watch_look(Watch *watch) {
    Watched *files = watch->files.bytes;
    bool stirred = false;
    for (size_t i = 0; i < count_of(watch); i++) {
        uint64_t stamp = stamp_of(files[i].path);
        stirred = stirred || stamp != files[i].stamp;
        files[i].stamp = stamp;
    }
    bool settled = watch->stirred && !stirred;
    watch->stirred = stirred;
    return settled;
}

void watch_free(Watch *watch) {
    Watched *files = watch->files.bytes;
    for (size_t i = 0; i < count_of(watch); i++)
        free(files[i].path);
    buffer_free(&watch->files);
    watch->stirred = false;
}
