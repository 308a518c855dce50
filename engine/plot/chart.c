#include "plot/chart.h"
#include "plot/tolerances.h"

#include "plot/axes.h"

#include <stdio.h>

#define LINE_WIDTH 2.0
#define POINT_RADIUS 5.5

enum { TICK_LIMIT = 32, LABEL_LIMIT = 128 };
enum { LABEL_ROOM = 64 }; // for nearly any tick, so that stacked charts line up

// An axis with its range settled. A logarithmic one's range is in powers of ten.
typedef struct {
    double low, high;
    bool logarithmic;
    int tick_count;
    double ticks[TICK_LIMIT];
    Numeral labels[TICK_LIMIT];
} AxisScale;

typedef struct {
    Canvas *canvas;
    Box2 plot;
    AxisScale x, y;
} ChartFrame;

static double to_axis(bool logarithmic, double value) {
    return logarithmic ? log10(value) : value;
}

static void cover_series(AxisScale *scale, const Series *series, bool upright) {
    if (series->kind == (upright ? SERIES_X_RULE : SERIES_Y_RULE))
        return;
    for (size_t i = 0; i < series->count; i++) {
        double value = to_axis(scale->logarithmic, upright ? series->points[i].y : series->points[i].x);
        if (isfinite(value))
            scale->low = min(scale->low, value), scale->high = max(scale->high, value);
    }
}

static AxisScale fit_scale(const Chart *chart, bool upright) {
    const Axis *axis = upright ? &chart->y : &chart->x;
    AxisScale scale = {to_axis(axis->logarithmic, axis->low), to_axis(axis->logarithmic, axis->high),
                       .logarithmic = axis->logarithmic};
    if (scale.high > scale.low && isfinite(scale.high - scale.low))
        return scale;
    scale.low = INFINITY, scale.high = -INFINITY;
    bool padded = upright; // lines run from side to side, but nothing should lie on the frame
    for (size_t i = 0; i < chart->series_count; i++) {
        cover_series(&scale, &chart->series[i], upright);
        padded |= chart->series[i].kind == SERIES_POINTS || chart->series[i].kind == SERIES_X_RULE;
    }
    if (scale.low > scale.high)
        scale.low = 0, scale.high = 1;
    double span = scale.high - scale.low, size = max(fabs(scale.low), fabs(scale.high));
    double pad = span > AXIS_ROUNDING * size ? (padded ? 0.06 * span : 0) : size > 0 ? 0.1 * size : 1;
    scale.low -= scale.low == 0 && !scale.logarithmic && span > 0 ? 0 : pad;
    scale.high += pad;
    return scale;
}

// At 1, 2 and 5 times the powers of ten, or at some of the powers alone if there are many.
static void add_logarithmic_ticks(AxisScale *scale, double pixels) {
    static const double digits[] = {1, 2, 5};
    double decade = pixels / (scale->high - scale->low);
    int stride = (int)clamp(ceil(80 / decade), 1, 100);
    for (int power = (int)floor(scale->low); power <= scale->high; power += stride)
        for (size_t i = 0; i < (decade > 170 ? COUNT_OF(digits) : 1); i++) {
            double value = digits[i] * pow(10, power), place = log10(value);
            if (place < scale->low - AXIS_ROUNDING || place > scale->high + AXIS_ROUNDING ||
                scale->tick_count == TICK_LIMIT)
                continue;
            snprintf(scale->labels[scale->tick_count].text, sizeof scale->labels->text, "%g", value);
            scale->ticks[scale->tick_count++] = value;
        }
}

static void add_ticks(AxisScale *scale, double pixels, bool upright) {
    if (scale->logarithmic && scale->high - scale->low >= 1) {
        add_logarithmic_ticks(scale, pixels);
        return;
    }
    Ticks ticks = scale->logarithmic
                      ? axis_ticks(pow(10, scale->low), pow(10, scale->high), pixels / 2, upright)
                      : axis_ticks(scale->low, scale->high, pixels, upright);
    scale->tick_count = min_int(ticks.count, TICK_LIMIT);
    for (int k = 0; k < scale->tick_count; k++) {
        scale->ticks[k] = tick_value(ticks, k);
        scale->labels[k] = tick_label(ticks, k);
    }
}

static double share_of(const AxisScale *scale, double value) {
    return (to_axis(scale->logarithmic, value) - scale->low) / (scale->high - scale->low);
}

static Vec2 to_pixels(const ChartFrame *frame, Vec2 point) {
    return (Vec2){lerp(frame->plot.min.x, frame->plot.max.x, share_of(&frame->x, point.x)),
                  lerp(frame->plot.max.y, frame->plot.min.y, share_of(&frame->y, point.y))};
}

