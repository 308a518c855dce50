#include "state/study.h"

#include <stdlib.h>
#include <string.h>

static void read_overlay(const json_t *facts, Overlay *overlay) {
    const json_t *allowed = json_object_get(facts, "allowed"), *colours = json_object_get(facts, "colours");
    *overlay = (Overlay){.name = fact_text(facts, "name"),
                         .label = fact_text(facts, "label"),
                         .title = fact_text(facts, "title"),
                         .unit = fact_text(facts, "unit"),
                         .least = fact_item(allowed, 0),
                         .most = fact_item(allowed, 1),
                         .low = fact_item(json_object_get(facts, "range"), 0),
                         .high = fact_item(json_object_get(facts, "range"), 1),
                         .worst_word = "worst",
                         .spares_rest = json_is_true(json_object_get(facts, "spares_rest")),
                         .worst = {NAN, NAN, NAN},
                         .worst_value = NAN};
    for (size_t i = 0; i < RAMP_STEPS; i++)
        overlay->ramp[i] =
            RGB(json_integer_value(json_array_get(colours, i * json_array_size(colours) / RAMP_STEPS)));
}

static void turn_outline(Buffer *solid, const json_t *pairs, Rgba colour) {
    Vec2 outline[64];
    int count = 0;
    for (size_t i = 0; i + 1 < json_array_size(pairs) && count < (int)COUNT_OF(outline); i += 2)
        outline[count++] = (Vec2){fact_item(pairs, i), fact_item(pairs, i + 1)};
    solid_turn(solid, outline, count, colour);
}

static bool read_leg(const json_t *facts, Leg *leg) {
    leg->name = fact_text(facts, "name");
    leg->tool = fact_text(facts, "tool");
    leg->first = (size_t)json_integer_value(json_object_get(facts, "first_move"));
    leg->end = leg->first + (size_t)json_integer_value(json_object_get(facts, "moves"));
    const json_t *outline = json_object_get(facts, "outline");
    turn_outline(&leg->cutter, json_object_get(outline, "flutes"), RGB(0xe8b84a));
    turn_outline(&leg->cutter, json_object_get(outline, "shank"), RGB(0xc3c9d1));
    turn_outline(&leg->cutter, json_object_get(outline, "holder"), RGB(0x69727e));
    return !leg->cutter.failed;
}

static bool trace_moves(Study *study, Leg *leg) {
    const double made_up_feed = 1000.0 / 60;
    double size = box3_diagonal(study->stock);
    Vec3 origin = study->stock.min;
    Pen draft = {.lines = &leg->feeds[QUALITY_DRAFT], .origin = origin, .tolerance = size / 400};
    Pen sharp = {.lines = &leg->feeds[QUALITY_SHARP], .origin = origin, .tolerance = 0.001};
    Pen rapid = {.lines = &leg->rapids, .origin = origin};
    cuspmap_move move;
    for (size_t i = leg->first; i < leg->end && cuspmap_result_move(study->result, i, &move); i++) {
        Vec3 from = vec3_of(move.from), to = vec3_of(move.to);
        pen_line(move.rapid ? &rapid : &sharp, from, to);
        if (!move.rapid)
            pen_line(&draft, from, to);
        bool timed = isfinite(move.seconds);
        study->timed = study->timed && timed;
        study->starts[i + 1] =
            study->starts[i] + (timed ? move.seconds : vec3_distance(to, from) / made_up_feed);
    }
    pen_lift(&draft);
    pen_lift(&sharp);
    pen_lift(&rapid);
    return !draft.lines->failed && !sharp.lines->failed && !rapid.lines->failed;
}

static bool drape_line(Study *study, Vec3 from, Vec3 to) {
    enum { SAMPLES = 241 };
    cuspmap_error error;
    cuspmap_result *section = cuspmap_sample_line(study->result, 0, (double[]){from.x, from.y},
                                                  (double[]){to.x, to.y}, SAMPLES, NULL, NULL, &error);
    if (!section)
        return false;
    const float *heights = cuspmap_result_array(section, "part", NULL);
    Pen pen = {
        .lines = &study->part, .origin = study->stock.min, .tolerance = box3_diagonal(study->stock) / 4000};
    Vec3 last = {0, 0, NAN};
    for (int i = 0; heights && i < SAMPLES; i++) {
        Vec3 at = vec3_lerp(from, to, i / (SAMPLES - 1.0));
        at.z = heights[i];
        if (isfinite(last.z + at.z))
            pen_line(&pen, last, at);
        last = at;
    }
    pen_lift(&pen);
    cuspmap_result_free(section);
    return !study->part.failed;
}

// A net, since a second surface within microns of the first would only flicker through it.
static bool drape_part(Study *study) {
    Rect plan = plan_of(study->stock);
    double pitch = fmax(plan.w, plan.h) / 32;
    int columns = (int)ceil(plan.w / pitch), rows = (int)ceil(plan.h / pitch);
    bool ok = true;
    for (int i = 0; ok && i <= columns; i++) {
        double x = plan.x + plan.w * i / columns;
        ok = drape_line(study, (Vec3){x, plan.y, 0}, (Vec3){x, plan.y + plan.h, 0});
    }
    for (int j = 0; ok && j <= rows; j++) {
        double y = plan.y + plan.h * j / rows;
        ok = drape_line(study, (Vec3){plan.x, y, 0}, (Vec3){plan.x + plan.w, y, 0});
    }
    return ok;
}

