#include "report/run_pictures.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "report/html/page.h"
#include "report/section.h"
#include "report/stamp.h"
#include "report/wording.h"

#include <stdio.h>
#include <string.h>

// What is worked out for a plate while the backdrop is being made.
typedef struct {
    float *masked; // the values without rest material, if they had any
    ColourScale scale;
    Vec2 lowest; // where the least value is
    Text aside;  // HTML
} Draft;

typedef struct {
    const Job *job;
    const Survey *survey;
    Backdrop *backdrop;
    Plate *plates;
    Draft *drafts;
    size_t count;
} Studio;

static Samples shown_values(const Studio *studio, size_t index) {
    const float *masked = studio->drafts[index].masked;
    return (Samples){masked ? masked : studio->plates[index].sheet->values,
                     grid_count(&studio->survey->map_grid)};
}

// Rest material is far thicker than any deviation of the finish, and would take the whole scale.
// A gouge is never hidden.
static bool mask_rest(const Survey *survey, const Sheet *sheet, Draft *draft) {
    size_t count = grid_count(&survey->map_grid);
    if (sheet->map != MAP_DEVIATION || !memchr(survey->ground, GROUND_REST, count))
        return true;
    draft->masked = memory_block(count, sizeof *draft->masked);
    for (size_t i = 0; draft->masked && i < count; i++)
        draft->masked[i] = survey->ground[i] == GROUND_REST && sheet->values[i] > 0 ? NAN : sheet->values[i];
    return draft->masked;
}

static Vec2 find_value(const Grid *grid, const float *values, double value) {
    for (int j = 0; j < grid->ny; j++)
        for (int i = 0; i < grid->nx; i++)
            if (*values++ == (float)value)
                return grid_point(grid, i, j);
    return (Vec2){NAN, NAN};
}

static bool draft_sheet(Studio *studio, size_t index) {
    const Sheet *sheet = studio->plates[index].sheet;
    Draft *draft = &studio->drafts[index];
    if (!mask_rest(studio->survey, sheet, draft))
        return false;
    Samples values = shown_values(studio, index);
    draft->scale = map_scale(sheet->map, &values, 1, sheet->limits);
    if (map_style(sheet->map).least)
        draft->lowest = find_value(&studio->survey->map_grid, values.values, draft->scale.least);
    page_histogram(&draft->aside, values, &draft->scale, map_infos[sheet->map].unit,
                   (double[]){sheet->limits.upper, sheet->limits.lower});
    run_page_statistic(&draft->aside, studio->job, sheet);
    return !draft->aside.failed;
}

static bool prepare(void *context, size_t index, int thread) {
    (void)thread;
    Studio *studio = context;
    const Survey *survey = studio->survey;
    if (index > 0)
        return draft_sheet(studio, index);
    studio->backdrop = backdrop_new(&(Terrain){.grid = survey->map_grid,
                                               .heights = survey->maps[MAP_HEIGHT],
                                               .exaggeration = 1,
                                               .zones = survey->ground,
                                               .zone_styles = ground_zones,
                                               .zone_count = COUNT_OF(ground_zones)});
    return studio->backdrop;
}

typedef struct {
    char subtitle[400], mark[96], other_mark[96];
} Captions;

static void add_marks(const Survey *survey, const Sheet *sheet, const Draft *draft, Heatmap *heatmap,
                      Captions *captions) {
    MapStyle style = map_style(sheet->map);
    const char *word = style.least ? style.least : style.summary == SUMMARY_WORST ? "worst" : "most";
    double value = style.least ? draft->scale.least : sheet->statistic->max;
    snprintf(captions->mark, sizeof captions->mark, "%s %s %s", word,
             typeset(quantity(value, heatmap->unit)).text, heatmap->unit);
    heatmap->mark = isnan(value) ? NULL : captions->mark;
    heatmap->mark_at = style.least ? draft->lowest : vec3_xy(sheet->statistic->highest.at);
    if (sheet->map == MAP_DEVIATION && has_gouge(survey)) {
        snprintf(captions->other_mark, sizeof captions->other_mark, "gouge %s µm",
                 quantity(survey->gouge_um.max, "µm").text);
        heatmap->other_mark = captions->other_mark;
        heatmap->other_mark_at = vec3_xy(survey->gouge_um.highest.at);
    }
}

