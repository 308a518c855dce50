#include "report/section.h"

#include "report/figure/chart.h"
#include "report/wording.h"

#include <stdio.h>

#define PASSES_EACH_WAY 3.5

static bool choose_site(const Job *job, const Survey *survey, CrossSection *section) {
    static const MapId maps[] = {MAP_SCALLOP, MAP_DEVIATION};
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        const Statistic *statistic = &survey->statistics[maps[i]];
        if (!isnan(statistic->max) && statistic->highest.move < job->machining.path.count) {
            section->worst = map_infos[maps[i]].name;
            section->site = statistic->highest;
            return true;
        }
    }
    return false;
}

static Vec2 across_move(const Move *move) {
    Vec2 across = vec2_unit(vec2_left(vec3_xy(vec3_sub(move->to, move->from))));
    if (vec2_length(across) == 0)
        return (Vec2){1, 0};
    // Read from left to right or from front to back, whichever way the cutter went.
    return vec2_scale(across, across.x + 0.999 * across.y < 0 ? -1 : 1);
}

static Cut cut_at(const Job *job, const CrossSection *section, double distance) {
    return surface_at(job->surface, SIZE_MAX,
                      vec2_step(vec3_xy(section->site.at), section->across, distance));
}

// The passes are as far apart as the places of the cutter that made the two sides of the ridge.
static double choose_half_length(const Job *job, const CrossSection *section) {
    const Machining *machining = &job->machining;
    double diameter =
        machining->operations.items[machining_operation_of(machining, section->site.move)].tool.diameter;
    for (int attempt = 0; attempt < 6; attempt++) {
        double offset = diameter * 1e-4 * pow(4, attempt);
        Cut left = cut_at(job, section, -offset), right = cut_at(job, section, offset);
        double spacing = fabs(vec2_dot(vec3_xy(vec3_sub(right.reach.tip, left.reach.tip)), section->across));
        if (left.move != NO_MOVE && right.move != NO_MOVE && spacing > 1e-3 * diameter)
            return PASSES_EACH_WAY * lesser(spacing, diameter);
    }
    return diameter / 2;
}

// Least squares by projection: 1, x and x² less their parts along those before are orthogonal.
static void remove_parabola(Vec2 *points) {
    double bases[3][SECTION_POINTS], norms[3] = {0};
    for (int power = 0; power < 3; power++) {
        double *basis = bases[power], along = 0;
        for (int i = 0; i < SECTION_POINTS; i++)
            basis[i] = isnan(points[i].y) ? 0 : pow(points[i].x, power);
        for (int earlier = 0; earlier < power; earlier++) {
            double common = 0;
            for (int i = 0; i < SECTION_POINTS; i++)
                common += basis[i] * bases[earlier][i];
            for (int i = 0; i < SECTION_POINTS; i++)
                basis[i] -= common / norms[earlier] * bases[earlier][i];
        }
        for (int i = 0; i < SECTION_POINTS; i++) {
            norms[power] += square(basis[i]);
            along += isnan(points[i].y) ? 0 : basis[i] * points[i].y;
        }
        for (int i = 0; i < SECTION_POINTS; i++)
            points[i].y -= along / norms[power] * basis[i];
    }
}

static double or_nan(double height, double bottom) {
    return height > bottom && isfinite(height) ? height : NAN;
}

bool section_take(const Job *job, const Survey *survey, CrossSection *section) {
    if (!choose_site(job, survey, section))
        return false;
    const Part *part = job->machining.part;
    section->across = across_move(&job->machining.path.items[section->site.move]);
    double half = choose_half_length(job, section);
    PartHint hint = {0};
    for (int i = 0; i < SECTION_POINTS; i++) {
        double distance = half * (2.0 * i / (SECTION_POINTS - 1) - 1);
        Vec2 spot = vec2_step(vec3_xy(section->site.at), section->across, distance);
        Cut cut = cut_at(job, section, distance);
        double z = or_nan(cut.reach.z, job->machining.stock.box.min.z),
               relief = cut.move == NO_MOVE ? NAN : z;
        if (part && !isnan(relief)) {
            Nearest nearest = part_nearest(part, vec3_at(spot, z), &hint);
            relief = nearest.over ? nearest.distance : NAN;
        }
        section->surface[i] = (Vec2){distance, z};
        section->part[i] = (Vec2){distance, part ? or_nan(part_height(part, spot), -INFINITY) : NAN};
        section->relief_um[i] = (Vec2){distance, relief * UM_PER_MM};
    }
    if (!part)
        remove_parabola(section->relief_um);
    return true;
}

bool section_draw(const Job *job, const CrossSection *section, Canvas *canvas) {
    enum { UPPER_HEIGHT = 440, HEIGHT = 800, MIDDLE = SECTION_POINTS / 2 };
    if (!canvas_open(canvas, CHART_WIDTH, HEIGHT))
        return false;
    bool has_part = job->machining.part;
    char title[96];
    snprintf(title, sizeof title, "Section through the worst %s", section->worst);
    Text subtitle = {0};
    text_addf(&subtitle, "%s  ·  at ", job->title);
    describe_site(&subtitle, &job->machining, section->site);
    text_addf(&subtitle, "  ·  across the passes, at %.0f° to X",
              round(degrees(atan2(section->across.y, section->across.x))) + 0.0);
    Axis x = {"Distance from the worst point, in plan (mm)", section->surface[0].x, -section->surface[0].x,
              false};
    Series relief[] = {{SERIES_AREA, NULL, COLOUR_BLUE, section->relief_um, SECTION_POINTS, NULL},
                       {SERIES_Y_RULE, NULL, COLOUR_ORANGE, &(Vec2){0, 0}, has_part, NULL},
                       {SERIES_POINTS, NULL, COLOUR_ALARM, &section->relief_um[MIDDLE], 1, NULL}};
    Axis y = {.label = has_part ? "Distance from the part (µm)" : "Z less a fitted parabola (µm)"};
    chart_draw(&(Chart){title, subtitle.failed ? NULL : subtitle.chars, x, y, relief, COUNT_OF(relief)},
               canvas, (Box2){{0, 0}, {CHART_WIDTH, UPPER_HEIGHT}});
    Series heights[] = {
        {SERIES_AREA, "Machined surface", COLOUR_BLUE, section->surface, SECTION_POINTS, NULL},
        {SERIES_DASHES, "Part", COLOUR_ORANGE, section->part, has_part ? SECTION_POINTS : 0, NULL},
        {SERIES_POINTS, "Worst point", COLOUR_ALARM, &section->surface[MIDDLE], 1, NULL}};
    chart_draw(&(Chart){NULL, NULL, x, {.label = "Z (mm)"}, heights, COUNT_OF(heights)}, canvas,
               (Box2){{0, UPPER_HEIGHT - 20}, {CHART_WIDTH, HEIGHT}});
    bool ok = !subtitle.failed;
    text_free(&subtitle);
    return ok;
}
