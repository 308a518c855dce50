// One map of a run as a finished figure. The viewer takes its colours and marks from here too.
#pragma once

#include "report/maps.h"

typedef struct {
    char label[96]; // "worst 12.4 µm"; empty for no mark
    Vec2 at;
    double z;
} Mark;

typedef struct {
    Samples shown; // the sheet's values, less those that give way to the colour of rest material
    Samples skin;  // the same at the skin's vertices; none for a heightfield
    ColourScale scale;
    Mark worst, gouge;
    uint8_t *doubted; // the cells to hatch; NULL if there are none
    float *copies[2]; // behind those two, if any values gave way
} SheetLook;

// Each is false or NULL when memory runs out. Free the look and the canvas even then.

bool sheet_look(const Measurement *measurement, const Sheet *sheet, SheetLook *look);
void sheet_look_free(SheetLook *look);

// Serves all of the survey's sheets.
Basemap *measurement_basemap(const Measurement *measurement);

typedef struct {
    char text[512];
} Subtitle;

// The view from the top. It points into the sheet, the look and `subtitle`.
Heatmap sheet_heatmap(const Job *job, const Sheet *sheet, const SheetLook *look, Subtitle *subtitle);

// As heatmap_draw. The caller may change the look's scale first.
bool sheet_draw(const Job *job, const Sheet *sheet, const SheetLook *look, const Basemap *basemap,
                Canvas *canvas, Box2 *plot);