static void write_subtitle(const Job *job, const Sheet *sheet, Captions *captions) {
    const Statistic *statistic = sheet->statistic;
    const char *unit = map_infos[sheet->map].unit;
    if (isnan(statistic->max))
        snprintf(captions->subtitle, sizeof captions->subtitle, "%s", job->title);
    else
        snprintf(captions->subtitle, sizeof captions->subtitle, "%s  ·  %.16s to %.16s %s, mean %.16s",
                 job->title, typeset(quantity(statistic->min, unit)).text,
                 typeset(quantity(statistic->max, unit)).text, unit,
                 typeset(quantity(statistic->mean, unit)).text);
}

static void draw_sheet(Studio *studio, size_t index) {
    Plate *plate = &studio->plates[index];
    const Sheet *sheet = plate->sheet;
    const Draft *draft = &studio->drafts[index];
    if (isnan(draft->scale.most) && sheet->map != MAP_SCALLOP) // that there is no ridge is worth showing
        return;
    MapStyle style = map_style(sheet->map);
    Captions captions;
    Heatmap heatmap = {.title = sheet->title,
                       .subtitle = captions.subtitle,
                       .unit = map_infos[sheet->map].unit,
                       .note = sheet->map == MAP_SCALLOP && !studio->job->machining.part ? NO_PART_NOTE
                                                                                         : style.note,
                       .values = shown_values(studio, index).values,
                       .scale = &draft->scale,
                       .limit = sheet->limits.upper,
                       .other_limit = sheet->limits.lower,
                       .blank_label = style.blank};
    write_subtitle(studio->job, sheet, &captions);
    add_marks(studio->survey, sheet, draft, &heatmap, &captions);
    Canvas canvas;
    Box2 plot = BOX2_EMPTY;
    bool drawn = heatmap_draw(&heatmap, studio->backdrop, &canvas, &plot);
    Picture picture = picture_from(&canvas, drawn, plot);
    text_addf(&plate->html, "<section class=sheet id=map%zu>", index);
    page_map(&plate->html, &picture,
             &(Readout){0, sheet->title, heatmap.unit, studio->survey->map_grid, sheet->values,
                        studio->survey->ground});
    text_addf(&plate->html, "<aside>%s</aside></section>\n", draft->aside.length ? draft->aside.chars : "");
    plate->png = picture.png;
}

static void draw_section(const Studio *studio, Plate *plate) {
    CrossSection *section = malloc(sizeof *section);
    plate->html.failed = !section;
    if (section && section_take(studio->job, studio->survey, section)) {
        Canvas canvas;
        Picture picture = picture_from(&canvas, section_draw(studio->job, section, &canvas), BOX2_EMPTY);
        page_picture(&plate->html, &picture, "Section through the worst point");
        plate->png = picture.png;
    }
    free(section);
}

static bool draw(void *context, size_t turn, int thread) {
    (void)thread;
    Studio *studio = context;
    size_t index = (turn + 1) % studio->count; // the section is quickest, and so goes last
    if (index == 0)
        draw_section(studio, &studio->plates[0]);
    else
        draw_sheet(studio, index);
    return !studio->plates[index].html.failed;
}

static bool write_plates(Task *task, const Studio *studio, const Outcome *outcome, const char *folder) {
    for (size_t i = 0; i < studio->count; i++) {
        const Plate *plate = &studio->plates[i];
        char name[sizeof plate->sheet->name + 8];
        snprintf(name, sizeof name, "%s.png", plate->sheet ? plate->sheet->name : "section");
        if (plate->png.length && !stamped_write(task, "run", folder, name, &plate->png))
            return false;
    }
    Text html = {0};
    run_page(&html, task, studio->job, outcome, studio->plates, studio->count);
    bool ok = stamped_write(task, "run", folder, "report.html", &html);
    text_free(&html);
    return ok;
}

bool run_pictures_write(Task *task, const Job *job, const Outcome *outcome, const Sheets *sheets,
                        const char *folder) {
    size_t count = sheets->count + 1;
    Studio studio = {job,  &outcome->survey, NULL, calloc(count, sizeof(Plate)), calloc(count, sizeof(Draft)),
                     count};
    bool allocated = studio.plates && studio.drafts;
    for (size_t i = 1; allocated && i < count; i++)
        studio.plates[i].sheet = &sheets->items[i - 1];
    bool ok = (allocated || fail_memory(task)) && parallel_for(task, "relief", count, prepare, &studio) &&
              parallel_for(task, "pictures", count, draw, &studio) &&
              write_plates(task, &studio, outcome, folder);
    for (size_t i = 0; allocated && i < count; i++) {
        text_free(&studio.plates[i].png);
        text_free(&studio.plates[i].html);
        text_free(&studio.drafts[i].aside);
        free(studio.drafts[i].masked);
    }
    backdrop_free(studio.backdrop);
    free(studio.plates);
    free(studio.drafts);
    return ok;
}
