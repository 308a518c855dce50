#include "model/model.h"
#include "tolerances.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define UNKNOWN_FEED (1000.0 / 60) // mm/s: playback's pace through a move that has no feed

void overlay_read_range(Overlay *overlay, const json_t *json) {
    overlay->low = item_number(json_object_get(json, "range"), 0);
    overlay->high = item_number(json_object_get(json, "range"), 1);
}

static void read_overlay(const json_t *json, Overlay *overlay) {
    const json_t *allowed = json_object_get(json, "allowed"), *colours = json_object_get(json, "colours");
    *overlay = (Overlay){.name = field_text(json, "name"),
                         .label = field_text(json, "label"),
                         .title = field_text(json, "title"),
                         .unit = field_text(json, "unit"),
                         .least = item_number(allowed, 0),
                         .most = item_number(allowed, 1),
                         .worst_word = "worst",
                         .spares_rest = json_is_true(json_object_get(json, "spares_rest")),
                         .worst = {NAN, NAN, NAN},
                         .worst_value = NAN};
    overlay_read_range(overlay, json);
    for (size_t i = 0; i < RAMP_STEPS; i++)
        overlay->ramp[i] =
            RGB(json_integer_value(json_array_get(colours, i * json_array_size(colours) / RAMP_STEPS)));
}

static void revolve_outline(Buffer *solid, const json_t *pairs, Rgba colour) {
    Vec2 outline[64];
    int count = 0;
    for (size_t i = 0; i + 1 < json_array_size(pairs) && count < (int)COUNT_OF(outline); i += 2)
        outline[count++] = (Vec2){item_number(pairs, i), item_number(pairs, i + 1)};
    solid_revolve(solid, outline, count, colour);
}

static bool read_operation(const json_t *json, ModelOperation *operation) {
    operation->name = field_text(json, "name");
    operation->tool = field_text(json, "tool");
    operation->first = (size_t)json_integer_value(json_object_get(json, "first_move"));
    operation->end = operation->first + (size_t)json_integer_value(json_object_get(json, "moves"));
    const json_t *outline = json_object_get(json, "outline");
    revolve_outline(&operation->cutter, json_object_get(outline, "flutes"), RGB(0xe8b84a));
    revolve_outline(&operation->cutter, json_object_get(outline, "shank"), RGB(0xc3c9d1));
    revolve_outline(&operation->cutter, json_object_get(outline, "holder"), RGB(0x69727e));
    return !operation->cutter.failed;
}

static bool trace_moves(JobModel *model, ModelOperation *operation) {

    double size = box3_diagonal(model->stock);
    Vec3 origin = model->stock.min;
    LineBuilder draft = {
        .lines = &operation->feeds[QUALITY_DRAFT], .origin = origin, .tolerance = size * DRAFT_PATH_ERROR};
    LineBuilder sharp = {
        .lines = &operation->feeds[QUALITY_SHARP], .origin = origin, .tolerance = SHARP_PATH_ERROR};
    LineBuilder rapid = {.lines = &operation->rapids, .origin = origin};
    cuspmap_move move;
    for (size_t i = operation->first; i < operation->end && cuspmap_result_move(model->result, i, &move);
         i++) {
        Vec3 from = vec3_of(move.from), to = vec3_of(move.to);
        lines_add(move.rapid ? &rapid : &sharp, from, to);
        if (!move.rapid)
            lines_add(&draft, from, to);
        bool timed = isfinite(move.seconds);
        model->timed = model->timed && timed;
        model->starts[i + 1] =
            model->starts[i] + (timed ? move.seconds : vec3_distance(to, from) / UNKNOWN_FEED);
    }
    lines_flush(&draft);
    lines_flush(&sharp);
    lines_flush(&rapid);
    return !draft.lines->failed && !sharp.lines->failed && !rapid.lines->failed;
}

static bool wireframe_line(JobModel *model, Vec2 from, Vec2 along) {
    enum { SAMPLES = 241 };
    cuspmap_error error;
    cuspmap_result *section =
        cuspmap_sample_line(model->result, 0, (double[]){from.x, from.y},
                            (double[]){from.x + along.x, from.y + along.y}, SAMPLES, NULL, NULL, &error);
    if (!section)
        return false;
    const float *heights = cuspmap_result_array(section, "part", NULL);
    LineBuilder builder = {.lines = &model->part,
                           .origin = model->stock.min,
                           .tolerance = box3_diagonal(model->stock) * WIREFRAME_ERROR};
    Vec3 last = {0, 0, NAN};
    for (int i = 0; heights && i < SAMPLES; i++) {
        Vec3 at = vec3_at(vec2_step(from, along, i / (SAMPLES - 1.0)), heights[i]);
        if (isfinite(last.z + at.z))
            lines_add(&builder, last, at);
        last = at;
    }
    lines_flush(&builder);
    cuspmap_result_free(section);
    return !model->part.failed;
}

