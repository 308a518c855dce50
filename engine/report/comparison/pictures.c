// A comparison's chart, its maps side by side, and its page.
#include "report/comparison/comparison.h"

#include "base/parallel.h"
#include "plot/chart.h"
#include "report/format.h"
#include "report/html/page.h"
#include "report/maps.h"
#include "report/origin_tag.h"
#include "report/report.h"

#include <string.h>

enum { PANEL_LIMIT = 24, PANEL_ROOM = 380, LABELLED_CASES = 24, LOGARITHMIC_SPREAD = 20 };
#define HEADROOM 1.15 // the top of the chart over its highest value

// The scallop limit of the cases' scenes, if they agree on one; else NaN.
static double common_limit(const Comparison *comparison) {
    double common = NAN;
    for (size_t i = 0; i < comparison->cases.count; i++) {
        const json_t *limits = json_object_get(comparison->cases.items[i].report, "limits");
        double own = NAN;
        for (size_t k = 0; k < json_array_size(limits); k++) {
            const char *name = json_string_value(json_object_get(json_array_get(limits, k), "name"));
            if (name && strcmp(name, map_key(MAP_SCALLOP).text) == 0)
                own = json_number_value(json_object_get(json_array_get(limits, k), "limit"));
        }
        if (limits && (isnan(own) || fabs(own - common) > 0))
            return NAN;
        common = limits ? own : common;
    }
    return common;
}

// Some of the cases as points.
typedef struct {
    Vec2 *points;
    const char **labels; // in the same allocation, after the points
    size_t count;
} CasePoints;

static CasePoints gather(const Comparison *comparison, bool pareto, bool by_time) {
    size_t room = comparison->cases.count + 1;
    Vec2 *block = calloc(room, sizeof(Vec2) + sizeof(char *));
    CasePoints cases = {block, block ? (const char **)(block + room) : NULL, 0};
    for (size_t i = 0; block && i < comparison->cases.count; i++) {
        const StudyCase *entry = &comparison->cases.items[i];
        Vec2 point = {by_time ? entry->figures.time_min : entry->figures.cut_length_mm / 1000,
                      entry->figures.scallop_um};
        if (entry->failure || entry->pareto != pareto || isnan(point.x + point.y))
            continue;
        cases.labels[cases.count] = pareto || comparison->cases.count <= LABELLED_CASES ? entry->label : NULL;
        cases.points[cases.count++] = point;
    }
    return cases;
}

// The scallops of the cases may differ by orders of magnitude, and their times may be unknown.
static void choose_axes(const Comparison *comparison, Chart *chart, bool *by_time) {
    double finest = INFINITY, coarsest = 0;
    *by_time = false;
    EACH_ITEM(const StudyCase, entry, &comparison->cases) {
        if (entry->failure)
            continue;
        *by_time |= !isnan(entry->figures.time_min);
        finest = min(entry->figures.scallop_um, finest);
        coarsest = max(entry->figures.scallop_um, coarsest);
    }
    chart->x = (Axis){.label = *by_time ? "Machining time (min)" : "Cutting path (m)"};
    chart->y = (Axis){.label = "Worst scallop (µm)",
                      .logarithmic = finest > 0 && coarsest > LOGARITHMIC_SPREAD * finest};
    if (!chart->y.logarithmic)
        chart->y.high =
            HEADROOM * max(common_limit(comparison), max(comparison->target_scallop_um, coarsest));
}

