// JSON values as reports write them, on top of Jansson.
//
// NULL means that memory has run out, and it spreads: json_pack and the setters here give NULL if any part
// is NULL. So a value is whole or absent, and one check where it is printed is enough.
#pragma once

#include "base/text.h"
#include "math/vec.h"

#include <jansson.h>

// Use these in place of Jansson's setters. Each takes over its last argument. On failure it frees the
// container and leaves NULL, so fill a container before putting it into another.
void json_put(json_t **object, const char *key, json_t *value);
void json_push(json_t **array, json_t *value);
void json_merge(json_t **object, json_t *members);

// null for NaN and the infinities, which JSON lacks.
json_t *json_measure(double value);
// The reverse: NaN for anything but a number.
double json_measure_value(const json_t *value);
json_t *json_measures(const double *values, size_t count);
json_t *json_point(Vec3 point);
json_t *json_box(Box3 box);

// Users' text, such as a file name, which need not be UTF-8. null for NULL.
json_t *json_text(const char *string);

json_t *json_warnings(const Task *task);

// Each appends the value, or marks the text as failed. The first indents, and gives numbers to 12 digits; the
// second writes one line, whose numbers read back exactly.
void json_print(Text *text, const json_t *value);
void json_print_compact(Text *text, const json_t *value);
