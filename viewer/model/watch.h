// Noticing that input files change. It polls, which also works on network shares.
#pragma once

#include "base/array.h"

#include <stdint.h>

typedef struct {
    char *path;
    uint64_t stamp;
} WatchedFile;

typedef struct {
    double next_poll; // seconds
    ARRAY(WatchedFile) files;
    bool changed; // one has changed, and may still be being written
} FileWatch;

// A file that is watched already, or an empty path, is left out. The file need not exist.
void watch_add(FileWatch *watch, const char *path);
// Looks at the files if it is time to. True once, at the first look that finds nothing new after a change.
bool watch_poll(FileWatch *watch, double now);
void watch_free(FileWatch *watch);
