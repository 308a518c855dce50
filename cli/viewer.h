// Handing over to the viewer, which is a program of its own so that other commands need not load SDL and
// OpenGL.
#pragma once

// `arguments` are those after "view", within main's. Returns, with the exit status, only on failure.
int viewer_start(char **arguments);
