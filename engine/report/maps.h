// How each of a survey's maps is presented. The pictures, the HTML and the viewer all ask here.
#pragma once

#include "job/job.h"
#include "report/figure/heatmap.h"

typedef enum { SUMMARY_WORST, SUMMARY_RANGE, SUMMARY_NONE } SummaryKind;

// A map without a style of its own gets all zeroes, which suit a quantity whose maximum is its worst.
typedef struct {
    const char *label; // a short title
    const char *model; // what a reader must know of where the values come from
    SummaryKind summary;
    Palette palette;
    double resolution; // as in ScaleRule
} MapStyle;

MapStyle map_style(MapId map);
const char *map_label(MapId map);

// The report's key for the map's statistic, such as "speed_m_min".
typedef struct {
    char text[64];
} MapKey;

MapKey map_key(MapId map);
