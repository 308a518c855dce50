// What stands round a plot, in one style for every kind of figure: titles, axes, colour bar, legend.
#pragma once

#include "math/ticks.h"
#include "plot/text.h"

enum {
    FIGURE_MARGIN = 24,
    AXIS_ROOM_BELOW = 62, // for the ticks and the name
    BAR_ROOM_BESIDE = 184,
    BAR_ROOM_BELOW = 84,
    LINE_PITCH = 28, // of legends and notes
};

#define LABEL_STYLE(alignment) ((TextStyle){.size = 17, .colour = COLOUR_TEXT, .align = (alignment)})
#define NOTE_STYLE ((TextStyle){.size = 16, .colour = COLOUR_MUTED})

// From the top of the figure to below the titles. Either may be NULL.
int titles_height(const char *title, const char *subtitle);
void draw_titles(Canvas *canvas, Box2 area, const char *title, const char *subtitle);

// Round ticks that leave room for their labels along `pixels`.
Ticks axis_ticks(double low, double high, double pixels, bool upright);
double widest_tick_label(Ticks ticks);

// A tick and its label below the plot at pixel `at`, or left of it.
void draw_tick(Canvas *canvas, Box2 plot, bool upright, double at, const char *label);

// The border of the plot and the names of its axes. That of y stands just right of the pixel `left`.
void draw_axis_frame(Canvas *canvas, Box2 plot, double left, const char *x_label, const char *y_label);

// Upright, with its labels on the right, if `box` is taller than wide; else level, with them below.
// Arrowheads show that the data go on past an end. A limit is NaN or 0 for none.
void draw_colour_bar(Canvas *canvas, Box2 box, const ColourScale *scale, const char *unit,
                     const double limits[2]);

// Lays out a legend's entries in rows.
typedef struct {
    Box2 area;
    Vec2 next; // from the area's corner; zero to start
} Legend;

// Writes the label, and returns the box for its key. With a NULL canvas it only takes the place.
Box2 legend_add(Legend *legend, Canvas *canvas, const char *label);
void legend_add_swatch(Legend *legend, Canvas *canvas, const char *label, Colour colour);

static inline double legend_height(const Legend *legend) {
    return legend->next.x > 0 ? legend->next.y + LINE_PITCH : 0;
}
