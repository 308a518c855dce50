// Draws the viewport and the controls with OpenGL 3.3. Its objects go with the current context.
#pragma once

#include "ui/draw_list.h"
#include "view/viewport.h"

#include <epoxy/gl.h>

typedef enum { PROGRAM_HEIGHTFIELD, PROGRAM_SOLID, PROGRAM_LINES, PROGRAM_FLAT, PROGRAM_COUNT } ProgramId;

// A buffer's content on the graphics card.
typedef struct {
    uint64_t serial; // 0 for a free slot
    GLuint name;
    bool is_texture, used;
} Upload;

typedef struct {
    GLuint frame, colour, depth;
    int width, height;
} RenderTarget;

typedef struct {
    GLuint programs[PROGRAM_COUNT], flat_vertices;
    Upload uploads[128];
    // At rest the viewport is drawn once at twice the size and cached, so that the pointer costs little.
    RenderTarget large, cached;
    uint64_t cached_hash;
} Renderer;

// False, with the driver's message in `log`, if it cannot compile the programs.
bool renderer_open(Renderer *renderer, char *log, int size);
// Fills the window, which is of this many pixels. While the picture is `changing`, it is drawn fast rather
// than well.
void renderer_draw(Renderer *renderer, const Viewport *view, const DrawList *list, bool changing, int width,
                   int height);

// ---- Between renderer.c and pane.c

void renderer_bind(Renderer *renderer, GLenum target, const Buffer *buffer);
// `format` is GL_RED or GL_RGBA.
void renderer_bind_texture(Renderer *renderer, int unit, const Buffer *texels, GLenum format, int width,
                           int height);
// Turns on one attribute of the bound array buffer: `floats` of them, or with 0 an Rgba.
void renderer_attribute(GLuint index, int floats, size_t stride, size_t offset);

// Draws one pane in the viewport, which has `density` pixels to a point.
void render_pane(Renderer *renderer, const Viewport *view, PaneId id, Quality quality, double density);
// Changes whenever the viewport would look different.
uint64_t picture_hash(const Viewport *view);

// 0 if the driver refuses it, with the reason in `log`.
GLuint program_compile(ProgramId id, char *log, int size);
