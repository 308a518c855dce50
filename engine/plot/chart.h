// An XY chart: lines and points, with axes, labels and a legend.
#pragma once

#include "plot/canvas.h"

typedef enum {
    SERIES_LINE,   // a point with a NaN breaks it
    SERIES_DASHES, // the same, dashed
    SERIES_AREA,   // a line with a pale fill below it; x must rise
    SERIES_POINTS,
    SERIES_X_RULE, // a dashed line across the chart at each point's x, such as a limit
    SERIES_Y_RULE, // the same at its y
} SeriesKind;

typedef struct {
    SeriesKind kind;
    const char *name; // for the legend; NULL to leave it out
    Colour colour;
    const Vec2 *points;
    size_t count;
    const char *const *labels; // for SERIES_POINTS: NULL, or one for each point, of which any may be NULL
} Series;

typedef struct {
    const char *label; // with the unit
    double low, high;  // equal, as when zeroed, to fit the data
    bool logarithmic;
} Axis;

// Any text may be NULL.
typedef struct {
    const char *title, *subtitle;
    Axis x, y;
    const Series *series; // drawn in order
    size_t series_count;
} Chart;

enum { CHART_WIDTH = 1200, CHART_HEIGHT = 640 }; // suits the size of the text

// Draws all of it, titles too, within `area`: canvas_bounds(canvas), or one panel of a larger figure.
void chart_draw(const Chart *chart, Canvas *canvas, Box2 area);