static PngImage draw_chart(const Comparison *comparison) {
    Chart chart = {.title = "Time against finish", .subtitle = comparison->title};
    bool by_time;
    choose_axes(comparison, &chart, &by_time);
    CasePoints front = gather(comparison, true, by_time), others = gather(comparison, false, by_time);
    CasePoints line = gather(comparison, true, by_time); // the front again, to be sorted
    Canvas canvas;
    bool ok = canvas_open(&canvas, CHART_WIDTH, CHART_HEIGHT) && front.points && others.points && line.points;
    if (ok) {
        qsort(line.points, line.count, sizeof *line.points, compare_doubles); // by x
        Vec2 target = {0, comparison->target_scallop_um}, limit = {0, common_limit(comparison)};
        Series series[] = {
            {SERIES_Y_RULE, "Limit", COLOUR_ALARM, &limit, !isnan(limit.y), NULL},
            {SERIES_Y_RULE, "Target", COLOUR_GREEN, &target, !isnan(target.y), NULL},
            {SERIES_LINE, NULL, COLOUR_BLUE, line.points, isnan(target.y) ? line.count : 0, NULL},
            {SERIES_POINTS, "Beaten by another case", COLOUR_GREY, others.points, others.count,
             others.labels},
            {SERIES_POINTS, "Pareto front", COLOUR_BLUE, front.points, front.count, front.labels}};
        chart.series = series;
        chart.series_count = COUNT_OF(series);
        chart_draw(&chart, &canvas, canvas_bounds(&canvas));
    }
    free(front.points);
    free(others.points);
    free(line.points);
    return png_image_of(&canvas, ok, BOX2_EMPTY);
}

typedef struct {
    const Comparison *comparison;
    const StudyCase *entries[PANEL_LIMIT];
    Panel panels[PANEL_LIMIT];
    Text fragments[PANEL_LIMIT]; // of the page
    size_t count, left_out;
    double limit;
    ColourScale scale;
    Canvas key;
} MapPanels;

// When there are too many, those on the Pareto front come first. They keep their order.
static void choose_panels(MapPanels *maps) {
    const Comparison *comparison = maps->comparison;
    size_t spare = PANEL_LIMIT;
    for (size_t i = 0; i < comparison->cases.count; i++)
        spare -= spare > 0 && comparison->cases.items[i].pareto;
    SampleSet sets[PANEL_LIMIT];
    EACH_ITEM(const StudyCase, entry, &comparison->cases) {
        if (!entry->scallop)
            continue;
        if (maps->count == PANEL_LIMIT || (!entry->pareto && spare == 0)) {
            maps->left_out++;
            continue;
        }
        spare -= !entry->pareto;
        sets[maps->count] = (SampleSet){entry->scallop, grid_count(&entry->grid)};
        maps->entries[maps->count++] = entry;
    }
    maps->limit = common_limit(comparison);
    maps->scale = map_scale(MAP_SCALLOP, sets, maps->count, (MapLimits){maps->limit, NAN});
}

static bool draw_panel(void *context, size_t index, int thread) {
    (void)thread;
    MapPanels *maps = context;
    const StudyCase *entry = maps->entries[index];
    ShortText subtitle = textf("%s  ·  mean %s µm", duration(entry->figures.time_min).text,
                               quantity(entry->figures.scallop_mean_um, "µm").text);
    ShortText mark = textf("worst %s µm", quantity(entry->figures.scallop_um, "µm").text);
    Heatmap heatmap = {.title = entry->label,
                       .subtitle = subtitle.text,
                       .values = entry->scallop,
                       .scale = &maps->scale,
                       .limit = maps->limit,
                       .mark = isnan(entry->figures.scallop_um) ? NULL : mark.text,
                       .mark_at = vec3_xy(entry->worst)};
    Basemap *basemap = basemap_new(&(BasemapSpec){.grid = entry->grid,
                                                  .zones = entry->state,
                                                  .zone_styles = state_zones,
                                                  .zone_count = COUNT_OF(state_zones),
                                                  .room_x = PANEL_ROOM,
                                                  .room_y = PANEL_ROOM});
    Panel *panel = &maps->panels[index];
    bool ok = basemap && panel_draw(&heatmap, basemap, panel);
    basemap_free(basemap);
    if (!ok)
        return false;
    PngImage picture = {{0}, panel->canvas.width, panel->canvas.height, panel->plot};
    canvas_png(&panel->canvas, &picture.png);
    page_map(&maps->fragments[index], &picture,
             &(Readout){index, map_label(MAP_SCALLOP), "µm", entry->grid, entry->scallop, entry->state});
    text_free(&picture.png);
    return !maps->fragments[index].failed;
}

