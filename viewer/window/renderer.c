#include "window/renderer.h"

#include <string.h>

bool renderer_open(Renderer *renderer, char *log, int size) {
    *renderer = (Renderer){0};
    for (ProgramId id = 0; id < PROGRAM_COUNT; id++) {
        renderer->programs[id] = program_compile(id, log, size);
        if (!renderer->programs[id])
            return false;
    }
    GLuint layout = 0;
    glGenVertexArrays(1, &layout);
    glBindVertexArray(layout);
    glGenBuffers(1, &renderer->flat_vertices);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
    return true;
}

// ---- Uploads

static void drop(Upload *upload) {
    if (upload->serial && upload->is_texture)
        glDeleteTextures(1, &upload->name);
    else if (upload->serial)
        glDeleteBuffers(1, &upload->name);
    *upload = (Upload){0};
}

// Its name is 0 if the content is new.
static Upload *upload_of(Renderer *renderer, const Buffer *buffer, bool is_texture) {
    Upload *spare = renderer->uploads;
    for (Upload *upload = spare; upload < renderer->uploads + COUNT_OF(renderer->uploads); upload++) {
        if (upload->serial == buffer->serial) {
            upload->used = true;
            return upload;
        }
        if (!upload->serial || (spare->serial && !upload->used))
            spare = upload;
    }
    drop(spare);
    *spare = (Upload){buffer->serial, 0, is_texture, true};
    return spare;
}

static void drop_unused(Renderer *renderer) {
    for (Upload *upload = renderer->uploads; upload < renderer->uploads + COUNT_OF(renderer->uploads);
         upload++) {
        if (!upload->used)
            drop(upload);
        upload->used = false;
    }
}

void renderer_bind(Renderer *renderer, GLenum target, const Buffer *buffer) {
    Upload *upload = upload_of(renderer, buffer, false);
    bool is_new = !upload->name;
    if (is_new)
        glGenBuffers(1, &upload->name);
    glBindBuffer(target, upload->name);
    if (is_new)
        glBufferData(target, (GLsizeiptr)buffer->size, buffer->bytes, GL_STATIC_DRAW);
}

void renderer_bind_texture(Renderer *renderer, int unit, const Buffer *texels, GLenum format, int width,
                           int height) {
    Upload *upload = upload_of(renderer, texels, true);
    bool is_new = !upload->name;
    if (is_new)
        glGenTextures(1, &upload->name);
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(GL_TEXTURE_2D, upload->name);
    if (!is_new)
        return;
    GLint filter = format == GL_RED ? GL_NEAREST : GL_LINEAR;
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    glTexImage2D(GL_TEXTURE_2D, 0, format == GL_RED ? GL_R8 : GL_RGBA8, width, height, 0, format,
                 GL_UNSIGNED_BYTE, texels->bytes);
}

void renderer_attribute(GLuint index, int floats, size_t stride, size_t offset) {
    const void *start = NULL; // OpenGL takes the offset in the guise of a pointer
    memcpy(&start, &offset, sizeof start);
    glEnableVertexAttribArray(index);
    glVertexAttribPointer(index, floats ? floats : 4, floats ? GL_FLOAT : GL_UNSIGNED_BYTE, !floats,
                          (GLsizei)stride, start);
}

// ---- Frames

// In pixels from the bottom left corner.
typedef struct {
    int x, y, w, h;
} PixelRect;

static PixelRect region_of(Rect rect, double density, int height) {
    int left = (int)lround(rect.x * density), top = (int)lround(rect.y * density);
    int right = (int)lround((rect.x + rect.w) * density), bottom = (int)lround((rect.y + rect.h) * density);
    return (PixelRect){left, height - bottom, right - left, bottom - top};
}

static void clear(Rgba colour, GLbitfield what) {
    glClearColor((float)colour.r / 255, (float)colour.g / 255, (float)colour.b / 255, 1);
    glClear(what);
}

