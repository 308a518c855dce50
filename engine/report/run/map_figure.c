#include "report/run/map_figure.h"

#include "base/memory.h"
#include "report/wording.h"

#include <stdio.h>

// Rest material is far thicker than any deviation of the finish, and would take the whole scale. A gouge is
// never hidden.
static bool mask_rest(Samples *samples, const uint8_t *state, size_t ground_pitch, float **copy) {
    const float *values = samples->values;
    samples->values = *copy = memory_block(samples->count, sizeof **copy);
    for (size_t i = 0; *copy && i < samples->count; i++)
        (*copy)[i] = state[i * ground_pitch] == STATE_REST && values[i] > 0 ? NAN : values[i];
    return *copy;
}

static bool choose_values(const Measurement *measurement, const Sheet *sheet, SheetLook *look) {
    *look =
        (SheetLook){.shown = {sheet->values, grid_count(&measurement->map_grid)},
                    .skin = {sheet->skin_values, sheet->skin_values ? measurement->skin.vertices.count : 0}};
    if (sheet->map != MAP_DEVIATION || !(measurement->rest.area_mm2 > 0))
        return true;
    return mask_rest(&look->shown, measurement->state, 1, &look->copies[0]) &&
           (!look->skin.count || mask_rest(&look->skin, &measurement->skin.vertices.items->state,
                                           sizeof(SkinVertex), &look->copies[1]));
}

// Rubbing shows on the maps that it bears on, and the empirical map shows where it is out of its range.
static bool mark_doubts(const Measurement *measurement, MapId map, SheetLook *look) {
    bool empirical = map == MAP_RA_EMPIRICAL, rubbing = map == MAP_SPEED || map == MAP_RA || map == MAP_RZ;
    if (!measurement->doubts ||
        !(empirical ? measurement->unfitted_area_mm2 > 0 : rubbing && measurement->rubbing_area_mm2 > 0))
        return true;
    look->doubted = memory_block(look->shown.count, 1);
    for (size_t i = 0; look->doubted && i < look->shown.count; i++)
        look->doubted[i] = measurement->doubts[i] & (empirical ? DOUBT_UNFITTED : DOUBT_RUBS);
    return look->doubted;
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

static Vec3 find_least(const Measurement *measurement, const SheetLook *look) {
    float least = (float)look->scale.least;
    for (size_t i = 0; i < look->skin.count; i++)
        if (look->skin.values[i] == least)
            return skin_point(&measurement->skin, i);
    return vec3_at(find_value(&measurement->map_grid, look->shown.values, least), NAN);
}

static Mark mark_of(const char *word, double value, const char *unit, Vec3 at) {
    Mark mark = {"", vec3_xy(at), at.z};
    if (!isnan(value))
        snprintf(mark.label, sizeof mark.label, "%s %s %s", word, typeset(quantity(value, unit)).text, unit);
    return mark;
}

bool sheet_look(const Measurement *measurement, const Sheet *sheet, SheetLook *look) {
    if (!choose_values(measurement, sheet, look) || !mark_doubts(measurement, sheet->map, look))
        return false;
    look->scale = map_scale(sheet->map, look->skin.count ? &look->skin : &look->shown, 1, sheet->limits);
    MapStyle style = map_style(sheet->map);
    const char *unit = map_infos[sheet->map].unit;
    if (style.least)
        look->worst = mark_of(style.least, look->scale.least, unit, find_least(measurement, look));
    else if (sheet->map == MAP_FORM_ERROR && -sheet->statistic->min > sheet->statistic->max)
        look->worst = mark_of("deepest", look->scale.least, unit, find_least(measurement, look));
    else
        look->worst = mark_of(style.summary == SUMMARY_WORST ? "worst" : "most", sheet->statistic->max, unit,
                              sheet->statistic->highest.at);
    if (sheet->map == MAP_DEVIATION && has_gouge(measurement))
        look->gouge = mark_of("gouge", measurement->gouge_um.max, "µm", measurement->gouge_um.highest.at);
    return true;
}

void sheet_look_free(SheetLook *look) {
    free(look->copies[0]);
    free(look->copies[1]);
    free(look->doubted);
    *look = (SheetLook){0};
}

Basemap *measurement_basemap(const Measurement *measurement) {
    return basemap_new(&(BasemapSpec){.grid = measurement->map_grid,
                                      .heights = measurement->maps[MAP_HEIGHT],
                                      .exaggeration = 1,
                                      .zones = measurement->state,
                                      .zone_styles = state_zones,
                                      .zone_count = COUNT_OF(state_zones)});
}

static const char *note_for(const Job *job, const Sheet *sheet) {
    if (sheet->beats)
        return "Some passes are under two cells apart, so broad stripes may be false; use a smaller cell.";
    if (sheet->map == MAP_SCALLOP && !job->part)
        return "With no part, a corner or a cliff cannot be told from a scallop, and may be the worst.";
    return map_style(sheet->map).note;
}

Heatmap sheet_heatmap(const Job *job, const Sheet *sheet, const SheetLook *look, Subtitle *subtitle) {
    const Statistic *statistic = sheet->statistic;
    const char *unit = map_infos[sheet->map].unit;
    snprintf(subtitle->text, sizeof subtitle->text, "%s  ·  %s to %s %s, mean %s", job->title,
             typeset(quantity(statistic->min, unit)).text, typeset(quantity(statistic->max, unit)).text, unit,
             typeset(quantity(statistic->mean, unit)).text);
    return (Heatmap){.title = sheet->title,
                     .subtitle = isnan(statistic->max) ? job->title : subtitle->text,
                     .unit = unit,
                     .note = note_for(job, sheet),
                     .values = look->shown.values,
                     .scale = &look->scale,
                     .limit = sheet->limits.upper,
                     .other_limit = sheet->limits.lower,
                     .mark = *look->worst.label ? look->worst.label : NULL,
                     .mark_at = look->worst.at,
                     .other_mark = *look->gouge.label ? look->gouge.label : NULL,
                     .other_mark_at = look->gouge.at,
                     .hatched = look->doubted,
                     .hatch_label =
                         sheet->map == MAP_RA_EMPIRICAL ? "Outside the fitted range" : "The tip rubs",
                     .blank_label = map_style(sheet->map).blank};
}

bool sheet_draw(const Job *job, const Sheet *sheet, const SheetLook *look, const Basemap *basemap,
                Canvas *canvas, Box2 *plot) {
    Subtitle subtitle;
    Heatmap heatmap = sheet_heatmap(job, sheet, look, &subtitle);
    return heatmap_draw(&heatmap, basemap, canvas, plot);
}