static bool read_facts(Study *study) {
    const json_t *maps = json_object_get(study->facts, "maps"),
                 *stock = json_object_get(study->facts, "stock");
    const json_t *operations = json_object_get(study->facts, "operations");
    study->stock = (Box3){fact_point(stock, 0), fact_point(stock, 3)};
    study->voxel = json_is_true(json_object_get(study->facts, "voxel"));
    study->moves = (size_t)json_integer_value(json_object_get(study->facts, "moves"));
    study->overlays = calloc(json_array_size(maps) + 1, sizeof *study->overlays);
    study->legs = calloc(json_array_size(operations) + 1, sizeof *study->legs);
    study->starts = calloc(study->moves + 1, sizeof *study->starts);
    if (!study->overlays || !study->legs || !study->starts)
        return false;
    for (size_t i = 0; i < json_array_size(maps); i++)
        read_overlay(json_array_get(maps, i), &study->overlays[study->overlay_count++]);
    for (size_t i = 0; i < json_array_size(operations); i++) {
        Leg *leg = &study->legs[study->leg_count++];
        if (!read_leg(json_array_get(operations, i), leg) || !trace_moves(study, leg))
            return false;
    }
    return !study_overlay(study, "deviation") || drape_part(study);
}

Study *study_new(cuspmap_result *result) {
    Study *study = result ? malloc(sizeof *study) : NULL;
    if (!study) {
        cuspmap_result_free(result);
        return NULL;
    }
    *study = (Study){.users = 1, .result = result, .facts = facts_of(result), .timed = true};
    if (study->facts && read_facts(study))
        return study;
    study_release(study);
    return NULL;
}

Study *study_hold(Study *study) {
    if (study)
        study->users++;
    return study;
}

void study_release(Study *study) {
    if (!study || --study->users > 0)
        return;
    for (int i = 0; i < study->leg_count; i++) {
        Leg *leg = &study->legs[i];
        buffer_free(&leg->cutter);
        buffer_free(&leg->feeds[QUALITY_DRAFT]);
        buffer_free(&leg->feeds[QUALITY_SHARP]);
        buffer_free(&leg->rapids);
    }
    buffer_free(&study->part);
    free(study->overlays);
    free(study->legs);
    free(study->starts);
    json_decref(study->facts);
    json_decref(study->report);
    cuspmap_result_free(study->result);
    free(study);
}

void study_take_report(Study *study, json_t *facts) {
    study->report = json_incref(facts);
    for (int i = 0; i < study->overlay_count; i++) {
        Overlay *overlay = &study->overlays[i];
        const json_t *map = json_object_get(json_object_get(facts, "maps"), overlay->name);
        if (!map)
            continue;
        overlay->low = fact_item(json_object_get(map, "range"), 0);
        overlay->high = fact_item(json_object_get(map, "range"), 1);
        overlay->worst = fact_point(json_object_get(map, "worst_at"), 0);
        overlay->worst_value = fact_number(map, "worst");
        overlay->worst_word = fact_text(map, "worst_word");
    }
}

const Overlay *study_overlay(const Study *study, const char *name) {
    for (int i = 0; study && i < study->overlay_count; i++)
        if (strcmp(study->overlays[i].name, name) == 0)
            return &study->overlays[i];
    return NULL;
}

static size_t move_index(const Study *study, double position) {
    return (size_t)clamp(ceil(position) - 1, 0, (double)study->moves - 1);
}

double study_seconds_at(const Study *study, double position) {
    size_t move = move_index(study, position);
    const double *start = &study->starts[move];
    return start[0] + clamp(position - (double)move, 0, 1) * (start[1] - start[0]);
}

double study_position_at(const Study *study, double seconds) {
    if (seconds <= 0 || seconds >= study->starts[study->moves])
        return seconds <= 0 ? 0 : (double)study->moves;
    size_t low = 0, high = study->moves;
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(study->starts[middle] <= seconds ? &low : &high) = middle;
    }
    return (double)low + (seconds - study->starts[low]) / (study->starts[high] - study->starts[low]);
}

const Leg *study_leg_at(const Study *study, double position) {
    const Leg *leg = study->legs;
    while (leg->end <= move_index(study, position) && leg + 1 < study->legs + study->leg_count)
        leg++;
    return leg;
}

cuspmap_move study_move_at(const Study *study, double position) {
    cuspmap_move move = {0};
    cuspmap_result_move(study->result, move_index(study, position), &move);
    return move;
}

Vec3 study_tip_at(const Study *study, double position) {
    cuspmap_move move = study_move_at(study, position);
    return vec3_lerp(vec3_of(move.from), vec3_of(move.to),
                     clamp(position - (double)move_index(study, position), 0, 1));
}