// A wireframe, since a second surface within microns of the first would only flicker through it.
static bool wireframe_part(JobModel *model) {
    Rect plan = footprint(model->stock);
    enum { MOST_GAPS = 32 };
    double pitch = fmax(plan.w, plan.h) / MOST_GAPS;
    int columns = (int)ceil(plan.w / pitch), rows = (int)ceil(plan.h / pitch);
    bool ok = true;
    for (int i = 0; ok && i <= columns; i++)
        ok = wireframe_line(model, (Vec2){plan.x + plan.w * i / columns, plan.y}, (Vec2){0, plan.h});
    for (int j = 0; ok && j <= rows; j++)
        ok = wireframe_line(model, (Vec2){plan.x, plan.y + plan.h * j / rows}, (Vec2){plan.w, 0});
    return ok;
}

static bool read_description(JobModel *model) {
    const json_t *maps = json_object_get(model->json, "maps"), *stock = json_object_get(model->json, "stock");
    const json_t *operations = json_object_get(model->json, "operations");
    model->stock = (Box3){item_point(stock, 0), item_point(stock, 3)};
    model->voxel = json_is_true(json_object_get(model->json, "voxel"));
    model->moves = (size_t)json_integer_value(json_object_get(model->json, "moves"));
    model->overlays = calloc(json_array_size(maps) + 1, sizeof *model->overlays);
    model->operations = calloc(json_array_size(operations) + 1, sizeof *model->operations);
    model->starts = calloc(model->moves + 1, sizeof *model->starts);
    if (!model->overlays || !model->operations || !model->starts)
        return false;
    for (size_t i = 0; i < json_array_size(maps); i++)
        read_overlay(json_array_get(maps, i), &model->overlays[model->overlay_count++]);
    for (size_t i = 0; i < json_array_size(operations); i++) {
        ModelOperation *operation = &model->operations[model->operation_count++];
        if (!read_operation(json_array_get(operations, i), operation) || !trace_moves(model, operation))
            return false;
    }
    return !model_overlay(model, "deviation") || wireframe_part(model);
}

JobModel *model_new(cuspmap_result *result) {
    JobModel *model = result ? malloc(sizeof *model) : NULL;
    if (!model) {
        cuspmap_result_free(result);
        return NULL;
    }
    *model = (JobModel){.users = 1, .result = result, .json = parse_result(result), .timed = true};
    if (model->json && read_description(model))
        return model;
    model_release(model);
    return NULL;
}

JobModel *model_hold(JobModel *model) {
    if (model)
        model->users++;
    return model;
}

void model_release(JobModel *model) {
    assert(!model || model->users > 0);
    if (!model || --model->users > 0)
        return;
    for (int i = 0; i < model->operation_count; i++) {
        ModelOperation *operation = &model->operations[i];
        buffer_free(&operation->cutter);
        buffer_free(&operation->feeds[QUALITY_DRAFT]);
        buffer_free(&operation->feeds[QUALITY_SHARP]);
        buffer_free(&operation->rapids);
    }
    buffer_free(&model->part);
    free(model->overlays);
    free(model->operations);
    free(model->starts);
    json_decref(model->json);
    json_decref(model->report);
    cuspmap_result_free(model->result);
    free(model);
}

void model_take_report(JobModel *model, json_t *json) {
    model->report = json_incref(json);
    for (int i = 0; i < model->overlay_count; i++) {
        Overlay *overlay = &model->overlays[i];
        const json_t *map = json_object_get(json_object_get(json, "maps"), overlay->name);
        if (!map)
            continue;
        overlay_read_range(overlay, map);
        overlay->worst = item_point(json_object_get(map, "worst_at"), 0);
        overlay->worst_value = field_number(map, "worst");
        overlay->worst_word = field_text(map, "worst_word");
    }
}

const Overlay *model_overlay(const JobModel *model, const char *name) {
    for (int i = 0; model && i < model->overlay_count; i++)
        if (strcmp(model->overlays[i].name, name) == 0)
            return &model->overlays[i];
    return NULL;
}

static size_t move_index(const JobModel *model, double position) {
    return (size_t)clamp(ceil(position) - 1, 0, (double)model->moves - 1);
}

double model_seconds_at(const JobModel *model, double position) {
    size_t move = move_index(model, position);
    const double *start = &model->starts[move];
    return start[0] + clamp(position - (double)move, 0, 1) * (start[1] - start[0]);
}

double model_position_at(const JobModel *model, double seconds) {
    if (seconds <= 0 || seconds >= model->starts[model->moves])
        return seconds <= 0 ? 0 : (double)model->moves;
    size_t low = 0, high = model->moves;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(model->starts[middle] <= seconds ? &low : &high) = middle;
    }
    return (double)low + (seconds - model->starts[low]) / (model->starts[high] - model->starts[low]);
}

const ModelOperation *model_leg_at(const JobModel *model, double position) {
    const ModelOperation *operation = model->operations;
    while (operation->end <= move_index(model, position) &&
           operation + 1 < model->operations + model->operation_count)
        operation++;
    return operation;
}

cuspmap_move model_move_at(const JobModel *model, double position) {
    cuspmap_move move = {0};
    cuspmap_result_move(model->result, move_index(model, position), &move);
    return move;
}

Vec3 model_tip_at(const JobModel *model, double position) {
    cuspmap_move move = model_move_at(model, position);
    return vec3_lerp(vec3_of(move.from), vec3_of(move.to),
                     clamp(position - (double)move_index(model, position), 0, 1));
}