static void draw_axes(const ChartFrame *frame, const Chart *chart, Box2 area) {
    Canvas *canvas = frame->canvas;
    Box2 plot = frame->plot;
    for (int k = 0; k < frame->x.tick_count; k++) {
        double x = floor(to_pixels(frame, (Vec2){frame->x.ticks[k], 1}).x);
        canvas_fill(canvas, (Box2){{x, plot.min.y}, {x + 1, plot.max.y}}, COLOUR_RULE, 1);
        draw_tick(canvas, plot, false, x, frame->x.labels[k].text);
    }
    for (int k = 0; k < frame->y.tick_count; k++) {
        double y = floor(to_pixels(frame, (Vec2){1, frame->y.ticks[k]}).y);
        canvas_fill(canvas, (Box2){{plot.min.x, y}, {plot.max.x, y + 1}}, COLOUR_RULE, 1);
        draw_tick(canvas, plot, true, y, frame->y.labels[k].text);
    }
    draw_axis_frame(canvas, plot, area.min.x + FIGURE_MARGIN, chart->x.label, chart->y.label);
}

static void fill_below(const ChartFrame *frame, Vec2 from, Vec2 to, Colour colour) {
    if (!isfinite(vec2_distance(from, to)))
        return;
    Box2 plot = frame->plot;
    int end = (int)ceil(clamp(to.x, plot.min.x, plot.max.x) - 0.5);
    for (int x = (int)ceil(clamp(from.x, plot.min.x, plot.max.x) - 0.5); x < end; x++) {
        double y = lerp(from.y, to.y, (x + 0.5 - from.x) / (to.x - from.x));
        canvas_fill(frame->canvas, (Box2){{x, y}, {x + 1, plot.max.y}}, colour, 0.14);
    }
}

// Dashes run on round the corners, so that they also show on a curve of many short pieces.
static void draw_dashed(const ChartFrame *frame, Vec2 from, Vec2 to, Colour colour, double *travelled) {
    const double period = 15, dash = 8;
    double length = vec2_distance(from, to), phase = fmod(*travelled, period);
    if (!(length > 0 && length < 1e5))
        return;
    for (int k = 0; k * period - phase < length; k++) {
        double start = k * period - phase;
        if (start + dash > 0)
            canvas_line(frame->canvas, vec2_lerp(from, to, max(start, 0) / length),
                        vec2_lerp(from, to, min(start + dash, length) / length), LINE_WIDTH, colour);
    }
    *travelled += length;
}

static void draw_curve(const ChartFrame *frame, const Series *series) {
    double travelled = 0;
    for (size_t i = 1; i < series->count; i++) {
        Vec2 from = to_pixels(frame, series->points[i - 1]), to = to_pixels(frame, series->points[i]);
        if (series->kind == SERIES_AREA)
            fill_below(frame, from, to, series->colour);
        if (series->kind == SERIES_DASHES)
            draw_dashed(frame, from, to, series->colour, &travelled);
        else
            canvas_line(frame->canvas, from, to, LINE_WIDTH, series->colour);
    }
}

static void draw_point(Canvas *canvas, Vec2 at, Colour colour) {
    canvas_disc(canvas, at, POINT_RADIUS + 1.5, COLOUR_WHITE);
    canvas_disc(canvas, at, POINT_RADIUS, colour);
}

static void draw_series(const ChartFrame *frame, const Series *series) {
    Box2 plot = frame->plot;
    bool upright = series->kind == SERIES_X_RULE;
    if (series->kind <= SERIES_AREA)
        draw_curve(frame, series);
    for (size_t i = 0; series->kind > SERIES_AREA && i < series->count; i++) {
        Vec2 at = to_pixels(frame, series->points[i]);
        if (series->kind == SERIES_POINTS)
            draw_point(frame->canvas, at, series->colour);

        else
            canvas_dashes(frame->canvas, upright ? (Vec2){at.x, plot.min.y} : (Vec2){plot.min.x, at.y},
                          upright ? (Vec2){at.x, plot.max.y} : (Vec2){plot.max.x, at.y}, 1.6, series->colour);
    }
}

// The places of the labelled points and of their labels so far.
typedef struct {
    Box2 boxes[2 * LABEL_LIMIT];
    size_t count, points;
} LabelLayout;

// A label keeps farther from other points than from its `own`, or it would seem to be theirs.
static bool has_room(const LabelLayout *taken, Box2 plot, Box2 box, Vec2 own) {
    for (size_t i = 0; i < taken->count; i++) {
        bool other = i < taken->points && vec2_distance(box2_centre(taken->boxes[i]), own) > POINT_RADIUS;
        if (box2_meets(box2_grown(taken->boxes[i], other ? 2 * POINT_RADIUS : 0), box))
            return false;
    }
    return taken->count < COUNT_OF(taken->boxes) && box2_holds(plot, box.min) && box2_holds(plot, box.max);
}

