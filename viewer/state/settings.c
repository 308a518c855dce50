#include "state/settings.h"

#include <stdio.h>
#include <string.h>

static const KnobFacts knobs[KNOB_COUNT] = {
    [KNOB_STEPOVER] = {"stepover", "Step-over", "mm", 0.01, 1},
    [KNOB_STEPDOWN] = {"stepdown", "Step-down", "mm", 0.01, 1},
    [KNOB_SCALLOP] = {"scallop_um", "Scallop", "µm", 0.5, 200},
    [KNOB_ANGLE] = {"angle", "Angle", "°", 0, 180},
    [KNOB_DIAMETER] = {"diameter", "Diameter", "mm", 0.5, 32},
    [KNOB_CORNER] = {"corner_radius", "Corner", "mm", 0.02, 0.5},
};

static double two_digits(double value) {
    double unit = pow(10, floor(log10(value)) - 1);
    return round(value / unit) * unit;
}

static bool strategy_has(const Settings *settings, Knob knob) {
    const json_t *keys = json_object_get(json_object_get(settings->finish, "strategies"), settings->strategy);
    for (size_t i = 0; knob < KNOB_COUNT && i < json_array_size(keys); i++)
        if (strcmp(json_string_value(json_array_get(keys, i)), knobs[knob].key) == 0)
            return true;
    return false;
}

// Spacings that the scene does not give start at what would leave the same scallop on a level plane.
static void fill_gaps(Settings *settings) {
    double *values = settings->values, diameter = values[KNOB_DIAMETER];
    double step = values[KNOB_STEPOVER] > 0   ? values[KNOB_STEPOVER]
                  : values[KNOB_STEPDOWN] > 0 ? values[KNOB_STEPDOWN]
                  : values[KNOB_SCALLOP] > 0  ? sqrt(4 * diameter * values[KNOB_SCALLOP] / 1000)
                                              : diameter / 10;
    double guesses[KNOB_COUNT] = {step, step, 1000 * step * step / (4 * diameter), 0, 0, diameter / 6};
    for (Knob knob = 0; knob < KNOB_COUNT; knob++)
        if (isnan(values[knob]))
            values[knob] = guesses[knob] > 0 ? two_digits(guesses[knob]) : 0;
}

void settings_adopt(Settings *settings, json_t *finish) {
    json_incref(finish);
    json_decref(settings->finish);
    settings->finish = finish;
    if (!settings->shape_changed)
        snprintf(settings->shape, sizeof settings->shape, "%s", fact_text(finish, "shape"));
    if (!settings->strategy_changed) {
        snprintf(settings->strategy, sizeof settings->strategy, "%s", fact_text(finish, "strategy"));
        Knob given = 0;
        while (given <= KNOB_SCALLOP && isnan(fact_number(finish, knobs[given].key)))
            given++;
        settings->spacing = settings->written_spacing = given <= KNOB_SCALLOP ? given : KNOB_COUNT;
    }
    for (Knob knob = 0; knob < KNOB_COUNT; knob++) {
        double value = fact_number(finish, knobs[knob].key);
        if (!settings->changed[knob] && !(isnan(value) && settings_are_changed(settings)))
            settings->values[knob] = value;
    }
    fill_gaps(settings);
}

void settings_reset(Settings *settings) {
    memset(settings->changed, 0, sizeof settings->changed);
    settings->strategy_changed = settings->shape_changed = false;
}

void settings_free(Settings *settings) {
    json_decref(settings->finish);
    *settings = (Settings){0};
}

static bool cutter_is_changed(const Settings *settings) {
    return settings->shape_changed || settings->changed[KNOB_DIAMETER] || settings->changed[KNOB_CORNER];
}

bool settings_are_changed(const Settings *settings) {
    bool changed = settings->strategy_changed || settings->shape_changed;
    for (Knob knob = 0; knob < KNOB_COUNT; knob++)
        changed = changed || settings->changed[knob];
    return changed;
}

bool settings_offer(const Settings *settings, Knob knob) {
    if (knob == KNOB_DIAMETER || knob == KNOB_CORNER)
        return *fact_text(settings->finish, "tool") &&
               (knob == KNOB_DIAMETER || strcmp(settings->shape, "bull") == 0);
    return strategy_has(settings, knob) && (knob == KNOB_ANGLE || knob == settings->spacing);
}

