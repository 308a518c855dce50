// The live controls of the last operation, and the scene keys that they set. Lengths are in mm.
#pragma once

#include "state/facts.h"

// The first three are ways to space the passes, of which one is in use.
typedef enum {
    KNOB_STEPOVER,
    KNOB_STEPDOWN,
    KNOB_SCALLOP,
    KNOB_ANGLE,
    KNOB_DIAMETER,
    KNOB_CORNER,
    KNOB_COUNT,
} Knob;

typedef struct {
    const char *key, *label, *unit;
    double least, most; // of its slider, which is logarithmic if `least` is above 0
} KnobFacts;

typedef struct {
    json_t *finish; // what the last result says of its last operation
    char strategy[32], shape[32];
    double values[KNOB_COUNT];
    Knob spacing, written_spacing; // in use, and in the scene; KNOB_COUNT for none
    bool changed[KNOB_COUNT], strategy_changed, shape_changed;
} Settings;

// Takes every value that the user has not changed from a result's "last_operation".
void settings_adopt(Settings *settings, json_t *finish);
// Forgets the user's changes.
void settings_reset(Settings *settings);
void settings_free(Settings *settings);

bool settings_are_changed(const Settings *settings);
bool settings_offer(const Settings *settings, Knob knob);
KnobFacts settings_knob(const Settings *settings, Knob knob);

void settings_set(Settings *settings, Knob knob, double value);
void settings_set_strategy(Settings *settings, const char *strategy);
void settings_set_shape(Settings *settings, const char *shape);

// Adds a --set for each change.
void settings_apply(const Settings *settings, cuspmap_request *request);

// A slider's place from 0 to 1, and the round value at a place.
double knob_share(KnobFacts knob, double value);
double knob_value(KnobFacts knob, double share);
