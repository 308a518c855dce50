// The OpenGL programs. On a software renderer every instruction runs for every pixel, so they are kept short.
#pragma once

#include <epoxy/gl.h>

typedef enum { PROGRAM_HEIGHTFIELD, PROGRAM_SOLID, PROGRAM_LINES, PROGRAM_FLAT, PROGRAM_COUNT } ProgramId;

// 0 if the driver refuses it, with the reason in `log`.
GLuint program_compile(ProgramId id, char *log, int size);
