// Noticing that input files change. It asks rather than listens, which also works on network shares.
#pragma once

#include "base/array.h"

#include <stdint.h>

#define WATCH_SECONDS 0.3 // between two looks

typedef struct {
    char *path;
    uint64_t stamp;
} WatchedFile;

typedef struct {
    ARRAY(WatchedFile) files;
    bool changed; // one has changed, and may still be being written
} FileWatch;

// A file that is watched already, or an empty path, is left out. The file need not exist.
void watch_add(FileWatch *watch, const char *path);
// True once, at the first look that finds nothing new after a change.
bool watch_look(FileWatch *watch);
void watch_free(FileWatch *watch);
