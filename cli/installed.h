// What is installed with the program: the example scenes and the viewer.
#pragma once

#include <limits.h>

typedef struct {
    char path[PATH_MAX + 64];
} InstalledPath;

// `name` as seen from the folder of the running program; as it stands if that is unknown.
InstalledPath beside_program(const char *name);

// Hands over to the viewer, a program of its own so that other commands need not load SDL and OpenGL.
// `arguments` are those after "view", within main's. Returns, with the exit status, only on failure.
int viewer_start(char **arguments);