// Tries the places round the point, then farther out with a leader. A label with no room is left out.
static void draw_label(const ChartFrame *frame, LabelLayout *taken, Vec2 at, const char *label) {
    static const Vec2 ways[] = {{1, -1}, {1, 0}, {-1, 1}, {-1, 0}, {1, 1}, {-1, -1}, {0, -1}, {0, 1}};
    TextStyle style = {.size = 16, .colour = COLOUR_TEXT, .align = ALIGN_CENTRE, .room = 340};
    Vec2 half = {min(text_width(style, label), style.room) / 2 + 2, 9};
    for (size_t attempt = 0; attempt < 4 * COUNT_OF(ways); attempt++) {
        size_t ring = attempt / COUNT_OF(ways);
        Vec2 way = ways[attempt % COUNT_OF(ways)],
             end = vec2_step(at, vec2_unit(way), 10 + 24.0 * (double)ring);
        Vec2 centre = {end.x + way.x * half.x, end.y + way.y * half.y};
        Box2 box = {vec2_sub(centre, half), vec2_add(centre, half)};
        if (!has_room(taken, frame->plot, box, at))
            continue;
        taken->boxes[taken->count++] = box;
        if (ring > 0)
            canvas_line(frame->canvas, vec2_step(at, vec2_unit(way), POINT_RADIUS + 2), end, 1, COLOUR_MUTED);
        canvas_fill(frame->canvas, box, COLOUR_WHITE, 0.75);
        canvas_text(frame->canvas, centre, style, label);
        return;
    }
}

static void draw_labels(const ChartFrame *frame, const Chart *chart) {
    LabelLayout taken = {.count = 0};
    const Series *end = chart->series + chart->series_count;
    for (const Series *series = chart->series; series < end; series++)
        for (size_t i = 0; series->labels && i < series->count && taken.count < LABEL_LIMIT; i++) {
            Vec2 at = to_pixels(frame, series->points[i]);
            taken.boxes[taken.count++] = box2_grown((Box2){at, at}, POINT_RADIUS + 1);
        }
    taken.points = taken.count;
    // The series on top has the first choice.
    for (const Series *series = end; series-- > chart->series;)
        for (size_t i = 0; series->labels && i < series->count; i++)
            if (series->labels[i])
                draw_label(frame, &taken, to_pixels(frame, series->points[i]), series->labels[i]);
}

static void draw_key(Canvas *canvas, Box2 key, const Series *series) {
    Vec2 centre = box2_centre(key), left = {key.min.x, centre.y}, right = {key.max.x, centre.y};
    if (series->kind == SERIES_POINTS)
        draw_point(canvas, centre, series->colour);

    else if (series->kind == SERIES_LINE || series->kind == SERIES_AREA)
        canvas_line(canvas, left, right, LINE_WIDTH, series->colour);
    else
        canvas_dashes(canvas, left, right, LINE_WIDTH, series->colour);
}

// Returns its height. With a NULL canvas that is all it does.
static double draw_legend(Canvas *canvas, const Chart *chart, Box2 area, double top) {
    Legend legend = {.area = {{area.min.x + FIGURE_MARGIN, top}, {area.max.x - FIGURE_MARGIN, area.max.y}}};
    for (size_t i = 0; i < chart->series_count; i++) {
        const Series *series = &chart->series[i];
        if (!series->name || !series->count)
            continue;
        Box2 key = legend_add(&legend, canvas, series->name);
        if (canvas)
            draw_key(canvas, key, series);
    }
    return legend_height(&legend);
}

void chart_draw(const Chart *chart, Canvas *canvas, Box2 area) {
    ChartFrame frame = {canvas, area, fit_scale(chart, false), fit_scale(chart, true)};
    frame.plot.min.y = round(area.min.y + titles_height(chart->title, chart->subtitle) + 10);
    frame.plot.max.y = round(area.max.y - AXIS_ROOM_BELOW - draw_legend(NULL, chart, area, 0) - 12);
    add_ticks(&frame.y, box2_size(frame.plot).y, true);
    double widest = 0;
    for (int k = 0; k < frame.y.tick_count; k++)
        widest = max(widest, text_width(LABEL_STYLE(ALIGN_LEFT), frame.y.labels[k].text));
    frame.plot.min.x = round(area.min.x + FIGURE_MARGIN + 44 + max(widest, LABEL_ROOM));
    frame.plot.max.x = round(area.max.x - FIGURE_MARGIN - 8);
    add_ticks(&frame.x, box2_size(frame.plot).x, false);

    draw_titles(canvas, area, chart->title, chart->subtitle);
    draw_axes(&frame, chart, area);
    draw_legend(canvas, chart, area, frame.plot.max.y + AXIS_ROOM_BELOW + 2);
    Box2 clip = canvas->clip;
    canvas->clip = box2_common(clip, frame.plot);
    for (size_t i = 0; i < chart->series_count; i++)
        draw_series(&frame, &chart->series[i]);
    draw_labels(&frame, chart);
    canvas->clip = clip;
}
