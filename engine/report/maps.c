#include "report/maps.h"

#include <stdio.h>
#include <string.h>

#define GEOMETRIC "Geometric model: the passes' profile and the feed marks. Real surfaces are rougher."

static const MapStyle styles[MAP_COUNT] = {
    [MAP_HEIGHT] = {.summary = SUMMARY_NONE, .resolution = 0.002},
    [MAP_DEVIATION] = {"Deviation", .summary = SUMMARY_RANGE, .palette = PALETTE_DIVERGING, .resolution = 2},
    [MAP_SCALLOP] = {"Scallop", .resolution = 1},
    [MAP_DEPTH] = {"Depth of cut", .summary = SUMMARY_RANGE, .resolution = 0.005},
    [MAP_CONTACT_RADIUS] = {.summary = SUMMARY_NONE, .resolution = 0.05},
    [MAP_SPEED] = {"Cutting speed", .summary = SUMMARY_RANGE, .resolution = 2},
    [MAP_RA] = {"Ra, geometric", GEOMETRIC, .resolution = 0.2},
    [MAP_RZ] = {"Rz, geometric", GEOMETRIC, .resolution = 1},
};

MapStyle map_style(MapId map) {
    return styles[map];
}

const char *map_label(MapId map) {
    return styles[map].label ? styles[map].label : map_infos[map].title;
}

MapKey map_key(MapId map) {
    const MapInfo *info = &map_infos[map];
    MapKey key;
    snprintf(key.text, sizeof key.text, "%s_%s", info->name, strcmp(info->unit, "µm") ? info->unit : "um");
    for (char *at = key.text; *at; at++)
        *at = *at == '-' || *at == '/' ? '_' : *at >= 'A' && *at <= 'Z' ? (char)(*at - 'A' + 'a') : *at;
    return key;
}
