// The window: SDL's events in, frames out. This folder makes the only calls to SDL and OpenGL. The others,
// each of which includes only from those before it:
//
//     geometry  meshes, normals and picking
//     model     one open job, its settings and colours, and the work on other threads
//     view      the camera, the panes, and sampling the surface for them
//     app       loading, playback, saving, and what each key does
//     ui        controls, plots and text, as a list of flat triangles
#pragma once

#include "ui/gui.h"
#include "window/renderer.h"

#include <SDL.h>

typedef struct {
    SDL_Window *sdl;
    SDL_GLContext context;
    Renderer renderer;
    App app;
    Gui gui;
    bool started;      // the app has
    double zoom;       // SDL's units per point
    int width, height; // in pixels
    bool dirty;

    SDL_Keycode last_key; // tells a test that drives the window how far its input has been taken
} Viewer;

// `launch` must outlive it. Close it even on failure.
bool viewer_open(Viewer *viewer, const Launch *launch, cuspmap_error *error);
void viewer_close(Viewer *viewer);

// Sleeps until something happens, handles it, and draws if need be.
void viewer_step(Viewer *viewer);

// ---- capture.c

// Draws a frame and writes it as a PNG file, whole or not at all.
bool viewer_save(Viewer *viewer, const char *path, cuspmap_error *error);
// For the tests alone: describes the frame that has just been drawn in the file that CUSPMAP_VIEW_STATE
// names, if it is set. Its format may change at any time.
void viewer_report(const Viewer *viewer);

// Leaves the frame in the back buffer.
void viewer_draw(Viewer *viewer);