KnobFacts settings_knob(const Settings *settings, Knob knob) {
    KnobFacts facts = knobs[knob];
    if (knob == KNOB_STEPOVER || knob == KNOB_STEPDOWN || knob == KNOB_CORNER) {
        facts.least *= settings->values[KNOB_DIAMETER];
        facts.most *= settings->values[KNOB_DIAMETER];
    }
    return facts;
}

void settings_set(Settings *settings, Knob knob, double value) {
    settings->values[knob] = value;
    settings->changed[knob] = true;
    if (knob == KNOB_DIAMETER || knob == KNOB_CORNER)
        settings->values[KNOB_CORNER] =
            fmin(settings->values[KNOB_CORNER], settings->values[KNOB_DIAMETER] / 2);
}

void settings_set_strategy(Settings *settings, const char *strategy) {
    snprintf(settings->strategy, sizeof settings->strategy, "%s", strategy);
    settings->strategy_changed = true;
    Knob first = 0;
    while (first <= KNOB_SCALLOP && !strategy_has(settings, first))
        first++;
    settings->spacing = strategy_has(settings, settings->written_spacing) ? settings->written_spacing
                        : first <= KNOB_SCALLOP                           ? first
                                                                          : KNOB_COUNT;
}

void settings_set_shape(Settings *settings, const char *shape) {
    snprintf(settings->shape, sizeof settings->shape, "%s", shape);
    settings->shape_changed = true;
}

// `owner` is "operation" or "tool". An empty value removes the key.
static void set_key(const Settings *settings, cuspmap_request *request, const char *owner, const char *key,
                    const char *value) {
    char setting[256];
    snprintf(setting, sizeof setting, "%s.%s=%s", fact_text(settings->finish, owner), key, value);
    cuspmap_request_add(request, "set", setting);
}

static void set_number(const Settings *settings, cuspmap_request *request, const char *owner, const char *key,
                       double value) {
    char text[32];
    snprintf(text, sizeof text, "%.12g", value);
    set_key(settings, request, owner, key, text);
}

static void set_knob(const Settings *settings, cuspmap_request *request, const char *owner, Knob knob) {
    double unit = strcmp(knobs[knob].unit, "mm") == 0 ? fact_number(settings->finish, "unit_mm") : 1;
    set_number(settings, request, owner, knobs[knob].key, settings->values[knob] / unit);
}

// The shape goes first, since that makes the tool if only a program's comments described it.
static void apply_cutter(const Settings *settings, cuspmap_request *request) {
    set_key(settings, request, "tool", "shape", settings->shape);
    set_knob(settings, request, "tool", KNOB_DIAMETER);
    if (settings_offer(settings, KNOB_CORNER))
        set_knob(settings, request, "tool", KNOB_CORNER);
    else if (settings->shape_changed || strcmp(settings->shape, "ball") == 0)
        set_key(settings, request, "tool", "corner_radius", "");
    if (settings->shape_changed) {
        set_key(settings, request, "tool", "angle", "");
        set_key(settings, request, "tool", "tip_diameter", "");
    }
    if (!isnan(fact_number(settings->finish, "number")))
        set_number(settings, request, "tool", "number", fact_number(settings->finish, "number"));
}

void settings_apply(const Settings *settings, cuspmap_request *request) {
    if (settings->strategy_changed)
        set_key(settings, request, "operation", "strategy", settings->strategy);
    for (Knob knob = 0; knob <= KNOB_ANGLE; knob++)
        if (settings_offer(settings, knob) &&
            (settings->changed[knob] || (settings->strategy_changed && knob != KNOB_ANGLE)))
            set_knob(settings, request, "operation", knob);
    if (cutter_is_changed(settings))
        apply_cutter(settings, request);
}

double knob_share(KnobFacts knob, double value) {
    return clamp(knob.least > 0 ? log(value / knob.least) / log(knob.most / knob.least) : value / knob.most,
                 0, 1);
}

double knob_value(KnobFacts knob, double share) {
    if (knob.least <= 0)
        return 5 * round(share * knob.most / 5);
    // Steps of 1 from 10 to 20, of 2 up to 40 and of 5 up to 100, in any decade.
    double value = knob.least * pow(knob.most / knob.least, share), unit = pow(10, floor(log10(value)) - 1);
    unit *= value < 20 * unit ? 1 : value < 40 * unit ? 2 : 5;
    return round(value / unit) * unit;
}
