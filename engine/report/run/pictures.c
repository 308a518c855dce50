#include "report/run/pictures.h"

#include "base/parallel.h"
#include "report/html/page.h"
#include "report/loads/loads_report.h"
#include "report/run/map_figure.h"
#include "report/run/section.h"
#include "report/run/stamp.h"
#include "report/skin/skin_figures.h"

#include <stdio.h>

typedef struct {
    const Job *job;
    const Measurement *measurement;
    Basemap *basemap;
    SkinView views[SKIN_VIEW_COUNT]; // if the survey has a skin
    Plate *plates;
    MapFigure *figures; // one for each plate
    size_t count;
} Studio;

static bool prepare(void *context, size_t index, int thread) {
    (void)thread;
    Studio *studio = context;
    if (index >= studio->count)
        return skin_view_open(&studio->measurement->skin, index - studio->count,
                              &studio->views[index - studio->count]);
    if (index > 0)
        return map_figure_prepare(studio->measurement, studio->plates[index].map, &studio->figures[index]);
    studio->basemap = measurement_basemap(studio->measurement);
    return studio->basemap;
}

static void draw_views(const Studio *studio, const MapFigure *figure, Plate *plate) {
    Subtitle subtitle;
    Heatmap top = map_figure_heatmap(studio->job, plate->map, figure, &subtitle);
    Canvas canvas;
    Picture iso = picture_from(&canvas, skin_draw_iso(studio->views, &top, figure, &canvas), BOX2_EMPTY);
    Picture sides = picture_from(&canvas, skin_draw_sides(studio->views, &top, figure, &canvas), BOX2_EMPTY);
    text_add(&plate->html, "<div class=views>");
    page_picture(&plate->html, &iso, "Isometric view");
    page_picture(&plate->html, &sides, "From the four sides");
    text_add(&plate->html, "</div>");
    plate->iso_png = iso.png;
    plate->sides_png = sides.png;
}

static void draw_map(const Studio *studio, size_t index) {
    Plate *plate = &studio->plates[index];
    const ReportMap *map = plate->map;
    const MapFigure *figure = &studio->figures[index];
    if (isnan(figure->scale.most) && map->id != MAP_SCALLOP) // that there is no ridge is worth showing
        return;
    Canvas canvas;
    Box2 plot = BOX2_EMPTY;
    bool drawn = map_figure_draw(studio->job, map, figure, studio->basemap, &canvas, &plot);
    Picture picture = picture_from(&canvas, drawn, plot);
    plate->png = picture.png;

    const char *unit = map_infos[map->id].unit;
    text_addf(&plate->html, "<section class=sheet id=map%zu>", index);
    page_map(&plate->html, &picture,
             &(Readout){0, map->title, unit, studio->measurement->map_grid, map->values,
                        studio->measurement->state});
    text_add(&plate->html, "<aside>");
    page_histogram(&plate->html, figure->skin.count ? figure->skin : figure->shown, &figure->scale, unit,
                   (double[]){map->limits.upper, map->limits.lower});
    run_page_statistic(&plate->html, studio->job, map);
    text_add(&plate->html, "</aside>");
    if (figure->skin.count)
        draw_views(studio, figure, plate);
    text_add(&plate->html, "</section>\n");
}

static void draw_section(const Studio *studio, Plate *plate) {
    CrossSection *section = malloc(sizeof *section);
    plate->html.failed = !section;
    if (section && section_take(studio->job, studio->measurement, section)) {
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
        draw_map(studio, index);
    return !studio->plates[index].html.failed;
}

// Drafts loads.png, and adds it to the page after the section.
static bool write_loads(Task *task, const Job *job, const char *folder, Text *html) {
    Canvas canvas;
    Picture picture = picture_from(&canvas, loads_draw(job, &canvas), BOX2_EMPTY);
    text_add(html, "<h2>Loads</h2>\n");
    page_picture(html, &picture, "Force, power and deflection against time");
    text_add(html, "<p class=note>Coefficients: ");
    html_text(html, job->loads->material->source);
    text_add(html, ".</p>\n");
    bool ok =
        stamped_write(task, "run", folder, "loads.png", &picture.png) && (!html->failed || fail_memory(task));
    text_free(&picture.png);
    return ok;
}

static bool write_png(Task *task, const char *folder, const Plate *plate, const char *suffix,
                      const Text *png) {
    char name[sizeof plate->map->name + 16];
    snprintf(name, sizeof name, "%s%s.png", plate->map ? plate->map->name : "section", suffix);
    return !png->length || stamped_write(task, "run", folder, name, png);
}

static bool write_plates(Task *task, const Studio *studio, const Outcome *outcome, const char *folder) {
    for (size_t i = 0; i < studio->count; i++) {
        const Plate *plate = &studio->plates[i];
        if (!write_png(task, folder, plate, "", &plate->png) ||
            !write_png(task, folder, plate, "-iso", &plate->iso_png) ||
            !write_png(task, folder, plate, "-sides", &plate->sides_png))
            return false;
    }
    if (!isnan(loads_peak(studio->job->loads, LOAD_FORCE)) &&
        !write_loads(task, studio->job, folder, &studio->plates[0].html))
        return false;
    Text html = {0};
    run_page(&html, task, studio->job, outcome, studio->plates, studio->count);
    bool ok = stamped_write(task, "run", folder, "report.html", &html);
    text_free(&html);
    return ok;
}

bool run_pictures_write(Task *task, const Job *job, const Outcome *outcome, const ReportMaps *maps,
                        const char *folder) {
    size_t count = maps->count + 1;
    Studio studio = {job, &outcome->measurement, .plates = calloc(count, sizeof(Plate)),
                     .figures = calloc(count, sizeof(MapFigure)), .count = count};
    bool allocated = studio.plates && studio.figures;
    for (size_t i = 1; allocated && i < count; i++)
        studio.plates[i].map = &maps->items[i - 1];
    bool ok = (allocated || fail_memory(task)) &&
              parallel_for(task, "relief",
                           count + (outcome->measurement.skin.triangles.count ? SKIN_VIEW_COUNT : 0), prepare,
                           &studio) &&
              parallel_for(task, "pictures", count, draw, &studio) &&
              write_plates(task, &studio, outcome, folder);
    for (size_t i = 0; allocated && i < count; i++) {
        text_free(&studio.plates[i].png);
        text_free(&studio.plates[i].iso_png);
        text_free(&studio.plates[i].sides_png);
        text_free(&studio.plates[i].html);
        map_figure_free(&studio.figures[i]);
    }
    for (size_t i = 0; i < SKIN_VIEW_COUNT; i++)
        skin_view_free(&studio.views[i]);
    basemap_free(studio.basemap);
    free(studio.plates);
    free(studio.figures);
    return ok;
}
