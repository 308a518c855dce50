#include "model/watch.h"

#include "base/hash.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define POLL_SECONDS 0.3

static uint64_t stamp_of(const char *path) {
    struct stat about;
    if (stat(path, &about) != 0)
        return 0;
    int64_t signs[] = {about.st_mtim.tv_sec, about.st_mtim.tv_nsec, about.st_size, (int64_t)about.st_ino};
    return hash_bytes(signs, sizeof signs);
}

void watch_add(FileWatch *watch, const char *path) {
    const WatchedFile *files = watch->files.items;
    for (size_t i = 0; i < watch->files.count; i++)
        if (strcmp(files[i].path, path) == 0)
            return;
    char *copy = *path ? strdup(path) : NULL;
    if (copy && !array_push(&watch->files, (WatchedFile){copy, stamp_of(path)}))
        free(copy);
}

bool watch_poll(FileWatch *watch, double now) {
    if (now < watch->next_poll)
        return false;
    watch->next_poll = now + POLL_SECONDS;
    WatchedFile *files = watch->files.items;
    bool changed = false;
    for (size_t i = 0; i < watch->files.count; i++) {
        uint64_t stamp = stamp_of(files[i].path);
        changed = changed || stamp != files[i].stamp;
        files[i].stamp = stamp;
    }
    bool settled = watch->changed && !changed;
    watch->changed = changed;
    return settled;
}

void watch_free(FileWatch *watch) {
    WatchedFile *files = watch->files.items;
    for (size_t i = 0; i < watch->files.count; i++)
        free(files[i].path);
    array_free(&watch->files);
    watch->changed = false;
}
