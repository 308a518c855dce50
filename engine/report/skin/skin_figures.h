// A voxel stock's maps from the four sides and in an isometric view, which show walls and undercuts.
#pragma once

#include "report/run/map_figure.h"
#include "report/skin/projection.h"

enum { SKIN_VIEW_COUNT = 5 };

typedef struct {
    SkinProjection projection;
    Basemap *basemap;
} SkinView;

// Each is false when memory runs out. Free the view or the canvas even then.

// Prepares view number `index` for all the maps.
bool skin_view_open(const Skin *skin, size_t index, SkinView *view);
void skin_view_free(SkinView *view);

// `top` gives the titles, the scale and the limits; `figure` the values and the marks. They open the canvas.
bool skin_draw_iso(const SkinView views[SKIN_VIEW_COUNT], const Heatmap *top, const MapFigure *figure,
                   Canvas *canvas);
bool skin_draw_sides(const SkinView views[SKIN_VIEW_COUNT], const Heatmap *top, const MapFigure *figure,
                     Canvas *canvas);
