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
    EACH_ITEM(const WatchedFile, file, &watch->files)
        if (strcmp(file->path, path) == 0)
            return;
    char *copy = *path ? strdup(path) : NULL;
    if (copy && !array_push(&watch->files, (WatchedFile){copy, stamp_of(path)}))
        free(copy);
}

bool watch_poll(FileWatch *watch, double now) {
    if (now < watch->next_poll)
        return false;
    watch->next_poll = now + POLL_SECONDS;
    bool changed = false;
    EACH_ITEM(WatchedFile, file, &watch->files) {
        uint64_t stamp = stamp_of(file->path);
        changed = changed || stamp != file->stamp;
        file->stamp = stamp;
    }
    bool settled = watch->changed && !changed;
    watch->changed = changed;
    return settled;
}

void watch_free(FileWatch *watch) {
    EACH_ITEM(WatchedFile, file, &watch->files)
        free(file->path);
    array_free(&watch->files);
    watch->changed = false;
}
