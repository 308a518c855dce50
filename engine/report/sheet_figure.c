#include "report/sheet_figure.h"

#include "base/memory.h"
#include "report/wording.h"

#include <stdio.h>
#include <string.h>

// Rest material is far thicker than any deviation of the finish, and would take the whole scale. A gouge is
// never hidden.
static bool mask_rest(const Survey *survey, const Sheet *sheet, SheetLook *look) {
    size_t count = look->shown.count;
    if (sheet->map != MAP_DEVIATION || !memchr(survey->ground, GROUND_REST, count))
        return true;
    look->shown.values = look->copy = memory_block(count, sizeof *look->copy);
    for (size_t i = 0; look->copy && i < count; i++)
        look->copy[i] = survey->ground[i] == GROUND_REST && sheet->values[i] > 0 ? NAN : sheet->values[i];
    return look->copy;
}

// Of the cells that have this value, the one nearest to the middle, where a mark is easiest to see.
static Vec2 find_value(const Grid *grid, const float *values, float value) {
    Vec2 middle = box2_centre(grid_bounds(grid)), found = {NAN, NAN};
    double nearest = INFINITY;
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++) {
            if (*values++ != value)
                continue;
            Vec2 point = grid_point(grid, i, j), offset = vec2_sub(point, middle);
            if (vec2_dot(offset, offset) < nearest)
                nearest = vec2_dot(offset, offset), found = point;
        }
    return found;
}

static Mark mark_of(const char *word, double value, const char *unit, Vec2 at) {
    Mark mark = {"", at};
    if (!isnan(value))
        snprintf(mark.label, sizeof mark.label, "%s %s %s", word, typeset(quantity(value, unit)).text, unit);
    return mark;
}

bool sheet_look(const Survey *survey, const Sheet *sheet, SheetLook *look) {
    *look = (SheetLook){.shown = {sheet->values, grid_count(&survey->map_grid)}};
    if (!mask_rest(survey, sheet, look))
        return false;
    look->scale = map_scale(sheet->map, &look->shown, 1, sheet->limits);
    MapStyle style = map_style(sheet->map);
    const char *unit = map_infos[sheet->map].unit;
    if (style.least)
        look->worst = mark_of(style.least, look->scale.least, unit,
                              find_value(&survey->map_grid, look->shown.values, (float)look->scale.least));
    else
        look->worst = mark_of(style.summary == SUMMARY_WORST ? "worst" : "most", sheet->statistic->max, unit,
                              vec3_xy(sheet->statistic->highest.at));
    if (sheet->map == MAP_DEVIATION && has_gouge(survey))
        look->gouge = mark_of("gouge", survey->gouge_um.max, "µm", vec3_xy(survey->gouge_um.highest.at));
    return true;
}

void sheet_look_free(SheetLook *look) {
    free(look->copy);
    look->copy = NULL;
}

Backdrop *survey_backdrop(const Survey *survey) {
    return backdrop_new(&(Terrain){.grid = survey->map_grid,
                                   .heights = survey->maps[MAP_HEIGHT],
                                   .exaggeration = 1,
                                   .zones = survey->ground,
                                   .zone_styles = ground_zones,
                                   .zone_count = COUNT_OF(ground_zones)});
}

bool sheet_draw(const Job *job, const Sheet *sheet, const SheetLook *look, const Backdrop *backdrop,
                Canvas *canvas, Box2 *plot) {
    const Statistic *statistic = sheet->statistic;
    const char *unit = map_infos[sheet->map].unit;
    char subtitle[sizeof job->title + 4 * sizeof(Numeral)];
    snprintf(subtitle, sizeof subtitle, "%s  ·  %s to %s %s, mean %s", job->title,
             typeset(quantity(statistic->min, unit)).text, typeset(quantity(statistic->max, unit)).text, unit,
             typeset(quantity(statistic->mean, unit)).text);
    MapStyle style = map_style(sheet->map);
    Heatmap heatmap = {.title = sheet->title,
                       .subtitle = isnan(statistic->max) ? job->title : subtitle,
                       .unit = unit,
                       .note = sheet->map == MAP_SCALLOP && !job->machining.part ? NO_PART_NOTE : style.note,
                       .values = look->shown.values,
                       .scale = &look->scale,
                       .limit = sheet->limits.upper,
                       .other_limit = sheet->limits.lower,
                       .mark = *look->worst.label ? look->worst.label : NULL,
                       .mark_at = look->worst.at,
                       .other_mark = *look->gouge.label ? look->gouge.label : NULL,
                       .other_mark_at = look->gouge.at,
                       .blank_label = style.blank};
    return heatmap_draw(&heatmap, backdrop, canvas, plot);
}