// Also leaves the key in `maps`.
static PngImage draw_montage(MapPanels *maps) {
    ShortText title = textf(maps->left_out ? "Scallop height in %zu of %zu cases" : "Scallop height",
                            maps->count, maps->count + maps->left_out);
    Heatmap common = {.title = title.text,
                      .subtitle = maps->comparison->title,
                      .unit = "µm",
                      .scale = &maps->scale,
                      .limit = maps->limit,
                      .blank_label = map_style(MAP_SCALLOP).blank};
    Canvas canvas = {0};
    bool ok = panels_key(&common, state_zones, maps->panels, maps->count, &maps->key) &&
              panels_join(&common, maps->panels, maps->count, &maps->key, &canvas);
    return png_image_of(&canvas, ok, BOX2_EMPTY);
}

static void add_maps(Text *html, MapPanels *maps) {
    text_add(html, "<h2>Scallop maps, on one scale</h2>\n"
                   "<p class='note on-screen'>Point at a map to read the value there.</p>\n");
    if (maps->left_out)
        text_addf(html, "<p class=note>%zu more cases are not shown.</p>\n", maps->left_out);
    PngImage key = png_image_of(&maps->key, true, BOX2_EMPTY);
    text_add(html, "<div class=key>");
    page_picture(html, &key, "Colour scale");
    text_free(&key.png);
    text_add(html, "</div><div class=panels>");
    for (size_t i = 0; i < maps->count; i++)
        text_add_bytes(html, maps->fragments[i].chars, maps->fragments[i].length);
    text_add(html, "</div>\n");
}

static void add_settings(Text *html, const Comparison *comparison) {
    Table table = {0};
    for (size_t row = 0; comparison->cases.count && row <= comparison->cases.count; row++) {
        const StudyCase *entry = &comparison->cases.items[row ? row - 1 : 0];
        table_text(&table, "%s", row ? entry->label : "Case");
        for (size_t k = 0; k < entry->settings.count; k++)
            table_text(&table, "%s", row ? entry->settings.items[k].value : entry->settings.items[k].key);
        table_end_row(&table);
    }
    page_table(html, "Inputs", &table);
}

static void write_page(Text *html, const Task *task, MapPanels *maps, const PngImage *chart) {
    const Comparison *comparison = maps->comparison;
    page_begin(html, "Comparison of finishing jobs", comparison->title);
    Text verdict = {0};
    describe_winner(&verdict, comparison);
    html_built(html, "p class=verdict", &verdict);
    Table table = {0};
    tabulate_cases(&table, comparison, true);
    page_table(html, NULL, &table);
    html_element(html, "p class=note", CASES_NOTE " " PARETO_NOTE);
    if (lacks_a_part(comparison))
        html_element(html, "p class=note", CORNER_NOTE);
    EACH_ITEM(const StudyCase, entry, &comparison->cases) {
        if (entry->failure) {
            text_addf(&verdict, "%s: %s", entry->label, entry->failure);
            html_built(html, "p class=warnings", &verdict);
        }
    }
    page_warnings(html, task);
    page_picture(html, chart, "Time against finish");
    if (maps->count)
        add_maps(html, maps);
    add_settings(html, comparison);
    page_end(html, task);
}

static bool write_files(Task *task, MapPanels *maps, const char *folder) {
    PngImage chart = draw_chart(maps->comparison), montage = draw_montage(maps);
    Text html = {0};
    write_page(&html, task, maps, &chart);
    bool ok = tagged_write(task, "compare", folder, "compare.png", &chart.png) &&
              (!maps->count || tagged_write(task, "compare", folder, "compare-scallop.png", &montage.png)) &&
              tagged_write(task, "compare", folder, "report.html", &html);
    text_free(&chart.png);
    text_free(&montage.png);
    text_free(&html);
    return ok;
}

static bool write_pictures(Task *task, const Comparison *comparison, const char *folder) {
    MapPanels maps = {.comparison = comparison};
    choose_panels(&maps);
    bool ok =
        parallel_for(task, "pictures", maps.count, draw_panel, &maps) && write_files(task, &maps, folder);
    for (size_t i = 0; i < maps.count; i++) {
        canvas_free(&maps.panels[i].canvas);
        text_free(&maps.fragments[i]);
    }
    canvas_free(&maps.key);
    return ok;
}

bool report_comparison_write(Task *task, const Comparison *comparison, const char *folder, bool images) {
    return (!images || write_pictures(task, comparison, folder)) &&
           tagged_retire_others(task, "compare", folder);
}