// False if the card has no room for it.
static bool bind_target(RenderTarget *target, int width, int height) {
    if (!target->frame) {
        glGenFramebuffers(1, &target->frame);
        glGenRenderbuffers(1, &target->colour);
        glGenRenderbuffers(1, &target->depth);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, target->frame);
    for (int deep = 0; deep < 2 && (target->width != width || target->height != height); deep++) {
        GLuint name = deep ? target->depth : target->colour;
        glBindRenderbuffer(GL_RENDERBUFFER, name);
        glRenderbufferStorage(GL_RENDERBUFFER, deep ? GL_DEPTH_COMPONENT24 : GL_RGBA8, width, height);
        glFramebufferRenderbuffer(GL_FRAMEBUFFER, deep ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                  GL_RENDERBUFFER, name);
    }
    target->width = width;
    target->height = height;
    return glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
}

// The viewport fills `viewport` of the framebuffer.
static void draw_viewport(Renderer *renderer, const Viewport *view, PixelRect viewport, Quality quality) {
    Rect whole = view->screen.viewport;
    double density = viewport.w / whole.w;
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_SCISSOR_TEST);
    for (PaneId id = 0; id < PANE_COUNT; id++) {
        Rect rect = view->screen.panes[id];
        if (rect.w <= 0)
            continue;
        PixelRect pane = region_of((Rect){rect.x - whole.x, 0, rect.w, 0}, density, 0);
        glViewport(viewport.x + pane.x, viewport.y, pane.w, viewport.h);
        glScissor(viewport.x + pane.x, viewport.y, pane.w, viewport.h);
        clear(THEME_VIEWPORT, GL_COLOR_BUFFER_BIT);
        render_pane(renderer, view, id, quality, density);
    }
    glDisable(GL_SCISSOR_TEST);
    glDisable(GL_DEPTH_TEST);
}

static void copy(const RenderTarget *from, GLuint frame, PixelRect to) {
    glBindFramebuffer(GL_READ_FRAMEBUFFER, from->frame);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, frame);
    glBlitFramebuffer(0, 0, from->width, from->height, to.x, to.y, to.x + to.w, to.y + to.h,
                      GL_COLOR_BUFFER_BIT, from->width == to.w ? GL_NEAREST : GL_LINEAR);
}

static bool cache_viewport(Renderer *renderer, const Viewport *view, PixelRect viewport) {
    int times = view->density < 1.5 ? 2 : 1;
    if (!bind_target(&renderer->cached, viewport.w, viewport.h) ||
        !bind_target(&renderer->large, times * viewport.w, times * viewport.h))
        return false;
    clear(THEME_RULE, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_viewport(renderer, view, (PixelRect){0, 0, times * viewport.w, times * viewport.h}, QUALITY_SHARP);
    copy(&renderer->large, renderer->cached.frame, (PixelRect){0, 0, viewport.w, viewport.h});
    return true;
}

static void render_list(Renderer *renderer, const DrawList *list, int width, int height) {
    GLuint program = renderer->programs[PROGRAM_FLAT];
    int side = list->atlas.side;
    glViewport(0, 0, width, height);
    glUseProgram(program);
    glUniform3f(glGetUniformLocation(program, "scales"), 2.0F / (float)width, -2.0F / (float)height,
                1.0F / (float)side);
    renderer_bind_texture(renderer, 0, &list->atlas.pixels, GL_RED, side, side);
    glBindBuffer(GL_ARRAY_BUFFER, renderer->flat_vertices);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)list->vertices.size, list->vertices.bytes, GL_STREAM_DRAW);
    glDisableVertexAttribArray(1);
    renderer_attribute(0, 4, sizeof(DrawVertex), 0);
    renderer_attribute(2, 0, sizeof(DrawVertex), offsetof(DrawVertex, colour));
    glEnable(GL_BLEND);
    glDrawArrays(GL_TRIANGLES, 0, (GLsizei)(list->vertices.size / sizeof(DrawVertex)));
    glDisable(GL_BLEND);
}

void renderer_draw(Renderer *renderer, const Viewport *view, const DrawList *list, bool changing, int width,
                   int height) {
    PixelRect viewport = region_of(view->screen.viewport, view->density, height);
    uint64_t hash = picture_hash(view);

    bool drawn = renderer->cached_hash != hash;
    if (drawn && !changing && cache_viewport(renderer, view, viewport))
        renderer->cached_hash = hash;
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    clear(THEME_PANEL, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    if (renderer->cached_hash == hash)
        copy(&renderer->cached, 0, viewport);
    else
        draw_viewport(renderer, view, viewport, QUALITY_DRAFT);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    render_list(renderer, list, width, height);
    if (drawn)
        drop_unused(renderer);
}
