// Where each part of the window lies.
#pragma once

#include "geometry/rect.h"

// B is the job as it now stands, and A a result kept to compare it with.
typedef enum { PANE_B, PANE_A, PANE_COUNT } PaneId;

enum { LEAST_WIDTH = 960, LEAST_HEIGHT = 600 };

// What is not shown has no width.
typedef struct {
    Rect window, panel, toolbar, readout, section, timeline;
    Rect chart;    // in the timeline
    Rect viewport; // holds the panes
    Rect panes[PANE_COUNT];
} Screen;

typedef struct {
    bool comparison, section, chart;
} ScreenOptions;

Screen screen_divide(Vec2 size, ScreenOptions options);
