// One map of a run as a finished figure. The viewer takes its colours and marks from here too.
#pragma once

#include "report/maps.h"

typedef struct {
    char label[96]; // "worst 12.4 µm"; empty for no mark
    Vec2 at;
    double z;
} MapMarker;

typedef struct {
    Samples shown; // the sheet's values, less those that give way to the colour of rest material
    Samples skin;  // the same at the skin's vertices; none for a heightfield
    ColourScale scale;
    MapMarker worst, gouge;
    uint8_t *hatched; // the cells to hatch; NULL if there are none
    float *copies[2]; // behind those two, if any values gave way
} MapFigure;

// Each is false or NULL when memory runs out. Free the look and the canvas even then.

bool map_figure_prepare(const Measurement *measurement, const ReportMap *map, MapFigure *figure);
void map_figure_free(MapFigure *figure);

// Serves all of the survey's sheets.
Basemap *measurement_basemap(const Measurement *measurement);

typedef struct {
    char text[512];
} Subtitle;

// The view from the top. It points into the sheet, the look and `subtitle`.
Heatmap map_figure_heatmap(const Job *job, const ReportMap *map, const MapFigure *figure, Subtitle *subtitle);

// As heatmap_draw. The caller may change the look's scale first.
bool map_figure_draw(const Job *job, const ReportMap *map, const MapFigure *figure, const Basemap *basemap,
                     Canvas *canvas, Box2 *plot);
