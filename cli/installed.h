// Finding what is installed with the program.
#pragma once

#include <limits.h>

typedef struct {
    char path[PATH_MAX + 64];
} InstalledPath;

// `name` as seen from the folder of the running program; as it stands if that is unknown.
InstalledPath beside_program(const char *name);
