// The window: SDL's events in, frames out.
#pragma once

#include "window/renderer.h"

#include <SDL.h>

typedef struct {
    SDL_Window *sdl;
    SDL_GLContext context;
    Renderer renderer;
    App app;
    Front front;
    bool started;      // the app has
    double zoom;       // SDL's units per point
    int width, height; // in pixels
    bool dirty;
    long frames;
} Window;

// `launch` must outlive it. Close it even on failure.
bool window_open(Window *window, const Launch *launch, cuspmap_error *error);
void window_close(Window *window);

// Sleeps until something happens, handles it, and draws if need be.
void window_turn(Window *window);

// ---- capture.c

// Draws a frame and writes it as a PNG file, whole or not at all.
bool window_save(Window *window, const char *path, cuspmap_error *error);
// Describes the frame that has just been drawn in the file that CUSPMAP_VIEW_STATE names, if it is set.
void window_report(const Window *window);

// Leaves the frame in the back buffer.
void window_draw(Window *window);
